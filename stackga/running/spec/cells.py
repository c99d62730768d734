"""The solves that a spec asks for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

from stackga.running.discovery.registry import with_built_ins
from stackga.running.spec.keys import with_value
from stackga.running.spec.model import Spec, checked_seed

DEFAULT_SOLVER = "auto"


@dataclass(frozen=True)
class Cell:
    """One solve. The game and the solver are sections of a spec, or objects."""

    game: Any
    solver: Any
    seed: int = 0
    labels: Mapping[str, Any] = field(default_factory=dict)
    """What sets it apart from the other cells: the first columns of their table."""


def cells_of(spec: Spec) -> Sequence[Cell]:
    """Every combination of the swept values, the last key changing fastest; else one cell."""
    return _Combinations(spec)


class _Combinations(Sequence[Cell]):
    """Makes each cell when it is asked for, so that memory does not grow with the sweep."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec

    def __len__(self) -> int:
        return math.prod(map(len, self._spec.axes.values()))

    @overload
    def __getitem__(self, index: int) -> Cell: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cell]: ...
    def __getitem__(self, index: int | slice) -> Cell | list[Cell]:
        chosen = range(len(self))[index]
        return self._cell(chosen) if isinstance(chosen, int) else list(map(self._cell, chosen))

    def _cell(self, index: int) -> Cell:
        spec, stride, labels = self._spec, len(self), {}
        for key, values in spec.axes.items():
            stride //= len(values)
            labels[key] = values[index // stride % len(values)]
        data = {"game": spec.game, "solver": spec.solver, "seed": spec.seed}
        # Whole sections go in first, so that they do not wipe out a swept key inside them.
        for key in sorted(labels, key=len):
            data = with_value(data, key, labels[key])
        return Cell(data["game"], _named(data["solver"]), checked_seed(data["seed"]), labels)


def _named(solver: Any) -> Any:
    if solver is None or isinstance(solver, Mapping):
        return {"name": with_built_ins(DEFAULT_SOLVER, "solver"), **(solver or {})}
    return solver
