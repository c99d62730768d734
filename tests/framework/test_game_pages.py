"""Runs the examples on the pages about single games."""

import pytest

from support.pages import follow_page


@pytest.mark.parametrize("page", ["abilities", "line-hardening", "path-interdiction"])
def test_the_examples_end_in_proofs(page, workdir, no_images, cli, monkeypatch):
    monkeypatch.syspath_prepend(workdir)
    assert {"Proven optimal" in printed for printed in follow_page(page, cli)} == {True}
