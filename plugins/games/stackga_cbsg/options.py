"""The voltage game's keys in a spec."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, field_validator

from stackga import Options
from stackga.options import Name, NonNegative

Levels = Annotated[int, Field(ge=2, le=1001)]
Buses = list[int | Name] | str
"""Bus numbers, or "top:N"."""
ByBus = NonNegative | dict[int | Name, NonNegative] | str | Path
"""One number for every bus, a number for each, or a table's file."""

_TOP = re.compile(r"\s*top\s*:\s*([1-9]\d{0,8})\s*", re.IGNORECASE)
_PERCENTAGE = re.compile(r"\s*(\d{1,9}\.?\d*|\.\d+)\s*%\s*")


def load_share(caps: object) -> float | None:
    """0.3 for "30%"; None for caps of another kind."""
    match = _PERCENTAGE.fullmatch(caps) if isinstance(caps, str) else None
    return float(match[1]) / 100 if match else None


def top_count(buses: str) -> int:
    match = _TOP.fullmatch(buses)
    if not match:
        raise ValueError(f"should be a list of buses, or 'top:N' with N from 1, not '{buses}'")
    return int(match[1])


class Uncertainty(Options):
    """Other loads to try the answer on: random ones, or else the scenarios in a table."""

    models: Annotated[int, Field(ge=1, le=100_000)] = 20
    """How many random load models to draw from the run's seed."""
    sigma: NonNegative = 0.1
    """In each random model, each bus's reactive demand is multiplied by its own 1 + N(0, σ²)."""
    scenarios: str | Path | None = None
    """A table of reactive demand by bus and scenario, to use in place of the random models."""


class VoltageOptions(Options):
    """Powers are in pu on 100 MVA, and buses have the numbers that their file gives them."""

    grid: Any = "ieee9"
    """``ieee9``, ``ieee39``, a name from ``pandapower.networks``, or a grid file. In Python, also
    a pandapower net or a PYPOWER dict."""
    control_buses: Buses | None = None
    """Where the operator may compensate: a list of load buses, or ``top:N``. The default is the
    paper's list on its two grids, and ``top:20`` on any other."""
    attack_buses: Buses | None = None
    """Where the attacker may act: a list of load buses, or ``top:N``. The default is every load
    bus."""
    gamma_a: NonNegative = 0.75
    """What full effort on one bus costs the attacker. The budget is 1, so 0.25 buys four buses,
    and 0 means no limit."""
    gamma_d: NonNegative = 0.75
    """What full effort on one bus costs the operator, whose budget is 1 too."""
    levels_a: Levels = 3
    """How many levels of effort from 0 to 1 the attacker has at a bus: 3 allows 0, 0.5 and 1."""
    levels_d: Levels = 3
    """How many levels of effort from 0 to 1 the operator has at a bus."""
    attack_caps: ByBus = "covert"
    """The reactive demand that a successful attack adds: ``covert``, ``covert_joint``, a share of
    each bus's load such as ``30%``, one number, a mapping by bus, or a table."""
    attack_scale: NonNegative = 1.0
    """A factor on every attack cap."""
    compensation_caps: ByBus = 2.0
    """The reactive compensation at full effort: one number, a mapping by bus, or a table."""
    cost_weights_a: ByBus = 1.0
    """A factor on the attacker's cost at each bus: one number, a mapping by bus, or a table."""
    cost_weights_d: ByBus = 1.0
    """A factor on the operator's cost at each bus: one number, a mapping by bus, or a table."""
    generator_limits: bool = False
    """Whether the covert caps respect the generators' reactive limits."""
    index: Literal["two_sided", "undervoltage", "loadability"] = "two_sided"
    """What the attacker is paid. ``two_sided`` is the paper's index, ``undervoltage`` counts its
    positive stress only, and ``loadability`` is 1 over the loadability by AC power flow."""
    short_steps: bool = False
    """Under ``index: loadability``, whether every payoff is computed with short steps, which is
    about three times as slow. Without it, only the payoffs that decide a proof are."""
    uncertainty: Uncertainty | Literal[False] = False
    """Other loads to try the answer on. ``true`` takes 20 random load models."""

    @field_validator("control_buses", "attack_buses", mode="before")
    @classmethod
    def _check_buses(cls, buses: Any) -> Any:
        if isinstance(buses, np.ndarray):
            buses = buses.tolist()
        if isinstance(buses, dict) and list(buses) == ["top"]:  # YAML's reading of "top: 20".
            buses = f"top:{buses['top']}"
        if isinstance(buses, str):
            top_count(buses)
        elif isinstance(buses, list | tuple) and not buses:
            raise ValueError("needs at least one bus")
        return buses

    @field_validator("attack_caps")
    @classmethod
    def _check_percentage(cls, caps: Any) -> Any:
        if isinstance(caps, str) and caps.rstrip().endswith("%") and load_share(caps) is None:
            raise ValueError(f"a share of the load is written as 30% or 2.5%, not '{caps}'")
        return caps

    @field_validator("uncertainty", mode="before")
    @classmethod
    def _true_means_the_defaults(cls, given: Any) -> Any:
        return {} if given is True else False if given is None else given
