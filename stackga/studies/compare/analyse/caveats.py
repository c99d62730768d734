"""What a reader must know before trusting a comparison's figures."""

from collections import Counter
from collections.abc import Iterator, Sequence

from stackga.core.basics.errors import listing
from stackga.core.ties import TOLERANCE
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.verdicts import Record

SHORT_SHARE = 0.5
UNIT_NAMES = {"seed": "seed", "game": "game", "run": "paired run"}


def caveats(design: Design, verdicts: Sequence[Record]) -> list[str]:
    return [
        *_references(design),
        *_estimates(design),
        *_gaps(design),
        *_runs(design),
        *_operators(design),
        *(_disagreement(design, row) for row in verdicts if row["mean_regret_disagrees"]),
        *_power(design),
    ]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _references(design: Design) -> Iterator[str]:
    references = [design.references[game] for game in design.games]
    kinds = Counter(each.kind for each in references)

    def where(count: int) -> str:
        return "" if count == len(references) else f" on {count} of {len(references)} games"

    if count := kinds["optimum"]:
        yield f"Regret is measured from the proven optimum{where(count)}."
    if count := kinds["bound"]:
        yield (
            f"Regret is measured from an upper bound{where(count)}, since no optimum was proven: "
            "the true regret may be lower, and the true hit rate higher."
        )
    if count := kinds["best found"]:
        yield (
            f"Regret is measured from the best answer found{where(count)}, since no bound is "
            "known: the true regret may be higher, and the true hit rate lower."
        )
    if count := sum(each.disputed for each in references):
        suspects = "the suite's optimum or a solver" if design.plan.suite else "a solver"
        yield (
            f"One run beat another's upper bound{where(count)}, so that bound was not used. Either "
            f"mixed strategies are being compared with pure ones, or {suspects} is wrong."
        )
    zeros = sum(abs(each.value) <= TOLERANCE and each.scale == 1 for each in references)
    if zeros and design.plan.options.regret == "relative":
        yield f"Regret is absolute{where(zeros)}, since the utility to divide by is 0."


def _estimates(design: Design) -> Iterator[str]:
    runs = [run.judged for name in design.variants for run in design.runs(name)]
    count = sum(run.is_estimated and run.answer.audit == "none" for run in runs)
    if count:
        yield (
            f"In {count:,} of {counted(len(runs), 'run')} the answer could not be audited, so its "
            "regret is an estimate. Each such answer met the attacks that all the runs on its game "
            "found, and the same further search. A stronger attack may exist."
        )


def _gaps(design: Design) -> Iterator[str]:
    plan = design.plan
    games = [name for game, name in enumerate(plan.game_names) if game not in design.games]
    missing: dict[str, Sequence[object]] = {
        "variants": [name for name in plan.options.variants if name not in design.variants],
        "games": [f"'{name}'" for name in games],
        "seeds": sorted({*plan.seeds} - {*design.seeds}),
    }
    for kind, names in missing.items():
        if names:
            yield f"Failed runs keep these {kind} out of every figure: {listing(names)}."


def _runs(design: Design) -> Iterator[str]:
    budget = design.plan.budget
    for name in design.variants:
        runs = [run.judged for run in design.runs(name)]
        audits = Counter(run.answer.audit for run in runs)
        limited = design.plan.is_limited(name)
        if not limited:
            yield (
                f"'{name}' takes no max_evaluations, so it had no budget, and its count of "
                "evaluations may leave out much of its work."
            )
        findings = {
            "went over the budget, so it is not compared on equal terms": sum(
                run.evaluations > budget for run in runs
            ),
            "stopped with over half of the budget unspent": sum(
                limited and run.evaluations < SHORT_SHARE * budget for run in runs
            ),
            "is judged by a proven floor, which may overstate its regret": audits["bounded"],
            "could not be audited, which may understate its regret": sum(
                run.answer.audit == "none" and not run.is_estimated for run in runs
            ),
        }
        for finding, count in findings.items():
            if count:
                yield f"In {count:,} of {counted(len(runs), 'run')}, '{name}' {finding}."


def _operators(design: Design) -> Iterator[str]:
    against = design.plan.options.against
    usual = against in design.variants and design.mean_count(against, "generations")
    for name in design.variants:
        if reads := design.names_seen(name, "game_reads"):
            yield (
                f"'{name}' reads the game's own data ({listing(reads)}), which costs no "
                "evaluations. Its result may come from that knowledge, and not from its search."
            )
        if state := design.names_seen(name, "state"):
            yield (
                f"'{name}' changes state that would outlive a run ({listing(state)}). It was set "
                "back after each run, so that no run learnt from another."
            )
        if not all(run.judged.repeatable for run in design.runs(name)):
            yield (
                f"'{name}' gave two different runs from one seed, so its figures cannot be "
                "repeated. It seems to use a random generator of its own, or the clock: draw from "
                "'random' or the argument 'rng'. If it keeps state in a file, the verdict is void."
            )
        generations = design.mean_count(name, "generations")
        if usual and generations is not None and generations < SHORT_SHARE * usual:
            yield (
                f"'{name}' had only {generations:.0f} generations a run, against {usual:.0f} for "
                f"'{against}', so it may fare otherwise with more evaluations."
            )


def _disagreement(design: Design, row: Record) -> str:
    def regret(part: Design, key: str) -> float:
        return float(part.grid(row[key], lambda run: run.regret).mean())

    own, other = regret(design, "variant"), regret(design, "against")
    pulls = {
        family: len(part.games)
        * (own - other)
        * (regret(part, "variant") - regret(part, "against"))
        for family, part in design.families.items()
    }
    source = f", most of all on {max(pulls, key=pulls.__getitem__)}" if len(pulls) > 1 else ""
    return (
        f"Wins and mean regret disagree: '{row['variant']}' wins {row['win_chance']:.0%} of the "
        f"time, but its mean regret is {own:.3g} against {other:.3g} for '{row['against']}'. Its "
        f"{'losses are larger than its wins' if own > other else 'wins are larger than its losses'}"
        f"{source}."
    )


def _power(design: Design) -> Iterator[str]:
    options = design.plan.options
    if len(design.variants) > 1 and 2.0 ** (1 - design.units) > 1 - options.confidence:
        units = counted(design.units, UNIT_NAMES[options.paired_by])
        yield f"With {units}, even a win on every one would leave the verdict open. Use more."
