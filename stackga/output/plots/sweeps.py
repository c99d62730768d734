"""The charts of a sweep: a heat map over two axes, lines over one, and panels for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from stackga.output.plots.charts import Curve, HeatMap, Lines, Panels

_MEASURES = {
    "follower_utility": "Follower's utility",
    "leader_utility": "Leader's utility",
    "leader_cost": "Leader's cost (share of budget)",
    "details.mismatch_percent": "Mismatch with the ideal game (%)",
}
_MOST_PANELS = 12


@dataclass(frozen=True)
class _Axis:
    """A swept key. ``places`` gives the position in ``labels`` of each row of the table."""

    key: str
    labels: list[str]
    places: np.ndarray
    numbers: list[float] | None


def sweep_charts(
    table: pd.DataFrame, axes: Sequence[str], columns: Sequence[str] = ()
) -> list[Panels]:
    """A figure for each of ``columns``, or for the usual ones, of which opposites give only one."""
    if columns:
        return [sweep_chart(table, axes, name, _MEASURES.get(name, name)) for name in columns]
    measures = {name: label for name, label in _MEASURES.items() if _values(table, name).size}
    if {"leader_utility", "follower_utility"} <= measures.keys():
        total = table["leader_utility"].astype(float) + table["follower_utility"].astype(float)
        if np.allclose(total.dropna(), 0):
            del measures["leader_utility"]
    return [sweep_chart(table, axes, name, label) for name, label in measures.items()]


def sweep_chart(table: pd.DataFrame, axes: Sequence[str], measure: str, label: str) -> Panels:
    """The column ``measure`` over the swept keys, averaged over seeds unless only they vary."""
    every = [_axis(table, key) for key in axes]
    varied = [axis for axis in every if len(axis.labels) > 1] or every[:1]
    shown = [axis for axis in varied if axis.key != "seed"] or varied
    # Quantities make better plot axes than names do, and long axes better than short ones.
    best = sorted(shown, key=lambda axis: (axis.numbers is None, -len(axis.labels)))[:2]
    plane = [axis for axis in shown if any(axis is each for each in best)]
    rest = [axis for axis in shown if all(axis is not each for each in best)]
    cells = pd.DataFrame(
        {
            "value": table[measure].to_numpy(float, na_value=np.nan),
            "unproven": table["status"].isin(["bounded", "heuristic"]).to_numpy(),
            "failed": (table["status"] == "failed").to_numpy(),
        }
    )
    groups = list(cells.groupby([axis.places for axis in rest])) if rest else [((), cells)]
    panels = [
        _panel(group, plane, _title(rest, places), label) for places, group in groups[:_MOST_PANELS]
    ]
    notes = []
    if len(shown) < len(varied):
        seeds = next(len(axis.labels) for axis in varied if axis.key == "seed")
        spread = " The band or bar spans them." if len(plane) == 1 else ""
        notes.append(f"Mean over {seeds} seeds.{spread} A mark means at least one of them.")
    if len(groups) > len(panels):
        notes.append(f"The first {len(panels)} of {len(groups)} panels; the table has them all.")
    return Panels(measure, label, panels, " ".join(notes))


def _panel(cells: pd.DataFrame, plane: list[_Axis], title: str, label: str) -> Lines | HeatMap:
    shape = [len(axis.labels) for axis in reversed(plane)]
    spots = np.ravel_multi_index([axis.places[cells.index] for axis in reversed(plane)], shape)
    grouped, everywhere = cells.groupby(spots), range(int(np.prod(shape)))
    mean, low, high = (
        grouped["value"].agg(how).reindex(everywhere).to_numpy().reshape(shape).tolist()
        for how in ("mean", "min", "max")
    )
    unproven, failed = (np.unique(spots[cells[mark]]).tolist() for mark in ("unproven", "failed"))
    x = plane[0]
    if len(plane) == 2:
        y, width = plane[1], len(x.labels)
        marks = ([divmod(spot, width) for spot in each] for each in (unproven, failed))
        return HeatMap(label, title, x.key, y.key, label, x.labels, y.labels, mean, *marks)
    if len(cells) == len(grouped):
        low = high = []
    curve = Curve(x.numbers or list(everywhere), mean, low, high, unproven, failed)
    return Lines(label, title, x.key, label, {"": curve}, categories=() if x.numbers else x.labels)


def _axis(table: pd.DataFrame, key: str) -> _Axis:
    """Numbers in rising order; anything else, and seeds, as names in the order of the sweep."""
    values = table[key].tolist()
    if key != "seed" and all(_is_number(value) for value in values):
        numbers, places = np.unique(np.array(values, float), return_inverse=True)
        return _Axis(key, [f"{number:.10g}" for number in numbers], places, numbers.tolist())
    places, labels = pd.factorize(np.array([str(value) for value in values], dtype=object))
    return _Axis(key, labels.tolist(), places, None)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value == value


def _title(axes: list[_Axis], places: tuple[int, ...]) -> str:
    pairs = zip(axes, places, strict=True)
    return ", ".join(f"{axis.key} = {axis.labels[place]}" for axis, place in pairs)


def _values(table: pd.DataFrame, column: str) -> pd.Series:
    return table[column].dropna() if column in table else pd.Series()
