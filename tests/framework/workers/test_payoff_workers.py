import os
import subprocess
import sys
import threading

import numpy as np
import psutil
import pytest

from stackga import InputError, make_game, make_solver
from stackga.core.basics.errors import WorkerError
from support.genetic import Raid
from support.simulators import answer, loss, noisy_raid, raid

PAIR = r"\[0, 0, 0, 0, 1, 1\] against \[0, 1, 0, 0, 0, 1\]"


def is_the_pair(guarded, raided):
    return [*guarded, *raided] == [0, 0, 0, 0, 1, 1, 0, 1, 0, 0, 0, 1]


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
@pytest.mark.parametrize(
    ("name", "game"),
    [
        ("bpega", lambda: raid(lambda a, b: loss(a, b))),
        ("bpega_plus", noisy_raid),
        *(
            pytest.param(*each, marks=pytest.mark.slow)
            for each in [
                ("bpega_archive", lambda: Raid(spite=True)),
                ("bpega_plus", Raid),
                ("bpega_mixed", raid),
                ("pdcoea", raid),
                ("cbbi", noisy_raid),
                ("auto", raid),
            ]
        ),
    ],
)
def test_workers_change_no_answer_and_none_is_left_behind(name, game):
    options = {} if name in ("cbbi", "auto") else {"max_evaluations": 300}
    before = psutil.Process().children()
    alone, shared = (make_solver(name, workers=n, **options).solve(game(), 3) for n in (1, 2))
    assert answer(shared) == answer(alone)
    calls = dict(shared.details["calls"])
    calls["total"] -= calls.pop("cross_check")
    assert calls == alone.details["calls"]
    assert set(psutil.Process().children()) <= set(before)


@pytest.mark.slow
def test_a_script_needs_no_main_guard_and_its_workers_do_the_work(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os, time, stackga\n"
        "def pay(a, b):\n"
        "    time.sleep(0.02)\n"
        "    os.write(2, b'%d ' % os.getpid())\n"
        "    return a[0] - b[0], b[0]\n"
        "side = stackga.ChoicePlayer(range(8))\n"
        "game = stackga.FunctionGame(pay, side, side)\n"
        "result = stackga.make_solver('cbbi', workers=2).solve(game)\n"
        "print(os.getpid(), result.status, result.details['calls']['cross_check'])\n"
    )
    ran = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    parent, status, checks = ran.stdout.split()
    assert status == "optimal"
    callers = ran.stderr.split()
    assert len(set(callers) - {parent}) == 2
    assert callers.count(parent) == int(checks) < 10


@pytest.mark.slow
def test_a_game_file_may_cache_and_import_its_neighbours(tmp_path):
    (tmp_path / "beside_the_game.py").write_text("def pay(a, b):\n    return a[0] * b[0]\n")
    (tmp_path / "imported_late.py").write_text("SCALE = 2\n")
    (tmp_path / "own.py").write_text(
        "import functools, stackga, beside_the_game\n"
        "@functools.cache\n"
        "def scale():\n"
        "    import imported_late\n"
        "    return imported_late.SCALE\n"
        "def pay(a, b):\n"
        "    return scale() * beside_the_game.pay(a, b)\n"
        "def game():\n"
        "    side = stackga.ChoicePlayer(range(3))\n"
        "    return stackga.FunctionGame(pay, side, side, zero_sum=True)\n"
    )
    game = make_game(f"{tmp_path / 'own.py'}:game")
    assert make_solver("cbbi", workers=2).solve(game).status == "optimal"


@pytest.mark.parametrize("workers", [1, 2])
def test_an_error_keeps_its_class_and_names_the_pair(workers):
    game = raid(lambda a, b: 1 / 0 if is_the_pair(a, b) else 0.0)
    with pytest.raises(ZeroDivisionError) as caught:
        make_solver("cbbi", workers=workers).solve(game)
    caught.match(PAIR)
    assert "leader {'4': 1.0, '5': 1.0}" in str(caught.value)


def test_a_game_that_takes_batches_is_asked_until_the_pair_is_found():
    class Fragile(Raid):
        def payoffs(self, leader_rows, follower_rows):
            if any(is_the_pair(a, b) for a in leader_rows for b in follower_rows):
                raise KeyError("bus")
            return self.unrecorded(leader_rows, follower_rows)

    with pytest.raises(KeyError, match=PAIR) as caught:
        make_solver("cbbi").solve(Fragile(6, levels=2, unit_cost=0.3))
    assert caught.value.args == ("bus",)


@pytest.mark.slow
def test_a_worker_that_dies_names_the_pair():
    game = raid(lambda a, b: os._exit(7) if is_the_pair(a, b) else 0.0)
    with pytest.raises(WorkerError, match=f"exit code 7, on the payoff of {PAIR}"):
        make_solver("cbbi", workers=2).solve(game)


def test_a_game_that_cannot_be_sent_is_bad_input():
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"solver.workers: this game cannot be sent"):
        make_solver("cbbi", workers=2).solve(raid(lambda a, b: float(lock.locked())))


@pytest.mark.slow
def test_a_payoff_that_a_worker_sampled_is_no_proof():
    class Sampling(Raid):
        estimates = 0

        def payoffs(self, leader_rows, follower_rows):
            self.estimates += len(leader_rows) * len(follower_rows)
            return self.unrecorded(leader_rows, follower_rows)

        def payoff_error(self, leader_row, follower_row):
            return 0.1

    result = make_solver("cbbi", workers=2).solve(Sampling(3))
    assert result.status == "heuristic"
    assert result.details["estimated_payoffs"]["count"] == result.evaluations


@pytest.mark.slow
def test_dask_gives_the_same_answer():
    from distributed import LocalCluster

    pages = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    options, game = {"max_evaluations": 120, "audit": False}, noisy_raid()
    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", **pages) as cluster:
        shared = make_solver("bpega", workers=cluster.scheduler_address, **options)
        assert answer(shared.solve(game)) == answer(make_solver("bpega", **options).solve(game))
        with pytest.raises(np.linalg.LinAlgError, match="Singular matrix\nRaised by the payoff of"):
            shared.solve(raid(lambda a, b: np.linalg.inv([[0]])))
