import itertools
import pickle

import numpy as np
import pandapower.networks
import pytest

import stackga
from stackga import InputError, StackgaWarning, make_game, make_solver
from stackga.result import Play
from support.stress import random_game


def solved(**options):
    game = make_game("cbsg", **options)
    result = make_solver("exact").solve(game)
    return game, result.with_details(game.analyse(result, 0))


@pytest.mark.parametrize("seed", range(40))
def test_a_larger_budget_never_hurts_its_owner(seed):
    game, cbbi = random_game(seed), make_solver("cbbi")
    falling_costs = [1.5, 0.75, 0.4, 0.2, 0]
    attackers = [game.with_follower(game.follower.with_unit_cost(cost)) for cost in falling_costs]
    assert (np.diff([cbbi.solve(each).follower.utility for each in attackers]) >= -3e-9).all()
    utilities = []
    for cost in falling_costs:
        game.leader = game.leader.with_unit_cost(cost)
        utilities.append(cbbi.solve(game).leader.utility)
    assert (np.diff(utilities) >= -3e-9).all()


def test_variables_are_the_users_buses_in_the_stated_order():
    game = make_game("cbsg", control_buses=[8, 4])
    assert game.leader.labels == ("8", "4")
    assert game.follower.labels == ("4", "5", "6", "7", "8", "9")
    assert make_game("cbsg", grid="ieee39").spec()["control_buses"] == [5, 6, 7, 8, 10, 11, 13]
    assert make_game("cbsg", attack_buses=[9, 5]).follower.labels == ("5", "9")


def test_a_net_object_plays_as_its_name_does():
    _, by_name = solved(grid="case14")
    _, by_object = solved(grid=pandapower.networks.case14())
    assert (by_object.leader, by_object.follower) == (by_name.leader, by_name.follower)
    assert by_object.params == {**by_name.params, "game.grid": "<pandapowerNet object>"}


def test_the_default_control_buses_beat_random_ones():
    options = {"grid": "case118", "gamma_a": 0.3, "gamma_d": 0.2}
    game, chosen = solved(**options)
    assert len(game.leader.labels) == 20
    rng = np.random.default_rng(0)
    for _ in range(3):
        buses = rng.choice(game.follower.labels, 20, replace=False).tolist()
        assert chosen.leader.utility > solved(**options, control_buses=buses)[1].leader.utility


def test_over_compensation_is_stress_only_on_the_two_sided_index():
    game, two_sided = solved(gamma_a=0.225, gamma_d=0.1)
    assert two_sided.follower.strategy == {}
    assert any("over-compensates" in line for part in game.report(two_sided) for line in part.lines)
    _, one_sided = solved(gamma_a=0.225, gamma_d=0.1, index="undervoltage")
    assert one_sided.follower.utility < two_sided.follower.utility - 0.05


def test_the_attack_scale_multiplies_the_caps():
    scaled = make_game("cbsg", attack_caps=2.0, attack_scale=0.25)
    np.testing.assert_allclose(
        scaled.instance.model.attack, make_game("cbsg", attack_caps=0.5).instance.model.attack
    )


def test_buses_without_a_cap_are_named():
    with pytest.warns(StackgaWarning, match="bus 4, 6, 7, 8, 9"):
        game, result = solved(attack_caps={5: 1.0})
    assert set(result.follower.strategy) <= {"5"}
    assert game.instance.attack_caps.tolist() == [0, 1, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gamma_a": -1}, "game.gamma_a"),
        ({"gamma_d": float("nan")}, "game.gamma_d.*finite"),
        ({"gama_a": 1}, "Did you mean 'gamma_a'"),
        ({"levels_a": 1}, "game.levels_a"),
        ({"control_buses": [4, 99]}, "99"),
        ({"control_buses": [1]}, "generator"),
        ({"control_buses": [4, 4]}, "4"),
        ({"control_buses": []}, "at least one bus"),
        ({"control_buses": "top:0"}, "top:N"),
        ({"attack_caps": "covret"}, "Did you mean 'covert'"),
        ({"compensation_caps": {4: 1.0}}, "5, 6, 8"),
        ({"compensation_caps": True}, "compensation_caps"),
        ({"cost_weights_a": {4: True}}, "cost_weights_a.4: true is not a value"),
        ({"index": "over"}, "game.index"),
        ({"uncertainty": {"sigma": -1}}, "uncertainty.sigma"),
    ],
)
def test_bad_options_are_refused_with_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        make_game("cbsg", **options)


def test_the_analysis_gives_mvar_indices_and_the_chance_of_collapse():
    game = make_game("cbsg", gamma_a=0)
    defence, attack = {"5": 0.5}, {"5": 1.0, "6": 0.5, "7": 0.5, "8": 0.5, "9": 1.0}
    plays = [Play(strategy, 0, 0) for strategy in (defence, attack)]
    details, model = game.analyse(stackga.Result(*plays), 0), game.instance.model
    assert details["compensation_mvar"] == {"5": 100.0}
    assert list(details["attack_mvar"]) == list(attack)
    base = model.nominal - 0.5 * model.relief[1]
    indices = [
        abs(base + np.array([0, 1, *hits, 1]) @ model.attack).max()
        for hits in itertools.product([0, 1], repeat=3)
    ]
    assert 0 < details["collapse_probability"] == np.mean(np.array(indices) >= 1) < 1
    assert details["index"]["attacked"] == pytest.approx(indices[-1])
    assert details["index"]["nominal"] == pytest.approx(0.193486, abs=1e-6)


def test_each_load_model_scales_every_demand_by_its_own_factor():
    game, result = solved(uncertainty=True)
    study, stiffness = result.details["uncertainty"], game.instance.grid.stiffness
    assert len(study["mu_percent"]) == 20
    factors = 1 + np.random.default_rng(0).normal(0, 0.1, 6)
    assert study["nominal_indices"][0] == pytest.approx(
        abs(stiffness.stress(stiffness.demand * factors)).max()
    )
    nominal, first = result.follower.utility, study["attacker_utilities"][0]
    assert 0 < study["mu_percent"][0] == pytest.approx(100 * abs(first - nominal) / nominal)
    assert max(solved(uncertainty={"sigma": 0})[1].details["uncertainty"]["mu_percent"]) < 1e-9


def test_a_bare_result_can_be_reported_and_the_game_pickles():
    game = pickle.loads(pickle.dumps(make_game("cbsg")))
    sections = game.report(make_solver("cbbi").solve(game))
    assert [row[:2] for row in sections[0].rows] == [("5", "100.0"), ("8", "100.0")]
    assert sections[1].title == "The worst attack on it"


def test_small_powers_and_shares_are_not_reported_as_zero():
    game = stackga.make_game("cbsg", attack_caps=2e-5, compensation_caps=3e-5, gamma_a=1e-4)
    compensation, attack, *_ = game.report(stackga.make_solver("cbbi").solve(game))
    assert ("0.0030", "0.000030") in [row[1:3] for row in compensation.rows]
    assert {row[1:3] for row in attack.rows} == {("0.0020", "0.000020")}
    assert attack.lines == ["It takes 0.06% of the attacker's budget."]
