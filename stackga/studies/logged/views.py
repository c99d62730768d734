"""A result in a notebook."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.core.result import Result
from stackga.output.markup import sections_html
from stackga.output.terminal.report import general_report

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def result_html(result: Result) -> str:
    return sections_html(general_report(result))


def plot_result(result: Result, name: str | None, game: Game | None) -> "Figure":
    from stackga.output.plots.charts import AnyChart
    from stackga.output.plots.figures import figure_of
    from stackga.output.plots.runs import run_charts, strategy_chart
    from stackga.studies.logged.charts import charts_of

    charts: Sequence[AnyChart] = ()
    if result.run_id:
        with suppress(InputError):  # The run is in another store.
            charts = charts_of(result.run_id)
    if game:
        charts = [*run_charts(game, result, {}), *charts]
    unique = {chart.name: chart for chart in [*charts, strategy_chart(result)]}
    return figure_of(list(unique.values()), name)
