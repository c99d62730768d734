"""A comparison's tables as text, for the terminal and for LaTeX alike."""

from stackga.comparison.analysis import Record
from stackga.comparison.caveats import counted
from stackga.comparison.result import Comparison
from stackga.core.presentation import Section

_ABSENT = "-"


def summary_table(comparison: Comparison) -> Section:
    settings, interval = comparison.settings, _interval_name(comparison)
    title = (
        f"{counted(len(comparison.summary), 'variant')} on "
        f"{counted(len(settings['games']), 'game')} and {counted(len(settings['seeds']), 'seed')}, "
        f"with up to {counted(settings['evaluations'], 'evaluation')} a run"
    )
    columns = ["Variant", "Mean regret", interval, "Hit rate", interval, "To target", "Spent"]
    rows = [
        [
            row["variant"],
            _number(row["mean_regret"]),
            _interval(row["regret_low"], row["regret_high"]),
            _percent(row["hit_rate"]),
            f"[{_percent(row['hit_rate_low'])}, {_percent(row['hit_rate_high'])}]",
            _whole(row["expected_evaluations_to_target"]),
            _whole(row["mean_evaluations"]),
        ]
        for row in comparison.summary
    ]
    target = f"at most {settings['target']:g}" if settings["target"] else "0"
    key = (
        f"A hit ends with a {_regret(comparison)} of {target}. To target: the expected "
        "evaluations for a hit, restarting after each miss. Spent: the mean evaluations of a run."
    )
    return Section(title, [key, *comparison.notes], columns, rows)


def paired_tables(comparison: Comparison) -> list[Section]:
    """One for each measure; none when failures have left no pair to test."""
    settings = comparison.settings
    unit = settings["paired_by"]
    other = "games" if unit == "seed" else "seeds"
    averaged = f", each averaged over the {other}" if len(settings[other]) > 1 else ""
    method = (
        f"Wilcoxon's signed-rank test over {counted(len(settings[f'{unit}s']), unit)}{averaged}. "
        f"p has Holm's correction for all {len(comparison.tests)} tests. W/T/L: wins, ties and "
        "losses. Effect: the rank-biserial correlation, from -1 (worse) to 1 (better)."
    )
    titles = {
        "regret": f"Paired differences in {_regret(comparison)}",
        "evaluations_to_target": "Paired differences in evaluations to target (a miss costs the "
        "whole budget)",
    }
    columns = ["Variant", "Against", "Mean", _interval_name(comparison), "W/T/L", "Effect", "p"]
    sections = []
    for measure, title in titles.items():
        if rows := [_test_row(row) for row in comparison.tests if row["measure"] == measure]:
            sections.append(Section(title, [method], [*columns, "Verdict"], rows))
    return sections


def games_table(comparison: Comparison) -> Section:
    variants, records = [row["variant"] for row in comparison.summary], comparison.games
    rows = []
    for start in range(0, len(records), len(variants)):
        group = records[start : start + len(variants)]
        game, value, kind = (group[0][key] for key in ("game", "reference", "reference_kind"))
        figures = [f"{_number(row['mean_regret'])} ({_percent(row['hit_rate'])})" for row in group]
        rows.append([game, f"{value:.6g}", kind, *figures])
    columns = ["Game", "Reference", "Kind", *variants]
    return Section(f"Mean {_regret(comparison)} (and hit rate) by game", [], columns, rows)


def _test_row(row: Record) -> list[str]:
    return [
        row["variant"],
        row["against"],
        _number(row["mean_difference"]),
        _interval(row["difference_low"], row["difference_high"]),
        f"{row['wins']}/{row['ties']}/{row['losses']}",
        f"{row['effect']:.2f}",
        _number(row["p_holm"]),
        row["verdict"],
    ]


def _regret(comparison: Comparison) -> str:
    return "relative regret" if comparison.settings["regret"] == "relative" else "regret"


def _interval_name(comparison: Comparison) -> str:
    return f"{100 * comparison.settings['confidence']:g}% CI"


def _interval(low: float | None, high: float | None) -> str:
    return _ABSENT if low is None or high is None else f"[{_number(low)}, {_number(high)}]"


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.3g}"


def _whole(value: float | None) -> str:
    return _ABSENT if value is None else f"{value:,.0f}"


def _percent(share: float) -> str:
    """Only none and all are shown as 0% and 100%."""
    digits = next((n for n in range(4) if 0 < round(100 * share, n) < 100), 0)
    return f"{share:.{digits}%}"
