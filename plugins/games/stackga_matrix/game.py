"""The game: its players, payoffs and abilities."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from stackga import ChoicePlayer, Game, InputError, Result, ties
from stackga.abilities import Response, Stop
from stackga.arrays import Floats, Ints, Row, Rows
from stackga.digest import digest
from stackga.files.encodings import split_encoding
from stackga.files.formats import naming_format
from stackga.files.scope import locate
from stackga.presentation import Bars, Section
from stackga_matrix import report
from stackga_matrix.bimatrix import Bimatrix
from stackga_matrix.nfg import is_nfg, read_nfg
from stackga_matrix.options import MatrixOptions
from stackga_matrix.tables import pair_up, read_pairs


class MatrixGame(Game):
    """Two payoff tables, inline or from a file: the leader picks a row, the follower a column."""

    Options = MatrixOptions
    options: MatrixOptions

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        given = _read(self.options)
        rows = _names(self.options.rows or given.rows, given.leader.shape[0], "rows")
        columns = _names(self.options.columns or given.columns, given.leader.shape[1], "columns")
        self.tables = Bimatrix(given.leader, given.follower, rows, columns)
        self.leader, self.follower = ChoicePlayer(rows), ChoicePlayer(columns)
        self.zero_sum = bool((given.leader == -given.follower).all())

    def payoffs(self, leader_rows: Rows, follower_rows: Rows) -> tuple[Floats, Floats]:
        cells = np.ix_(leader_rows[:, 0], follower_rows[:, 0])
        return self.tables.leader[cells], self.tables.follower[cells]

    def best_response(self, leader_row: Row, stop: Stop) -> Response:
        reply = self._replies(leader_row)
        cell = leader_row[0], reply[0]
        leader, follower = float(self.tables.leader[cell]), float(self.tables.follower[cell])
        return Response(reply, leader, follower, evaluations=self.tables.leader.shape[1])

    def leader_ceilings(self, leader_rows: Rows) -> Floats:
        picks = leader_rows[:, 0]
        return self.tables.leader[picks, self._replies(picks)]

    def fingerprint(self) -> str:
        return digest(vars(self.tables))

    def can_explain(self, result: Result) -> bool:
        return True

    def report(self, result: Result) -> list[Section]:
        return report.sections(self.tables, result)

    def charts(self, result: Result) -> list[Bars]:
        return report.charts(self.tables, result)

    def _replies(self, picks: Ints) -> Ints:
        columns = np.arange(self.tables.leader.shape[1])
        utility, favour = self.tables.follower[picks], self.tables.leader[picks]
        return ties.choose_each(columns[:, None], utility, np.zeros(len(columns)), favour)


def _read(options: MatrixOptions) -> Bimatrix:
    if options.file is None:
        assert options.leader is not None and options.follower is not None
        return pair_up(options.leader, options.follower)
    name, encoding = split_encoding(options.file)
    if not re.search(r"(?i)\.xls[xm]#", name) and is_nfg(path := locate(name)):
        with naming_format(path, ".nfg"):
            return read_nfg(path, encoding)
    return read_pairs(options.file)


def _names(given: Sequence[str], count: int, key: str) -> Sequence[str]:
    if not given:
        return [str(number + 1) for number in range(count)]
    if len(given) != count or len(set(given)) != count:
        raise InputError(f"game.{key}: the tables have {count}, so give {count} different names.")
    return given
