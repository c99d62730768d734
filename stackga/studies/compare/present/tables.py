"""A comparison's tables as text, for the terminal and for LaTeX alike."""

from collections.abc import Callable, Sequence
from itertools import groupby
from operator import itemgetter

from stackga.core.presentation import Section
from stackga.studies.compare.analyse.caveats import UNIT_NAMES, counted
from stackga.studies.compare.analyse.findings import Findings
from stackga.studies.compare.analyse.verdicts import Record
from stackga.studies.compare.present.headline import band, why

Columns = dict[str, Callable[[Record], str]]
"""How each column is written from a row."""

_ABSENT = "-"
_MOST_GAMES = 30
NOT_REACHED, NO_TARGET = "not reached", "no target"


def report(comparison: Findings, by_game: bool = True) -> list[Section]:
    """The verdict leads. With a placebo, the detail is left to the files."""
    tables = [verdicts_table, families_table, summary_table, causes_table, operators_table]
    sections = [table(comparison) for table in tables]
    if not comparison.settings.get("placebo"):
        sections += paired_tables(comparison)
        if by_game and 1 < len(comparison.settings["games"]) <= _MOST_GAMES:
            sections.append(games_table(comparison))
    return [each for each in sections if each.rows]


def verdicts_table(comparison: Findings) -> Section:
    """With a row for each budget, and for each pair if all were asked for."""
    if not comparison.verdicts:
        return Section("")
    first, rows = comparison.verdicts[0], comparison.budgets or comparison.verdicts
    rows = sorted([*rows, *comparison.pairs], key=lambda row: row["against"] != first["against"])
    columns: Columns = {
        "Variant": itemgetter("variant"),
        **({"Against": itemgetter("against")} if comparison.pairs else {}),
        **({"Budget": lambda row: _whole(row["evaluations"])} if comparison.budgets else {}),
        "Verdict": itemgetter("verdict"),
        **_effect_columns(comparison),
        "p": lambda row: _number(row["p_different"]),
        "Games": lambda row: f"{row['games_ahead']}/{row['games_behind']}",
    }
    unit = UNIT_NAMES[comparison.settings["paired_by"]]
    key = (
        "Wins: the chance that a run beats one of the other variant on the same game, by its final "
        f"regret and then by speed. Each {unit} is one observation, and p is for wins of a half. "
        f"Equivalent means wins of {band(first['margin'])}. {effort_key(comparison)} "
        "Games: those ahead and behind."
    )
    return _section(f"Verdicts against {first['against']}", [key], columns, rows)


def families_table(comparison: Findings) -> Section:
    rows = comparison.families if len(_grouped(comparison.families, "family")) > 1 else ()
    columns: Columns = {
        "Family": itemgetter("family"),
        "Variant": itemgetter("variant"),
        "Mean regret": lambda row: _number(row["mean_regret"]),
        **_effect_columns(comparison),
    }
    key = "Each interval is from that family's runs, so it holds for its games in this suite."
    return _section(f"Mean {_regret(comparison)} and wins by family", [key], columns, rows)


def _effect_columns(comparison: Findings) -> Columns:
    whole = "{:.0%}".format
    return {
        "Wins": lambda row: _ABSENT if row["win_chance"] is None else whole(row["win_chance"]),
        _interval_name(comparison): lambda row: _interval(
            row.get("win_chance_low"), row.get("win_chance_high"), whole
        ),
        "Effort": lambda row: _effort(comparison, row),
    }


def _effort(comparison: Findings, row: Record) -> str:
    if row.get("evaluations_ratio"):
        return f"{row['evaluations_ratio']:.2f}"
    if row.get("games_reached") is None:
        return _ABSENT
    games = row.get("games", len(comparison.settings["games"]))
    return NO_TARGET if 2 * row["games_reached"] > games else NOT_REACHED


def effort_key(comparison: Findings) -> str:
    """An earlier release measured to the worse of the two final regrets."""
    rows = comparison.verdicts
    is_current = all("games_reached" in row for row in rows)
    target = "the other's final regret on the median game" if is_current else "the same regret"
    key = f"Effort: the evaluations that it needs to reach {target}, as a multiple of the other's."
    shown = [*rows, *comparison.budgets, *comparison.pairs, *comparison.families]
    if any(_effort(comparison, row) == NO_TARGET for row in shown):
        key += " No target: the other stalled early, at a worse regret."
    return key


def _section(title: str, lines: list[str], columns: Columns, rows: Sequence[Record]) -> Section:
    cells = [[show(row) for show in columns.values()] for row in rows]
    return Section(title, lines, list(columns), cells)


def causes_table(comparison: Findings) -> Section:
    if "mean_regret_missed_attacks" not in comparison.summary[0]:  # An earlier release's.
        return Section("")
    columns: Columns = {
        "Variant": itemgetter("variant"),
        "Attacks missed": lambda row: _number(row["mean_regret_missed_attacks"]),
        "Poor defence": lambda row: _number(row["mean_regret_poor_defence"]),
    }
    key = (
        "Poor defence: the mean regret against the attacks that a run knew, which is down to the "
        "leader's search. Attacks missed: the rest, which is down to the follower's."
    )
    if any(row["leader_mean_distance"] is not None for row in comparison.summary):
        columns["Leaders' distance"] = lambda row: _share(row["leader_mean_distance"])
        columns["Followers' distance"] = lambda row: _share(row["follower_mean_distance"])
        key += " Distance: the share of the variables in which two members differ."
    lines = [*map(why, comparison.verdicts), key]
    return _section("Why: where the regret comes from", lines, columns, comparison.summary)


