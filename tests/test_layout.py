"""The lists that name every package are whole. The layers themselves are import-linter's job."""

import configparser
import tomllib

from support.source import MODULES, ROOT

PACKAGES = {name.rpartition(".")[0] for name in MODULES}


def test_every_package_is_installed():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    assert set(config["options"]["packages"].split()) == PACKAGES


def test_every_package_has_a_layer():
    linter = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]
    roots = {name for name in PACKAGES if "." not in name}
    _, plugins, _, cycles = linter["contracts"]
    assert set(linter["root_packages"]) == set(cycles["ancestors"]) == roots
    assert set(" | ".join(plugins["layers"]).split(" | ")) == roots
