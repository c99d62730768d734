import ast
import configparser
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
PLUGINS = {path.parent.name for path in ROOT.glob("plugins/*/__init__.py")}
SOURCES = {
    ".".join(path.relative_to(base).with_suffix("").parts): path
    for base, pattern in ((ROOT, "stackga/**/*.py"), (ROOT / "plugins", "stackga_*/**/*.py"))
    for path in base.glob(pattern)
}


def imports(module):
    """The modules of this project that a module imports, anywhere in its body."""
    named = set()
    for node in ast.walk(ast.parse(SOURCES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            named |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            named |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return {name for name in named if name in SOURCES or f"{name}.__init__" in SOURCES}


def test_every_package_is_installed():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    folders = {module.rpartition(".")[0] for module in SOURCES}
    assert set(config["options"]["packages"].split()) == folders


def test_the_framework_imports_no_plugin_and_no_plugin_another():
    for module in SOURCES:
        packages = {name.partition(".")[0] for name in imports(module)}
        assert packages & PLUGINS <= {module.partition(".")[0]}, module


def test_imports_run_one_way():
    graph = {module: imports(module) & SOURCES.keys() for module in SOURCES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES) > 100
