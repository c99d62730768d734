"""A nested MLflow run for each variant. Their metrics share names, and so share charts."""

import time
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from stackga.output.tracking import layout
from stackga.output.tracking.stored import StoredRun
from stackga.output.tracking.tracker import Point, Run
from stackga.output.tracking.values import as_params, safe_key
from stackga.output.tracking.views import variants_chart_page
from stackga.running.failure import Failure, ReportedError
from stackga.studies.compare.analyse.design import Design, make_design
from stackga.studies.compare.analyse.findings import Findings
from stackga.studies.compare.analyse.verdicts import wins
from stackga.studies.compare.judge.answers import JudgedRun
from stackga.studies.compare.plan.planning import Plan, Slot
from stackga.studies.compare.present.curves import Measure, from_parting, mean_regret, targets_met
from stackga.studies.compare.present.headline import headline

_SO_FAR = "so_far/"
_BY_FAMILY = "regret_by_family/"
_FINAL = ("runs", "mean_regret", "hit_rate", "mean_area", "win_chance", "evaluations_ratio")
_MOST_POINTS = 50
_FLUSH_SECONDS = 3


class VariantRuns:
    """Fills in their curves while the comparison runs.

    MLflow cannot take a point back. So the means so far are drawn against the count of each
    variant's runs, and a curve over evaluations is logged only once all of its runs have ended.
    """

    def __init__(self, plan: Plan, parent: Run) -> None:
        self._plan, self._parent = plan, parent
        self._total = len(plan.games) * len(plan.seeds)
        self._last_steps: dict[tuple[str, str], int] = {}
        self._runs = self._opened()
        self._finished: dict[int, dict[Slot, JudgedRun]] = defaultdict(dict)
        self._variants_done: Counter[tuple[int, int]] = Counter()
        self._left_in_family = Counter(plan.family(slot.game) for slot in plan.slots())
        self._count = 0
        """Of the pairs of a game and a seed that every variant has finished."""
        self._changed_games: set[int] = set()
        self._by_game: dict[int, tuple[int, dict[str, Mapping[str, float]]]] = {}
        """For each game, its count of seeds so far and each variant's means over them."""
        self._points: dict[str, list[Point]] = defaultdict(list)
        self._next_flush = 0.0
        page = variants_chart_page(parent.tracker.experiment_id, parent.id or "")
        parent.links["Show the variants' curves"] = page
        parent.conclude("There is no verdict yet.")

    def on_run(self, slot: Slot, run: JudgedRun) -> None:
        self._finished[slot.game][slot] = run
        if slot.variant in self._runs and slot.budget is None:
            self._variants_done[slot.game, slot.seed] += 1
            if self._variants_done[slot.game, slot.seed] == len(self._runs):
                self._count += 1
                self._changed_games.add(slot.game)
                if (self._total - self._count) % -(-self._total // _MOST_POINTS) == 0:
                    self._add_means_so_far()
        family = self._plan.family(slot.game)
        self._left_in_family[family] -= 1
        if not self._left_in_family[family] and len(self._left_in_family) > 1:
            games = [game for game in self._finished if self._plan.family(game) == family]
            self._add_curves(_BY_FAMILY + family, self._design(games), mean_regret)
        if self._points and time.monotonic() >= self._next_flush:
            self._flush()

    def conclude(self, design: Design, found: Findings) -> None:
        """Gives each run its whole curves, its figures and its verdict, and ends it."""
        self._add_curves(f"{layout.CURVE_PREFIX}regret", design, mean_regret)
        self._add_curves(f"{layout.CURVE_PREFIX}targets_met", design, targets_met)
        for family, part in design.families.items() if len(design.families) > 1 else ():
            self._add_curves(_BY_FAMILY + family, part, mean_regret)
        judged = {row["variant"]: row for row in found.verdicts}
        for row in found.summary:
            figures = {**row, **judged.get(row["variant"], {})}
            for name in _FINAL:
                self._add(row["variant"], name, figures.get(name), 0)
        self._flush()
        for name, run in self._runs.items():
            if own := judged.get(name):
                alone = replace(found, verdict=own["verdict"], verdicts=[own])
                run.conclude(headline(alone), verdict=own["verdict"])
            elif name == self._plan.options.against:
                run.conclude("The other variants are set against this one.", verdict="baseline")
            run.end(None if name in design.variants else ReportedError(Failure("No run finished.")))

    def _opened(self) -> dict[str, Run]:
        """Those of a resumed comparison are carried on."""
        from stackga.output.plots.style import colour

        parent, tracker, runs = self._parent, self._parent.tracker, {}
        tags = {layout.PARENT: parent.id or "", layout.KIND: layout.VARIANT_KIND}
        found: list[StoredRun] = []
        search = tracker.store.search(tracker.experiment_id, tags)
        tracker.attempt(lambda: found.extend(StoredRun(tracker.store, each) for each in search))
        earlier = {each.tags[layout.VARIANT]: each for each in found}
        for place, name in enumerate(self._plan.options.variants):
            if name in earlier and (carried_on := self._reopened(name, earlier[name])):
                runs[name] = carried_on
                continue
            # Left to itself, MLflow may give two runs the same colour.
            own = {layout.VARIANT: name, layout.COLOUR: colour(place)}
            runs[name] = tracker.start(name, layout.VARIANT_KIND, own, parent)
            runs[name].log(as_params({"solver": self._plan.solvers[name]}))
        return runs

    def _reopened(self, variant: str, earlier: StoredRun) -> Run | None:
        """One that was concluded without some failed runs has curves that will no longer hold."""
        tracker, metrics = self._parent.tracker, earlier.stored.data.metrics
        if metrics.get("runs", self._total) < self._total:
            tracker.attempt(lambda: tracker.store.client.delete_run(earlier.id))
            return None

        def read_steps() -> None:
            for name in metrics:
                history = tracker.store.client.get_metric_history(earlier.id, name)
                self._last_steps[variant, name] = max(point.step for point in history)

        tracker.attempt(read_steps)
        return tracker.reopen(earlier.stored, self._parent)

    def _design(self, games: list[int]) -> Design:
        runs = {slot: run for game in games for slot, run in self._finished[game].items()}
        design = make_design(self._plan, runs)
        assert design
        return design

    def _add_means_so_far(self) -> None:
        """Only the games with new runs are scored again."""
        for game in self._changed_games:
            design = self._design([game])
            self._by_game[game] = len(design.seeds), {n: _means(design, n) for n in self._runs}
        self._changed_games.clear()
        weights, games = zip(*self._by_game.values(), strict=True)
        for variant in self._runs:
            for name in games[0][variant]:
                mean = np.average([each[variant][name] for each in games], weights=weights)
                self._add(variant, _SO_FAR + name, mean, self._count)

    def _add_curves(self, name: str, design: Design, measure: Measure) -> None:
        grid = from_parting(design, measure, _MOST_POINTS)
        for variant in design.variants:
            if (variant, safe_key(name)) not in self._last_steps:
                for step, value in zip(grid, measure(design, variant, grid), strict=True):
                    self._add(variant, name, value, int(step))

    def _add(self, variant: str, name: str, value: object, step: int) -> None:
        """A point that an earlier attempt logged is left out."""
        if step > self._last_steps.get((variant, safe_key(name)), -1):
            self._last_steps[variant, safe_key(name)] = step
            self._points[variant].append((name, value, step))

    def _flush(self) -> None:
        while self._points:
            variant, points = self._points.popitem()
            self._runs[variant].log(points=points)
        self._next_flush = time.monotonic() + _FLUSH_SECONDS


def _means(design: Design, variant: str) -> Mapping[str, float]:
    return {
        "mean_regret": design.grid(variant, lambda run: run.regret).mean(),
        "hit_rate": design.grid(variant, lambda run: run.to_target is not None).mean(),
        "win_chance": wins(design, variant, design.plan.options.against).chance,
    }
