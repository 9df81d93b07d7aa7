"""The canvas, its shapes, and the charts that are drawn from descriptions."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from cfl_excel.presentation.charts import Axis, BarChart, Line, LineChart, Series, Tornado
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.axes import round_ticks
from cfl_excel.report.charts.canvas import Canvas
from cfl_excel.report.charts.clipping import Box, clip_polygon
from cfl_excel.report.charts.drawing import draw_chart
from cfl_excel.report.charts.text import NORMAL
from tests.report.geometry import encloses, pieces

RED, GREEN = "#FF0000", "#00FF00"


def drawn_in(colour, description):
    """The pieces of the first path that has this colour."""
    svg = ElementTree.fromstring(draw_chart(description, "chart").drawing)
    found = (path for path in svg.iter("path") if colour in (path.get("fill"), path.get("stroke")))
    return pieces(next(found).get("d"))


def test_text_stays_text():
    name = '</text><script>"a" & \x00b'
    canvas = Canvas(10, 10)
    canvas.text(0, 0, name)
    svg = ElementTree.fromstring(canvas.svg("name", name))
    assert [element.text for element in svg] == [name.replace("\x00", " ")]
    assert svg.get("aria-label") == name.replace("\x00", " ")


def test_a_line_has_a_gap_at_a_blank():
    values = [1, 2, np.nan, 3, 4, 5, np.inf, 6, 7]
    line = Line("Profit", RED, range(9), values, marked=True)
    chart = LineChart("Title", Axis("x"), Axis("y"), [line], labels_points=True)
    assert [len(piece) for piece in drawn_in(RED, chart)] == [2, 3, 2]
    drawing = draw_chart(chart, "chart").drawing
    assert drawing.count("<circle") == 7
    assert not re.findall("nan|inf", drawing)


@pytest.mark.parametrize(("centre", "marks_zero"), [(20, True), (50, False)])
def test_a_tornado_marks_zero_where_a_bar_reaches_it(centre, marks_zero):
    worse, better = Series("", RED, [-40], ["less"]), Series("", GREEN, [10], ["more"])
    chart = Tornado("Title", ["Demand"], worse, better, ["low"], ["high"], centre, "As planned")
    texts = ElementTree.fromstring(draw_chart(chart, "chart").drawing).iter("text")
    zeros = [float(text.get("x")) for text in texts if text.text == "0"]
    middle_of_the_fall = drawn_in(RED, chart)[0][:, 0].mean()
    assert zeros == pytest.approx([middle_of_the_fall] if marks_zero else [], abs=0.2)


def test_bars_share_one_scale_and_one_zero():
    chart = BarChart("Title", ["Up", "Down"], [Series("", GREEN, [30, -10], colours={1: RED})])
    up, down = (drawn_in(colour, chart)[0][:, 0] for colour in (GREEN, RED))
    assert up.min() == pytest.approx(down.max())
    assert np.ptp(up) == pytest.approx(3 * np.ptp(down), abs=0.3)


def test_a_long_line_does_not_drift():
    points = np.random.default_rng(1).uniform(0, 800, (2000, 2))
    assert np.abs(pieces(paths.polyline(points))[0] - points).max() < 0.051


def test_a_slice_runs_clockwise_from_the_top():
    path = paths.pie_slice((50, 50), 10, 0.25, 0.75)
    assert re.split("A10 10 0 0 1 ", path) == ["M50 50 60 50", "50 60", "40 50z"]


def test_ticks_are_round_and_few_and_cover_the_values():
    random = np.random.default_rng(2)
    for _ in range(300):
        low, high = np.sort(random.normal(size=2) * 10.0 ** random.integers(-6, 13))
        ticks = round_ticks(low, high, most_steps=5)
        assert ticks[0] <= low < ticks[1]
        assert ticks[-2] < high <= ticks[-1]
        assert len(ticks) <= 7
        assert f"{ticks[1] - ticks[0]:.3e}"[:5] in ("1.000", "2.000", "5.000")


@pytest.mark.parametrize("value", [0, -3, 1e18])
def test_one_value_still_gets_an_axis(value):
    ticks = round_ticks(value, value, most_steps=5)
    assert ticks[0] <= value < ticks[-1]


def test_ticks_of_years_are_whole():
    assert round_ticks(0, 2, most_steps=10, least_step=1).tolist() == [0, 1, 2]


def test_a_clipped_outline_encloses_the_same_points_of_the_box():
    random = np.random.default_rng(3)
    for _ in range(40):
        corners = random.uniform(-10, 20, (9, 2))
        clipped = clip_polygon(corners, Box(0, 0, 10, 10))
        assert (np.abs(clipped - 5) <= 5 + 1e-9).all()
        for point in random.uniform(0, 10, (20, 2)):
            assert encloses(clipped, point) == encloses(corners, point)


def test_long_names_keep_whole_words_and_the_ends_that_tell_them_apart():
    short = NORMAL.shorten("Logistics park on the northern ring road, unit 7", 120)
    assert short == "Logistics park … 7"
    unbroken = NORMAL.shorten("Güterverkehrszentrumnordost7", 120)
    assert (unbroken[:5], unbroken[-1]) == ("Güter", "7")
    assert NORMAL.width(unbroken) <= 120