def operators_table(comparison: Findings) -> Section:
    """For the kinds in which the variants differ, or else for breeding as a whole."""
    settings = comparison.settings
    names = (row["variant"] for row in comparison.summary)
    solvers = [settings["solvers"][name] for name in names if name != settings.get("placebo")]
    kinds = {row["kind"] for row in comparison.operators}
    varied = {kind for kind in kinds if any(s.get(kind) != solvers[0].get(kind) for s in solvers)}
    wanted = varied or kinds & {"all"} or kinds
    shown = [row for row in comparison.operators if row["kind"] in wanted]
    counts = ("unchanged", "infeasible", "repeats")
    rows = [
        [
            *(row[key] for key in ("variant", "player", "kind")),
            *(_percent(row[key] / row["children"]) for key in counts),
        ]
        for row in shown
    ]
    columns = ["Variant", "Player", "Kind", "Unchanged", "Over budget", "Repeat"]
    key = "Beat parent is only in operators.csv, as improved: unfit parents are easy to beat."
    return Section("What became of the operators' children", [key], columns, rows)


def summary_table(comparison: Findings) -> Section:
    settings, first = comparison.settings, comparison.summary[0]
    title = (
        f"{counted(len(comparison.summary), 'variant')} on "
        f"{counted(len(settings['games']), 'game')} and {counted(len(settings['seeds']), 'seed')}, "
        f"with up to {counted(settings['evaluations'], 'evaluation')} a run"
    )
    columns: Columns = {
        "Variant": itemgetter("variant"),
        "Mean regret": lambda row: _number(row["mean_regret"]),
        _interval_name(comparison): lambda row: _interval(row["regret_low"], row["regret_high"]),
        "Hit rate": lambda row: _percent(row["hit_rate"]),
        "Spent": lambda row: _whole(row["mean_evaluations"]),
    }
    target = f"at most {settings['target']:g}" if settings["target"] else "0"
    key = (
        f"A hit ends with a {_regret(comparison)} of {target}. Spent: the mean evaluations of a "
        "run."
    )
    if any(row.get("mean_generations") is not None for row in comparison.summary):
        columns["By operator"] = lambda row: _whole(row["mean_operator_evaluations"])
        columns["Generations"] = lambda row: _whole(row["mean_generations"])
        key += " By operator: those of them that the operators themselves spent."
    if "mean_area" in first:
        columns["Area"] = lambda row: f"{row['mean_area']:.3f}"
        key += " Area: over the convergence curve, 1 at best."
    if comparison.friedman:
        columns["Rank"] = lambda row: f"{row['mean_rank']:.2f}"
        key += " Rank: Friedman's mean rank over the games, 1 at best."
    return _section(title, [key, *comparison.notes], columns, comparison.summary)


def paired_tables(comparison: Findings) -> list[Section]:
    """One for each measure; none when failures have left no pair."""
    titles = {
        "regret": f"Paired differences in {_regret(comparison)}",
        "evaluations_to_target": "Paired differences in evaluations to target (a miss costs the "
        "whole budget)",
    }
    columns: Columns = {
        "Variant": itemgetter("variant"),
        "Against": itemgetter("against"),
        "Mean": lambda row: _number(row["mean_difference"]),
        _interval_name(comparison): lambda row: _interval(
            row["difference_low"], row["difference_high"]
        ),
        "Less/same/more": lambda row: f"{row['wins']}/{row['ties']}/{row['losses']}",
    }
    if not comparison.verdicts:  # The first release had its verdicts here.
        columns |= {"p": lambda row: _number(row["p_holm"]), "Verdict": itemgetter("verdict")}
    groups = _grouped(comparison.tests, "measure")
    return [_section(titles[rows[0]["measure"]], [], columns, rows) for rows in groups]


def games_table(comparison: Findings) -> Section:
    variants, rows = [row["variant"] for row in comparison.summary], []
    for group in _grouped(comparison.games, "game"):
        game, value, kind = (group[0][key] for key in ("game", "reference", "reference_kind"))
        figures = [f"{_number(row['mean_regret'])} ({_percent(row['hit_rate'])})" for row in group]
        rows.append([game, f"{value:.6g}", kind, *figures])
    columns = ["Game", "Reference", "Kind", *variants]
    return Section(f"Mean {_regret(comparison)} (and hit rate) by game", [], columns, rows)


def _grouped(records: Sequence[Record], key: str) -> list[list[Record]]:
    return [list(group) for _, group in groupby(records, itemgetter(key))]


def _regret(comparison: Findings) -> str:
    return "relative regret" if comparison.settings["regret"] == "relative" else "regret"


def _interval_name(comparison: Findings) -> str:
    return f"{100 * comparison.settings['confidence']:g}% CI"


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.3g}"


def _interval(low: float | None, high: float | None, show: Callable[[float], str] = _number) -> str:
    return _ABSENT if low is None or high is None else f"[{show(low)}, {show(high)}]"


def _whole(value: float | None) -> str:
    return _ABSENT if value is None else f"{value:,.0f}"


def _share(value: float | None) -> str:
    return _ABSENT if value is None else f"{value:.1%}"


def _percent(share: float) -> str:
    """Only none and all are shown as 0% and 100%."""
    digits = next((n for n in range(4) if 0 < round(100 * share, n) < 100), 0)
    return f"{share:.{digits}%}"
