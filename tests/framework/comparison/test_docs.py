"""Runs the commands of the tutorial and of the page on comparisons."""

import re
from pathlib import Path

import pytest

from support.pages import blocks_of, follow_page
from support.store import artifact, logged_runs


def words(text):
    """Without the figures, which follow the libraries' random streams."""
    return " ".join(re.findall(r"[A-Za-z]{2,}", text))


def test_the_tutorial(workdir, cli):
    report = follow_page("tutorial", cli)[0]
    (shown,) = (text for _, language, text in blocks_of("tutorial") if language == "text")
    assert report.startswith(shown.splitlines()[0])
    assert all(words(line) in words(report) for line in shown.splitlines()[:-1])
    (parent,) = logged_runs("comparison")
    assert len(logged_runs("cell")) == 1 + 2 * 20
    assert artifact(parent.info.run_id, "code/shift.py") == Path("shift.py").read_text()
    saved = {path.name for path in Path("results").glob("*/*")}
    assert saved >= {"summary.tex", "tests.tex", "runs.csv", "ecdf.png", "convergence.pdf"}


@pytest.mark.slow
def test_the_study(workdir, cli):
    (report,) = follow_page("compare", cli)
    assert "3 variants on 2 games and 10 seeds" in report
    assert len(logged_runs("cell")) == 2 * (1 + 3 * 10)
