"""Charts as JSON, so that a later release can draw them again."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import plain
from stackga.core.presentation import Bars, Boxes, Network, NetworkSteps
from stackga.output.plots.charts import AnyChart, Curve, HeatMap, Lines, Panels, Ranks

FORMAT_VERSION = 1
FOLDER = "plots"
CHART_DATA = f"{FOLDER}/charts.json"
_KINDS: dict[str, type] = {
    "bars": Bars,
    "boxes": Boxes,
    "network": Network,
    "network_steps": NetworkSteps,
    "lines": Lines,
    "heat_map": HeatMap,
    "ranks": Ranks,
    "panels": Panels,
}
_EDGE_KEYS = ("edge_labels", "leader_edges", "follower_edges", "edge_legend", "notes")


def dump_charts(charts: Sequence[AnyChart]) -> bytes:
    """Strict JSON: NaN and ±inf become null, which is drawn as a gap."""
    stored = {"format_version": FORMAT_VERSION, "charts": [_encode(chart) for chart in charts]}
    return json.dumps(plain(stored), allow_nan=False).encode()


def load_charts(data: bytes) -> list[AnyChart]:
    try:
        stored = json.loads(data)
        version = stored["format_version"]
        if version == FORMAT_VERSION:
            return [_decode(chart) for chart in stored["charts"]]
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"The stored chart data is damaged: {error!r}") from None
    raise InputError(
        f"These charts have format {version}, and this stackga reads up to {FORMAT_VERSION}. "
        "Upgrade stackga."
    )


def _encode(chart: AnyChart) -> dict[str, Any]:
    kind = next((name for name, cls in _KINDS.items() if isinstance(chart, cls)), None)
    if kind is None:
        raise InputError(
            "A chart must be Bars, Boxes, Lines, Network or NetworkSteps, "
            f"not {type(chart).__name__}."
        )
    fields = {"kind": kind, **vars(chart)}
    if isinstance(chart, Network) and not (chart.edge_labels or chart.notes):
        # Without these keys, every release can read the chart.
        fields = {key: value for key, value in fields.items() if key not in _EDGE_KEYS}
    if isinstance(chart, Panels):
        fields["panels"] = [_encode(panel) for panel in chart.panels]
        for key in ("one_legend", "one_scale"):
            if not fields[key]:
                del fields[key]
    if isinstance(chart, Lines):
        fields["curves"] = {label: asdict(curve) for label, curve in chart.curves.items()}
    return fields


def _decode(stored: Mapping[str, Any]) -> AnyChart:
    fields = dict(stored)
    if "panels" in fields:
        fields["panels"] = [_decode(panel) for panel in fields["panels"]]
    if "curves" in fields:
        fields["curves"] = {label: Curve(**curve) for label, curve in fields["curves"].items()}
    return _KINDS[fields.pop("kind")](**fields)
