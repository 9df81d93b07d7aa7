"""Axes with round ticks, and the grid between two of them."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from cfl_excel.model.arrays import Floats
from cfl_excel.presentation.charts import Axis, LineChart
from cfl_excel.presentation.numbers import exact_decimals, in_full, scale_of
from cfl_excel.presentation.palette import GREY, MUTED, RULE
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.text import NORMAL, SMALL

HEIGHT = 220
# The grid's upper and lower edge. The axes' titles lie above and below it.
TOP, BOTTOM = 28, 178
# A value this share of a step past a tick counts as lying on it.
ROUNDING = 1e-6


def round_ticks(low: float, high: float, most_steps: int, least_step: float = 0.0) -> Floats:
    """Ticks from `low` or below to `high` or above, 1, 2 or 5 times a power of ten apart."""
    size = max(abs(low), abs(high))
    if high - low <= size * 1e-9:
        high = low + max(1.0, size * 1e-3)
    wanted_step = max((high - low) / most_steps, least_step)
    decade = 10.0 ** math.floor(math.log10(wanted_step))
    steps = (factor * decade for factor in (1, 2, 5, 10))
    step = next(step for step in steps if step >= wanted_step * (1 - ROUNDING))
    first = math.floor(low / step + ROUNDING)
    last = math.ceil(high / step - ROUNDING)
    return np.asarray(np.arange(first, last + 1) * step)


class Scale:
    """An axis with its ticks, labelled in millions or more where they are large."""

    def __init__(self, axis: Axis, values: Iterable[float]) -> None:
        covered = [value for value in (*values, *axis.also_covers) if math.isfinite(value)]
        low, high = min(covered, default=0.0), max(covered, default=0.0)
        if axis.whole_numbers:
            self.ticks = round_ticks(low, high, most_steps=10, least_step=1)
        else:
            self.ticks = round_ticks(low, high, most_steps=5)
        self.divisor, multiple = axis.scale or scale_of(max(abs(low), abs(high)))
        shown = (self.ticks / self.divisor).tolist()
        decimals = max(map(exact_decimals, shown))
        self.labels = [in_full(tick, decimals) for tick in shown]
        self.title = SMALL.shorten(axis.title, 260)
        if unit := f"{NORMAL.shorten(axis.unit, 110)} {multiple}".strip():
            self.title += f" ({unit})"

    def pixels(self, values: ArrayLike, start: float, end: float) -> Floats:
        """Where the values lie between the axis's two ends."""
        first, last = self.ticks[0], self.ticks[-1]
        shares = (np.asarray(values, dtype=float) - first) / (last - first)
        return np.asarray(start + shares * (end - start))


class Grid:
    """A canvas with a line chart's two axes drawn on it."""

    def __init__(self, chart: LineChart, width: float) -> None:
        self.canvas = Canvas(width, HEIGHT)
        self.x_scale = Scale(chart.across, (x for line in chart.lines for x in line.xs))
        self.y_scale = Scale(chart.up, (y for line in chart.lines for y in line.ys))
        self.left = max(map(SMALL.width, self.y_scale.labels)) + 12
        self.right = width - SMALL.width(self.x_scale.labels[-1]) / 2 - 6
        self._draw_y_axis()
        self._draw_x_axis()

    def pixels(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Where these points lie on the canvas."""
        across = self.x_scale.pixels(x, self.left, self.right)
        down = self.y_scale.pixels(y, BOTTOM, TOP)
        return np.column_stack([across, down])

    def _draw_y_axis(self) -> None:
        scale = self.y_scale
        for y, label in zip(scale.pixels(scale.ticks, BOTTOM, TOP), scale.labels, strict=True):
            self.canvas.path(paths.segments((self.left, y), (self.right, y)), Paint(stroke=RULE))
            self.canvas.text(self.left - 8, y, label, SMALL, MUTED, "end")
        self.canvas.text(0, 9, scale.title, SMALL, MUTED)

    def _draw_x_axis(self) -> None:
        scale = self.x_scale
        xs = scale.pixels(scale.ticks, self.left, self.right)
        label_room = max(map(SMALL.width, scale.labels)) + 6
        ticks_per_label = math.ceil(label_room / (xs[1] - xs[0]))
        for position, (x, label) in enumerate(zip(xs, scale.labels, strict=True)):
            self.canvas.path(paths.segments((x, BOTTOM), (x, BOTTOM + 4)), Paint(stroke=GREY))
            if position % ticks_per_label == 0:
                self.canvas.text(x, BOTTOM + 15, label, SMALL, MUTED, "middle")
        self.canvas.text(self.canvas.width / 2, HEIGHT - 9, scale.title, SMALL, MUTED, "middle")
