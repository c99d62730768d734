"""Runs the inner solver, each time as a child run."""

from stackga import Game, InputError, Observer, Result, Solver
from stackga.abilities import Response
from stackga.arrays import Row
from stackga.evaluation import Evaluator
from stackga_rd.committed import CommittedGame


class InnerSolves:
    def __init__(self, solver: Solver, game: Game, seed: int, observer: Observer) -> None:
        self._solver, self._game, self._seed, self._observer = solver, game, seed, observer
        self._by_cost: dict[float, Result] = {}
        self.evaluations = 0

    def imagined(self, unit_cost: float) -> Game:
        return self._game.with_follower(self._game.follower.with_unit_cost(unit_cost))

    def at_cost(self, name: str, unit_cost: float) -> Result:
        """The solution against a follower with this unit cost. Each cost is solved once."""
        if unit_cost not in self._by_cost:
            self._by_cost[unit_cost] = self.solve(name, self.imagined(unit_cost), unit_cost)
        return self._by_cost[unit_cost]

    def known(self, unit_cost: float) -> Result | None:
        return self._by_cost.get(unit_cost)

    def solve(self, name: str, game: Game, unit_cost: float | None = None) -> Result:
        params = self._solver.params(self._game, self._seed)
        if unit_cost is not None:
            params["follower_unit_cost"] = unit_cost
        child = self._observer.on_child(name, params)
        result = child.watch(lambda observer: self._solver.solve(game, self._seed, observer))
        self.evaluations += result.evaluations
        return result

    def leader_row(self, result: Result) -> Row:
        try:
            return self._game.leader.row(result.leader.strategy)
        except InputError as error:
            raise InputError(f"solver.inner must answer with a pure strategy. {error}") from None

    def searched_response(self, leader_row: Row) -> Response:
        """The inner solver's own idea of the true follower's response; it proves nothing."""
        found = self.solve("response", CommittedGame(self._game, leader_row))
        row = self._game.follower.row(found.follower.strategy)
        leader, follower = Evaluator(self._game).payoffs(leader_row[None], row[None])
        return Response(row, leader[0, 0], follower[0, 0], proven=False)
