"""A solver's answer, and how sure it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, get_args

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import FrozenDict, plain
from stackga.core.views import provider

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from stackga.core.game import Game

FORMAT_VERSION = 1
Status = Literal["optimal", "bounded", "heuristic"]

_MOST_SHOWN = 4


@dataclass(frozen=True)
class Play:
    """One player's side of the answer."""

    strategy: Mapping[str, float]
    cost: float
    utility: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "strategy", plain(self.strategy, FrozenDict))
        object.__setattr__(self, "cost", float(self.cost) + 0.0)
        object.__setattr__(self, "utility", float(self.utility) + 0.0)


@dataclass(frozen=True)
class Result:
    """``bounds`` holds what the leader's strategy is proven to secure, and the most that any could.

    ``status`` is "optimal" when the answer is proven, costs included; "bounded" when both bounds
    are known; and "heuristic" otherwise.
    """

    leader: Play
    follower: Play
    status: Status = "heuristic"
    bounds: tuple[float | None, float | None] = (None, None)
    evaluations: int = 0
    seconds: float = 0.0
    params: Mapping[str, Any] = field(default_factory=dict)
    run_id: str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "bounds", tuple(plain(self.bounds)))
        object.__setattr__(self, "evaluations", int(self.evaluations))
        object.__setattr__(self, "params", plain(self.params, FrozenDict))
        object.__setattr__(self, "details", plain(self.details, FrozenDict))
        if self.status not in get_args(Status):
            raise ValueError(f"A status is one of {get_args(Status)}, not {self.status!r}.")
        if self.status != "heuristic" and None in self.bounds:
            raise ValueError(f"A result that is {self.status} needs both bounds.")

    def __repr__(self) -> str:
        status = self.status + (", interrupted" if self.interrupted else "")
        if self.status == "bounded":
            status += " in [{:.6g}, {:.6g}]".format(*self.bounds)
        return (
            f"<Result {status}: leader {_brief(self.leader)}, follower {_brief(self.follower)}, "
            f"{self.evaluations:,} evaluations>"
        )

    def _repr_html_(self) -> str:
        return str(provider().result_html(self))

    def plot(self, name: str | None = None, *, game: "Game | None" = None) -> "Figure":
        """The run's chart of that name, or its first. An unlogged result needs ``game`` for the
        game's own charts.
        """
        figure: Figure = provider().plot_result(self, name, game)
        return figure

    def with_details(self, details: Mapping[str, Any]) -> "Result":
        """A copy with more details."""
        return replace(self, details={**self.details, **details})

    @property
    def interrupted(self) -> bool:
        return self.details.get("stopped_by") == "interrupt"

    def as_interrupted(self) -> "Result":
        return self.with_details({"stopped_by": "interrupt"})

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        sides = {"leader": vars(self.leader), "follower": vars(self.follower)}
        return plain({**vars(self), **sides, "format_version": FORMAT_VERSION})

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Result":
        """Reads what ``to_dict`` wrote, in this release or an earlier one."""
        fields = dict(stored)
        version = fields.pop("format_version", 1)
        if version != FORMAT_VERSION:
            raise InputError(
                f"This result has format {version}, and this stackga reads up to "
                f"{FORMAT_VERSION}. Upgrade stackga."
            )
        try:
            sides = {side: Play(**fields.pop(side)) for side in ("leader", "follower")}
            return cls(sides["leader"], sides["follower"], **fields)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"This is not a stackga result: {error!r}") from None


def _brief(play: Play) -> str:
    shares = [f"{label}: {share:.3g}" for label, share in play.strategy.items()]
    rest = [f"{len(shares) - _MOST_SHOWN} more"] if len(shares) > _MOST_SHOWN else []
    return f"{play.utility:.6g} {{{', '.join([*shares[:_MOST_SHOWN], *rest])}}}"
