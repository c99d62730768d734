"""Runs each spec once, however many studies read it."""

from pathlib import Path

import pandas as pd

import stackga
from stackga.output.terminal.progress import ProgressBar
from stackga.output.terminal.streams import tell
from stackga.studies.sweep.results import Sweep

SPECS = Path(__file__).parent / "specs"
COSTS = ["gamma_a", "gamma_d"]


class Runs:
    def __init__(self, specs: Path = SPECS, workers: int = 1, resume: bool = False) -> None:
        self._specs, self._workers, self._resume = specs, workers, resume
        self._tables: dict[str, pd.DataFrame] = {}
        self.ids: dict[str, str | None] = {}
        """The parent run of each spec so far."""

    def table(self, name: str) -> pd.DataFrame:
        """The sweep's own table, with each cell's settings and its whole ``result``."""
        if name not in self._tables:
            sweep = self._run(name)
            self.ids[name] = sweep.run_id
            self._tables[name] = _table(sweep)
        return self._tables[name]

    def tables(self, prefix: str) -> pd.DataFrame:
        """The tables of all specs whose names start so, one below the other."""
        names = sorted(path.stem for path in self._specs.glob(f"{prefix}*.yaml"))
        return pd.concat(map(self.table, names or [prefix]), ignore_index=True)

    def _run(self, name: str) -> Sweep:
        tell(f"Running {name}")
        # A 9-bus cell is solved sooner than it is logged, so workers would only cost their start.
        workers = self._workers if name.endswith("-39") else 1
        with ProgressBar() as progress:
            sweep = stackga.run(
                self._specs / f"{name}.yaml",
                observer=progress,
                workers=workers,
                resume=self._resume,
            )
        if not isinstance(sweep, Sweep):
            raise stackga.InputError(f"The spec {name} needs a sweep.")
        if failures := sweep.failures:
            raise stackga.InputError(
                f"{len(failures)} cells of {name} failed, so its figures would be wrong. "
                f"The first: {failures[0].message}"
            )
        return sweep


def _table(sweep: Sweep) -> pd.DataFrame:
    table, results = sweep.to_dataframe(), list(sweep)
    settings = {
        "gamma_a": "game.gamma_a",
        "gamma_d": "game.gamma_d",
        "caps": "game.attack_caps",
        "method": "solver.name",
        "estimate": "solver.gamma_a_est",
    }
    columns = {name: [each.params.get(key) for each in results] for name, key in settings.items()}
    return table.assign(**columns, result=results)
