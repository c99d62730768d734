import itertools
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from stackga import InputError, StackgaWarning, make_game, make_solver
from stackga.abilities import VALUE_ONLY, HasMaster, Stop
from stackga.evaluation import Evaluator
from stackga.testing import check_game
from stackga_cbsg.game import VoltageGame
from stackga_cbsg.loadability import outcomes
from stackga_grid.powerflow import Ending
from support.ac import EQUILIBRIA, condenser_case, reference_options
from support.grids import branch, bus, two_bus

NINE = EQUILIBRIA[0]


def game_of(row=NINE, **options):
    return make_game("cbsg", **reference_options(row) | options)


def feeders(*loads):
    """Reactive loads, each 0.1 pu from the slack: the index is the largest, in units of 2.5 pu."""
    case = two_bus(q=loads[0])
    case["bus"] += [bus(number, q=q) for number, q in enumerate(loads[1:], start=3)]
    case["branch"] += [branch(1, number, 0.1) for number in range(3, len(loads) + 2)]
    return {"grid": case, "index": "loadability"}


@pytest.mark.parametrize("solver", ["exact", "cbbi"])
@pytest.mark.parametrize("row", EQUILIBRIA, ids=lambda row: row["game"]["grid"])
def test_equilibria_match_the_reference(row, solver):
    if solver == "cbbi" and row is not NINE:
        row = {**row, "game": {**row["game"], "control_buses": row["defence"]}}
    game = game_of(row)
    result = make_solver(solver).solve(game)
    assert result.status == "optimal"
    assert result.follower.utility == pytest.approx(row["attacker_utility"], abs=1e-5)
    assert sorted(map(int, result.leader.strategy)) == row["defence"]
    assert result.follower.strategy == row["attack"]
    undefended = game.best_response(game.leader.row({})).follower_utility
    assert undefended == pytest.approx(row["undefended"], abs=1e-5)
    assert game.analyse(result, 0)["index"]["nominal"] == pytest.approx(row["nominal"], abs=1e-5)


@pytest.mark.parametrize("solver", ["auto", "bpega_plus", "nested_ga", "rd"])
def test_other_solvers_find_it_too(solver):
    options = {"gamma_a_est": 0.6} if solver == "rd" else {}
    result = make_solver(solver, **options).solve(game_of())
    assert result.follower.utility == pytest.approx(NINE["attacker_utility"], abs=1e-5)


def test_it_conforms_pickles_and_offers_none_of_the_linear_bounds():
    game = game_of(uncertainty={"models": 2})
    check_game(game)
    assert not isinstance(game, HasMaster)
    assert pickle.loads(pickle.dumps(game)).spec() == game.spec()
    with pytest.raises(InputError, match="derive Mine from LoadabilityGame"):
        type("Mine", (VoltageGame,), {})(index="loadability")


def test_the_payoff_is_the_expectation_with_an_attack_that_grows_and_support_that_does_not():
    game = make_game(
        "cbsg", **feeders(50, 100), attack_caps={2: 1.0, 3: 2.2}, compensation_caps=0.5
    )
    defence, attack = game.leader.row({"2": 1.0}), game.follower.row({"2": 0.5, "3": 0.5})
    nominal, second_hit = 1 / 2.5, 1.5 / (2.5 + 0.5)
    index = game.payoffs(defence[None], attack[None])[1][0, 0]
    assert index == pytest.approx(0.25 * nominal + 0.25 * second_hit + 0.5 * 1.0)


@pytest.mark.parametrize("gamma", [0.0, 0.3, 0.6])
@pytest.mark.parametrize("caps", ["30%", "200%", {5: 0.4, 9: 3.0, 7: 0.2}], ids=str)
@pytest.mark.filterwarnings("ignore:game.attack_caps gives no cap")
def test_the_best_response_is_that_of_enumeration(gamma, caps):
    game = game_of(gamma_a=gamma, attack_caps=caps, cost_weights_a={5: 0.7})
    for defence in game.leader.sample(np.random.default_rng(0), 3):
        found, listed = (
            game.best_response(defence),
            Evaluator(game).enumerated_response(defence, Stop()),
        )
        assert found.proven
        assert (found.row.tolist(), found.follower_utility) == (
            listed.row.tolist(),
            listed.follower_utility,
        )


def test_an_attack_that_helps_is_left_out_though_it_is_free():
    """Behind a series capacitor, more demand raises the voltage and the margin."""
    case = two_bus(x=0.1, q=100)
    case["bus"].append(bus(3))
    case["branch"].append(branch(1, 3, -0.02))
    case["branch"][0][:2] = 3, 2
    game = make_game("cbsg", grid=case, index="loadability", attack_caps=0.5, gamma_a=0, levels_a=2)
    nothing = game.leader.row({})
    one, both = (game.follower.row(dict.fromkeys(buses, 1.0)) for buses in ("2", "23"))
    [[alone, together]] = game.payoffs(nothing[None], np.array([one, both]))[1]
    assert together < alone
    assert game.best_response(nothing).row.tolist() == one.tolist()


@pytest.mark.parametrize("stop", [Stop(work=0), Stop(deadline=0), Stop(enough=0.4)])
def test_a_search_that_is_cut_short_secures_nothing(stop):
    game = game_of()
    response = game.best_response(game.leader.row({}), stop)
    assert (response.proven, response.floor) == (False, -1)


def test_a_collapse_ends_the_search_for_a_value():
    game = game_of(attack_caps=5.0, gamma_a=0)
    response = game.best_response(game.leader.row({}), Stop(gap=VALUE_ONLY))
    assert response.follower_utility == -response.floor == 1
    assert response.evaluations < 10


