"""Best responses that get more work each time the same strategy comes up."""

from dataclasses import dataclass, replace

from stackga.abilities import VALUE_ONLY, HasBestResponse, Response, Stop
from stackga.arrays import Row
from stackga.ties import TOLERANCE
from stackga_exact.state import SearchState, secured

_FIRST_WORK = 300
_GROWTH = 4
_PATIENT_WORK = 200_000
"""From here on a search breaks its ties as well, since doing it again would be dear."""
_ENDLESS_WORK = 1e15


@dataclass(frozen=True)
class ResponseSearch:
    response: Response
    stop: Stop
    repeats: int = 0
    """How many searches in a row have changed nothing."""

    @property
    def uncertainty(self) -> float:
        """How much less than this response leaves it the leader might get."""
        return self.response.leader_utility - secured(self.response)

    @property
    def tight(self) -> bool:
        return self.uncertainty <= TOLERANCE / 100


class ResponseSearches:
    """Most strategies fall to the first good response; only the winner needs a whole proof."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._searches: dict[bytes, ResponseSearch] = {}

    def earlier(self, row: Row) -> ResponseSearch | None:
        return self._searches.get(row.tobytes())

    def deepen(self, row: Row, bar: float, gap: float = 0.0) -> ResponseSearch | None:
        """Searches on, but no further than to show that ``row`` secures less than ``bar``."""
        work = self._next_work(row)
        gap = gap or (VALUE_ONLY if work < _PATIENT_WORK else 0.0)
        return self._search(row, self._state.limit(work=work, gap=gap, enough=-bar))

    def prove(self, row: Row) -> ResponseSearch | None:
        """Searches on for the very best response, ties included."""
        work = max(self._next_work(row), _PATIENT_WORK)
        return self._search(row, self._state.limit(work=work))

    def _next_work(self, row: Row) -> float:
        earlier = self.earlier(row)
        if not earlier:
            return _FIRST_WORK
        return min(earlier.stop.work * _GROWTH ** max(earlier.repeats, 1), _ENDLESS_WORK)

    def _search(self, row: Row, stop: Stop) -> ResponseSearch | None:
        """None when the time ran out before any response, or more work would be of no use."""
        earlier, evaluator = self.earlier(row), self._state.evaluator
        if earlier and earlier.response.proven:
            return earlier
        if earlier and replace(earlier.stop, deadline=stop.deadline) == stop:
            return None
        # An enumeration is of no use unfinished, so it gets no limit on its work.
        searches = isinstance(evaluator.game, HasBestResponse)
        response = evaluator.best_response(row, stop if searches else self._state.limit())
        if response is None:
            return earlier
        repeats = 0
        if earlier and not response.proven:
            both = response, earlier.response
            strongest = max(both, key=lambda each: each.follower_utility)
            response = replace(strongest, floor=max(both, key=secured).secured)
            if _news(response) == _news(earlier.response):
                repeats = earlier.repeats + 1
        self._searches[row.tobytes()] = search = ResponseSearch(response, stop, repeats)
        return search


def _news(response: Response) -> tuple[float, float, int]:
    return response.follower_utility, secured(response), response.evaluations
