"""The page on the architecture names what is really there."""

import ast
import re

from support.pages import DOCS
from support.source import ROOT

PAGE = (DOCS / "architecture.md").read_text("utf-8")


def test_each_part_of_the_paper_is_where_the_table_says():
    table = PAGE.partition("## Where the paper is")[2].partition("\n## ")[0]
    rows = re.findall(r"\]\((.*?)\) \| (.*) \|", table)
    assert len(rows) == 10
    for file, names in rows:
        for name in re.findall(r"`(\w+)`", names):
            assert re.search(rf"(def|class) {name}\b", (DOCS / file).read_text("utf-8")), name


def test_every_file_that_it_names_exists():
    named = set(re.findall(r"(?<!\[)`([\w/]+\.py)`", PAGE))
    files = [
        path.as_posix() for top in ("stackga", "plugins") for path in (ROOT / top).rglob("*.py")
    ]
    assert len(named) > 20
    assert [name for name in named if not any(each.endswith(f"/{name}") for each in files)] == []


def test_the_core_has_no_signals_threads_or_processes():
    imported = set()
    for path in (ROOT / "stackga" / "core").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = (
                    [node.module]
                    if isinstance(node, ast.ImportFrom)
                    else [a.name for a in node.names]
                )
                imported.update(name.partition(".")[0] for name in names)
    assert "numpy" in imported
    assert not imported & {"signal", "threading", "subprocess", "multiprocessing", "concurrent"}
