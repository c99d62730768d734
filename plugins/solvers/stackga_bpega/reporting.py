"""Tells the observer of a run's generations and answers."""

from collections.abc import Mapping

import numpy as np

from stackga import Mixture, Observer
from stackga.observer import combine
from stackga.random_state import random_state_kept
from stackga_bpega.limits import Limits
from stackga_bpega.parts.rating import Rating
from stackga_bpega.randomness import python_state_kept


class Reporter:
    def __init__(self, rating: Rating, limits: Limits, observer: Observer | None) -> None:
        self._rating, self._limits, self._observer = rating, limits, combine(observer)
        self._mixture: Mixture | None = None
        operators = [
            operator.code
            for population in (rating.leaders, rating.followers)
            for operator in population.breeding.operators.values()
        ]
        # An observer that draws random numbers must not change the run. NumPy's global state is
        # slow to save, and neither our operators nor DEAP's draw from it.
        homes = {str(getattr(each, "__module__", "")).partition(".")[0] for each in operators}
        self._shield = (
            python_state_kept
            if homes <= {"stackga", "stackga_bpega", "deap"}
            else random_state_kept
        )

    def report(self, extra: Mapping[str, float] | None = None) -> dict[str, float]:
        """Sends this generation's point on each curve, and returns it."""
        rating, generation, options = self._rating, self._limits.generation, self._limits.options
        evaluations = rating.memory.evaluations
        metrics = rating.leaders.statistics() | rating.followers.statistics()
        metrics |= {"evaluations": evaluations, "answer_utility": rating.best.leader_utility}
        metrics |= extra or {}
        with self._shield():
            self._observer.on_step(generation, metrics)
            if options.generations is None:
                self._observer.on_progress(evaluations, options.max_evaluations, "evaluations")
            else:
                self._observer.on_progress(generation, options.generations, "generations")
        return metrics

    def announce(self, leader: int) -> None:
        memory = self._rating.memory
        with self._shield():
            self._observer.on_incumbent(memory.evaluations, memory.leaders.rows([leader])[0])

    def announce_mixture(self, mixture: Mixture) -> None:
        """Tells of it, unless it is the one that was last told of."""
        last, self._mixture = self._mixture, mixture
        if (
            last
            and np.array_equal(last.rows, mixture.rows)
            and np.allclose(last.odds, mixture.odds, 1e-14, 0)
        ):
            return
        with self._shield():
            self._observer.on_mixture(self._rating.memory.evaluations, mixture)
