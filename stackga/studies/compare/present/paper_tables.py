"""The report's tables as a paper needs them: fewer columns, a caption, and the best in bold."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from stackga.core.presentation import Section
from stackga.studies.compare.analyse.caveats import UNIT_NAMES
from stackga.studies.compare.analyse.findings import Findings
from stackga.studies.compare.present import tables
from stackga.studies.compare.present.headline import headline
from stackga.studies.compare.present.latex import Table
from stackga.studies.compare.present.verdict_list import verdict_note

_NAMES = ("Family", "Variant", "Against", "Game")
_WORKING = ("Games", "Spent", "By operator", "Generations", "Less/same/more", "Reference", "Kind")
_GROUPING = ("Family", "Budget", "Against")
_BEST: dict[str, Callable[..., float]] = {
    **dict.fromkeys(["Wins", "Hit rate", "Area"], max),
    **dict.fromkeys(["Effort", "Mean regret", "Mean", "Rank"], min),
}
_BASELINE = {"Verdict": "baseline", "Wins": "50%", "Effort": "1.00", "Mean": "0"}
"""What it scores against itself. Without this, the best of several losers would be bold."""
_WINS = "Wins: the chance that a run beats one of the other variant on the same game."
_WIDEST_HEADER = 55
_BOLD = "Bold marks the best value, whether or not its lead is significant."


def paper_tables(found: Findings) -> dict[str, list[Table]]:
    """By the name of their file. Those without rows are left out."""
    settings, note = found.settings, verdict_note(found.verdicts)
    unit = f"Each {UNIT_NAMES[settings['paired_by']]} is one observation."
    hit = f"A hit ends with a regret of at most {settings['target']:g}."
    area = "Area: over the convergence curve, 1 at best."
    verdict = re.sub(r": see the \w+", "", headline(found))
    families, games = tables.families_table(found), _games(found)
    effects = f"{_WINS} {tables.effort_key(found)}"
    parts = {
        "summary": [(tables.summary_table(found), [hit, area, note, *found.notes])],
        "tests": [(_with_baseline(each), [note]) for each in tables.paired_tables(found)],
        "games": [(games, [*games.lines, note])],
        "verdicts": [(_with_baseline(tables.verdicts_table(found)), [verdict, effects, unit])],
        "families": [(_baseline_filled(families), [effects, *families.lines, note])],
    }
    first = [row["variant"] for row in found.verdicts[:1]]
    study = [*first, settings.get("suite_version") or settings.get("suite") or ""]
    return {
        name: [
            _table(section, lines, _label([name, *study], number), section is games)
            for number, (section, lines) in enumerate(own, 1)
        ]
        for name, own in parts.items()
        if own and all(section.rows for section, _ in own)
    }


def _table(section: Section, lines: Sequence[str], label: str, by_row: bool) -> Table:
    # In the table by game, the columns after the first bear the user's names.
    kept = [i for i, name in enumerate(section.columns) if by_row or name not in _WORKING]
    columns, *rows = ([row[i] for i in kept] for row in [section.columns, *section.rows])
    caption = [line for line in (*lines, _BOLD) if line]
    names = 1 if by_row else sum(name in _NAMES for name in columns)
    bold = _best_in_rows(rows) if by_row else _best_in_columns(columns, rows)
    return Table(Section(section.title, caption, columns, rows), names, label, bold)


def _games(found: Findings) -> Section:
    """The mean regrets alone, so that many variants fit on a page."""
    full = tables.games_table(found)
    first = len(full.columns) - len(found.summary)
    rows = [[row[0], *(cell.split()[0] for cell in row[first:])] for row in full.rows]
    title = full.title.replace(" (and hit rate)", "")
    names, key = list(full.columns[first:]), []
    if len("  ".join(names)) > _WIDEST_HEADER:
        key = [f"The columns: {'; '.join(f'({n}) {name}' for n, name in enumerate(names, 1))}."]
        names = [f"({number})" for number in range(1, len(names) + 1)]
    return Section(title, key, [full.columns[0], *names], rows)


def _with_baseline(section: Section) -> Section:
    """Each group of rows starts with the variant that they are set against."""
    rows = []
    for group in _groups(section.columns, section.rows):
        first = dict(zip(section.columns, section.rows[group[0]], strict=True))
        against = first.get("Against", section.title.partition(" against ")[2])
        own = {**_BASELINE, "Variant": against} | {k: first[k] for k in _GROUPING if k in first}
        rows += [[own.get(name, "-") for name in section.columns]]
        rows += [list(section.rows[i]) for i in group]
    return replace(section, rows=rows)


def _baseline_filled(section: Section) -> Section:
    def filled(row: Sequence[str]) -> list[str]:
        cells = zip(section.columns, row, strict=True)
        return [_BASELINE.get(name, cell) if cell == "-" else cell for name, cell in cells]

    return replace(section, rows=[filled(row) for row in section.rows])


def _groups(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> list[list[int]]:
    """The positions of the rows that compete with each other."""
    keys = [i for i, name in enumerate(columns) if name in _GROUPING]
    groups: dict[tuple[str, ...], list[int]] = {}
    for position, row in enumerate(rows):
        groups.setdefault(tuple(row[i] for i in keys), []).append(position)
    return list(groups.values())


def _best_in_columns(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> set[tuple[int, int]]:
    return {
        cell
        for group in _groups(columns, rows)
        for j, name in enumerate(columns)
        if name in _BEST
        for cell in _best({(i, j): rows[i][j] for i in group}, _BEST[name])
    }


def _best_in_rows(rows: Sequence[Sequence[str]]) -> set[tuple[int, int]]:
    return {
        cell
        for i, row in enumerate(rows)
        for cell in _best({(i, j): row[j] for j in range(1, len(row))}, min)
    }


def _best(cells: Mapping[tuple[int, int], str], pick: Callable[..., float]) -> set[tuple[int, int]]:
    """By the figures as they are printed, so that two that look equal are both bold."""
    if tables.NO_TARGET in cells.values():
        return set()
    figures = {at: text for at, text in cells.items() if text not in ("-", tables.NOT_REACHED)}
    values = {at: float(re.sub("[,%]", "", text)) for at, text in figures.items()}
    best = pick(values.values(), default=None)
    return {at for at, value in values.items() if value == best}


def _label(words: Sequence[str], number: int) -> str:
    """It stays the same when a study is repeated, and differs from another study's."""
    text = "-".join([*words, str(number) if number > 1 else ""])
    return "tab:" + re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")
