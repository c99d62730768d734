"""A comparison's findings, with the ways to show them."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from stackga.core.basics.errors import InputError
from stackga.core.presentation import Section
from stackga.output.markup import sections_html
from stackga.output.plots.figures import figure_of
from stackga.output.plots.storage import CHART_DATA, dump_charts, load_charts
from stackga.studies.compare.analyse.caveats import counted
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.findings import RESULT_FILE as RESULT_FILE
from stackga.studies.compare.analyse.findings import Findings, findings
from stackga.studies.compare.present.charts import comparison_charts
from stackga.studies.compare.present.headline import headline
from stackga.studies.compare.present.iohprofiler import ARCHIVE, ioh_archive
from stackga.studies.compare.present.tables import report
from stackga.studies.sweep.results import FailedCell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ATTACHMENTS = (CHART_DATA, ARCHIVE)


class Comparison(Findings):
    """What ``benchmark`` and ``compare`` found. Each table is a list of rows, and a row a dict.

    With several budgets, every table but ``budgets`` and ``runs`` is about the largest.

    Attributes
    ----------
    verdict
        The first rival's against the baseline: better, worse, equivalent, depends or undecided.
    verdicts
        A row for each variant but the baseline: its verdict, its wins with their interval, the
        families that it is ``better_in`` and ``worse_in``, its ``evaluations_ratio``, which is
        None if it did not get there, and the players whose search it ``helped`` and ``hurt``.
    budgets
        The same rows at each budget, if there were several.
    pairs
        The same rows for the pairs without the baseline, if ``pairs: all`` asked for them.
    summary, families, games
        Each variant's measures over all games, in each family, and on each game.
    runs
        A row for each finished run.
    tests
        The paired differences in regret and in evaluations to target.
    operators
        What became of the operators' children.
    friedman
        Friedman's test of the ranks over the games, or None with one game.
    notes
        What a reader must know before trusting the figures.
    warnings
        Those of the notes that say that the games or the solver cannot tell operators apart.
    settings
        The suite and its version, the games, seeds, budget and solvers.
    failures
        The runs that failed, and why.
    run_id
        The MLflow run, for ``stackga.load``.
    attachments
        The charts' data and the runs' paths, by artifact name. They are not in the JSON.

    Examples
    --------
    >>> import stackga
    >>> found = stackga.benchmark("creep")  # doctest: +SKIP
    >>> found.to_dataframe("families")  # doctest: +SKIP
    """

    @property
    def headline(self) -> str:
        """The verdict in plain words; empty when there is none."""
        return headline(self)

    def __repr__(self) -> str:
        size = f"{counted(len(self.summary), 'variant')}, {counted(len(self.runs), 'run')}"
        found = ", ".join(f"{row['variant']} {row['verdict']}" for row in self.verdicts[:3])
        return f"<Comparison {self.run_id}: {size}{f'; {found}' if found else ''}>"

    def _repr_html_(self) -> str:
        opening = [Section(self.headline)] if self.headline else []
        return sections_html([*opening, *report(self)])

    def plot(self, name: str | None = None) -> "Figure":
        """Draw one of the plots.

        Parameters
        ----------
        name
            convergence (the default), families, beliefs, targets_ecdf, ecdf, regret_ecdf or ranks.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, which a notebook shows and ``savefig`` saves.
        """
        return figure_of(load_charts(self._attached(CHART_DATA)), name)

    def to_iohprofiler(self, folder: str | PathLike[str]) -> Path:
        """Write the runs for IOHanalyzer and iohinspector.

        Parameters
        ----------
        folder
            A new or empty folder. It gets a folder for each variant.

        Returns
        -------
        pathlib.Path
            That folder.

        Raises
        ------
        InputError
            If the folder is not empty, or cannot be written.
        """
        target, archive = Path(folder), self._attached(ARCHIVE)
        try:
            if target.exists() and any(target.iterdir()):
                raise InputError(f"{target} is not empty, and its files would be read as runs.")
            zipfile.ZipFile(io.BytesIO(archive)).extractall(target)
        except OSError as error:
            raise InputError(f"Cannot write to {target}: {error.strerror}.") from None
        return target

    def _attached(self, name: str) -> bytes:
        if not (self.attachments and self.attachments.get(name)):
            raise InputError(f"This comparison was read without its {name}.")
        return self.attachments[name]


def analyse(
    designs: Sequence[Design], failures: Sequence[FailedCell], run_id: str | None
) -> Comparison:
    """There is a design for each budget, the largest last."""
    charts, archive = dump_charts(comparison_charts(designs[-1])), ioh_archive(designs[-1])
    attachments = {CHART_DATA: charts, ARCHIVE: archive}
    return replace(Comparison(**vars(findings(designs, failures, run_id))), attachments=attachments)
