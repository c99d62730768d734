import pytest

from stackga import BudgetPlayer, Game, make_game, make_solver


class Mismatch(Game):
    def __init__(self, size, zero_sum):
        self.leader = self.follower = BudgetPlayer(range(size), 2)
        self.zero_sum = zero_sum

    def payoffs(self, leader_rows, follower_rows):
        unguarded = (1.0 - leader_rows) @ follower_rows.T
        return -unguarded, unguarded


@pytest.mark.filterwarnings("ignore:The follower's response could not be audited")
@pytest.mark.parametrize(
    ("make", "chosen", "status"),
    [
        (lambda: make_game("cbsg"), "cbbi", "optimal"),
        (lambda: make_game("cbsg", grid="ieee39", gamma_a=0.2), "exact", "optimal"),
        (lambda: make_game("cbsg", grid="case118", gamma_a=0.2, gamma_d=0.1), "exact", "optimal"),
        (lambda: Mismatch(12, zero_sum=True), "exact", "optimal"),
        (lambda: Mismatch(12, zero_sum=False), "bpega_plus", "heuristic"),
    ],
)
def test_it_chooses_by_size_and_abilities_and_says_which(make, chosen, status):
    solver = make_solver()
    result = solver.solve(make())
    assert (result.details["auto"]["solver"], result.status) == (chosen, status)
    assert result.params["solver.name"] == "auto"
    assert f"auto chose {chosen}" in solver.report(result)[0].lines[0]


def test_its_limits_reach_exact():
    result = make_solver("auto", gap=0.02).solve(make_game("cbsg", grid="ieee39", gamma_a=0.2))
    assert result.details["auto"]["options"]["gap"] == 0.02
