"""Cuts a table of payoffs into pieces, so that the clock is read between them."""

import time
from collections.abc import Iterator

from stackga.core.abilities import HasCostlyPayoffs
from stackga.core.basics.compiling import compile_clock
from stackga.core.game import Game

_FIRST_PAIRS = 256
_GROWTH = 8
_SECONDS = 0.15


class Pace:
    def __init__(self, game: Game, most_pairs: int) -> None:
        # Timing alone would be misled by a game that remembers some of its payoffs.
        self.most_pairs = game.pairs_at_once if isinstance(game, HasCostlyPayoffs) else most_pairs
        self._pairs = min(_FIRST_PAIRS, self.most_pairs)

    def pieces(self, height: int, width: int) -> Iterator[tuple[slice, slice]]:
        """In reading order. The time until the next is asked for sets its size."""
        line = column = 0
        while line < height and width:
            pairs, started = max(self._pairs, 1), _now()
            lines = 1 if column else min(max(pairs // width, 1), height - line)
            columns = min(pairs, width - column)
            yield slice(line, line + lines), slice(column, column + columns)
            fitting = lines * columns * _SECONDS / max(_now() - started, 1e-9)
            if fitting > pairs or _now() - started > _SECONDS:
                self._pairs = int(min(fitting, _GROWTH * pairs, self.most_pairs))
            column = (column + columns) % width
            line += 0 if column else lines


def _now() -> float:
    return time.monotonic() - compile_clock.seconds()
