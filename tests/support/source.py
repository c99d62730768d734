"""Where the product's packages lie in the checkout."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
PLUGINS = sorted(each.parent for each in ROOT.glob("plugins/**/stackga_*/__init__.py"))
PACKAGES = [ROOT / "stackga", *PLUGINS]
MODULES = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts): path
    for package in PACKAGES
    for path in package.rglob("*.py")
}
