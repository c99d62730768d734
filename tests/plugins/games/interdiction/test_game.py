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


@pytest.mark.parametrize("table", [(1 << 7, 1 << 8), (1 << 14, 1 << 10), (1 << 16, 1 << 20)])
def test_the_master_finds_the_best_and_then_the_cheapest(game_of, table, monkeypatch):
    monkeypatch.setattr(master, "_TABLES", [table])
    monkeypatch.setattr(master.Knapsack, "guess", lambda _, gains: np.zeros(len(gains), int))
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


def extreme_game(seed):
    """Numbers from 1e-12 to 1e15, with zeros and ties."""
    rng = np.random.default_rng(seed)

    def line():
        sizes = 10.0 ** rng.integers(-12, 16, rng.choice([1, 1, 2, 6]))
        digits = rng.integers(4, size=6) if rng.random() < 0.6 else rng.random(6)
        return digits * rng.choice(sizes, 6)

    items = {name: line() for name in ("leader_weights", "follower_weights", "profits")}
    for role in ("leader", "follower"):
        items[f"{role}_capacity"] = items[f"{role}_weights"] @ rng.choice([0, 0, 0.5, 1], 6)
    return stackga.make_game("interdiction", items=items)


@pytest.mark.parametrize(
    "seeds", [range(40), pytest.param(range(40, 500), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_proofs_hold_for_numbers_of_every_size(seeds, monkeypatch):
    monkeypatch.setattr(master, "_TABLES", [(1 << 12, 1 << 10), (1 << 16, 1 << 20)])
    for seed in seeds:
        monkeypatch.setattr(master, "_LEAST_SEARCH", [0, 1 << 26][seed % 2])
        game = extreme_game(seed)
        rows = feasible_rows(game.leader)
        paid = np.array([game.best_response(row, Stop()).leader_utility for row in rows])
        worst = game.payoffs(rows, feasible_rows(game.follower))[0].min(axis=1)
        assert ((worst <= paid) & (paid <= worst + 1e-9)).all(), seed
        result = stackga.make_solver("exact", method="master").solve(game)
        assert result.status == "optimal" and result.leader.utility >= paid.max() - 1e-9, seed
        cheapest = game.leader.cost(rows[paid >= paid.max() - 1e-9]).min()
        assert result.leader.cost <= cheapest + 1e-9, seed


def test_windows_of_a_table_prove_what_the_whole_does(monkeypatch):
    games = [stackga.make_game("random_interdiction", items=22, seed=seed) for seed in range(6)]
    whole = [game.master().best(Stop()).ceiling for game in games]
    monkeypatch.setattr(master, "_TABLES", [(1 << 24, 1 << 18)])
    monkeypatch.setattr(master.Knapsack, "guess", lambda _, gains: np.zeros(len(gains), int))
    assert [game.master().best(Stop()).ceiling for game in games] == whole


def test_the_oracles_agree_with_enumeration(game_of):
    for seed in range(20):
        game, rng = game_of(random_text(seed)), np.random.default_rng(seed)
        removals, packings = feasible_rows(game.leader), feasible_rows(game.follower)
        profits = game.payoffs(removals, packings)[1]
        odds = rng.dirichlet(np.full(len(removals), 0.3))
        found = game.follower_oracle(removals, odds, Stop())
        paid = odds @ game.payoffs(removals, found.row[None])[1][:, 0]
        assert [found.ceiling, paid] == pytest.approx([(odds @ profits).max()] * 2)
        odds = rng.dirichlet(np.full(len(packings), 0.3))
        found = game.leader_oracle(packings, odds, Stop())
        paid = game.payoffs(found.row[None], packings)[0][0] @ odds
        assert [found.ceiling, paid] == pytest.approx([-(profits @ odds).min()] * 2)


def test_inline_items_are_checked():
    items = {"follower_capacity": 1, "leader_capacity": 1, "profits": [1, 2]}
    items |= {"follower_weights": [1, 1], "leader_weights": [1]}
    for options, message in (
        ({"items": items}, "equally long"),
        ({"items": items | {"leader_weights": [1, -1]}}, "game.items.leader_weights.1"),
        ({}, "either in 'file' or in 'items'"),
    ):
        with pytest.raises(stackga.InputError, match=message):
            stackga.make_game("interdiction", **options)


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


def two_items(weights, capacity, side):
    items = {"leader_capacity": 0, "follower_capacity": 2, "profits": [1, 1]}
    items |= {"leader_weights": [1, 1], "follower_weights": [1, 1]}
    items |= {f"{side}_weights": weights, f"{side}_capacity": capacity}
    return stackga.make_game("interdiction", items=items)


@pytest.mark.parametrize("side", ["leader", "follower"])
@pytest.mark.parametrize(
    ("weights", "capacity", "fitting"),
    [
        ([10**9, 10**9 + 1], 2 * 10**9, 1),
        ([10**9, 10**9 + 1], 2 * 10**9 + 1, 2),
        ([5 * 10**10, 5 * 10**10 + 1], 10**11, 1),
        ([1, 1.000000001], 2, 1),
        ([1, 1], 1.9999999999, 1),
        ([0.1, 0.2], 0.3, 2),
        ([0.1 + 0.2, 1 / 3], 0.3 + 1 / 3, 2),
    ],
)
def test_only_what_is_within_the_capacity_fits(weights, capacity, fitting, side):
    game = two_items(weights, capacity, side)
    assert feasible_rows(getattr(game, side)).sum(axis=1).max() == fitting
    for method in ("listed", "master"):
        result = stackga.make_solver("exact", method=method).solve(game)
        packed = fitting if side == "follower" else 2 - fitting
        assert (result.status, result.follower.utility) == ("optimal", packed)


def test_whole_weights_that_are_too_fine_to_tell_apart_draw_a_warning():
    with pytest.warns(stackga.StackgaWarning, match="follower's weights have too many digits"):
        two_items([10**14, 10**14 + 1], 2 * 10**14, "follower")
