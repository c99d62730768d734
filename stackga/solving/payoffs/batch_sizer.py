"""Cuts tables of payoffs into batches that each take about the same time."""

from collections.abc import Iterator

from stackga.core.abilities import HasCostlyPayoffs
from stackga.core.basics.clock import clock

_GROWTH = 8


class BatchSizer:
    """Starts with ``first`` pairs a batch, and aims at batches of ``seconds``."""

    def __init__(
        self, game: object, most_pairs: int, first: int = 256, seconds: float = 0.15
    ) -> None:
        # Timing alone would be misled by a game that remembers some of its payoffs.
        self._most = game.pairs_at_once if isinstance(game, HasCostlyPayoffs) else most_pairs
        self.pairs, self._seconds = min(first, self._most), seconds

    def pieces(self, height: int, width: int) -> Iterator[tuple[slice, slice]]:
        """As ``batches``, taking the time until the next is asked for as each one's own."""
        for lines, columns in self.batches(height, width):
            started = clock.now()
            yield lines, columns
            self.record(
                (lines.stop - lines.start) * (columns.stop - columns.start), clock.now() - started
            )

    def batches(self, height: int, width: int, shares: int = 1) -> Iterator[tuple[slice, slice]]:
        """The lines and columns of each, in reading order: ``shares`` or more, if it can."""
        line = column = 0
        while line < height and width:
            pairs = max(min(self.pairs, -(-height * width // shares)), 1)
            lines = 1 if column else min(max(pairs // width, 1), height - line)
            columns = min(pairs, width - column)
            yield slice(line, line + lines), slice(column, column + columns)
            column = (column + columns) % width
            line += 0 if column else lines

    def record(self, pairs: int, seconds: float) -> None:
        """Hears how long a batch took."""
        fitting = pairs * self._seconds / max(seconds, 1e-9)
        # A small batch that was quick is no reason to shrink.
        if fitting > self.pairs or seconds > self._seconds:
            self.pairs = max(int(min(fitting, _GROWTH * self.pairs, self._most)), 1)
