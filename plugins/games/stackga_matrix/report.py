"""An answer in terms of rows and columns, whether it is pure or mixed."""

import numpy as np

from stackga import Result
from stackga.arrays import Floats
from stackga.presentation import Bars, Section
from stackga_matrix.bimatrix import Bimatrix

_MOST_REPLIES = 10


def sections(tables: Bimatrix, result: Result) -> list[Section]:
    mix = _mix(tables, result)
    played = [[row, f"{chance:.6g}"] for row, chance in result.leader.strategy.items()]
    columns, leader, follower = tables.columns, mix @ tables.leader, mix @ tables.follower
    chosen = np.array([column in result.follower.strategy for column in columns])
    replies = [
        [columns[j], f"{follower[j]:.6g}", f"{leader[j]:.6g}", "chosen" if chosen[j] else ""]
        for j in np.lexsort([-follower, ~chosen])[:_MOST_REPLIES]
    ]
    rest = len(columns) - len(replies)
    return [
        Section("The leader's commitment", (), ["Row", "Probability"], played),
        Section(
            "The follower's options against it",
            [f"{rest} more columns pay the follower no more than these."] if rest else (),
            ["Column", "Follower gets", "Leader gets", ""],
            replies,
        ),
    ]


def charts(tables: Bimatrix, result: Result) -> list[Bars]:
    mix = _mix(tables, result)
    played = {"leader": mix.tolist()}
    pays = {"leader": (mix @ tables.leader).tolist(), "follower": (mix @ tables.follower).tolist()}
    rows, columns = tables.rows, tables.columns
    return [
        Bars("strategies", "The leader's commitment", "Row", "Probability", rows, played),
        Bars("replies", "What each reply would pay", "Column", "Expected payoff", columns, pays),
    ]


def _mix(tables: Bimatrix, result: Result) -> Floats:
    return np.array([result.leader.strategy.get(row, 0.0) for row in tables.rows])
