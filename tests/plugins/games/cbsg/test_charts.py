import pytest

from stackga import make_game, make_solver


def charts(**options):
    game = make_game("cbsg", **{"attack_caps": 1.5, **options})
    result = make_solver("cbbi").solve(game)
    drawn = {chart.name: chart for chart in game.charts(result)}
    return result, game.analyse(result, 0), drawn


def test_each_players_effort_is_at_its_own_buses():
    result, _, drawn = charts(control_buses=[8, 4, 6], gamma_a=0.4, gamma_d=0.45)
    bars, network = drawn["strategies"], drawn["network"]
    defence, attack = (
        {bus: effort for bus, effort in zip(bars.categories, series, strict=True) if effort}
        for series in bars.series.values()
    )
    assert defence == network.leader == result.leader.strategy != {}
    assert attack == network.follower == result.follower.strategy != {}
    assert list(network.landmarks) == ["1", "2", "3"]


@pytest.mark.parametrize(
    "options",
    [{}, {"grid": "case118", "control_buses": [44], "attack_buses": [44, 95], "attack_caps": 0.5}],
)
def test_the_tallest_bars_are_the_reports_indices(options):
    _, details, drawn = charts(**options)
    stress = drawn["stress"]
    peaks = [max(map(abs, series)) for series in stress.series.values()]
    states = ("nominal", "attacked", "attacked_undefended")
    assert peaks == pytest.approx([details["index"][state] for state in states])
    worst = stress.series["Attack succeeds, no compensation"]
    bus = stress.categories[worst.index(max(worst))]
    assert bus == details["most_stressed_bus"]["attacked_undefended"]
    assert ("30 most stressed of 64" in stress.x_label) == bool(options)


def test_without_an_attack_the_compensation_alone_is_shown():
    _, _, drawn = charts(gamma_a=5)
    assert list(drawn["stress"].series) == ["Nominal", "Compensated, no attack"]


def test_load_uncertainty_gets_a_box():
    _, details, drawn = charts(uncertainty={"models": 7})
    (sample,) = drawn["uncertainty"].samples.values()
    assert list(sample) == pytest.approx(details["uncertainty"]["mu_percent"])
