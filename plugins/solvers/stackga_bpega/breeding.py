"""How one player breeds: its share of the options, with the operators loaded."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from stackga import InputError, Player
from stackga.errors import listing
from stackga_bpega import deap_tools
from stackga_bpega.binding import Operator
from stackga_bpega.options import KINDS, STOCK, GeneticOptions


@dataclass(frozen=True)
class Breeding:
    role: str
    size: int
    crossover_probability: float
    mutation_rate: float | None
    """None stands for a rate that depends on the number of variables."""
    operators: Mapping[str, Operator]
    unchosen: tuple[str, ...] = ()
    """The kinds that were left at their stock operator, which a player's own may replace."""
    from_player: tuple[str, ...] = ()
    """The kinds that the player's own did replace."""

    @classmethod
    def load(cls, options: GeneticOptions, role: str, loaded: Mapping[str, Operator]) -> "Breeding":
        """Loads the kinds that ``loaded`` lacks. One that is false or null has no operator."""
        operators = dict(loaded)
        for kind in KINDS:
            choice, where = options.of(role, kind)
            if kind not in operators and choice is not False and choice is not None:
                operators[kind] = Operator(
                    kind, "stackga:lower" if choice is True else choice, where
                )
        return cls(
            role,
            getattr(options, f"{role}_population"),
            options.of(role, "crossover_probability")[0],
            options.of(role, "mutation_rate")[0],
            operators,
            tuple(
                kind
                for kind in STOCK
                if options.of(role, kind)
                in [(prefix + STOCK[kind], f"solver.{kind}") for prefix in ("", "stackga:")]
            ),
        )

    def suited_to(self, player: Player) -> "Breeding":
        """With the player's own operators where none was chosen. Refuses one that cannot suit."""
        own, where = player.default_operators(), f"{type(player).__name__}.default_operators"
        if strays := own.keys() - STOCK.keys():
            raise InputError(f"{where} may give {listing(STOCK)}, but not {listing(strays)}.")
        brought = {kind: Operator(kind, own[kind], where) for kind in self.unchosen if kind in own}
        operators = {**self.operators, **brought}
        for operator in operators.values():
            if reason := deap_tools.misfit(operator.function, player, "repair" in operators):
                raise operator.fault(f"cannot be used for the {self.role}: {reason}")
        return replace(self, operators=operators, from_player=tuple(brought))

    def brought(self) -> dict[str, str]:
        """The names of the player's own operators that are in use, by kind."""
        return {kind: self.operators[kind].name for kind in self.from_player}
