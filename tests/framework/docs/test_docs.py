"""Runs the examples in the docs, and follows their links."""

import re

import pytest

from support.pages import DOCS, blocks_of, follow_page
from support.store import logged_runs

PAGES = [*DOCS.glob("*.md"), *DOCS.parent.glob("*.md")]
WITH_EXAMPLES = """
    bpega-mixed bpega-plus double-oracle games genetic-solvers mixed-strategies operators players
    plots plugins python simulators solvers specs sweeps tracking voltage-game
"""
IN_PYTHON = ("players", "python")


@pytest.mark.parametrize("page", WITH_EXAMPLES.split())
def test_the_examples_run(page, workdir, no_images, cli, monkeypatch):
    monkeypatch.syspath_prepend(workdir)
    assert follow_page(page, cli) or page in IN_PYTHON
    assert logged_runs() or page == "players"  # It solves without logging.


@pytest.mark.slow
def test_the_grid_tutorial_prints_what_it_shows(workdir, cli):
    inspected, report, plotted = follow_page("example-grid", cli)
    (shown,) = [text for _, language, text in blocks_of("example-grid") if language == "text"]
    assert set(shown.splitlines()) <= set(report.splitlines())
    assert "3.0220" in inspected
    assert "pv_curves.pdf" in plotted


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    for page in PAGES:
        links = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
        for file, anchor in links:
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)


def test_the_index_lists_every_page():
    listed = re.findall(r"^- \[.*?\]\((.*?)\)", (DOCS / "index.md").read_text("utf-8"), re.M)
    assert sorted([*listed, "index.md"]) == sorted(page.name for page in DOCS.glob("*.md"))
