"""Runs the examples in the pages on games and plugins."""

import re
import shlex
import sys
from importlib import import_module
from pathlib import Path

import pytest

import stackga

DOCS = Path(__file__).parents[2] / "docs"
# A block that follows "`name`:" is a file to save.
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", ["games", "mixed-strategies", "plugins"])
def test_the_examples_run(page, workdir, no_images, cli, monkeypatch):
    monkeypatch.syspath_prepend(workdir)
    blocks = BLOCK.findall((DOCS / f"{page}.md").read_text(encoding="utf-8"))
    assert len(blocks) >= 3
    for file, _, text in blocks:
        if file:
            Path(file).write_text(text, encoding="utf-8")
    try:
        for language, text in [block[1:] for block in blocks if not block[0]]:
            assert language in ("python", "sh")
            if language == "python":
                exec(text, {})
            for line in text.splitlines() if language == "sh" else ():
                answer = cli(*shlex.split(line.removeprefix("stackga ")))
                assert answer.code == 0, (line, answer.out, answer.err)
    finally:
        for file, _, _ in blocks:
            sys.modules.pop(file.removesuffix(".py"), None)


def test_the_public_names_exist():
    page = (DOCS / "plugins.md").read_text(encoding="utf-8").partition("## Public API")[2]
    rows = re.findall(r"^\| `([\w.]+)` \| (`.*`) \|$", page, re.MULTILINE)
    assert len(rows) > 5
    for module, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(dir(import_module(module)))
    assert all(getattr(stackga, name) for name in stackga.__all__)
