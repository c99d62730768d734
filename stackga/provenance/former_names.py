"""Answers to the former module names that a released pickle or stored spec can hold."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

HOMES = {
    "stackga.budget": "stackga.core.budget_player",
    "stackga.choice": "stackga.core.choice_player",
    "stackga.comparison.benchmark": "stackga.studies.benchmark",
    "stackga.comparison.placebos": "stackga.studies.compare.plan.controls",
    "stackga.comparison.plan.controls": "stackga.studies.compare.plan.controls",
    "stackga.comparison.plan.suites": "stackga.studies.compare.plan.suites",
    "stackga.comparison.result": "stackga.studies.compare.result",
    "stackga.comparison.runner": "stackga.studies.compare.runner",
    "stackga.comparison.suites": "stackga.studies.compare.plan.suites",
    "stackga.comparison.tuning": "stackga.studies.tune",
    "stackga.core.evaluator": "stackga.solving.evaluator",
    "stackga.core.mixed_response": "stackga.solving.mixed_response",
    "stackga.core.payoffs.batch_sizer": "stackga.solving.payoffs.batch_sizer",
    "stackga.core.payoffs.dispatcher": "stackga.solving.payoffs.dispatcher",
    "stackga.core.payoffs.options": "stackga.solving.options",
    "stackga.core.solver": "stackga.solving.solver",
    "stackga.discovery.registry": "stackga.running.discovery.registry",
    "stackga.function_game": "stackga.core.function_game",
    "stackga.game": "stackga.core.game",
    "stackga.player": "stackga.core.player",
    "stackga.runs.roster": "stackga.studies.logged.roster",
    "stackga.solver": "stackga.solving.solver",
    "stackga.sweep.entries": "stackga.studies.sweep.entries",
    "stackga.sweep.results": "stackga.studies.sweep.results",
    "stackga_bpega.plus.options": "stackga_bpega.solvers",
    "stackga_bpega.plus.solver": "stackga_bpega.solvers",
    "stackga_bpega.solver": "stackga_bpega.solvers",
    "stackga_cbsg.arena": "stackga_cbsg.instance",
    "stackga_cbsg.grid": "stackga_grid",
}
"""A package's entry covers its modules."""


class _FormerNames:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        for former, home in HOMES.items():
            if f"{name}.".startswith(f"{former}."):
                return ModuleSpec(name, self, origin=home + name.removeprefix(former))  # type: ignore[arg-type]
        is_gone = name.count(".") and name != "stackga.core"
        if is_gone and any(former.startswith(f"{name}.") for former in HOMES):
            return ModuleSpec(name, None, is_package=True)  # Empty, on the way to a former module.
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # The very same module, so that its classes exist once.
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(str(module.__spec__.origin))


def install() -> None:
    # First, or a moved package's own path would supply second copies of its modules.
    sys.meta_path.insert(0, _FormerNames())