def test_an_outcome_is_computed_once_for_all_budgets(monkeypatch):
    make_solver("cbbi").solve(game_of())
    real = outcomes.margins

    def only_to_confirm(flow, *changes):
        assert flow._short_step, "computed again"
        return real(flow, *changes)

    monkeypatch.setattr(outcomes, "margins", only_to_confirm)
    assert make_solver("cbbi").solve(game_of(gamma_a=0.9, gamma_d=1)).status == "optimal"


@pytest.mark.parametrize("solver", ["exact", "cbbi"])
def test_a_lost_curve_is_neither_a_collapse_nor_part_of_a_proof(solver, monkeypatch):
    real = outcomes.margins

    def losing(flow, load, support):
        found, hit = real(flow, load, support), load[:, 2] > 0
        endings = np.where(hit, Ending.LOST, found.endings)
        return replace(found, endings=endings, loadability=np.where(hit, np.nan, found.loadability))

    monkeypatch.setattr(outcomes, "margins", losing)
    game = make_game("cbsg", **feeders(50, 100), attack_caps=0.1, compensation_caps=0.05)
    with pytest.warns(StackgaWarning) as caught:
        result = make_solver(solver).solve(game)
    assert any("failed numerically" in str(each.message) for each in caught)
    assert result.status == "heuristic"
    assert result.follower.utility == pytest.approx(0.7)
    assert result.bounds[0] in (None, -1)
    assert result.details["estimated_payoffs"]["standard_error"] == pytest.approx(0.3)
    assert game.analyse(result, 0)["collapse_probability"] == 0


def test_too_many_outcomes_are_sampled_and_counted(monkeypatch):
    monkeypatch.setattr(outcomes, "MOST_UNCERTAIN", 2)
    game = make_game("cbsg", **feeders(50, 60, 70), attack_caps=1.0, gamma_a=0, levels_a=4)
    defence, attack = game.leader.row({}), np.ones(3, dtype=int)
    exact = sum(
        math.prod(1 / 3 if hit else 2 / 3 for hit in hits)
        * max(np.add([0.5, 0.6, 0.7], hits))
        / 2.5
        for hits in itertools.product((0, 1), repeat=3)
    )
    index, error = game.payoffs(defence[None], attack[None])[1], game.payoff_error(defence, attack)
    assert game.estimates == 1
    assert 0 < abs(index[0, 0] - exact) < 5 * error < 0.01


def test_each_load_model_has_its_own_nose(tmp_path):
    scenarios = tmp_path / "loads.csv"
    scenarios.write_text("bus,high (Mvar),beyond (Mvar)\n2,150,260\n")
    options = {
        "attack_caps": 0.5,
        "compensation_caps": 0.25,
        "uncertainty": {"scenarios": scenarios},
    }
    game = make_game("cbsg", **feeders(100), **options)
    with pytest.warns(StackgaWarning, match="1 or more without any attack in load model beyond"):
        study = game.analyse(make_solver("exact").solve(game), 0)["uncertainty"]
    assert study["nominal_indices"] == pytest.approx([1.5 / 2.5, 1])
    assert study["attacker_utilities"] == pytest.approx([2 / 2.75, 1])


def test_the_report_and_the_curves_speak_of_the_margin():
    game = game_of()
    result = make_solver("exact").solve(game)
    titles = [section.title for section in game.report(result)]
    assert titles[2:] == [
        "Loading index: 1 / loadability",
        "AC power flow check with generator limits",
    ]
    charts, details = {chart.name: chart for chart in game.charts(result)}, game.analyse(result, 0)
    ends = [1 / details["index"][state] for state in ("nominal", "attacked_undefended", "attacked")]
    assert [curve.x[-1] for curve in charts["pv_curves"].curves.values()] == pytest.approx(ends)
    assert "stress" not in charts
    assert "alerts" not in details


@pytest.mark.parametrize("options", [{"index": "loadability"}, {"generator_limits": True}])
def test_a_game_that_needs_the_limits_refuses_or_warns_of_bad_ones(options):
    with pytest.raises(InputError, match="generator 2 at bus 3 contradict"):
        make_game("cbsg", grid=condenser_case(most=5, least=9), **options)
    with pytest.raises(InputError, match=r"no solution at the base load.*bus 3"):
        make_game("cbsg", grid=condenser_case(q=300), **options)
    with pytest.warns(StackgaWarning, match="limit is missing.*generator 2 at bus 3"):
        make_game("cbsg", grid=condenser_case(most=math.nan), **options)


def test_the_fingerprint_covers_the_limits_only_where_they_count():
    def differ(**options):
        games = (make_game("cbsg", grid=condenser_case(most), **options) for most in (50, 60))
        return len({game.fingerprint() for game in games}) == 2

    assert not differ()
    assert differ(index="loadability")
    assert differ(generator_limits=True)


def test_a_percentage_is_of_the_apparent_load_and_spares_a_bus_without():
    game = make_game("cbsg", attack_caps="30 %")
    assert game.follower.labels == ("5", "7", "9")
    apparent = np.hypot([90, 100, 125], [30, 35, 50]) / 100
    assert game.instance.attack_caps == pytest.approx(0.3 * apparent)
    assert make_game("cbsg", attack_caps="30%", attack_buses="top:2").follower.labels == ("5", "9")
    with pytest.warns(StackgaWarning, match="no cap above 0 for bus 4"):
        make_game("cbsg", attack_caps="30%", attack_buses=[4, 5])
    for wrong in ("-30%", "thirty%", "2,5%"):
        with pytest.raises(InputError, match=r"attack_caps.*written as 30%"):
            make_game("cbsg", attack_caps=wrong)
