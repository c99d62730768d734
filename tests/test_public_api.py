"""The names that docs/plugins.md promises to keep."""

import ast
import re
from importlib import import_module

import stackga
from support.pages import DOCS

PROMISE = (DOCS / "plugins.md").read_text(encoding="utf-8").partition("## Public API")[2]
NAMED = {
    f"{module}.{name}"
    for module, names in re.findall(r"^\| `([\w.]+)` \| (`.*`) \|$", PROMISE, re.MULTILINE)
    for name in re.findall(r"\w+", names)
}
WHOLE = {
    f"stackga.{name}"
    for name in re.findall(r"\.(\w+)`", re.search(r"^(.*) \| Every class", PROMISE, re.M)[1])
}


def test_they_exist():
    assert len(NAMED) > 20
    for module, _, name in (each.rpartition(".") for each in NAMED):
        assert hasattr(import_module(module), name)
    assert all(getattr(stackga, name) for name in stackga.__all__)


def test_the_built_in_plugins_import_no_others():
    modules = {name.rpartition(".")[0] for name in NAMED}
    top = {f"stackga.{name}" for name in (*stackga.__all__, "__version__")}
    imported = {
        f"{node.module}.{alias.name}"
        for path in (DOCS.parent / "plugins").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "stackga"
        for alias in node.names
        if node.module not in WHOLE
    }
    assert "stackga.Game" in imported
    assert imported - NAMED - WHOLE - modules - top == set()


def test_plugins_and_docs_take_a_name_from_stackga_when_it_is_there():
    pages = [*DOCS.glob("*.md"), *(DOCS.parent / "plugins").rglob("*.py")]
    imports = [
        (page.name, name)
        for page in pages
        for names in re.findall(r"^ *from stackga\.\S+ import (.*)", page.read_text("utf-8"), re.M)
        for name in re.findall(r"\w+", names)
    ]
    assert len(imports) > 100
    assert [each for each in imports if each[1] in stackga.__all__] == []
