"""Where a search stands: its best strategy, its bounds and its clock."""

import math
import time
from dataclasses import replace

from stackga import Observer
from stackga.abilities import Response, Stop
from stackga.arrays import Row
from stackga.evaluation import Evaluator
from stackga.ties import TOLERANCE


class SearchState:
    def __init__(
        self, evaluator: Evaluator, observer: Observer, time_limit: float | None, gap: float
    ) -> None:
        self.evaluator, self.game, self.wanted_gap = evaluator, evaluator.game, gap
        self._observer, self._time_limit, self._started = observer, time_limit, time.monotonic()
        self.stop = Stop.after(time_limit)
        self.best: tuple[Row, Response] | None = None
        self.ceiling = math.inf
        """No strategy secures more."""
        self.iterations = 0
        self.hurried = False
        """The master's last search was cut short by the clock."""

    @property
    def floor(self) -> float:
        """What the best strategy is proven to secure."""
        return secured(self.best[1]) if self.best else -math.inf

    @property
    def gap(self) -> float:
        """The distance between the bounds, as a share of the one nearer to 0."""
        if self.ceiling - self.floor <= TOLERANCE:
            return 0.0
        nearer = min(abs(self.ceiling), abs(self.floor))
        return (self.ceiling - self.floor) / nearer if 0 < nearer < math.inf else math.inf

    def out_of_time(self) -> bool:
        return not self.stop.seconds_left()

    def limit(self, share: float = 1.0, **limits: float) -> Stop:
        """For one search, with this share of the time that is left."""
        return replace(Stop.after(share * self.stop.seconds_left()), **limits)

    def offer(self, row: Row, response: Response) -> None:
        """Keeps the strategy if it secures more than the best, or is news about the best."""
        if (
            self.best is None
            or _merit(response) > _merit(self.best[1])
            or (row == self.best[0]).all()
        ):
            self.adopt(row, response)

    def adopt(self, row: Row, response: Response) -> None:
        changed = self.best is None or (row != self.best[0]).any()
        self.best = row, response
        if changed:
            self._observer.on_incumbent(self.evaluator.evaluations, row)

    def end_iteration(self) -> None:
        points = {
            "lower_bound": self.floor,
            "upper_bound": max(self.ceiling, self.floor),
            "evaluations": self.evaluator.evaluations,
        }
        known = {name: value for name, value in points.items() if math.isfinite(value)}
        self._observer.on_step(self.iterations, known)
        self.iterations += 1
        task = f"seconds, gap {self.gap:.2%}" if self.gap < math.inf else "seconds"
        self._observer.on_progress(round(time.monotonic() - self._started), self._time_limit, task)


def _merit(response: Response) -> tuple[float, float]:
    """Where nothing tells two floors apart, the better guess is the one that was hurt less."""
    return secured(response), response.leader_utility


def secured(response: Response) -> float:
    return -math.inf if response.secured is None else response.secured
