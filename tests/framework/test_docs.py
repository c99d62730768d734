"""Runs the examples in the docs, and follows their links."""

import re
from importlib import import_module

import pytest

import stackga
from support.pages import DOCS, follow_page
from support.store import logged_runs

PAGES = [*DOCS.glob("*.md"), *DOCS.parent.glob("*.md")]
WITH_EXAMPLES = "commands games mixed-strategies plugins solvers specs sweeps tracking voltage-game"


@pytest.mark.parametrize("page", WITH_EXAMPLES.split())
def test_the_examples_run(page, workdir, no_images, cli, monkeypatch):
    monkeypatch.syspath_prepend(workdir)
    follow_page(page, cli)
    assert logged_runs()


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


def test_the_readme_lists_every_page():
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in DOCS.glob("*.md") if f"(docs/{page.name})" not in readme] == []


def test_the_public_names_exist():
    page = (DOCS / "plugins.md").read_text(encoding="utf-8").partition("## Public API")[2]
    rows = re.findall(r"^\| `([\w.]+)` \| (`.*`) \|$", page, re.MULTILINE)
    assert len(rows) > 5
    for module, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(dir(import_module(module)))
    assert all(getattr(stackga, name) for name in stackga.__all__)
