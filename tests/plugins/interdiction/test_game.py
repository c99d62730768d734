import numpy as np
import pytest

import stackga
from stackga.abilities import Stop
from stackga_interdiction import master
from support.damage import refusals_of_damaged
from support.games import brute_equilibrium, brute_response, feasible_rows

# Removing item 1 leaves 5 + 4; item 2 leaves 9 + 4; item 3 leaves 9.
SMALL = "3\n5\n4\n3 3 2\n4 2 3\n9 5 4\n"


@pytest.fixture
def game_of(tmp_path):
    def make(text):
        (tmp_path / "items.ki").write_text(text, encoding="utf-8")
        return stackga.make_game("interdiction", file=tmp_path / "items.ki")

    return make


def random_text(seed, items=6, largest=None):
    rng = np.random.default_rng(seed)
    lines = rng.integers(largest or rng.choice([3, 10, 10**7]), size=(3, items))
    capacities = [[int(line.sum() * rng.choice([0, 0.3, 0.3, 0.6, 2]))] for line in lines[:2]]
    return "\n".join(" ".join(map(str, line)) for line in [[items], *capacities, *lines])


@pytest.mark.parametrize(
    "text",
    [
        SMALL,
        SMALL + "group mine\nsize 3.5\n",
        "\ufeff" + SMALL.replace("\n", " \r\n\r\n").replace(" ", "\t"),
        SMALL.replace("9 5 4", "9.0, 5.0, 4.0 # profits"),
    ],
)
def test_the_cheaper_of_two_equal_removals_wins(game_of, text):
    result = stackga.make_solver("cbbi").solve(game_of(text))
    assert vars(result.leader) == {"strategy": {"3": 1.0}, "cost": 0.75, "utility": -9}
    assert vars(result.follower) == {"strategy": {"1": 1.0}, "cost": 0.6, "utility": 9}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SMALL[:-6], "ends before the profits"),
        (SMALL.replace("4 2 3", "4 2"), r"line 5 \(the leader's weights\): has 2 numbers, not 3"),
        (SMALL.replace("9", "-9"), "line 6.*'-9' is not a whole number"),
        (SMALL.replace("9", "9.5"), "'9.5' is not a whole number"),
        (SMALL.replace("9", "9.000"), "'9.000' is not a whole number"),
        (SMALL.replace("\n5\n", "\n5,000\n"), "line 2.*has 2 numbers, not 1"),
        ("0" + SMALL[1:], "has 0 items"),
    ],
)
def test_faults_are_named(game_of, text, message):
    with pytest.raises(stackga.InputError, match=f"items.ki.*{message}"):
        game_of(text)


@pytest.mark.parametrize("unit_cost", [0, 0.6, 1, 3])
def test_the_best_response_equals_enumeration_at_any_unit_cost(game_of, unit_cost):
    for seed in range(30):
        game = game_of(random_text(seed))
        game = game.with_follower(game.follower.with_unit_cost(unit_cost))
        rows = feasible_rows(game.leader)[::7]
        for row, ceiling in zip(rows, game.leader_ceilings(rows), strict=True):
            reply, utility, _ = brute_response(game, row)
            found = game.best_response(row, Stop())
            assert (found.row.tolist(), found.leader_utility) == (reply.tolist(), utility)
            assert ceiling >= utility


@pytest.mark.parametrize("table_bytes", [1 << 8, 1 << 16])
def test_the_master_finds_the_best_and_then_the_cheapest(game_of, table_bytes, monkeypatch):
    monkeypatch.setattr(master, "_TABLE_BYTES", table_bytes)
    for seed in range(60):
        game = game_of(random_text(seed))
        row, _, utility, _ = brute_equilibrium(game)
        problem = game.master()
        best = problem.best(Stop())
        assert (best.ceiling, best.complete) == (utility, True)
        cheaper = problem.cheapest(utility, best.row, Stop()).row
        final = best.row if cheaper is None else cheaper
        assert brute_response(game, final)[1] == utility
        assert game.leader.effort(final) == pytest.approx(game.leader.effort(row), abs=1e-12)


def test_a_master_that_is_stopped_gives_a_strategy_and_a_true_ceiling(game_of):
    game = game_of(random_text(7, items=40, largest=100).replace("\n0\n", "\n400\n"))
    hurried, best = game.master().best(Stop(work=1)), game.master().best(Stop())
    assert best.complete and not hurried.complete
    assert game.best_response(hurried.row, Stop()).leader_utility <= best.ceiling <= hurried.ceiling


def test_the_report_and_chart_name_the_items(game_of):
    game = game_of(SMALL)
    result = stackga.make_solver("cbbi").solve(game)
    (section,) = game.report(result.with_details(game.analyse(result, 0)))
    assert section.rows == [["Leader removes", "3", "3 of 4"], ["Follower packs", "1", "3 of 5"]]
    assert section.lines == ["The follower's profit is 9; with nothing removed it would be 13."]
    series = game.charts(result)[0].series
    assert series == {"removed": [0, 0, 4], "packed": [9, 0, 0], "left": [0, 5, 0]}
    assert game.fingerprint() != game_of(SMALL.replace("9", "8")).fingerprint()


def test_damaged_files_are_read_or_refused(tmp_path):
    def read(path):
        stackga.make_game("interdiction", file=path).master().best(Stop())

    assert refusals_of_damaged(SMALL.encode(), tmp_path / "a.ki", read) > 100
