"""Runs the examples on the pages about single games."""

import re

import pytest

from stackga.running.discovery import registry
from stackga.running.spec.examples import examples
from support.pages import DOCS, follow_page


@pytest.mark.parametrize(
    "page", ["abilities", "line-hardening", "path-interdiction", "patrol", "security"]
)
def test_the_examples_end_in_proofs(page, workdir, no_images, cli, monkeypatch):
    monkeypatch.syspath_prepend(workdir)
    reports = [printed for printed in follow_page(page, cli) if "The roster is in" not in printed]
    assert {"Proven optimal" in printed for printed in reports} == {True}


@pytest.mark.slow
def test_the_patrol_tutorial_gives_its_figures(workdir, cli):
    pure, mixed, _, _, two_guards = follow_page("example-patrol", cli)
    assert "expects -7," in pure
    assert "expects -1.96" in mixed
    assert "expects 0.34667" in two_guards


def test_the_tables_of_games_name_every_game_and_example():
    tables = (DOCS / "games.md").read_text("utf-8").split("\n## ")[0]
    assert {*registry.installed("game"), *examples()} <= set(re.findall(r"`(\w+)`", tables))
