"""The one verdict: is a variant better than another, worse, equivalent, or does that depend?"""

import math
from itertools import combinations
from typing import Any

from stackga.studies.compare.analyse.causes import cause
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.effort import EFFORT_COLUMNS, effort
from stackga.studies.compare.analyse.superiority import EVEN, Superiority, superiority

Record = dict[str, Any]

TOLD_APART = ("better", "worse", "depends")
VERDICT_COLUMNS = (
    *("variant", "against", "verdict", "win_chance", "win_chance_low", "win_chance_high"),
    *("margin", "p_different", "p_equivalent", "games_ahead", "games_behind", "seeds_needed"),
)
_WIN_COLUMNS = ("win_chance", "win_chance_low", "win_chance_high")
EFFECT_COLUMNS = (*_WIN_COLUMNS, *EFFORT_COLUMNS)
_NEARLY_EVEN = 0.05
_LARGE_GAP = 1.25
"""A ratio of mean regrets that a reader would not call about the same."""


def verdicts(design: Design) -> list[Record]:
    """A row for each variant but the baseline."""
    options = design.plan.options
    rivals = options.rivals if options.against in design.variants else ()
    return [_row(design, name, options.against) for name in rivals if name in design.variants]


def other_pairs(design: Design) -> list[Record]:
    """A row for each pair without the baseline."""
    rivals = [name for name in design.variants if name != design.plan.options.against]
    return [_row(design, variant, against) for against, variant in combinations(rivals, 2)]


def wins(design: Design, variant: str, against: str) -> Superiority:
    places = design.places
    return superiority(places[variant], places[against], design.plan.options.paired_by)


def effect(design: Design, variant: str, against: str) -> Record:
    """The wins and the effort, with their intervals."""
    found, confidence = wins(design, variant, against), 1 - _level(design, variant, against)
    chances = dict(zip(_WIN_COLUMNS, (found.chance, *found.interval(confidence)), strict=True))
    return chances | effort(design, variant, against, confidence)


def _level(design: Design, variant: str, against: str) -> float:
    """Bonferroni's, so that an interval leaves out a half just when the test does.

    A placebo checks the games and claims nothing, so it is tested alone.
    """
    options = design.plan.options
    others = len(set(design.variants) - {options.placebo}) - 1
    claims = others * (others + 1) // 2 if options.pairs == "all" else others
    return (1 - options.confidence) / (1 if options.placebo in (variant, against) else claims)


def _row(design: Design, variant: str, against: str) -> Record:
    options, level = design.plan.options, _level(design, variant, against)
    found, claims = wins(design, variant, against), round((1 - options.confidence) / level)
    families = design.families if len(design.families) > 1 else {}
    sides = {name: wins(each, variant, against).side(level) for name, each in families.items()}
    # To be ahead over all and behind in one family is to be ahead among the others.
    shown = {found.side(level), *sides.values()} - {0}
    if len(shown) > 1:
        verdict = "depends"
    elif found.side(level):
        verdict = "better" if found.chance > EVEN else "worse"
    else:
        verdict = "equivalent" if found.p_equivalent(options.margin) <= level else "undecided"
    needed = _seeds_needed(design, variant, against) if verdict == "undecided" else None
    regrets = [
        float(design.grid(name, lambda run: run.regret).mean()) for name in (variant, against)
    ]
    # Where only some families have a side, it is those that need explaining.
    is_split = verdict == "depends" or (shown and not found.side(level))
    explained = {name: side for name, side in sides.items() if side}
    return dict.fromkeys(VERDICT_COLUMNS) | {
        "variant": variant,
        "against": against,
        "verdict": verdict,
        **effect(design, variant, against),
        "margin": options.margin,
        "p_different": min(claims * found.p_different(), 1.0),
        "p_equivalent": min(claims * found.p_equivalent(options.margin), 1.0),
        "games_ahead": int((found.by_game > EVEN + 1e-12).sum()),
        "games_behind": int((found.by_game < EVEN - 1e-12).sum()),
        "seeds_needed": needed,
        "better_in": [name for name, side in sides.items() if side > 0],
        "worse_in": [name for name, side in sides.items() if side < 0],
        "mean_regret_disagrees": _disagrees(verdict, found.chance, *regrets),
        "evaluations": design.plan.budget,
        **cause(
            design, variant, against, level, explained if is_split else {"": found.side(level)}
        ),
    }


def _disagrees(verdict: str, chance: float, own: float, other: float) -> bool:
    """Wins go by ranks, so a few very bad runs can pull the mean regret the other way."""
    opposite = (chance - EVEN) * (other - own) < 0
    large = max(own, other) > _LARGE_GAP * min(own, other)
    if verdict in ("better", "worse"):
        return opposite
    return large and (opposite or verdict == "equivalent" or abs(chance - EVEN) < _NEARLY_EVEN)


def _seeds_needed(design: Design, variant: str, against: str) -> int | None:
    """None when the games differ so much that it is they that are too few."""
    options, seeds, found = design.plan.options, len(design.seeds), wins(design, variant, against)
    growth = found.growth_needed(options.margin, _level(design, variant, against))
    if options.paired_by == "game":
        # More seeds shrink only the variance that comes from within the games.
        within = min(wins(design.paired_by("run"), variant, against).error / found.error, 1) ** 2
        room = 1 / growth - (1 - within)
        if room <= 0.1 / growth or 2.0 ** (1 - found.units) > 1 - options.confidence:
            return None
        growth = within / room
    return max(math.ceil(seeds * growth), seeds + 1)
