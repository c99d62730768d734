import json
from pathlib import Path

import pytest

import stackga
from stackga.output.plots.artifacts import images
from stackga.registry import load
from support.specs import answers
from support.store import artifact, client, logged_runs


@pytest.fixture
def revised(release, monkeypatch):
    """Revises bpega_plus, and gives the revision that the release had."""
    monkeypatch.setattr(load("solver", "bpega_plus"), "revision", 7)
    return {"30ac563": 1, "c6a50e5": 2, "010ace3": 3}[release.name]


def test_every_run_is_listed_and_opens_whole(ids):
    runs = logged_runs()
    studies = {run.info.run_id for run in runs if "mlflow.parentRunId" not in run.data.tags}
    assert len(studies - set(ids.values())) == ("tune" in ids)  # A tuning's test is a run too.
    assert studies >= set(ids.values())
    for run in runs:
        if "stackga.status" in run.data.tags:
            stored = json.loads(artifact(run.info.run_id, "result.json"))
            assert stackga.load(run.info.run_id).to_dict() == stored
    assert [len(stackga.load(ids[name])) for name in ("costs", "seeds", "operators")] == [3, 1, 5]


@pytest.mark.parametrize("name", ["paper", "costs", "operators"])
def test_a_run_is_plotted(ids, command, monkeypatch, name):
    monkeypatch.setattr(
        "stackga.output.plots.artifacts.images", lambda all, *how: images(all[:1], *how)
    )
    (picture,) = command("plot", ids[name], "--format", "svg")[1]["files"]
    assert "<svg" in Path(picture).read_text("utf-8")


@pytest.mark.parametrize("name", ["paper", "costs"])
def test_a_run_is_repeated(ids, study, command, name):
    code, again, _ = command("rerun", ids[name], "--folder", study)
    assert (code, again["differences"]) == (0, [])
    assert not [each for each in again["changes"] if not each["what"].startswith("version.")]


def test_a_revised_solver_is_given_as_the_reason(ids, study, command, revised):
    (path,) = study.glob(f"mlartifacts/{ids['plus']}/artifacts/result.json")
    stored = json.loads(path.read_text())
    stored["leader"]["utility"] -= 1  # Whether today's path ends elsewhere is luck.
    path.write_text(json.dumps(stored))
    code, again, _ = command("rerun", ids["plus"], "--folder", study)
    assert code == 1
    assert {"what": "revision of bpega_plus", "before": revised, "now": 7} in again["changes"]
    assert "bpega_plus has changed since the first run" in again["reasons"][0]


@pytest.mark.parametrize("version", [stackga.__version__, "9.9"])
def test_a_half_finished_sweep_is_resumed(ids, monkeypatch, version):
    monkeypatch.setattr("stackga.running.survey.__version__", version)
    before = list(stackga.load(ids["costs"]))
    sweep = stackga.run("costs.yaml", resume=True)
    assert (sweep.run_id, len(sweep), sweep[:3]) == (ids["costs"], 4, before)
    assert client().get_run(sweep.run_id).info.status == "FINISHED"
    fresh = stackga.run("costs.yaml")
    assert answers(sweep[3:]) == answers(fresh[3:])
    assert [each.leader.strategy for each in sweep] == [each.leader.strategy for each in fresh]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("four.m", "40 15", "40 16"), ("costs.yaml", "generations: 3", "generations: 2")],
)
def test_a_changed_study_is_not_resumed(ids, study, name, old, new):
    (study / name).write_text((study / name).read_text().replace(old, new))
    with pytest.warns(stackga.StackgaWarning, match="Nothing to resume: no earlier sweep"):
        assert stackga.run("costs.yaml", resume=True).run_id != ids["costs"]


def test_revisions_are_never_mixed(ids, revised):
    before = list(stackga.load(ids["seeds"]))
    reason = rf"bpega_plus has changed .*revision {revised}, now 7"
    with pytest.warns(stackga.StackgaWarning, match=reason):
        sweep = stackga.run("seeds.yaml", resume=True)
    assert before[0].run_id not in {each.run_id for each in sweep}
    assert list(stackga.load(ids["seeds"])) == before
    assert stackga.run("seeds.yaml", resume=True).run_id == sweep.run_id


def test_a_comparison_is_resumed_from_its_runs(ids):
    then = json.loads(artifact(ids["operators"], "comparison.json"))
    before = len(logged_runs("comparison"))
    comparison = stackga.compare("operators.yaml", resume=True)
    assert (comparison.run_id, len(logged_runs("comparison"))) == (ids["operators"], before)
    for old, new in zip(then["runs"], comparison.to_dict()["runs"], strict=True):
        assert (old["run_id"], old["regret"]) == (new["run_id"], pytest.approx(new["regret"]))
