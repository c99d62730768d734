"""A logged run, read back from the store."""

import json
import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.result import Result
from stackga.output.tracking import layout
from stackga.output.tracking.client import brief, unusable
from stackga.output.tracking.location import require_reachable, shown
from stackga.output.tracking.store import Store
from stackga.running.recording import Curves
from stackga.running.spec.model import Spec, read_spec
from stackga.running.spec.source import parse_spec

# What a spec holds in place of something that existed only in the program that ran it.
_PYTHON_ONLY = re.compile(
    r"<\w+ object>|(?:__main__|stackga_user_\w+):[\w.]+|\S*<(?:lambda|locals)>\S*"
    r"|stackga\.[\w.]+:FunctionGame"
)


class StoredRun:
    def __init__(self, store: Store, stored: Any) -> None:
        self.store, self.stored = store, stored
        self.id: str = stored.info.run_id
        self.experiment_id: str = stored.info.experiment_id
        self.status: str = stored.info.status
        self.tags: dict[str, str] = stored.data.tags
        self.kind = self.tags.get(layout.KIND)

    def read(self, path: str) -> bytes | None:
        """An artifact's content, or None when the run has no such artifact."""
        from mlflow.exceptions import MlflowException

        with tempfile.TemporaryDirectory() as folder:
            try:
                copy = self.store.artifacts(self.stored).download_artifacts(path, folder)
                return Path(copy).read_bytes()
            except (OSError, MlflowException):
                require_reachable(self.store.uri)
                return None

    def download(self, folder: Path) -> Path:
        """Makes ``folder``, with all the artifacts in it."""
        folder.mkdir()
        try:
            return Path(self.store.artifacts(self.stored).download_artifacts("", str(folder)))
        except Exception as error:
            raise unusable(self.store.uri, error) from error

    def result(self) -> Result:
        try:
            return Result.from_dict(dict(json.loads(self.required(layout.RESULT_FILE))))
        except InputError:
            raise
        except (TypeError, ValueError) as error:
            raise InputError(f"The result of run {self.id} is damaged: {brief(error)}") from None

    def spec(self) -> Spec:
        """The spec that repeats the run. It names code and files, and holds none."""
        if self.kind == layout.INNER_KIND:
            raise InputError(
                f"Run {self.id} is an inner solve, which has no spec of its own. Its parent is "
                f"{self.tags[layout.PARENT]}."
            )
        text = self.required(layout.SPEC_FILE).decode(errors="replace")
        if found := _PYTHON_ONLY.search(text):
            raise InputError(
                f"Run {self.id} was given {found[0]} in Python, which a spec cannot name. Only "
                "that program can build it again, so the run cannot be repeated or exported. Put "
                "the code in a file, and give it as 'file.py:name'."
            )
        experiment = self.store.client.get_experiment(self.experiment_id).name
        return read_spec(parse_spec(text, f"The spec of run {self.id}"), None, experiment)

    def curves(self) -> Curves:
        """The metrics that have more than one step."""
        histories = {
            name: self.store.client.get_metric_history(self.id, name)
            for name in self.stored.data.metrics
            if not name.startswith(("details.", layout.CURVE_PREFIX))
        }
        return {
            name: sorted((point.step, point.value) for point in points)
            for name, points in histories.items()
            if len(points) > 1
        }

    def children(self) -> Iterator["StoredRun"]:
        """Newest first."""
        for stored in self.store.search(self.experiment_id, {layout.PARENT: self.id}):
            yield StoredRun(self.store, stored)

    def finished_cells(self) -> Iterator["StoredRun"]:
        for child in self.children():
            if child.kind == layout.CELL_KIND and child.status == "FINISHED":
                yield child

    def json_tag(self, key: str) -> Any:
        """None when the run has no such tag, or one so long that it was cut short."""
        try:
            return json.loads(self.tags[key])
        except (KeyError, ValueError):
            return None

    def revisions(self) -> dict[str, int]:
        """Of each solver that had a part in the run or its cells, by name."""
        if tagged := self.json_tag(layout.REVISIONS):
            return dict(tagged)
        # Before runs had the tag, every solver was at 1.
        params, found = self.stored.data.params, dict[str, int]()
        if layout.CELLS in self.tags or "solver.inner.name" in params:
            for child in self.children():
                found |= child.revisions()
        if layout.CELLS not in self.tags and self.status == "FINISHED":
            names = [params.get("solver.name")]
            if names == ["auto"]:
                with suppress(InputError, KeyError):
                    names.append(self.result().details["auto"]["solver"])
            found |= dict.fromkeys(filter(None, names), 1)
        return found

    def required(self, path: str) -> bytes:
        if self.kind == layout.VARIANT_KIND:
            raise InputError(
                f"Run {self.id} is one variant of a comparison. Its tables, plots and spec are in "
                f"the run {self.tags[layout.PARENT]}."
            )
        content = self.read(path)
        if content is None:
            raise InputError(f"Run {self.id} is {self.status} and has no {path}.")
        return content


def find_run(run_id: str) -> StoredRun:
    """The run of that id in the current store."""
    store = Store(create=False)
    try:
        run = StoredRun(store, store.client.get_run(run_id))
    except Exception as error:
        if getattr(error, "error_code", "") in (
            "RESOURCE_DOES_NOT_EXIST",
            "INVALID_PARAMETER_VALUE",
        ):
            raise InputError(f"There is no run '{run_id}' in {shown(store.uri)}.") from None
        raise unusable(store.uri, error) from error
    version = run.tags.get(layout.FORMAT, "")
    if not version.isdecimal():
        raise InputError(f"Run {run_id} was not made by stackga.")
    if int(version) > layout.FORMAT_VERSION:
        raise InputError(
            f"Run {run_id} has format {version}, and this stackga reads up to "
            f"{layout.FORMAT_VERSION}. Upgrade stackga."
        )
    return run
