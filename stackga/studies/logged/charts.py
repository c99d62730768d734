"""The charts of a logged run: those that it stored, or else new ones from what it logged."""

from collections.abc import Sequence
from contextlib import nullcontext

from stackga.core.basics.errors import InputError, listing, warn
from stackga.core.game import Game
from stackga.files.scope import FileScope, entered
from stackga.output.plots.artifacts import CHART_DATA
from stackga.output.plots.charts import AnyChart
from stackga.output.plots.runs import convergence_charts, run_charts
from stackga.output.plots.storage import load_charts
from stackga.output.tracking import layout
from stackga.output.tracking.stored import StoredRun, find_run
from stackga.running.discovery import registry
from stackga.running.failure import dispensable
from stackga.running.files_used import file_digests
from stackga.running.setup import fingerprint_of
from stackga.studies.sweep.history import stored_entries
from stackga.studies.sweep.results import Sweep


def charts_of(run: StoredRun | str, measures: Sequence[str] = ()) -> Sequence[AnyChart]:
    """The charts of a run, or of a run's id. ``measures`` picks columns of a sweep's table."""
    run = find_run(run) if isinstance(run, str) else run
    is_parent = layout.CELLS in run.tags
    if measures and not is_parent:
        raise InputError(f"A measure is a column of a sweep's table, and run {run.id} is no sweep.")
    # A sweep that was resumed and cut short again may have more cells than its stored charts.
    current = not is_parent or run.status in ("FINISHED", "FAILED")
    if current and not measures and (data := run.read(CHART_DATA)) and (kept := load_charts(data)):
        return kept
    return _sweep_charts(run, measures) if is_parent else _solve_charts(run)


def _sweep_charts(run: StoredRun, measures: Sequence[str]) -> Sequence[AnyChart]:
    entries, cells = stored_entries(run, failures=True), int(run.tags[layout.CELLS])
    sweep = Sweep(entries, run.id)
    if not sweep:
        raise InputError(f"Run {run.id} is {run.status} and has no finished cell to draw.")
    if len(entries) < cells:
        warn(f"Run {run.id} is {run.status}: only {len(entries)} of its {cells} cells are drawn.")
    return sweep.charts(measures)


def _solve_charts(run: StoredRun) -> Sequence[AnyChart]:
    curves = run.curves()
    if curves and run.status != "FINISHED" and not run.read(layout.RESULT_FILE):
        warn(f"Run {run.id} is {run.status}, so only its curves are drawn.")
        return convergence_charts(curves)
    result = run.result()
    game = None if run.kind == layout.INNER_KIND else _game(run)
    if game:
        # An answer that was cut short may lack the analysis that they read.
        with dispensable("Drawing the game's own charts") if result.interrupted else nullcontext():
            return run_charts(game, result, curves)
    return run_charts(None, result, curves)


def _game(run: StoredRun) -> Game | None:
    """The game as the run's spec names it, unless it is no longer the game that was solved."""
    try:
        spec = run.spec()
        scope = FileScope(spec.folder.absolute())
        with entered(scope):
            game = registry.build(Game, spec.game)  # type: ignore[type-abstract]
        then = run.json_tag(layout.FILES) or {}
        if changed := [name for name, now in file_digests(scope).items() if then.get(name) != now]:
            raise InputError(f"{listing(changed)} has changed since the run.")
        if fingerprint_of(game) != run.tags.get(layout.FINGERPRINT):
            raise InputError("The game's data has changed since the run.")
    except ValueError as error:
        warn(f"The game's own charts are left out. {error}")
        return None
    return game
