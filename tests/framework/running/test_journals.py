import json
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import stackga
from stackga import InputError, StackgaWarning, make_solver
from support.genetic import Raid
from support.simulators import answer, loss, raid

pytestmark = pytest.mark.usefixtures("workdir", "no_images")
FINGERPRINT = 16

SIMULATOR = """
import os, signal, time
from support.simulators import loss, raid

def pay(guarded, raided):
    time.sleep(0.005)
    with open("calls.txt", "a") as calls:
        print(guarded, raided, file=calls)
    if os.path.exists("doomed") and len(open("calls.txt").readlines()) > 100:
        os.kill(int(open("doomed").read()), signal.SIGKILL)
    return loss(guarded, raided)

def game():
    return raid(pay, sites=8)
"""


@pytest.fixture(autouse=True)
def counter(monkeypatch):
    """In the environment, which no game's identity covers."""
    monkeypatch.setenv("CALLS", "0")
    monkeypatch.setenv("FAILS_AT", "60")


def tick(pairs=1):
    if int(os.environ["CALLS"]) + pairs > int(os.environ["FAILS_AT"]):
        raise OSError("the licence server is down")
    os.environ["CALLS"] = str(int(os.environ["CALLS"]) + pairs)


def fail(game, solver="cbbi"):
    """Runs until the simulator breaks, mends it, and says how many calls had been made."""
    with pytest.raises(OSError, match=r"(?s)Raised by the payoff of.*--resume"):
        stackga.solve(game, solver)
    calls = int(os.environ["CALLS"])
    os.environ.update(CALLS="0", FAILS_AT="100000")
    return calls


def flaky(penalty=0.0, table=None):
    def pay(guarded, raided):
        tick()
        # The fingerprint's few payoffs do not meet this pair.
        rare = guarded[:2].all() and raided[:2].all()
        return loss(guarded, raided) - rare * (penalty + (0 if table is None else table[1]))

    return raid(pay)


def journals():
    return sorted(Path("results/journals").glob("*"))


@pytest.mark.parametrize("noisy", [False, True])
def test_a_simulator_that_raises_costs_no_finished_work(noisy):
    game = (
        raid(lambda a, b, rng: tick() or loss(a, b) + rng.normal(), noisy=True)
        if noisy
        else flaky()
    )
    solver = make_solver("bpega", max_evaluations=200)
    paid = fail(game, solver) - FINGERPRINT
    resumed = stackga.solve(game, solver, resume=True)
    calls = resumed.details["calls"]
    assert (calls["from_journal"], calls["total"]) == (paid, int(os.environ["CALLS"]))
    whole = stackga.solve(game, solver)
    assert answer(resumed) == answer(whole)
    assert calls["total"] == whole.details["calls"]["total"] - paid
    assert not journals()


@pytest.mark.parametrize(
    ("before", "after"),
    [({}, {"penalty": 9.0}), ({"table": np.zeros(2)}, {"table": np.arange(2.0)})],
)
def test_a_journal_never_serves_a_game_that_differs_in_one_payoff(before, after):
    fail(flaky(**before))
    assert flaky(**before).fingerprint() == flaky(**after).fingerprint()
    with pytest.warns(StackgaWarning, match=r"Nothing to resume.*--resume-from"):
        result = stackga.solve(flaky(**after), "cbbi", resume=True)
    assert "from_journal" not in result.details["calls"]


def test_a_named_journal_serves_edited_code_but_not_other_payoffs():
    paid = fail(flaky()) - FINGERPRINT
    (journal,) = journals()
    journal.write_bytes(journal.read_bytes()[:-3])  # As by a kill in mid-record.
    result = stackga.solve(raid(), "cbbi", resume=journal)
    assert result.details["calls"]["from_journal"] == paid - 1
    with pytest.raises(InputError, match="is of another game"):
        stackga.solve(raid(lambda a, b: 2 * loss(a, b)), "cbbi", resume=journal)
    journal.write_bytes(
        journal.read_bytes().replace(b'"format_version": 1', b'"format_version": 2')
    )
    with pytest.raises(InputError, match="has format 2"):
        stackga.solve(raid(), "cbbi", resume=journal)
    journal.write_bytes(b"\xff\0")
    with pytest.raises(InputError, match="is not a journal"):
        stackga.solve(raid(), "cbbi", resume=journal)


class Slow(Raid):
    def payoffs(self, leader_rows, follower_rows):
        tick(pairs := len(leader_rows) * len(follower_rows))
        time.sleep(3e-4 * pairs)
        scale = float(os.environ.get("SCALE", 1))
        return scale * np.array(self.unrecorded(leader_rows, follower_rows))


@pytest.mark.parametrize("is_changed", [False, True])
def test_a_game_without_a_fingerprint_must_repeat_a_few_payoffs(is_changed, monkeypatch):
    paid = fail(Slow(3))
    monkeypatch.setenv("SCALE", "2" if is_changed else "1")
    result = stackga.solve(Slow(3), "cbbi", resume=True) if not is_changed else None
    if is_changed:
        with pytest.warns(StackgaWarning, match="no longer pays"):
            result = stackga.solve(Slow(3), "cbbi", resume=True)
    assert result.details["calls"].get("from_journal") == (None if is_changed else paid)
    assert result.leader == make_solver("cbbi").solve(Slow(3)).leader


def test_a_folder_that_cannot_be_written_costs_only_the_journal():
    Path("results").write_text("a file in the way")
    with pytest.warns(StackgaWarning, match="Cannot write the journal"):
        assert stackga.solve(raid(), "cbbi").status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_that_is_killed_resumes(cli, workers):
    Path("sim.py").write_text(SIMULATOR)
    solver = {"name": "bpega", "max_evaluations": 250, "audit": False, "workers": workers}
    Path("spec.json").write_text(json.dumps({"game": "sim.py:game", "solver": solver}))
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-m", "stackga", "run", "spec.json"], env=environment
    ) as run:
        Path("doomed").write_text(str(run.pid))
    assert run.returncode == -9
    Path("doomed").unlink()
    resumed = cli("run", "spec.json", "--resume", "--json").json
    both = Counter(Path("calls.txt").read_text().splitlines())
    Path("calls.txt").unlink()
    whole = cli("run", "spec.json", "--json", "--workers", 1).json
    once = Counter(Path("calls.txt").read_text().splitlines())
    # Beside the fingerprint, only what was under way at the kill is paid for again.
    checks = 2 * resumed["details"]["calls"].get("cross_check", 0)  # In each attempt.
    assert set(both) == set(once) and (both - once).total() <= FINGERPRINT + 2 * workers + checks
    assert all(resumed[key] == whole[key] for key in ("leader", "follower", "evaluations"))
