"""What differs between the stored answers of two runs of one spec."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from stackga.core.basics.plain import flatten
from stackga.core.result import Result
from stackga.core.ties import TOLERANCE
from stackga.running.spec.labels import cell_name
from stackga.studies.sweep.entries import Entries

_OF_A_RUN = ("utility", "regret", "evaluations")


@dataclass(frozen=True)
class Difference:
    what: str
    before: Any
    now: Any


def cells_record(entries: Entries) -> dict[str, Any]:
    """A sweep's answers as plain data. A cell that failed has no result."""
    cells = []
    for index in entries.indices():
        labels, entry = entries.get(index)
        result = entry.to_dict() if isinstance(entry, Result) else None
        cells.append({"index": index, "labels": labels, "result": result})
    return {"cells": cells}


def answer_differences(kind: str, before: Any, now: Any) -> list[Difference]:
    """Cells and games are matched by position, since an export may rename their files."""
    if kind == "sweep":
        return list(_of_cells(before["cells"], now["cells"]))
    if kind == "tuning":
        tested = answer_differences("comparison", before["comparison"], now["comparison"])
        return differences(_scores(before), _scores(now)) + tested
    if kind in ("benchmark", "comparison"):
        names = before["settings"]["games"]
        then, again = _findings(before, names), _findings(now, names)
        if "verdicts" not in before:  # The first release gave none.
            again = _findings({**now, "verdicts": []}, names)
        return differences(then, again)
    return differences(_answer(before), _answer(now))


def differences(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[Difference]:
    pairs = (Difference(key, before.get(key), now.get(key)) for key in {**before, **now})
    return [pair for pair in pairs if not _same(pair.before, pair.now)]


def _of_cells(before: list[Any], now: list[Any]) -> Iterator[Difference]:
    again = {cell["index"]: cell["result"] for cell in now}
    for cell in before:
        for each in differences(_answer(cell["result"]), _answer(again.get(cell["index"]))):
            yield Difference(f"{cell_name(cell['labels'])}: {each.what}", each.before, each.now)


def _answer(stored: Mapping[str, Any] | None) -> dict[str, Any]:
    if stored is None:
        return {"status": "failed"}
    result = Result.from_dict(stored)
    sides = flatten({"leader": vars(result.leader), "follower": vars(result.follower)})
    bounds = dict(zip(("lower_bound", "upper_bound"), result.bounds, strict=True))
    numbers = {key: value for key, value in sides.items() if value != {}}
    return {"status": result.status, **numbers, **bounds}


def _findings(comparison: Mapping[str, Any], names: list[str]) -> dict[str, Any]:
    settings, found = comparison["settings"], dict[str, Any]()
    for row in comparison.get("verdicts", ()):
        found |= {f"{row['variant']}: {key}": row[key] for key in ("verdict", "win_chance")}
    games = dict(zip(settings["games"], names, strict=False))
    for row in comparison["runs"]:
        run = f"{row['variant']} on {games.get(row['game'], row['game'])}, seed {row['seed']}"
        if row.get("budget", settings["evaluations"]) != settings["evaluations"]:
            run += f", budget {row['budget']}"
        found |= {f"{run}: {key}": row[key] for key in _OF_A_RUN}
    return found | {"failed runs": len(comparison["failures"])}


def _scores(tuning: Mapping[str, Any]) -> dict[str, Any]:
    """They decide the winner."""
    trials = tuning["trials"]
    return {f"trial {t['number']}: {key}": t[key] for t in trials for key in ("area", "regret")}


def _same(before: Any, now: Any) -> bool:
    if isinstance(before, int | float) and isinstance(now, int | float):
        return abs(before - now) <= TOLERANCE * max(1, abs(before))
    return bool(before == now)
