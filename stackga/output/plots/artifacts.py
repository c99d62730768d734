"""The files that a logged run keeps: an image of each chart, and the data of them all."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from stackga.core.basics.errors import InputError
from stackga.core.game import Game
from stackga.core.result import Result
from stackga.output.plots.charts import AnyChart
from stackga.output.plots.rendering import render
from stackga.output.plots.runs import Curves, run_charts
from stackga.output.plots.storage import CHART_DATA, FOLDER, dump_charts, load_charts

if TYPE_CHECKING:
    from pandas import DataFrame


def run_files(game: Game, result: Result, curves: Curves) -> dict[str, bytes]:
    """A solve's plots, by artifact path."""
    return chart_files(run_charts(game, result, curves))


def sweep_files(table: "DataFrame", axes: list[str]) -> dict[str, bytes]:
    """A sweep's plots, by artifact path. ``axes`` names the table's swept columns."""
    from stackga.output.plots.sweeps import sweep_charts

    return chart_files(sweep_charts(table, axes))


def chart_files(charts: Sequence[AnyChart]) -> dict[str, bytes]:
    """Any charts, by artifact path. ``stackga plot`` can redraw a run that logs these."""
    data = dump_charts(charts)
    # Drawn from the stored form, so that the logged image and a later one are the same.
    pictures = images(load_charts(data), "png")
    return {CHART_DATA: data} | {f"{FOLDER}/{name}": image for name, image in pictures.items()}


def save_images(
    charts: Sequence[AnyChart],
    folder: str | Path,
    formats: Sequence[str] = ("png",),
    width: float | None = None,
) -> list[Path]:
    """Writes each chart in each format, ``width`` inches wide. Returns the files."""
    files = {
        Path(folder, name): image
        for file_format in dict.fromkeys(formats)
        for name, image in images(charts, file_format, width).items()
    }
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, image in files.items():
            path.write_bytes(image)
    except OSError as error:
        raise InputError(f"Cannot write to {error.filename or folder}: {error.strerror}.") from None
    return list(files)


def images(
    charts: Sequence[AnyChart], file_format: str, width: float | None = None
) -> dict[str, bytes]:
    """Each chart's image, under a file name that is safe and its own."""
    files: dict[str, bytes] = {}
    for chart in charts:
        stem = re.sub(r"[^\w-]+", "_", str(chart.name).lower()).strip("_")[:80] or "chart"
        name, copies = f"{stem}.{file_format}", 1
        while name in files:
            copies += 1
            name = f"{stem}_{copies}.{file_format}"
        files[name] = render(chart, file_format, width)
    return files
