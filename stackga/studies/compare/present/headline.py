"""A comparison's verdict in plain words."""

from collections.abc import Iterator

from stackga.core.basics.errors import listing
from stackga.studies.compare.analyse.caveats import counted
from stackga.studies.compare.analyse.findings import Findings
from stackga.studies.compare.analyse.verdicts import TOLD_APART, Record

_FINDINGS = {
    "better": "{variant} is better than {against}",
    "worse": "{variant} is worse than {against}",
    "equivalent": "{variant} is equivalent to {against}, within a margin of {margin}",
    "undecided": "It is undecided whether {variant} differs from {against}",
    "depends": "Whether {variant} beats {against} depends on the family",
}


def headline(found: Findings) -> str:
    """One line about the first rival. For one budget, it holds no other verdict's word."""
    if found.verdict is None:
        return ""
    row = found.verdicts[0]
    finding = _FINDINGS[found.verdict].format_map(row | {"margin": band(row["margin"])})
    wins = f"wins {row['win_chance']:.0%} of the time"
    if (low := row["win_chance_low"]) is not None:
        confidence, high = 100 * found.settings["confidence"], row["win_chance_high"]
        wins += f" ({confidence:g}% CI {low:.0%} to {high:.0%})"
    families = _families(found, row)
    if found.verdict == "depends":
        opening = f"{finding}: it is {families}. Over all it {wins} {_scope(found)}."
    else:
        opening = (
            f"{finding}: it {wins} {_scope(found)}.{_speed(row, len(found.settings['games']))}"
        )
        if families and found.verdict in ("equivalent", "undecided"):
            opening += f" It is {families}."
    return " ".join([opening, *_qualifications(found, row)])


def why(row: Record) -> str:
    """The sentence on which player's search a variant helped or hurt."""
    if not row["why"]:
        return f"{row['variant']} is not shown to help or hurt one player's search in particular."
    # Which part is cause and which effect rests on the side that the variant is on.
    is_shown = row["verdict"] in TOLD_APART or row["better_in"] or row["worse_in"]
    return f"{row['variant']} {'' if is_shown else 'may have '}{row['why']}."


def band(margin: float) -> str:
    return f"{50 - 100 * margin:.3g}% to {50 + 100 * margin:.3g}%"


def _scope(found: Findings) -> str:
    settings = found.settings
    games = counted(len(settings["games"]), "game")
    if suite := settings.get("suite_version") or settings.get("suite"):
        family = settings.get("family") or []
        narrowed = f" ({family if isinstance(family, str) else listing(family)})" if family else ""
        games += f" of {suite}{narrowed}"
    these = "" if settings["paired_by"] == "game" else ", and this holds only for the games run"
    return f"on {games} at {counted(settings['evaluations'], 'evaluation')}{these}"


def _families(found: Findings, row: Record) -> str:
    """As in "ahead on voltage (70%), and behind on bilinear (9%)"."""
    wins = {r["family"]: r["win_chance"] for r in found.families if r["variant"] == row["variant"]}
    rest = "the other families together" if found.verdict == "depends" else ""
    sides = {
        word: listing(f"{name} ({wins[name]:.0%})" for name in row.get(key, ())) or rest
        for word, key in (("ahead", "better_in"), ("behind", "worse_in"))
    }
    return ", and ".join(f"{word} on {names}" for word, names in sides.items() if names)


def _speed(row: Record, games: int) -> str:
    """Nothing for a variant that did not get there, or that is quick only on its way to losing."""
    ratio, is_even = row.get("evaluations_ratio"), row["verdict"] == "equivalent"
    if not ratio or (ratio < 1 and row["win_chance"] < 0.5 and not is_even):
        return ""
    times, against = f"{float(f'{ratio:.2g}'):,g} times the evaluations", row["against"]
    missed = games - row.get("games_reached", games)
    if missed:
        times += f" on the median game, and on {counted(missed, 'game')} it does not get there"
    if ratio > 1 and row["win_chance"] > 0.5 and not is_even:
        return f" That is by its final answers: to reach the same regret it takes {times}."
    if ratio <= 1 and row["win_chance"] >= 0.5:
        return f" It reaches {against}'s final regret in {times}."
    return f" To reach the same regret it takes {times}."


def _qualifications(found: Findings, row: Record) -> Iterator[str]:
    name = row["variant"]
    if any(
        run["audit"] == "none" for run in found.runs if run["variant"] in (name, row["against"])
    ):
        yield "Regret is an estimate, since the answers could not be audited."
    for other in found.budgets:
        if other["variant"] == name and other["evaluations"] != row["evaluations"]:
            yield "At {evaluations:,} evaluations: {verdict} ({win_chance:.0%}).".format_map(other)
    if row["seeds_needed"]:
        yield f"About {row['seeds_needed']:,} seeds would settle it."
    elif found.verdict == "undecided":
        yield "More games would settle it."
    if row.get("mean_regret_disagrees"):
        yield "Its mean regret disagrees with its wins: see the note."
    if any(each.get("game_reads") for each in found.summary if each["variant"] == name):
        yield "It reads the game's own data: see the note."
    if found.failures:
        yield f"This leaves out {counted(len(found.failures), 'failed run')}."
    if found.warnings and found.verdict in ("equivalent", "undecided"):
        yield "But this comparison cannot tell operators apart: see the warning."
