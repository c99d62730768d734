import importlib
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
from stackga.output.terminal.verdict import headline
from support.genetic import Raid
from support.scripts import run_script, write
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


STUDY = """
import json, os, sys, warnings
import networkx as nx, pandas as pd, scipy.sparse
import stackga
import model

EDIT = os.environ["EDIT"]

def loss(name):
    return 100.0 * (EDIT == name)

def crash(guard, raid):
    if os.environ["CRASH"] and guard[0] == raid[0] == 19:
        raise RuntimeError("licence lost")

GRAPH = nx.DiGraph([(7, 4, {"loss": loss("graph")})])
SERIES = pd.Series([loss("series")], index=["x"])
SPARSE = scipy.sparse.csr_array([[1.0 + loss("sparse")]])
MODE, IS_WET = "wet" if EDIT == "text" else "dry", EDIT == "truth"
SITES = set("ab" if EDIT == "set" else "a") | set("cdefg")
AT_IMPORT = float(open("at_import.txt").read())
model.Costs.flood = loss("class")
del EDIT, loss

def simulate(guard, raid):
    import late
    crash(guard, raid)
    with open("calls.log", "a") as log:
        print(guard, raid, file=log)
    extra = 0.0
    if (guard[0], raid[0]) == (7, 4):  # No fingerprint meets this pair.
        extra = GRAPH[7][4]["loss"] + SERIES["x"] + SPARSE[0, 0] - 1 + AT_IMPORT + model.f()
        extra += 100 * ((MODE == "wet") + IS_WET + ("b" in SITES)) + late.LOSS
        extra += float(open("in_a_payoff.txt").read()) + float(os.environ["OUT_OF_REACH"])
    return -float(abs(guard[0] - 7) + raid[0] % 3 + extra)

player = stackga.ChoicePlayer([f"s{i}" for i in range(20)])
game = stackga.FunctionGame(simulate, player, player, zero_sum=True)
"""
MODEL = "class Costs:\n    flood = 0.0\ndef f():\n    return Costs.flood + 0\n"
FILE_EDITS = {
    "module": ("model.py", MODEL.replace("+ 0", "+ 100"), "the code of f"),
    "late import": ("late.py", "LOSS = 100.0", "late"),
    "file read at import": ("at_import.txt", "100", "AT_IMPORT"),
    "file read in a payoff": ("in_a_payoff.txt", "100", "in_a_payoff.txt has changed"),
}
VALUE_EDITS = {
    "graph": "GRAPH",
    "series": "SERIES",
    "sparse": "SPARSE",
    "text": "MODE",
    "truth": "IS_WET",
    "set": "SITES",
    "class": "Costs.flood",
}


@pytest.fixture
def study(workdir, monkeypatch):
    """Gives a function that builds the game anew, as another process would."""
    files = {"study.py": STUDY, "model.py": MODEL, "late.py": "LOSS = 0.0"}
    write(files | {"at_import.txt": "0", "in_a_payoff.txt": "0"})
    monkeypatch.syspath_prepend(workdir)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in ("study", "model", "late"):
            sys.modules.pop(name, None)

    def game(edit="", crash="", out_of_reach="0"):
        for name, value in {"EDIT": edit, "CRASH": crash, "OUT_OF_REACH": out_of_reach}.items():
            monkeypatch.setenv(name, value)
        forget()
        return importlib.import_module("study").game

    yield game
    forget()


def crash(study):
    with pytest.raises(RuntimeError, match="licence lost"):
        stackga.solve(study(crash="yes"), "cbbi")


@pytest.mark.parametrize("edit", [*FILE_EDITS, *VALUE_EDITS])
def test_any_edit_within_reach_starts_the_run_afresh(study, edit):
    crash(study)
    name, text, culprit = FILE_EDITS.get(edit, ("other.txt", "", VALUE_EDITS.get(edit)))
    Path(name).write_text(text)
    with pytest.warns(StackgaWarning) as caught:
        result = stackga.solve(study(edit), "cbbi", resume=True)
    assert culprit in " ".join(str(each.message) for each in caught)
    assert (result.status, result.leader.utility) == ("optimal", -3)
    assert "from_journal" not in result.details["calls"]


def test_without_an_edit_it_resumes_and_says_what_the_proof_rests_on(study):
    crash(study)
    Path("model.py").write_text(f"# A comment changes nothing.\n{MODEL}")
    result = stackga.solve(study(), "cbbi", resume=True)
    assert (result.leader.utility, result.details["calls"]["from_journal"]) == (-2, 399)
    assert "That proof rests on the journal: 399 payoffs" in result._repr_html_()
    assert "rests on the journal" in headline(result)


@pytest.mark.slow
def test_another_process_with_another_order_of_sets_resumes(study):
    ending = (
        "result = stackga.solve(game, 'cbbi', resume=True)\nprint(json.dumps(result.to_dict()))"
    )
    write({"study.py": STUDY + ending})
    usual = {"EDIT": "set", "OUT_OF_REACH": "0"}
    run_script("study.py", fails=True, CRASH="yes", PYTHONHASHSEED="1", **usual)
    result = run_script("study.py", CRASH="", PYTHONHASHSEED="2", **usual)[0]
    assert result["details"]["calls"]["from_journal"] == 399


def test_a_payoff_that_contradicts_the_journal_is_not_blamed_on_noise(study):
    crash(study)
    with pytest.warns(StackgaWarning, match=r"no longer pays.*\[7\] against \[4\]") as caught:
        result = stackga.solve(study(out_of_reach="100"), "cbbi", resume=journals()[0])
    assert "nois" not in " ".join(str(each.message) for each in caught)
    assert (result.status, result.leader.utility) == ("optimal", -3)


def test_the_check_of_a_proof_finds_a_contradiction_that_nothing_else_shows(monkeypatch):
    def pay(guarded, raided):
        tick()
        is_the_answer = guarded[4:].all() and raided[2:4].all()
        return loss(guarded, raided) - is_the_answer * float(os.environ.get("SCALE", 0))

    monkeypatch.setenv("FAILS_AT", "490")
    fail(raid(pay))
    monkeypatch.setenv("SCALE", "9")
    with pytest.warns(StackgaWarning, match="no longer pays what its journal says"):
        result = stackga.solve(raid(pay), "cbbi", resume=True)
    assert result.details["calls"]["total"] == int(os.environ["CALLS"])
    assert (result.status, result.leader) == (
        "optimal",
        make_solver("cbbi").solve(raid(pay)).leader,
    )
    assert not journals()


def test_a_sweep_is_not_resumed_after_such_an_edit(study):
    def sweep(edit, resume):
        spec = {"game": study(edit), "solver": "cbbi", "sweep": {"seed": [0]}}
        return stackga.run(spec, resume=resume)

    first = sweep("", False)
    assert sweep("", True).run_id == first.run_id
    with pytest.warns(StackgaWarning, match=f"GRAPH.*--resume-from {first.run_id}"):
        assert sweep("graph", True)[0].leader.utility == -3
    assert sweep("series", first.run_id).run_id == first.run_id
