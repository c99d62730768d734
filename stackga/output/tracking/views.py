"""Saved views of the UI's run table.

The table loads 100 runs, nested ones included, so one large sweep would hide the studies before
it. MLflow keeps a saved view in a tag of its experiment.
"""

import json
import time
from collections.abc import Mapping, Sequence
from urllib.parse import quote, urlencode

from stackga.output.tracking import layout

STUDIES = "stackga-studies"
STUDIES_FILTER = " and ".join(f"tags.`{layout.KIND}` != '{kind}'" for kind in layout.NESTED_KINDS)

_TAG_PREFIX = "mlflow.sharedViewState."
_NAME, _DESCRIPTION = "attributes.`Run Name`", "attributes.`Description`"
_VERDICT = f"tags.`{layout.VERDICT}`"
_FIGURES = ("leader_utility", "win_chance", "evaluations")
_CELL_FIGURES = ("leader_utility", "lower_bound", "upper_bound", "evaluations", "seconds")


def view_tags() -> dict[str, str]:
    studies = {_NAME: 440, _VERDICT: 340, **_metrics(_FIGURES), _DESCRIPTION: 700}
    every_run = {_NAME: 440, f"tags.`{layout.STATUS}`": 130, **_metrics(_CELL_FIGURES)}
    return {
        _TAG_PREFIX + STUDIES: _view("Studies", STUDIES_FILTER, studies),
        _TAG_PREFIX + "stackga-runs": _view("All runs", "", every_run),
    }


def studies_page(experiment_ids: Sequence[str], *, is_saved: bool = True) -> str:
    """The address, within the UI, of these experiments' studies."""
    query = {"viewStateShareKey": STUDIES} if is_saved else {"searchFilter": STUDIES_FILTER}
    if len(experiment_ids) == 1:
        return _page(f"experiments/{experiment_ids[0]}/runs", query)
    return _page("compare-experiments/s", {"experiments": json.dumps(experiment_ids), **query})


def children_page(experiment_id: str, run_id: str) -> str:
    return _runs_page(experiment_id, {layout.PARENT: run_id})


def variants_chart_page(experiment_id: str, run_id: str) -> str:
    tags = {layout.PARENT: run_id, layout.KIND: layout.VARIANT_KIND}
    return _runs_page(experiment_id, tags, compareRunsMode="CHART")


def _runs_page(experiment_id: str, tags: Mapping[str, str], **settings: str) -> str:
    query = {
        "searchFilter": " and ".join(f"tags.`{key}` = '{value}'" for key, value in tags.items()),
        # In order of date, MLflow folds the runs under their parent.
        "orderByKey": "tags.`mlflow.runName`",
        "orderByAsc": "true",
        **settings,
    }
    return _page(f"experiments/{experiment_id}/runs", query)


def _page(path: str, query: Mapping[str, str]) -> str:
    return f"#/{path}?{urlencode({**query, 'workflowType': 'machine_learning'}, quote_via=quote)}"


def _metrics(names: Sequence[str]) -> dict[str, int]:
    return {f"metrics.`{name}`": 125 for name in names}


def _view(name: str, search: str, widths: Mapping[str, int]) -> str:
    state = {
        "searchFilter": search,
        "selectedColumns": [column for column in widths if column != _NAME],
        "columnOrder": list(widths),
        "columnWidths": widths,
    }
    now = int(1000 * time.time())
    return json.dumps({"name": name, "createdAt": now, "state": json.dumps(state)})
