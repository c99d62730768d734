"""When a run ends, and how far it has come."""

from collections.abc import Mapping, Sequence

from stackga.abilities import Stop
from stackga_bpega.binding import Operator
from stackga_bpega.memory import BudgetSpent
from stackga_bpega.options import GeneticOptions
from stackga_bpega.parts.part import Part
from stackga_bpega.parts.rating import Rating


class Limits:
    def __init__(
        self, rating: Rating, parts: Sequence[Part], options: GeneticOptions, rule: Operator | None
    ) -> None:
        self.rating, self.parts, self.options, self.rule = rating, parts, options, rule
        self.generation = 0
        self._clock = Stop.after(options.time_limit)
        self._spent: list[int] = []

    def start(self) -> None:
        """From here on the clock may end the run, for there will be an answer."""
        leaders, self.rating.memory.stop = self.rating.leaders, self._clock
        if self.rule:
            self._started = self.rule.start(leaders.player, leaders.offers)

    def progress(self) -> float:
        """The share of the nearest limit. The clock counts only alone, to keep runs repeatable."""
        options, shares = self.options, []
        if options.generations is not None:
            shares.append(self.generation / max(options.generations, 1))
        if options.max_evaluations is not None:
            shares.append(self.rating.memory.evaluations / options.max_evaluations)
        if options.time_limit is not None and not shares:
            shares.append(1 - self._clock.seconds_left() / options.time_limit)
        return max([0.0, *shares])

    def check(self, metrics: Mapping[str, float]) -> None:
        """Ends the search, from however deep within it, if a rule says so."""
        if reason := self.reached(metrics):
            raise BudgetSpent(reason)

    def reached(self, metrics: Mapping[str, float]) -> str | None:
        """The rule that ends the run after this generation, if one does."""
        options, memory, offers = self.options, self.rating.memory, self.rating.leaders.offers
        if any(part.exhausted for part in self.parts):
            return "exhausted"
        if self.rating.converged and not any(part.restarts for part in self.parts):
            return "converged"
        if self.rule and self.rule.bind(self._started, offers)(self.generation, metrics):
            return "stop"
        if options.generations is not None and self.generation >= options.generations:
            return "generations"
        self._spent = spent = [*self._spent[-options.stall_generations :], memory.evaluations]
        watched = options.generations is None and len(spent) > options.stall_generations
        if watched and spent[-1] - spent[0] < options.stall_evaluations:
            return "stalled" if memory.left else "max_evaluations"
        memory.check_time()
        return None
