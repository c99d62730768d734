"""Each variant's nested MLflow run."""

from pathlib import Path

import pytest

import stackga
from stackga.output.tracking.views import STUDIES_FILTER
from stackga.studies.compare.present.variant_runs import VariantRuns
from support.ones import OPERATORS, ones
from support.store import client, logged_runs

pytestmark = pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")

SUITE = [{**game, "family": family} for game, family in zip(ones(30, 31), "ab", strict=True)]
SETTINGS = {"suite": SUITE, "seeds": 4, "evaluations": 200, "workers": 1}


@pytest.fixture(autouse=True)
def own_code(workdir, no_images, monkeypatch):
    Path("own.py").write_text(OPERATORS)
    monkeypatch.setenv("STACKGA_CACHE_DIR", str(workdir / "cache"))
    monkeypatch.setattr("stackga.studies.compare.present.variant_runs._FLUSH_SECONDS", 0)


def variants():
    return {run.info.run_name: run for run in logged_runs("variant")}


def curves(run):
    history = client().get_metric_history
    return {
        name: sorted((point.step, point.value) for point in history(run.info.run_id, name))
        for name in run.data.metrics
    }


def test_variants_share_their_metrics_and_each_has_its_verdict(cli):
    found = stackga.benchmark("own.py:rise", "own.py:fall", **SETTINGS)
    (parent,), runs = logged_runs("benchmark"), variants()
    assert parent.data.tags["stackga.verdict"] == "rise (better); fall (undecided)"
    listed = client().search_runs([parent.info.experiment_id], STUDIES_FILTER)
    verdicts = {run.info.run_name: run.data.tags["stackga.verdict"] for run in listed}
    assert [verdicts[name] for name in ("stock", "rise")] == ["baseline", "better"]
    assert runs["fall"].data.tags["mlflow.note.content"].startswith("It is undecided whether fall")
    for row in found.summary:
        run = runs[row["variant"]]
        assert (run.info.status, run.data.tags["mlflow.parentRunId"]) == ("FINISHED", found.run_id)
        own = curves(run)
        for name in ("curves/regret", "so_far/mean_regret", "mean_regret"):
            assert own[name][-1][1] == pytest.approx(row["mean_regret"])
        assert len(own["regret_by_family/b"]) > 1
    for row in found.verdicts:
        so_far = runs[row["variant"]].data.metrics["so_far/win_chance"]
        assert so_far == pytest.approx(row["win_chance"])

    for command in ("plot", "rerun"):
        answer = cli(command, runs["rise"].info.run_id)
        assert answer.code == 2 and found.run_id in answer.err
    with pytest.raises(stackga.InputError, match=found.run_id):
        stackga.load(runs["rise"].info.run_id)


def test_curves_fill_in_and_a_resumed_benchmark_repeats_nothing(monkeypatch):
    on_run = VariantRuns.on_run

    def stopped_in_the_second_game(self, slot, run):
        on_run(self, slot, run)
        if (slot.game, slot.seed, slot.variant) == (1, 1, "placebo"):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(VariantRuns, "on_run", stopped_in_the_second_game)
        stackga.benchmark("own.py:rise", **SETTINGS)
    stopped = variants()["rise"]
    before = curves(stopped)
    assert (stopped.info.status, len(before["so_far/mean_regret"])) == ("KILLED", 6)
    assert [name for name in before if "family" in name] == ["regret_by_family/a"]

    stackga.benchmark("own.py:rise", **SETTINGS)
    assert [run.info.status for run in logged_runs()] == ["FINISHED"] * 4
    assert variants()["rise"].info.run_id == stopped.info.run_id
    after = curves(variants()["rise"])
    assert [step for step, _ in after["so_far/mean_regret"]] == list(range(1, 9))
    assert after["regret_by_family/a"] == before["regret_by_family/a"]


def test_curves_that_left_out_failed_runs_are_replaced(monkeypatch):
    flaky = "\ndef flaky(individual):\n    assert len(individual) != 31 or Path('ok').exists()\n"
    code = f"from pathlib import Path\n{OPERATORS}{flaky}    return rise(individual)\n"
    Path("own.py").write_text(code)
    section = {"suite": SUITE, "seeds": 2, "evaluations": 200, "nested_runs": True}
    spec = {"compare": section | {"variants": {"stock": {}, "mine": {"mutation": "own.py:flaky"}}}}
    assert stackga.compare(spec).failures
    Path("ok").touch()
    for _ in range(2):
        found = stackga.compare(spec, resume=True)
        assert len(logged_runs("variant")) == 2
        own = curves(variants()["mine"])
        assert (own["runs"], len(dict(own["curves/regret"]))) == (
            [(0, 4)],
            len(own["curves/regret"]),
        )
        assert own["curves/regret"][-1][1] == pytest.approx(found.summary[1]["mean_regret"])
