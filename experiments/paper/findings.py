"""What a study finds, and how it is written down."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from stackga.output.plots.charts import AnyChart

MODEST_PERCENT = 5
"""The paper puts no number on "modest". This is the margin of error that it allows its sample."""
GAMMA_A, GAMMA_D = "Attacker's cost γa", "Defender's cost γd"


@dataclass(frozen=True)
class Claim:
    """``holds`` is None where the paper says nothing that a measurement could refute."""

    paper: str
    measured: str
    holds: bool | None

    @property
    def verdict(self) -> str:
        return "-" if self.holds is None else "yes" if self.holds else "no"


@dataclass(frozen=True)
class Findings:
    title: str
    claims: Sequence[Claim]
    charts: Sequence[AnyChart] = ()


def markdown(findings: Sequence[Findings]) -> str:
    lines = []
    for study in findings:
        lines += [
            f"## {study.title}",
            "",
            "| The paper | Measured | Holds |",
            "| --- | --- | --- |",
        ]
        lines += [f"| {each.paper} | {each.measured} | {each.verdict} |" for each in study.claims]
        lines.append("")
    return "\n".join(lines)


def count(flags: pd.Series) -> str:
    """As in "3 of 12"."""
    return f"{int(flags.sum())} of {len(flags)}"


def spread(percents: pd.Series) -> str:
    median, upper, most = percents.quantile([0.5, 0.75, 1])
    return f"median {median:.1f}%, upper quartile {upper:.1f}%, largest {most:.1f}%"


def mostly(flags: pd.Series) -> bool:
    return bool(flags.mean() > 0.5)


def by_case(nine: pd.DataFrame, thirty_nine: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {"9-bus": nine, **by_caps(thirty_nine)}


def by_caps(thirty_nine: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {f"39-bus, {caps}": cells for caps, cells in thirty_nine.groupby("caps")}
