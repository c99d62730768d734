import itertools
import math
import subprocess
import sys

import matplotlib
import numpy as np
import pytest

from stackga import InputError
from stackga.output.plots.charts import Curve, HeatMap, Lines, Panels
from stackga.output.plots.rendering import drawn, render
from stackga.presentation import Bars, Boxes, Network


def bars(categories, **series):
    return Bars("bars", "Title", "Bus", "Share", [str(each) for each in categories], series)


def every_kind(text):
    curves = {text: Curve([1, 10], [1, 2], [0, 1], [2, 3])}
    panels = [
        Bars(text, text, text, text, [text], {text: [1]}, {text: 2}),
        Boxes(text, text, text, text, {text: [1, 2, 3]}),
        Network(text, text, [text, "b"], [(text, "b")], {text: 1}, {"b": 1}, [], (text,) * 3),
        Lines(text, text, text, text, curves, log_x=True),
        HeatMap(text, text, text, text, text, [text], [text], [[1]]),
    ]
    return Panels(text, text, panels, text)


def tick_names(axes):
    return [label.get_text() for label in axes.get_xticklabels()]


def legend_names(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("file_format", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_a_chart_gives_the_same_file_each_time(file_format, start):
    image = render(bars("ab", x=[1, 2]), file_format)
    assert image.startswith(start)
    assert image == render(bars("ab", x=[1, 2]), file_format)


def test_pdf_fonts_are_not_type_3():
    pdf = render(bars("ab", x=[1, 2]), "pdf")
    assert b"/CIDFontType2" in pdf
    assert b"/Type3" not in pdf


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="Did you mean 'png'"):
        render(bars("a", x=[1]), "pgn")


def test_dollars_are_never_mathematics():
    svg = render(every_kind(r"$\oops$"), "svg").decode()
    assert svg.count(r"<!-- $\oops$ -->") > 20
    assert "mathdefault" not in svg


def test_the_callers_settings_neither_matter_nor_change():
    chart = bars("ab", x=[1, 2])
    expected = render(chart)
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black", "font.size": 30}):
        before = matplotlib.rcParams.copy()
        assert render(chart) == expected
        assert matplotlib.rcParams.copy() == before


def test_pyplot_is_never_imported():
    script = (
        "import sys; from stackga.output.plots.rendering import render, Boxes;"
        "render(Boxes('', '', '', '', {'a': [1]})); sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("names", [range(6), range(29), range(1000, 1050), ["long name"] * 12])
def test_every_bar_has_its_height_and_its_name(names):
    heights = np.arange(1, len(names) + 1)
    with drawn(bars(names, x=heights)) as figure:
        (axes,) = figure.axes
        assert [bar.get_height() for bar in axes.patches] == heights.tolist()
        assert tick_names(axes) == [str(name) for name in names]


@pytest.mark.parametrize("count", [29, 50, 3000])
def test_names_do_not_overlap(count):
    with drawn(bars(range(count), x=np.ones(count))) as figure:
        figure.draw_without_rendering()
        boxes = [label.get_window_extent() for label in figure.axes[0].get_xticklabels()]
    assert not any(left.overlaps(right) for left, right in itertools.pairwise(boxes))


def test_a_sparse_strategy_on_many_buses_shows_only_those_in_play():
    shares = np.zeros(3000)
    shares[[7, 2500]] = 0.5, 1
    with drawn(bars(range(3000), attack=shares)) as figure:
        assert tick_names(figure.axes[0]) == ["7", "2500"]
        assert "2,998 at zero" in figure.axes[0].get_xlabel()


def test_dense_values_on_many_buses_name_their_peak():
    stress = np.full(3000, 0.1)
    stress[1234] = -0.9
    with drawn(bars(range(3000), stress=stress)) as figure:
        assert legend_names(figure.axes[0]) == ["stress (peak at 1234)"]
        assert figure.axes[0].lines[0].get_ydata().tolist() == stress.tolist()


def test_a_bar_without_neighbours_stands_above_its_name():
    with drawn(bars("abc", x=[1, 0, 1], y=[0, 1, 1])) as figure:
        centres = [bar.get_center()[0] for bar in figure.axes[0].patches if bar.get_height()]
    assert centres == pytest.approx([0, 1.8, 1, 2.2])


def test_the_baseline_is_grey_and_leaves_the_others_their_colours():
    def colours(**series):
        with drawn(Bars("b", "", "", "", ["a"], series, baseline="before")) as figure:
            return [bar.get_facecolor()[:3] for bar in figure.axes[0].patches]

    grey, *others = colours(before=[1], x=[2], y=[3])
    assert len(set(grey)) == 1
    assert others == colours(x=[2], y=[3])


def test_panels_stack_in_a_narrow_figure():
    with drawn(Panels("p", "", [bars("a", x=[1])] * 4), width=3.5) as figure:
        assert figure.get_figwidth() == 3.5
        assert figure.axes[0].get_gridspec().get_geometry() == (4, 1)


def test_neighbours_in_a_large_network_are_all_named():
    nodes = [str(i) for i in range(300)]
    attacked = dict.fromkeys(["150", "151", "152"], 1)
    with drawn(Network("n", "", nodes, list(itertools.pairwise(nodes)), {}, attacked)) as figure:
        figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == 3
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_a_box_spans_the_quartiles():
    with drawn(Boxes("b", "", "", "", {"s": [1, 2, 3, 4, 100, math.nan]})) as figure:
        (box,) = figure.axes[0].patches
        whisker, _, median = (each.get_segments()[0][:, 1] for each in figure.axes[0].collections)
    assert (box.get_y(), box.get_height(), median[0], whisker.tolist()) == (2, 2, 3, [1, 4])


def test_boxes_of_one_quantity_share_a_scale():
    panels = [Boxes("", "", "", y, {"s": [0, top]}) for y, top in (("a", 9), ("a", 1), ("b", 1))]
    with drawn(Panels("p", "", panels)) as figure:
        assert [axes.get_ylim()[1] > 9 for axes in figure.axes] == [True, True, False]


def test_a_network_marks_each_players_nodes():
    chart = Network("n", "", list("abc"), [("a", "b"), ("b", "c")], {"a": 1}, {"c": 1, "b": 0})
    with drawn(chart) as figure:
        _, nodes, leader, follower = (each.get_offsets() for each in figure.axes[0].collections)
        assert leader.tolist() == nodes[[0]].tolist()
        assert follower.tolist() == nodes[[2]].tolist()
        assert legend_names(figure.axes[0]) == ["leader", "follower"]


def test_heat_maps_share_a_scale_and_mark_their_cells():
    def heat_map(values, **marks):
        return HeatMap("h", "", "x", "y", "v", ["a", "b"], ["r"], [values], **marks)

    panels = [heat_map([1, 2], unproven=[(0, 0)]), heat_map([5, math.nan], failed=[(0, 1)])]
    with drawn(Panels("p", "", panels)) as figure:
        first, second = figure.axes[:2]
        assert first.collections[0].get_clim() == second.collections[0].get_clim() == (1, 5)
        assert (legend_names(first), legend_names(second)) == (["not proven"], ["failed"])
        assert second.lines[0].get_xydata().round().tolist() == [[1, 0]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "chart",
    [
        bars([]),
        bars("ab", x=[0, math.nan]),
        Boxes("b", "", "", "", {"empty": [], "one": [1]}),
        Network("n", "", [], [], {}, {}),
        Network("n", "", list("abcd"), [("a", "a")], {"a": 1}, {}),
        Lines("l", "", "", "", {"gap": Curve([0], [math.nan], failed=[0])}, log_x=True),
        HeatMap("h", "", "", "", "", ["a"], ["b"], [[math.nan]], failed=[(0, 0)]),
        Bars("b", "x" * 999, "", "a\0\nb", ["y" * 999] * 3, {"z" * 999: [1, 2, 3]}),
    ],
)
def test_empty_and_odd_charts_draw_without_a_warning(chart):
    assert render(chart).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("chart", "cause"),
    [
        (bars("abc", x=[1]), "'x' has 1 values for 3 categories"),
        (Network("n", "", ["a"], [("a", "z")], {}, {}), "has no node z"),
    ],
)
def test_a_faulty_chart_is_named(chart, cause):
    with pytest.raises(InputError, match=cause):
        render(chart)
