"""Keeps a solve's events, to be looked at or told to other observers afterwards."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from stackga.core.basics.arrays import Row
from stackga.core.basics.errors import is_interruption
from stackga.core.basics.plain import plain
from stackga.core.mixture import Mixture
from stackga.core.observer import Observer
from stackga.core.result import Result
from stackga.running.failure import Failure, ReportedError

Curves = dict[str, list[tuple[int, float]]]
"""Each curve's points, as (step, value)."""


@dataclass
class Recording(Observer):
    steps: list[tuple[int, dict[str, float]]] = field(default_factory=list)
    incumbents: list[tuple[int, Row | Mixture]] = field(default_factory=list)
    children: list[tuple[str, dict[str, Any], "Recording"]] = field(default_factory=list)
    result: Result | None = None
    failure: Failure | None = None
    was_interrupted: bool = False

    def on_step(self, step: int, metrics: Mapping[str, float]) -> None:
        self.steps.append((int(step), dict(metrics)))

    def on_incumbent(self, evaluations: int, leader_row: Row) -> None:
        self.incumbents.append((int(evaluations), np.array(leader_row)))

    def on_mixture(self, evaluations: int, mixture: Mixture) -> None:
        self.incumbents.append((int(evaluations), mixture))

    def on_child(self, name: str, params: Mapping[str, Any]) -> Observer:
        child = Recording()
        self.children.append((name, plain(params), child))
        return child

    def on_result(self, result: Result) -> None:
        self.result = result

    def on_failure(self, error: BaseException) -> None:
        self.was_interrupted = is_interruption(error)
        self.failure = None if self.was_interrupted else Failure.of(error)

    def curves(self, names: Sequence[str] = ()) -> Curves:
        """All of them, unless ``names`` picks some."""
        curves: Curves = {}
        for step, metrics in self.steps:
            wanted = {name: metrics[name] for name in names or metrics if name in metrics}
            for name, value in plain(wanted).items():
                if isinstance(value, int | float):
                    curves.setdefault(name, []).append((step, float(value)))
        return curves

    def replay(self, observer: Observer) -> None:
        """Tells ``observer`` the events, one kind after another, and then how the solve ended."""
        for name, params, child in self.children:
            child.replay(observer.on_child(name, params))
        for step, metrics in self.steps:
            observer.on_step(step, metrics)
        for evaluations, answer in self.incumbents:
            if isinstance(answer, Mixture):
                observer.on_mixture(evaluations, answer)
            else:
                observer.on_incumbent(evaluations, answer)
        if self.result:
            observer.on_result(self.result)
        elif self.failure:
            observer.on_failure(ReportedError(self.failure))
        elif self.was_interrupted:
            observer.on_failure(KeyboardInterrupt())
