"""The charts of a logged run: those that it stored, or else new ones from what it logged."""

import json
from collections.abc import Sequence

from stackga.core.abilities import HasFingerprint
from stackga.core.basics.errors import InputError, listing, suggestion, warn
from stackga.core.game import Game
from stackga.discovery import registry
from stackga.execution.inputs import file_digests
from stackga.files.scope import FileScope, entered
from stackga.plots.artifacts import CHART_DATA
from stackga.plots.charts import AnyChart
from stackga.plots.runs import convergence_charts, run_charts
from stackga.plots.storage import load_charts
from stackga.sweep.history import stored_entries
from stackga.sweep.results import Sweep
from stackga.tracking import layout
from stackga.tracking.stored import StoredRun, find_run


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
    from stackga.plots.sweeps import sweep_charts

    entries, cells = stored_entries(run, failures=True), int(run.tags[layout.CELLS])
    sweep = Sweep(entries, run.id)
    if not sweep:
        raise InputError(f"Run {run.id} is {run.status} and has no finished cell to draw.")
    if len(entries) < cells:
        warn(f"Run {run.id} is {run.status}: only {len(entries)} of its {cells} cells are drawn.")
    axes, table = list(entries.get(entries.indices()[0])[0]), sweep.to_dataframe()
    numeric = [name for name in table.select_dtypes("number") if name not in axes]
    for measure in measures:
        if measure not in numeric:
            hint = suggestion(measure, numeric)
            raise InputError(f"The sweep's table has no column of numbers '{measure}'. {hint}")
    return sweep_charts(table, axes, measures)


def _solve_charts(run: StoredRun) -> Sequence[AnyChart]:
    curves = run.curves()
    if run.status != "FINISHED" and curves:
        warn(f"Run {run.id} is {run.status}, so only its curves are drawn.")
        return convergence_charts(curves)
    result = run.result()
    return run_charts(None if run.kind == layout.INNER_KIND else _game(run), result, curves)


def _game(run: StoredRun) -> Game | None:
    """The game as the run's spec names it, unless it is no longer the game that was solved."""
    try:
        spec = run.spec()
        scope = FileScope(spec.folder.absolute())
        with entered(scope):
            game = registry.build(Game, spec.game)  # type: ignore[type-abstract]
        then = json.loads(run.tags.get(layout.FILES, "{}"))
        if changed := [name for name, now in file_digests(scope).items() if then.get(name) != now]:
            raise InputError(f"{listing(changed)} has changed since the run.")
        fingerprint = str(game.fingerprint()) if isinstance(game, HasFingerprint) else None
        if fingerprint != run.tags.get(layout.FINGERPRINT):
            raise InputError("The game's data has changed since the run.")
    except ValueError as error:
        warn(f"The game's own charts are left out. {error}")
        return None
    return game
