"""A budget that holds, by a counter within the user's function."""

import time

import pytest

import stackga
from stackga import InputError, StackgaWarning, make_solver
from stackga.output.terminal.verdict import verdict
from stackga.solving import audit_limit
from support.simulators import Counted, answer, loss, raid

HEURISTICS = ["bpega", "bpega_archive", "bpega_plus", "nested_ga", "pdcoea", "random_search"]
WIDE = {"sites": 14, "picks": (2, 4)}  # 1,471 responses.


@pytest.mark.parametrize("name", HEURISTICS)
def test_without_an_audit_the_budget_is_every_call(name):
    result = make_solver(name, max_evaluations=100, audit=False).solve(raid(f := Counted(), **WIDE))
    assert len(f.pairs) == result.evaluations == result.details["calls"]["total"] <= 100
    assert (result.details["audit"]["state"], result.bounds) == ("none", (None, None))


@pytest.mark.parametrize("name", HEURISTICS)
@pytest.mark.parametrize("cap", [1, 150])
def test_a_capped_audit_keeps_to_its_cap_and_proves_nothing(name, cap):
    game = raid(f := Counted(), **WIDE)
    with pytest.warns(StackgaWarning, match=r"cut short.*solver.audit"):
        result = make_solver(name, max_evaluations=40, audit=cap).solve(game)
    audit = result.details["audit"]
    assert (
        len(f.pairs)
        == result.details["calls"]["total"]
        == result.evaluations + audit["evaluations"]
    )
    assert audit["evaluations"] <= cap
    assert (audit["state"], result.bounds) == ("none", (None, None))
    rows = game.leader.row(result.leader.strategy), game.follower.row(result.follower.strategy)
    assert result.leader.utility == loss(*rows)
    assert audit["follower_gain"] > 0 or cap == 1


def test_a_cap_that_suffices_gives_the_whole_audit_and_the_report_has_every_call():
    whole = make_solver("bpega", max_evaluations=100).solve(raid(f := Counted(), **WIDE))
    assert whole.details["audit"]["state"] == "proven"
    assert f"{len(f.pairs):,} calls to the game in all" in " ".join(verdict(whole).lines)
    cap = whole.details["audit"]["evaluations"]
    assert answer(
        make_solver("bpega", max_evaluations=100, audit=cap).solve(raid(**WIDE))
    ) == answer(whole)


def test_a_slow_audit_is_cut_unless_a_number_allows_it(monkeypatch):
    monkeypatch.setattr(audit_limit, "AUDIT_SECONDS", 0.1)
    game = raid(f := Counted(lambda calls: time.sleep(2e-4)), sites=12, picks=(2, 4))
    with pytest.warns(StackgaWarning, match=r"over a minute.*solver.audit"):
        result = make_solver("bpega", max_evaluations=30).solve(game)
    assert len(f.pairs) <= 60 and result.bounds == (None, None)
    result = make_solver("bpega", max_evaluations=30, audit=10**6).solve(game)
    assert result.details["audit"]["state"] == "proven"


def test_an_audit_that_turns_slow_ends_with_the_best_that_it_met(monkeypatch):
    monkeypatch.setattr(audit_limit, "AUDIT_SECONDS", 0.3)
    monkeypatch.setattr(audit_limit, "allowance", lambda setting, pairs, *_: pairs)
    game = raid(f := Counted(lambda calls: time.sleep(1e-3 * (calls > 30))), **WIDE)
    with pytest.warns(StackgaWarning, match="cut short after a minute"):
        result = make_solver("bpega", max_evaluations=30).solve(game)
    assert len(f.pairs) == result.details["calls"]["total"]
    assert result.details["audit"]["follower_gain"] >= 0 and result.bounds == (None, None)


@pytest.mark.parametrize("name", ["auto", "cbbi", "exact", "sse", "double_oracle", "bpega_mixed"])
def test_every_solver_totals_its_calls(name):
    result = make_solver(name).solve(raid(f := Counted(), sites=4))
    assert result.details["calls"]["total"] == len(f.pairs)


def test_a_logged_run_counts_its_fingerprint_too(workdir, no_images):
    result = stackga.solve(raid(f := Counted()), "cbbi")
    assert result.details["calls"] == {"total": len(f.pairs), "noise_check": 16, "fingerprint": 16}
    assert not (workdir / "results").exists()


@pytest.mark.parametrize(
    "options", [{"audit": -1}, {"audit": 1.5}, {"audit": "all"}, {"workers": 0}, {"workers": True}]
)
def test_bad_settings_name_their_key(options):
    with pytest.raises(InputError, match=f"solver.{next(iter(options))}: "):
        make_solver("bpega", **options)
