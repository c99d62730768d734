"""An MLflow store: its experiments, and searches for its runs."""

import os
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import count
from typing import Any

from stackga.core.basics.errors import InputError, warn
from stackga.output.tracking import layout, views
from stackga.output.tracking.client import artifact_root, brief, open_client, unusable
from stackga.output.tracking.location import require_reachable, shown, sqlite_path, tracking_uri
from stackga.output.tracking.settings import WithOwnSettings, own_calls, own_threads
from stackga.running.spec.model import DefaultExperiment

# Without this tag the UI shows an experiment's traces instead of its runs.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}
_PAGE = 200


class Store:
    """The one that ``MLFLOW_TRACKING_URI`` names, else mlflow.db in the working directory."""

    def __init__(self, *, create: bool = True) -> None:
        self.uri = tracking_uri()
        self._file = sqlite_path(self.uri)
        if self._file and not create and not self._file.exists():
            raise InputError(
                f"There is no MLflow store at {shown(self.uri)}. Go to the folder where the run "
                "was made, or set MLFLOW_TRACKING_URI."
            )
        require_reachable(self.uri)
        self.client = WithOwnSettings(open_client(self.uri))
        self._passed_over: list[str] = []
        """The id of the default experiment, if the user's own has taken its place."""

    @cached_property
    def active_run(self) -> Any:
        """The run that the user has open in MLflow, if any."""
        import mlflow

        opened = mlflow.active_run()
        run_id = opened.info.run_id if opened else os.environ.get("MLFLOW_RUN_ID")
        return self._users("active run", self.client.get_run, run_id)

    @cached_property
    def users_experiment(self) -> str | None:
        """The name of the one that the user has chosen in MLflow, if any."""
        # mlflow.set_experiment sets this variable, and outranks the one that holds a name.
        chosen = os.environ.get("MLFLOW_EXPERIMENT_ID")
        if self.active_run:
            chosen = self.active_run.info.experiment_id
        found = self._users("experiment", self.client.get_experiment, chosen)
        return found.name if found else os.environ.get("MLFLOW_EXPERIMENT_NAME")

    def experiment(self, name: str) -> Any:
        """The one that takes the runs of this name. It is created when it is missing."""
        try:
            if isinstance(name, DefaultExperiment) and self.users_experiment:
                default = self.client.get_experiment_by_name(name)
                self._passed_over = [default.experiment_id] if default else []
                name = self.users_experiment
            names = (name if number == 1 else f"{name}-{number}" for number in count(1))
            # A deleted experiment keeps its name but takes no runs.
            experiments = map(self._experiment, names)
            found = next(each for each in experiments if each.lifecycle_stage == "active")
        except Exception as error:
            raise unusable(self.uri, error) from error
        if found.name != name:
            warn(f"The experiment '{name}' was deleted, so this is logged to '{found.name}'.")
        return found

    def save_views(self, experiment: Any) -> bool:
        """Adds those that are missing. Says whether it could."""
        tags = views.view_tags()
        if tags.keys() <= experiment.tags.keys():
            return True
        page = views.studies_page([experiment.experiment_id])
        tags[layout.DESCRIPTION] = f"[Show the studies alone, with their verdicts]({page})"
        try:
            for key in tags.keys() - experiment.tags.keys():
                self.client.set_experiment_tag(experiment.experiment_id, key, tags[key])
        except Exception:  # Whoever needs to write will say what is wrong with the store.
            return False
        return True

    def search(
        self, experiment_id: str, tags: Mapping[str, str], status: str = "", page: int = _PAGE
    ) -> Iterator[Any]:
        """The MLflow runs that have these tags, newest first."""
        query = " and ".join(f"tags.`{key}` = '{value}'" for key, value in tags.items())
        query += f" and attributes.status = '{status}'" if status else ""
        # A study to resume may date from before the user's experiment was followed.
        places = [experiment_id, *(self._passed_over if layout.KIND in tags else ())]
        token = None
        while True:
            runs = self.client.search_runs(places, query, max_results=page, page_token=token)
            yield from runs
            if not (token := runs.token):
                return

    def artifacts(self, run: Any) -> Any:
        """The run's artifact repository. The client would fetch the run again to find it."""
        from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

        with own_calls():
            repository = get_artifact_repository(run.info.artifact_uri, tracking_uri=self.uri)
        repository.thread_pool = own_threads()  # It downloads in these.
        return WithOwnSettings(repository)

    def _users(self, what: str, fetch: Callable[[str], Any], identity: str | None) -> Any:
        """None if there is no id, or if it is of another store."""
        try:
            return fetch(identity) if identity else None
        except Exception as error:
            warn(f"Your {what} in MLflow is not used for {shown(self.uri)}: {brief(error)}")
            return None

    def _experiment(self, name: str) -> Any:
        if found := self.client.get_experiment_by_name(name):
            return found
        try:
            folder = artifact_root(self._file) if self._file else None
            self.client.create_experiment(name, folder, _EXPERIMENT_TAGS)
        except Exception:
            # Another command may have created it meanwhile.
            if not self.client.get_experiment_by_name(name):
                raise
        return self.client.get_experiment_by_name(name)
