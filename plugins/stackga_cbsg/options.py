"""The voltage game's keys in a spec."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, field_validator

from stackga import Options
from stackga.options import NonNegative

Levels = Annotated[int, Field(ge=2, le=1001)]
Buses = list[int | str] | str
"""Bus numbers, or "top:N"."""
ByBus = NonNegative | dict[int | str, NonNegative] | str | Path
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
    sigma: NonNegative = 0.1
    scenarios: str | Path | None = None


class VoltageOptions(Options):
    grid: Any = "ieee9"
    control_buses: Buses | None = None
    attack_buses: Buses | None = None
    gamma_a: NonNegative = 0.75
    gamma_d: NonNegative = 0.75
    levels_a: Levels = 3
    levels_d: Levels = 3
    attack_caps: ByBus = "covert"
    attack_scale: NonNegative = 1.0
    compensation_caps: ByBus = 2.0
    cost_weights_a: ByBus = 1.0
    cost_weights_d: ByBus = 1.0
    generator_limits: bool = False
    index: Literal["two_sided", "undervoltage", "loadability"] = "two_sided"
    uncertainty: Uncertainty | Literal[False] = False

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
