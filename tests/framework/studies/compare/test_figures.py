"""The plots as a paper would use them."""

import numpy as np
import pytest

from stackga.output.plots.rendering import drawn
from stackga.studies.compare.present.charts import comparison_charts
from support.trials import design

SEVEN = ["stock", "two_point", "tournament(tournsize=8)", "hall_of_fame", "λ_5%", "b", "placebo"]
FAMILIES = ["voltage", "interdiction", "sensors", "bilinear"]


def charts(names, offsets=(0, 0, 0, 0)):
    """All share a very bad start. In family n they part at 20 + 5n evaluations."""
    paths = {
        name: [
            [
                [
                    (1, -900),
                    (10, 1),
                    (20 + 5 * game, 2 + i + seed / 9 - offset),
                    (100, 3 + i - offset),
                ]
                for seed in range(6)
            ]
            for game, offset in enumerate(offsets)
        ]
        for i, name in enumerate(names)
    }
    found = comparison_charts(design(paths, families=FAMILIES, paired_by="run"))
    return {chart.name: chart for chart in found}


def test_each_family_has_a_panel_that_starts_where_the_variants_part():
    panels = charts(["stock", "mine"])["families"].panels
    assert [panel.title for panel in panels] == FAMILIES
    assert [panel.curves["mine"].x[0] for panel in panels] == [20, 25, 30, 35]
    assert all(max(panel.curves["stock"].y) < 9 for panel in panels)
    assert {panel.curves["mine"].y[-1] for panel in panels} == {6}


def test_a_band_is_not_widened_by_what_the_variants_share():
    curves = charts(["stock", "mine"], offsets=(0, 10, 20, 30))["convergence"].panels[0].curves
    assert not curves["stock"].high
    np.testing.assert_allclose(curves["mine"].high, curves["mine"].y)


def test_every_plot_states_the_verdict():
    assert all("mine (better)" in chart.note for chart in charts(["stock", "mine"]).values())


@pytest.mark.parametrize("name", ["convergence", "families", "ranks"])
def test_seven_variants_fit_in_one_column(name):
    with drawn(charts(SEVEN)[name], 3.3) as figure:
        figure.draw_without_rendering()
        whole = figure.get_tightbbox()
        assert whole.x0 >= -0.01 and whole.x1 <= 3.31 and figure.get_figheight() < 5
        for axes in figure.axes:
            box = axes.get_window_extent()
            assert min(box.width, box.height) / figure.dpi > 0.9
            assert not any(box.overlaps(each.get_window_extent()) for each in figure.legends)
