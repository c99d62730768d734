"""What c6a50e5 was the first to store: benchmarks, tunings, and its new games and solvers."""

import json
from pathlib import Path

import pytest

import stackga
from stackga.output.plots.artifacts import images
from support.released import assert_same_answer, assert_solved_and_explained
from support.store import artifact

GAMES = "bilinear cbsg_ac line_hardening path_interdiction random_interdiction sensors"


@pytest.fixture(scope="module", params=["c6a50e5", pytest.param("010ace3", marks=pytest.mark.slow)])
def release(request):
    return Path(__file__).parent / request.param


def assert_holds(now, then, where=""):
    """Everything in ``then`` is in ``now``, which may have more keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where}.{key}"
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for place, (new, old) in enumerate(zip(now, then, strict=True)):
            assert_holds(new, old, f"{where}.{place}")
    else:
        assert now == then, where


def test_a_benchmark_opens_whole_with_the_verdict_that_it_had(ids, tmp_path):
    then = json.loads(artifact(ids["benchmark"], "comparison.json"))
    comparison = stackga.load(ids["benchmark"])
    assert_holds(comparison.to_dict(), then)
    assert comparison.verdict == then["verdict"]
    assert then["verdict"] in comparison.headline
    assert "transfer" in comparison._repr_html_()


def test_a_benchmark_is_plotted(ids, command, monkeypatch):
    monkeypatch.setattr(
        "stackga.output.plots.artifacts.images", lambda all, *how: images(all[:1], *how)
    )
    (picture,) = command("plot", ids["benchmark"], "--format", "svg")[1]["files"]
    assert "<svg" in Path(picture).read_text("utf-8")


def test_a_tuning_is_extended_from_its_trials(ids, study):
    then = json.loads(artifact(ids["tune"], "tuning.json"))
    spec = study / "tune.yaml"
    spec.write_text(spec.read_text().replace("trials: 3", "trials: 4"))
    tuning = stackga.tune(spec, resume=True)
    assert (tuning.run_id, len(tuning.trials)) == (ids["tune"], 4)
    assert_holds(tuning.to_dict()["trials"][:3], then["trials"])


def test_a_pickled_benchmark_and_tuning(unpickled):
    benchmark, tuning = unpickled("benchmark")[0], unpickled("tuning")[0]
    variants = [row["variant"] for row in benchmark.to_dict()["summary"]]
    assert variants == ["stock", "nudge", "transfer", "placebo"]
    assert benchmark.verdict in benchmark._repr_html_()
    assert [trial.number for trial in tuning.trials] == [0, 1, 2]
    assert tuning.verdict in tuning._repr_html_()


@pytest.mark.parametrize("state", ["", "_solved"])
@pytest.mark.parametrize("name", GAMES.split())
def test_a_game_is_solved_and_explained(unpickled, name, state):
    assert_solved_and_explained(*unpickled(f"games/{name}{state}"))


@pytest.mark.parametrize("name", ["bpega_archive", "nested_ga", "pdcoea", "random_search"])
def test_a_heuristic_takes_the_same_path(unpickled, name):
    solver, then = unpickled(f"solvers/{name}")
    assert_same_answer(solver.solve(unpickled("games/cbsg")[0]), then)


def test_double_oracle_finds_the_same_value(unpickled):
    solver, then = unpickled("solvers/double_oracle")
    result = solver.solve(unpickled("games/cbsg")[0])
    assert result.status == then["status"]
    assert result.leader.utility == pytest.approx(then["leader"]["utility"], abs=1e-6)
