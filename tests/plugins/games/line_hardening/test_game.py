import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import linprog

import stackga
from stackga import ties
from stackga.abilities import Stop
from stackga.testing import check_game
from stackga_line_hardening import attacker, operator


def case_of(loads, supplies, branches):
    """Branches are (from, to, x, rating), or go on with a tap ratio and a status."""
    bus = [[i, 1, load, 0, 0, 0, 1, 1, 0, 230, 1, 1.1, 0.9] for i, load in enumerate(loads, 1)]
    gen = [[i, 0, 0, 99, -99, 1, 100, 1, most, 0] for i, most in supplies.items()]
    for place, number in enumerate(supplies):
        bus[number - 1][1] = 2 if place else 3
    branch = [
        [a, b, 0.01, x, 0, rating, 0, 0, tap, 0, status, -360, 360]
        for a, b, x, rating, tap, status in ((*each, 0, 1)[:6] for each in branches)
    ]
    tables = {"bus": bus, "gen": gen, "branch": branch}
    return {"baseMVA": 100.0, **{name: np.array(rows, float) for name, rows in tables.items()}}


def game_of(case, **options):
    return stackga.make_game("line_hardening", grid=case, **options)


# The short, weak branch 1 takes two thirds of the flow, so cutting it helps.
BRAESS = case_of([0, 0, 100], {1: 200}, [(1, 3, 0.1, 20), (1, 2, 0.1, 90), (2, 3, 0.1, 90)])


def random_case(seed, buses=5, branches=8):
    """With parallel, unrated and series-compensated branches, taps and negative loads."""
    rng = np.random.default_rng(seed)
    ends = [(bus, rng.integers(1, bus)) for bus in range(2, buses + 1)]
    ends += [rng.permutation(buses)[:2] + 1 for _ in range(branches - len(ends))]
    reactances = [0.1, 0.2, 0.37] + [[], [-0.043], [1e-6, 30], [0]][seed % 4]
    rows = [
        (a, b, rng.choice(reactances), rng.choice([0, 15, 40, 40, 90]), rng.choice([0, 0.9]), 1)
        for a, b in ends
    ]
    loads = [*rng.choice([-10, 0, 30, 30, 55.5], buses - 1), 30]
    return case_of(loads, {1: 150, int(rng.integers(2, buses)): rng.choice([20, 150])}, rows)


def shed_by_scipy(case, cuts):
    """Shares no code with the game: the columns are generation, service and angles."""
    loads, (buses, most) = case["bus"][:, 2], case["gen"][:, [0, 8]].T
    count, kept = len(loads), np.delete(case["branch"], list(cuts), axis=0)
    links = np.eye(count)[kept[:, 0].astype(int) - 1] - np.eye(count)[kept[:, 1].astype(int) - 1]
    drops = np.diag(kept[:, 3] * np.where(kept[:, 8], kept[:, 8], 1))
    feeds = np.eye(count)[:, buses.astype(int) - 1]
    laws = np.block(
        [
            [feeds, -np.eye(count), np.zeros((count, count)), -links.T],
            [np.zeros((len(kept), len(most) + count)), links, -drops],
        ]
    )
    bounds = [(0, each) for each in most] + [sorted((0, load)) for load in loads]
    bounds += [(None, None)] * count + [(-r, r) if r else (None, None) for r in kept[:, 5]]
    costs = np.zeros(laws.shape[1])
    costs[len(most) : len(most) + count] = -1.0 * (loads > 0)
    found = linprog(costs, A_eq=laws, b_eq=np.zeros(len(laws)), bounds=bounds)
    return loads[loads > 0].sum() + found.fun


def subsets(branches, most):
    return [each for size in range(most + 1) for each in itertools.combinations(branches, size)]


def every(player):
    return np.vstack(list(player.strategies()))


def test_a_cut_may_lower_the_shed_and_so_the_attacker_may_hold_back():
    game = game_of(BRAESS, attacks=1, hardened=2)
    rows = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]])
    assert game.payoffs(rows[:2], rows)[1].tolist() == [[70, 10, 80], [70, 70, 80]]
    result = stackga.make_solver("exact", method="master").solve(game)
    assert (result.status, result.follower.utility) == ("optimal", 70)
    assert (result.leader.strategy, result.follower.strategy) == ({"2": 1, "3": 1}, {})


