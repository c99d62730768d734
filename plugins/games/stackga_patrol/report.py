"""An answer in terms of routes, and a map of where the guards are at each step."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from stackga import Result
from stackga.arrays import Floats, Ints
from stackga.presentation import Chart, NetworkSteps, Section, percent
from stackga_patrol.site import Site

_MOST_ROWS = 14
_MOST_PLACES = 6
_MOST_MAPS = 12


@dataclass(frozen=True)
class Answer:
    """The patrols with their odds, and the attacker's walk."""

    site: Site
    patrols: Ints
    """Shaped (patrols, guards, steps + 1)."""
    odds: Floats
    walk: Ints

    def route(self) -> Ints:
        """The attacker's walk as far as its first target."""
        route = self.site.until_attack(self.walk[None])[0][0]
        return route[route >= 0]

    def endings(self) -> Iterator[tuple[str, int, int, float]]:
        """Each way that the game can end, with its step, its node and its chance."""
        site, route = self.site, self.route()
        captures = site.captures(self.patrols, site.until_attack(self.walk[None])[0])[:, 0]
        chances = np.bincount(captures, self.odds)
        for step in np.flatnonzero(chances[1:]) + 1:
            yield "caught", int(step), int(route[step]), float(chances[step])
        if chances[0]:
            ending = "attacks" if site.is_target[route[-1]] else "time runs out"
            yield ending, len(route) - 1, int(route[-1]), float(chances[0])

    def presence(self, step: int) -> dict[str, float]:
        """The chance that at least one guard is at each node, likeliest first."""
        is_there = np.zeros((len(self.odds), len(self.site.nodes)), dtype=bool)
        is_there[np.arange(len(self.odds))[:, None], self.patrols[:, :, step]] = True
        chances = np.minimum(self.odds @ is_there, 1.0)
        likeliest = np.argsort(-chances, kind="stable")[: np.count_nonzero(chances)]
        return {self.site.nodes[node]: float(chances[node]) for node in likeliest}

    def names(self, nodes: Ints) -> list[str]:
        """The nodes' names."""
        return [self.site.nodes[node] for node in nodes]


def analysis(answer: Answer) -> dict[str, Any]:
    """What a logged result holds beside the strategies."""
    headers = ["start", *(f"step {step + 1}" for step in range(answer.site.steps))]
    duties = [
        [
            {"guard": guard, **dict(zip(headers, answer.names(walk), strict=True))}
            for guard, walk in enumerate(patrol, 1)
        ]
        for patrol in answer.patrols
    ]
    endings = [
        {"ending": ending, "step": step, "node": answer.site.nodes[node], "probability": chance}
        for ending, step, node, chance in answer.endings()
    ]
    return {"duties": duties, "attacker_walk": answer.names(answer.route()), "endings": endings}


def sections(answer: Answer, result: Result) -> list[Section]:
    """The patrols, where they put the guards, and what the attacker does."""
    mixed = len(answer.odds) > 1
    return [
        _patrols(answer, result),
        *([_whereabouts(answer)] if mixed else []),
        _attack(answer, result),
    ]


def _patrols(answer: Answer, result: Result) -> Section:
    count, guards = answer.patrols.shape[:2]
    rows = [
        [percent(chance) * (guard == 1), *[str(guard)] * (guards > 1), _arrows(answer.names(walk))]
        for chance, patrol in zip(answer.odds[:_MOST_ROWS], answer.patrols, strict=False)
        for guard, walk in enumerate(patrol, 1)
    ]
    lines = ["Draw one patrol each time; 'stackga roster' does so for a logged run."] * (count > 1)
    if "support" not in result.details:
        lines.append("This is a pure strategy, which the attacker foresees. 'sse' randomises.")
    if count > _MOST_ROWS:
        lines.append(f"These are the {_MOST_ROWS} likeliest; the result holds all {count:,}.")
    return Section("Patrols", lines, ["Chance", *["Guard"] * (guards > 1), "Route"], rows)


def _whereabouts(answer: Answer) -> Section:
    rows = []
    for step in range(1, answer.site.steps + 1):
        places = [f"{node} {percent(chance, 1)}" for node, chance in answer.presence(step).items()]
        if len(places) > _MOST_PLACES:
            places[_MOST_PLACES:] = [f"and {len(places) - _MOST_PLACES} more"]
        rows.append([str(step), ", ".join(places)])
    return Section("Where the guards are", (), ["Step", "Chance of a guard at each node"], rows)


def _attack(answer: Answer, result: Result) -> Section:
    site, rows = answer.site, []
    for ending, step, node, chance in answer.endings():
        pays = (site.caught if ending == "caught" else site.attacked)[:, node]
        cells = [ending.capitalize(), str(step), site.nodes[node], percent(chance)]
        rows.append([*cells, *(f"{payoff:.6g}" for payoff in pays)])
    lines = [
        f"The attacker walks {_arrows(answer.names(answer.route()))}.",
        f"The defender expects {result.leader.utility:.6g}, and the attacker "
        f"{result.follower.utility:.6g}.",
    ]
    columns = ["Ending", "Step", "Node", "Chance", "Defender gets", "Attacker gets"]
    return Section("The attacker's reply", lines, columns, rows)


def charts(answer: Answer) -> list[Chart]:
    """A map for each step, or for twelve steps that are evenly spread."""
    site, route = answer.site, answer.names(answer.route())
    shown = np.linspace(0, site.steps, min(site.steps + 1, _MOST_MAPS)).round().astype(int)
    steps = {f"Step {step}" if step else "Start": step for step in shown}
    chart = NetworkSteps(
        "patrol",
        "Where the guards are, and when",
        site.nodes,
        [(site.nodes[tail], site.nodes[head]) for tail, head in site.arcs],
        leader={title: answer.presence(step) for title, step in steps.items()},
        follower={title: route[step : step + 1] for title, step in steps.items()},
        landmarks=answer.names(np.flatnonzero(site.is_target)),
        legend=("Chance of a guard (%)", "Attacker, unless caught", "Target"),
        positions=site.positions or {},
    )
    return [chart]


def _arrows(names: list[str]) -> str:
    return " -> ".join(names)
