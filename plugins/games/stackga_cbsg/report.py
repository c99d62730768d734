"""The answer in a power engineer's terms."""

import math
from collections.abc import Mapping
from typing import Any

from stackga import Result
from stackga.presentation import Section, percent
from stackga.ties import TOLERANCE
from stackga_cbsg.ac_check import ac_section
from stackga_cbsg.instance import Instance
from stackga_cbsg.limits_check import STATES, limits_section
from stackga_cbsg.stress import COLLAPSE
from stackga_grid import BASE_MVA


def report(instance: Instance, result: Result, by_margin: bool) -> list[Section]:
    """``by_margin`` says that the index is 1 / loadability, and not the paper's."""
    check = result.details["ac_check"]
    sections = [_compensation(instance, result), _attack(result), _stability(result, by_margin)]
    if "with_limits" in check:  # A stored result may have been checked without them alone.
        sections.append(limits_section(check["with_limits"], check["attacked"]))
    if not by_margin:
        sections.append(ac_section(check))
    if "uncertainty" in result.details:
        sections.append(_uncertainty(result.details["uncertainty"]))
    return sections


def _compensation(instance: Instance, result: Result) -> Section:
    title, mvar = (
        f"Where to compensate on {instance.grid.name}",
        result.details["compensation_mvar"],
    )
    if not result.leader.strategy:
        return Section(title, [f"Nowhere. {_why_nothing(result)}"])
    power, cost = _figure(sum(mvar.values()), 1), _share(result.leader.cost)
    total = f"{power} Mvar in all, for {cost} of the budget."
    columns = ("Bus", "Mvar", "pu", "Share of its cap")
    return Section(title, [total], columns, _bus_rows(result.leader.strategy, mvar))


def _why_nothing(result: Result) -> str:
    proven = result.status == "optimal"
    if result.follower.utility >= COLLAPSE - TOLERANCE:
        if proven:
            return "No affordable compensation stops this attacker, so none is worth its cost."
        return "Without compensation, this attacker collapses the grid."
    if proven:
        return "No affordable compensation lowers the expected index."
    return "The solver chose no compensation."


def _attack(result: Result) -> Section:
    secured = result.bounds[0]
    worst = secured is not None and result.leader.utility - secured <= TOLERANCE
    title = "The worst attack on it" if worst else "The worst attack found on it"
    if not result.follower.strategy:
        return Section(title, ["None: no attack raises the index above its value without one."])
    rows = _bus_rows(result.follower.strategy, result.details["attack_mvar"])
    spent = f"It takes {_share(result.follower.cost)} of the attacker's budget."
    return Section(title, [spent], ("Bus", "Added Mvar", "pu", "Chance of success"), rows)


def _bus_rows(strategy: Mapping[str, float], mvar: Mapping[str, float]) -> list[tuple[str, ...]]:
    return [
        (bus, _figure(mvar.get(bus, 0), 1), _figure(mvar.get(bus, 0) / BASE_MVA, 3), _share(share))
        for bus, share in strategy.items()
    ]


def _figure(value: float, decimals: int) -> str:
    """With more decimals where those would leave under two digits, as on a low-voltage grid."""
    needed = 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{max(decimals, needed)}f}"


def _share(share: float) -> str:
    return percent(share, 0)


def _stability(result: Result, by_margin: bool) -> Section:
    details, expected = result.details, result.follower.utility
    indices, buses = details["index"], details["most_stressed_bus"]
    states = list(STATES)[: 4 if result.follower.strategy else 2]
    rows = [(STATES[state], *_index_and_margin(indices[state]), buses[state]) for state in states]
    rows.append(("Expected (the game's value)", *_index_and_margin(expected), ""))
    chance = f"Chance of collapse (index ≥ 1): {_figure(100 * details['collapse_probability'], 1)}%"
    if "collapse_probability_error" in details:
        chance += f", sampled, with a standard error of {details['collapse_probability_error']:.2%}"
    lines = [f"{chance}."]
    # As the table shows them.
    if round(indices["compensated"] or 0, 4) > round(indices["nominal"] or COLLAPSE, 4):
        lines.append("Without an attack this compensation raises the index: it over-compensates.")
    if by_margin:
        columns = ("State", "Index", "Stability margin", "Weakest bus")
        return Section("Loading index: 1 / loadability", lines, columns, rows)
    if details["ac_check"]["disagreements"]:
        lines.append("These are the linear index's figures, and the AC power flow below disagrees.")
    columns = ("State", "Index", "Stability margin", "Most stressed bus")
    return Section("Voltage instability index", lines, columns, rows)


def _index_and_margin(index: float | None) -> tuple[str, str]:
    if index is None:
        return "unknown", "unknown"
    return f"{index:.4f}", f"{COLLAPSE - index:.4f}" if index < COLLAPSE - TOLERANCE else "none"


def _uncertainty(study: Mapping[str, Any]) -> Section:
    utilities = [each for each in study["attacker_utilities"] if each is not None]
    if not utilities:
        return Section("Load uncertainty", ["No load model's power flows could be followed."])
    lines = [
        f"Over {len(utilities)} load models, the expected index of this defence and attack runs "
        f"from {min(utilities):.4f} to {max(utilities):.4f}"
        + (" (sampled)." if study["sampled"] else ".")
    ]
    if study["mu_max_percent"] is not None:
        lines.append(
            f"Its distance from the nominal value (μ) has a median of "
            f"{study['mu_median_percent']:.2f}% and is at most {study['mu_max_percent']:.2f}%."
        )
    return Section("Load uncertainty", lines)
