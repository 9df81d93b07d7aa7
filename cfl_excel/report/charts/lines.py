"""Drawing lines on a grid."""

from itertools import cycle

import numpy as np

from cfl_excel.presentation.charts import Line, LineChart
from cfl_excel.presentation.numbers import MOST_DECIMALS, decimals_for, in_full
from cfl_excel.presentation.palette import GAIN, LOSS, MUTED
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.axes import TOP, Grid
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.clipping import Box, clip_polygon
from cfl_excel.report.charts.text import SMALL

# Each line has its own, so that a grey print still tells them apart.
MARKERS = ("circle", "square", "diamond", "triangle", "down triangle")
MARKER_SIZE = 5
SHADE_OPACITY = 0.16


def draw_lines(chart: LineChart, width: float) -> Canvas:
    """The lines in their order, each over those before it."""
    grid = Grid(chart, width)
    for line, marker in zip(chart.lines, cycle(MARKERS)):
        if line.shaded:
            _shade(grid, line)
        points = grid.pixels(line.xs, line.ys)
        grid.canvas.path(paths.polyline(points), line_paint(line))
        if line.marked:
            grid.canvas.markers(points, marker, MARKER_SIZE, Paint(line.colour, line.colour))
        if chart.labels_points:
            _write_values(grid, line)
    return grid.canvas


def line_paint(line: Line) -> Paint:
    """How a line looks, in the chart and in its legend."""
    return Paint(stroke=line.colour, stroke_width=1.5 if line.dashed else 2, dashed=line.dashed)


def _shade(grid: Grid, line: Line) -> None:
    """Colour the area between the line and zero, and draw zero itself."""
    start, end = grid.pixels([line.xs[0], line.xs[-1]], [0, 0])
    area = np.vstack([start, grid.pixels(line.xs, line.ys), end])
    area = area[~np.isnan(area).any(axis=1)]
    canvas, zero = grid.canvas, start[1]
    above = Box(0, 0, canvas.width, zero)
    below = Box(0, zero, canvas.width, canvas.height)
    for side, colour in ((below, LOSS), (above, GAIN)):
        corners = clip_polygon(area, side)
        if len(corners) > 2:
            canvas.path(paths.polygon(corners), Paint(colour, opacity=SHADE_OPACITY))
    canvas.path(paths.polyline([start, end]), Paint(stroke=MUTED))


def _write_values(grid: Grid, line: Line) -> None:
    """From left to right, in the unit of the axis, leaving out those that would overlap."""
    points = grid.pixels(line.xs, line.ys)
    known = np.isfinite(points).all(axis=1)
    divisor = grid.y_scale.divisor
    values = (np.asarray(line.ys)[known] / divisor).tolist()
    decimals = min(decimals_for(values), 2 if divisor > 1 else MOST_DECIMALS)
    left_edge = grid.left - 4
    free_from = left_edge
    for (x, y), value in zip(points[known], values, strict=True):
        text = in_full(value, decimals)
        half = SMALL.width(text) / 2
        centre = min(max(x, left_edge + half), grid.canvas.width - half)
        if centre - half >= free_from - 0.5:
            room_above = y > TOP + 8
            middle = y - 13 if room_above else y + 14
            grid.canvas.text(centre, middle, text, SMALL, line.colour, "middle")
            free_from = centre + half + 6
