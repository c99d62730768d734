"""How one player breeds: its share of the options, with the operators loaded."""

from collections.abc import Mapping
from dataclasses import dataclass

from stackga_bpega.binding import Operator
from stackga_bpega.options import KINDS, GeneticOptions


@dataclass(frozen=True)
class Breeding:
    role: str
    size: int
    crossover_probability: float
    mutation_rate: float
    operators: Mapping[str, Operator]

    @classmethod
    def load(cls, options: GeneticOptions, role: str, loaded: Mapping[str, Operator]) -> "Breeding":
        """Loads the kinds that ``loaded`` lacks. ``repair: false`` has no operator."""
        operators = dict(loaded)
        for kind in KINDS:
            choice, where = options.of(role, kind)
            if kind not in operators and choice is not False:
                operators[kind] = Operator(kind, "lower" if choice is True else choice, where)
        return cls(
            role,
            getattr(options, f"{role}_population"),
            options.of(role, "crossover_probability")[0],
            options.of(role, "mutation_rate")[0],
            operators,
        )
