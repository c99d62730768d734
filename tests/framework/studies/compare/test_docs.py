"""Runs the tutorial, its notebook and the page on comparisons."""

import html
import json
import re
from pathlib import Path

import pytest

import stackga
from stackga.studies.compare.plan.suites import SHIPPED
from support.pages import DOCS, blocks_of, follow_page
from support.store import artifact, logged_runs

NOTEBOOK = DOCS / "tutorial.ipynb"


def words(text):
    """Without the figures, which follow the libraries' random streams."""
    return " ".join(re.findall(r"[A-Za-z]{2,}", text))


@pytest.fixture
def short_suite(workdir, monkeypatch):
    """In place of the quick suite, two of its games and a tenth of its budget."""
    games = list({each.family: dict(each) for each in stackga.suite("quick")}.values())[-2:]
    Path("quick.json").write_text(json.dumps({"evaluations": 200, "games": games}))
    monkeypatch.setitem(SHIPPED, "quick", workdir / "quick.json")
    monkeypatch.setattr("stackga.studies.compare.plan.planning._RUNS_ON_A_SUITE", 1)
    monkeypatch.setattr("stackga.studies.compare.plan.planning._FEWEST_SEEDS", 1)
    monkeypatch.setattr("stackga.studies.benchmark.all_cores", lambda: 1)


@pytest.mark.filterwarnings("ignore:.*cannot tell operators")
def test_the_notebooks_code_runs(short_suite, no_images):
    names = {}
    for cell in json.loads(NOTEBOOK.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert [row["variant"] for row in names["result"].verdicts] == ["respectful", "placebo"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*cannot tell operators")
def test_the_tutorial_and_its_notebook(workdir, short_suite, cli):
    """The page's verdict is one of the controls of experiments/benchmarks/lab.py."""
    import nbclient
    import nbformat

    report = follow_page("tutorial", cli)[0]
    (shown,) = (text for _, language, text in blocks_of("tutorial") if language == "text")
    headings = re.findall(r"^(.+)\n(.+)\n +─", shown, re.MULTILINE)
    assert len(headings) == 4
    assert all(words(" ".join(lines)) in words(report) for lines in headings)
    (run,) = logged_runs("benchmark")
    assert artifact(run.info.run_id, "code/mine.py") == Path("mine.py").read_text()
    saved = {path.name for path in Path("results").glob("*/*")}
    assert saved >= {"verdicts.tex", "families.tex", "runs.csv", "ranks.png", "convergence.pdf"}

    short = 'benchmark(respectful, suite="quick.json", seeds=1)'
    text = NOTEBOOK.read_text("utf-8").replace("benchmark(respectful)", json.dumps(short)[1:-1])
    notebook = nbclient.execute(nbformat.reads(text, 4), cwd=str(workdir), timeout=None)
    outputs = [each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", ())]
    shown = html.unescape(next(each["text/html"] for each in outputs if each))
    assert report.splitlines()[0] in shown
    assert sum("image/png" in each for each in outputs) == 2


@pytest.mark.slow
def test_the_study(workdir, cli):
    (report,) = follow_page("compare", cli)
    assert "3 variants on 2 games and 10 seeds" in report
    assert len(logged_runs("cell")) == 2 * (1 + 3 * 10)
