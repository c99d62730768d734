"""A comparison's tables, as rows of plain values."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.measures import Score
from stackga.studies.compare.analyse.ranks import ranks_by_game
from stackga.studies.compare.analyse.statistics import (
    holm,
    mean_interval,
    rate_interval,
    signed_rank_test,
)
from stackga.studies.compare.analyse.verdicts import EFFECT_COLUMNS, Record, effect
from stackga.studies.compare.judge.answers import COUNTS

TEST_COLUMNS = (
    *("measure", "variant", "against", "mean_difference", "difference_low", "difference_high"),
    *("wins", "ties", "losses", "effect", "p_value", "p_holm", "verdict"),
)
OPERATOR_COLUMNS = ("variant", "player", "kind", *COUNTS)


def summary(design: Design) -> list[Record]:
    """A row for each variant, over all games."""
    ranks = ranks_by_game(design).mean(axis=0).tolist()
    return [
        {**_figures(design, variant), "mean_rank": rank}
        for variant, rank in zip(design.variants, ranks, strict=True)
    ]


def by_family(design: Design) -> list[Record]:
    """A row for each of a suite's families and each variant; none without a suite."""
    against = design.plan.options.against
    rows = []
    for family, part in design.families.items():
        others = [name for name in design.variants if name != against and against in part.variants]
        effects = {name: effect(part, name, against) for name in others}
        rows += [
            {"family": family, "games": len(part.games), **row}
            | effects.get(row["variant"], dict.fromkeys(EFFECT_COLUMNS))
            for row in summary(part)
        ]
    return rows


def operators(design: Design) -> list[Record]:
    """A row for each variant, player and kind of operator that the solver counted."""
    return [
        dict(zip(OPERATOR_COLUMNS, (variant, *key, *(counts[n] for n in COUNTS)), strict=True))
        for variant in design.variants
        for key, counts in design.operator_counts(variant).items()
    ]


def by_game(design: Design) -> list[Record]:
    """A row for each game and variant, with intervals over the seeds."""
    by_seed = design.paired_by("seed")
    return [
        {
            "game": design.plan.game_names[game],
            "reference": design.references[game].value,
            "reference_kind": design.references[game].kind,
            **_figures(by_seed.only([game]), variant),
        }
        for game in design.games
        for variant in design.variants
    ]


def runs(design: Design) -> list[Record]:
    """A row for each finished run."""
    games, seeds = set(design.games), set(design.seeds)
    return [
        {
            "variant": slot.variant,
            "game": design.plan.game_names[slot.game],
            "seed": slot.seed,
            "utility": run.judged.answer.utility,
            "audit": run.judged.answer.audit,
            "regret": run.regret,
            "hit": run.to_target is not None,
            "evaluations_to_target": run.to_target,
            "evaluations": run.judged.evaluations,
            "seconds": run.judged.seconds,
            "counted": slot.game in games and slot.seed in seeds,
            "run_id": run.judged.run_id,
            "area": run.area,
            "solver_seed": design.plan.solver_seed(slot),
            "budget": design.plan.budget,
            "generations": run.judged.generations,
            "operator_evaluations": run.judged.operator_evaluations,
            "believed_utility": (run.judged.beliefs or run.judged.path)[-1][1],
            "regret_missed_attacks": run.missed,
            "regret_poor_defence": run.poor_defence,
        }
        for slot, run in design.scores.items()
    ]


def tests(design: Design, verdicts: Sequence[Record]) -> list[Record]:
    """The paired differences in two measures, for each pair that has a verdict.

    Wilcoxon's p is for readers who ask for it, and decides nothing: ``verdict`` is the pair's own.
    """
    # A miss must count as no quicker than any hit, even one that went over the budget.
    spent = [run.judged.evaluations for name in design.variants for run in design.runs(name)]
    longest = max(design.plan.budget, *spent)
    measures: dict[str, Callable[[Score], float]] = {
        "regret": lambda run: run.regret,
        "evaluations_to_target": lambda run: longest if run.to_target is None else run.to_target,
    }
    confidence, rows = design.plan.options.confidence, []
    for measure, read in measures.items():
        seen = {name: design.observations(name, read) for name in design.variants}
        means = {name: design.table(name, read).mean(axis=1) for name in design.variants}
        for pair in verdicts:
            variant, against = pair["variant"], pair["against"]
            differences = means[variant] - means[against]
            interval = mean_interval(differences, confidence)
            values = (measure, variant, against, float(differences.mean()), *interval)
            row: Record = dict(zip(TEST_COLUMNS, values, strict=False))
            row |= asdict(signed_rank_test(seen[variant] - seen[against]))
            rows.append(row | {"p_holm": None, "verdict": pair["verdict"]})
    p_values: list[Any] = [row["p_value"] for row in rows]
    for row, adjusted in zip(rows, holm(p_values), strict=True):
        row["p_holm"] = adjusted
    return rows


def _figures(design: Design, variant: str) -> Record:
    confidence, scores = design.plan.options.confidence, design.runs(variant)
    regrets = design.table(variant, lambda run: run.regret)
    hits = design.table(variant, lambda run: run.to_target is not None)
    regret_low, regret_high = mean_interval(regrets.mean(axis=1), confidence, least=0.0)
    hit_low, hit_high = rate_interval(hits, confidence)
    areas = design.table(variant, lambda run: run.area).mean(axis=1)
    area_low, area_high = mean_interval(areas, confidence, least=0.0, most=1.0)
    reached = [run.to_target for run in scores if run.to_target is not None]
    wasted = sum(run.judged.evaluations for run in scores if run.to_target is None)
    return {
        "variant": variant,
        "runs": len(scores),
        "mean_regret": float(regrets.mean()),
        "regret_low": regret_low,
        "regret_high": regret_high,
        "median_regret": float(np.median(regrets)),
        "worst_regret": float(regrets.max()),
        "hit_rate": float(hits.mean()),
        "hit_rate_low": hit_low,
        "hit_rate_high": hit_high,
        "median_evaluations_to_target": float(np.median(reached)) if reached else None,
        "expected_evaluations_to_target": (
            (sum(reached) + wasted) / len(reached) if reached else None
        ),
        "mean_evaluations": float(np.mean([run.judged.evaluations for run in scores])),
        "mean_seconds": float(np.mean([run.judged.seconds for run in scores])),
        "mean_area": float(areas.mean()),
        "area_low": area_low,
        "area_high": area_high,
        "mean_generations": design.mean_count(variant, "generations"),
        "mean_operator_evaluations": design.mean_count(variant, "operator_evaluations"),
        "game_reads": design.names_seen(variant, "game_reads"),
        "mean_regret_missed_attacks": float(np.mean([run.missed for run in scores])),
        "mean_regret_poor_defence": float(np.mean([run.poor_defence for run in scores])),
        "leader_mean_distance": _mean_distance(scores, "leader"),
        "follower_mean_distance": _mean_distance(scores, "follower"),
    }


def _mean_distance(scores: Sequence[Score], role: str) -> float | None:
    known = [run.judged.distances[role] for run in scores if role in run.judged.distances]
    return float(np.mean(known)) if known else None
