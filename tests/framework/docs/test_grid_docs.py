"""Runs the examples in the pages on grids and tables by bus."""

import re

from stackga_grid.matlab import library
from support.grids import FOUR_BUS_INDEX
from support.pages import DOCS, follow_page


def test_the_case_in_ohms_is_the_four_bus_case(workdir, no_images, cli):
    inspection, report = follow_page("grids", cli)
    assert f"index: {FOUR_BUS_INDEX:.6f}" in inspection
    assert "AC power flow check" in report


def test_the_three_layouts_give_the_same_scenarios(workdir, no_images, cli):
    _, *reports = follow_page("bus-tables", cli)
    studies = {re.search(r"Over 2 load models.*?%\.", each, re.DOTALL)[0] for each in reports}
    assert (len(reports), len(studies)) == (3, 1)


def test_the_stated_subset_has_every_function():
    stated = set(re.findall(r"`(\w+)`", (DOCS / "grids.md").read_text(encoding="utf-8")))
    in_degrees = {f"{name}d" for name in ("sin", "cos", "tan", "asin", "acos", "atan")}
    assert {*library._ELEMENTWISE, *library._PAIRWISE, *library._FUNCTIONS} <= stated | in_degrees