@pytest.mark.parametrize(
    "seeds", [range(4), pytest.param(range(4, 40), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_exact_agrees_with_brute_force(seeds, monkeypatch):
    for seed in seeds:
        monkeypatch.setattr(attacker, "_QUICK_STEPS", [2000, -1][seed // 2 % 2])
        monkeypatch.setattr(operator, "_MOST_POOLED", [1000, 1000, 4][seed % 3])
        case, attacks, hardened = random_case(seed), 2 + (seed > 4), seed % 4
        sheds = {cuts: shed_by_scipy(case, cuts) for cuts in subsets(range(8), attacks)}
        worst = {
            defence: max(shed for cuts, shed in sheds.items() if not {*cuts} & {*defence})
            for defence in subsets(range(8), hardened)
        }
        game = game_of(case, attacks=attacks, hardened=hardened)
        result = stackga.make_solver("exact", method="master").solve(game)
        least = pytest.approx(min(worst.values()), abs=1e-5)
        assert (result.status, result.follower.utility) == ("optimal", least), seed
        assert len(result.leader.strategy) == min(len(d) for d in worst if worst[d] == least)
        for cuts, shed in sheds.items():
            row = np.bincount(cuts, minlength=8)[None]
            assert game.payoffs(0 * row, row)[1] == pytest.approx(shed, abs=1e-5), (seed, cuts)


def test_the_best_response_breaks_ties_as_enumeration_does():
    for seed in range(4):
        game = game_of(random_case(seed), attacks=2, hardened=2)
        attacks = every(game.follower)
        for row in game.leader.sample(np.random.default_rng(seed), 4):
            found = game.best_response(row, Stop())
            sheds = game.payoffs(row[None], attacks)[1][0]
            best = ties.choose(attacks, sheds, attacks.sum(axis=1))
            assert found.row.tolist() == attacks[best].tolist()


def test_the_oracles_agree_with_enumeration():
    for seed in range(4):
        game, rng = game_of(random_case(seed), attacks=3, hardened=2), np.random.default_rng(seed)
        defences, attacks = every(game.leader), every(game.follower)
        sheds = game.payoffs(defences, attacks)[1]
        for spread in (0.02, 0.2, 2):
            odds = rng.dirichlet(np.full(len(defences), spread))
            found = game.follower_oracle(defences, odds, Stop())
            paid = odds @ game.payoffs(defences, found.row[None])[1][:, 0]
            assert [found.ceiling, paid] == pytest.approx([(odds @ sheds).max()] * 2)
            odds = rng.dirichlet(np.full(len(attacks), spread))
            found = game.leader_oracle(attacks, odds, Stop())
            paid = game.payoffs(found.row[None], attacks)[0][0] @ odds
            assert [found.ceiling, paid] == pytest.approx([-(sheds @ odds).min()] * 2)
            assert game.leader_oracle(attacks, odds, Stop(work=1)).ceiling >= paid - 1e-9


def test_a_search_that_is_stopped_claims_no_proof():
    game = game_of("ieee39", attacks=5)
    nothing = np.zeros(46, dtype=int)
    late = game.best_response(nothing, Stop(deadline=0))
    assert not late.proven and late.floor < late.leader_utility
    assert not game.follower_oracle(nothing[None], np.ones(1), Stop(deadline=0)).complete
    assert not game_of(BRAESS).best_response(nothing[:3], Stop(deadline=0)).proven


def test_it_conforms():
    check_game(game_of(random_case(1, 4, 5), attacks=2, hardened=1))


def test_threads_and_copies_agree():
    game = game_of(random_case(0), attacks=2)
    rows = every(game.leader)

    def sheds(game):
        return [game.best_response(row, Stop()).follower_utility for row in rows]

    with ThreadPoolExecutor(3) as threads:
        found = list(threads.map(sheds, [game] * 3))
    assert found == [sheds(pickle.loads(pickle.dumps(game)))] * 3


def test_labels_are_rows_of_the_file_even_past_an_open_branch():
    case = case_of([0, 50], {1: 99}, [(1, 2, 0.1, 30), (1, 2, 0.1, 30, 0, 0), (1, 2, 0.1, 30)])
    game = game_of(case, attacks=1, hardened=0, rating_scale=0.5)
    assert game.leader.labels == ("1", "3")
    assert stackga.make_solver("exact").solve(game).follower.utility == 35


def test_a_grid_without_ratings_needs_a_default():
    case = case_of([0, 50], {1: 99}, [(1, 2, 0.1, 0), (1, 2, 0.1, 0)])
    with pytest.raises(stackga.InputError, match=r"no branch ratings.*default_rating"):
        game_of(case)
    for rating, shed in ((0, 0), (30, 20)):
        game = game_of(case, attacks=1, default_rating=rating)
        assert stackga.make_solver("exact").solve(game).follower.utility == shed


@pytest.mark.parametrize(
    ("case", "options", "message"),
    [
        (case_of([0, 50], {1: 99}, [(1, 2, 0.1, -5)]), {}, "rating is negative.*branch 1"),
        (case_of([0, 50], {1: np.nan}, [(1, 2, 0.1, 5)]), {}, "Pmax.*generator 1 at bus 1"),
        (case_of([0, 0], {1: 99}, [(1, 2, 0.1, 5)]), {}, "no load to shed"),
        (BRAESS, {"attacks": -1}, "game.attacks"),
        (BRAESS, {"rating_scale": 0}, "game.rating_scale"),
    ],
)
def test_faults_are_named(case, options, message):
    with pytest.raises(stackga.InputError, match=message):
        game_of(case, **options)


def explained(solver):
    branches = [(1, 2, 0.1, 99), (1, 3, 0.1, 99)]
    game = game_of(case_of([0, 60, 20], {1: 99}, branches), attacks=1, hardened=1)
    result = stackga.make_solver(solver).solve(game)
    result = result.with_details(game.analyse(result, 0))
    return *game.report(result), *game.charts(result)


def test_the_report_and_map_say_what_is_hardened_cut_and_shed():
    section, network, bars = explained("exact")
    assert section.rows == [["Harden", "1", "1-2", "99 MW"], ["Cut", "2", "1-3", "99 MW"]]
    assert section.lines == [
        "The attack sheds 20 MW, 25.0% of the load of 80 MW.",
        "One way to shed it: 20 MW at bus 3.",
        "With nothing hardened, the worst attack sheds 60 MW.",
    ]
    assert (network.leader_edges, network.follower_edges) == ({"1": 1}, {"2": 1})
    assert (network.notes, bars.series["Shed"]) == ({"3": "20 MW"}, [20])


def test_they_show_the_odds_of_a_mixed_defence():
    section, network, bars = explained("double_oracle")
    assert [row[0] for row in section.rows] == ["Harden 75.0%", "Harden 25.0%", "Cut"]
    assert section.lines[0].startswith("The attack sheds 15 MW on average")
    assert network.leader_edges == pytest.approx({"1": 0.75, "2": 0.25})
    assert bars.series["Shed"] == pytest.approx([15])
