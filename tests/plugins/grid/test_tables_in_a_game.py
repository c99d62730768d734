import numpy as np
import openpyxl
import pytest

import stackga
from support.grids import FOUR_BUS

GAME = {"grid": "ieee9", "control_buses": [5, 8], "attack_buses": [5, 7, 9], "gamma_a": 0.4}
AS_MAPPINGS = {
    "attack_caps": {5: 1.5, 7: 0.8, 9: 1.25},
    "compensation_caps": {5: 0.4, 8: 1.1},
    "cost_weights_a": {5: 3, 7: 0.5, 9: 2},
    "cost_weights_d": {5: 0.25, 8: 1.5},
}
ROWS = [
    ["Bus", "Attack (Mvar)", "Compensation (pu)", "Attacker weight", "Defender weight"],
    [9, 125, None, 2, None],
    [8, None, 1.1, None, 1.5],
    [7, 80, None, 0.5, None],
    [5, 150, 0.4, 3, 0.25],
]


@pytest.fixture(params=["csv", "xlsx"])
def table(request, tmp_path):
    path = tmp_path / f"réseau 9.{request.param}"
    if request.param == "csv":
        lines = [";".join(str(cell or "").replace(".", ",") for cell in row) for row in ROWS]
        path.write_text("\n".join(["Plan 2031", "", *lines]), "utf-16", newline="\r\n")
    else:
        book = openpyxl.Workbook()
        for row in ROWS:
            book.active.append(row)
        book.save(path)
    return path


@pytest.mark.parametrize("key", AS_MAPPINGS)
def test_a_table_gives_the_game_of_the_same_numbers_in_a_mapping(table, key):
    def figures(value):
        game = stackga.make_game("cbsg", **GAME, **{key: value})
        defences, attacks = np.eye(2, dtype=int), np.eye(3, dtype=int)
        costs = game.leader.cost(defences), game.follower.cost(attacks)
        return np.concatenate([game.payoffs(defences, 2 * attacks)[1].ravel(), *costs])

    assert figures(str(table)) == pytest.approx(figures(AS_MAPPINGS[key]), abs=1e-12)
    assert figures(table) != pytest.approx(figures(1.0))


def test_scenarios_give_the_nominal_index_of_a_grid_with_that_demand(written):
    scenarios = written("bus,As given (Mvar),Doubled (pu)\n20,15,0.3\n35,25,0.5", "loads.csv")
    game = stackga.make_game("cbsg", grid=written(FOUR_BUS), uncertainty={"scenarios": scenarios})
    result = stackga.make_solver("cbbi").solve(game)
    details = game.analyse(result, 0)
    study, nominal = details["uncertainty"], details["index"]["nominal"]
    assert study["models"] == ["As given", "Doubled"]
    assert study["nominal_indices"] == pytest.approx([nominal, 2 * nominal])
    assert study["attacker_utilities"][0] == pytest.approx(result.follower.utility)


@pytest.mark.parametrize("index", ["two_sided", "undervoltage"])
def test_the_ac_check_speaks_of_the_games_own_index(index):
    game = stackga.make_game("cbsg", gamma_a=0.3, gamma_d=0.3, index=index)
    details = game.analyse(stackga.make_solver("cbbi").solve(game), 0)
    for case, state in (("without_attack", "compensated"), ("with_attack", "attacked")):
        assert details["ac_check"][case]["index"] == pytest.approx(max(details["index"][state], 0))
