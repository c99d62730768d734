"""Runs the examples in the pages on games and plugins."""

import re
from importlib import import_module

import pytest

import stackga
from support.pages import DOCS, follow_page


@pytest.mark.parametrize("page", ["games", "mixed-strategies", "plugins"])
def test_the_examples_run(page, workdir, no_images, cli, monkeypatch):
    monkeypatch.syspath_prepend(workdir)
    assert follow_page(page, cli)


def test_the_public_names_exist():
    page = (DOCS / "plugins.md").read_text(encoding="utf-8").partition("## Public API")[2]
    rows = re.findall(r"^\| `([\w.]+)` \| (`.*`) \|$", page, re.MULTILINE)
    assert len(rows) > 5
    for module, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(dir(import_module(module)))
    assert all(getattr(stackga, name) for name in stackga.__all__)
