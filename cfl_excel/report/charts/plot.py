"""Two axes with round ticks. Matplotlib's own would take three times as long to draw."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from cfl_excel.model.arrays import Floats
from cfl_excel.presentation.numbers import exact_decimals, in_full, scale_of
from cfl_excel.presentation.palette import GREY, MUTED, RULE
from cfl_excel.report.charts.canvas import COLUMN, Canvas, shortened, text_width
from cfl_excel.report.charts.svg import inline_svg
from cfl_excel.report.charts.symbols import Chart, Symbol

HEIGHT, TOP, BOTTOM = 230, 30, 186


class Scale:
    """An axis that covers these values, labelled in millions or more where they are large."""

    def __init__(self, name: str, unit: str, values: Sequence[float], whole: bool = False) -> None:
        low, high = min(values), max(values)
        locator = MaxNLocator(10 if whole else 5, steps=[1, 2, 5, 10], integer=whole)
        self.ticks = np.asarray(locator.tick_values(low, high if high > low else low + 1))
        self.divisor, word = scale_of(max(abs(low), abs(high)))
        shown = (self.ticks / self.divisor).tolist()
        places = max(exact_decimals(tick) for tick in shown)
        self.labels = [in_full(tick, places) for tick in shown]
        unit = " ".join(filter(None, [shortened(unit, 110), word]))
        self.title = shortened(name, 260, 12) + (f" ({unit})" if unit else "")

    def pixels(self, values: ArrayLike, start: float, end: float) -> Floats:
        """Where the values lie between the two ends. Those beyond an end stop there."""
        return np.asarray(np.interp(np.asarray(values, float), self.ticks[[0, -1]], [start, end]))


class Plot:
    """A grid to draw lines on, which keeps their legend."""

    def __init__(self, across: Scale, up: Scale) -> None:
        self.canvas, self._across, self._up = Canvas(COLUMN, HEIGHT), across, up
        self.left = max(text_width(label, 12) for label in up.labels) + 12
        self._right = COLUMN - text_width(across.labels[-1], 12) / 2 - 6
        self._legend: list[Symbol] = []
        xs, ys = (
            across.pixels(across.ticks, self.left, self._right),
            up.pixels(up.ticks, BOTTOM, TOP),
        )
        self.canvas.lines([(self.left, y) for y in ys], [(self._right, y) for y in ys], RULE)
        self.canvas.lines([(x, BOTTOM) for x in xs], [(x, BOTTOM + 4) for x in xs], GREY)
        for y, label in zip(ys, up.labels, strict=True):
            self.canvas.text(self.left - 8, y, label, 12, color=MUTED, ha="right")
        crowded = max(text_width(label, 12) for label in across.labels) + 6 > xs[1] - xs[0]
        for x, label in list(zip(xs, across.labels, strict=True))[:: 1 + crowded]:
            self.canvas.text(x, BOTTOM + 15, label, 12, color=MUTED, ha="center")
        self.canvas.text(0, 9, up.title, 12, color=MUTED)
        self.canvas.text(COLUMN / 2, HEIGHT - 9, across.title, 12, color=MUTED, ha="center")

    def pixels(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The points on the canvas."""
        across = self._across.pixels(x, self.left, self._right)
        return np.column_stack([across, self._up.pixels(y, BOTTOM, TOP)])

    def line(self, symbol: Symbol, x: ArrayLike, y: ArrayLike, marker: str = "") -> None:
        """A line or dashes, with a gap at each blank."""
        points, dashed = self.pixels(x, y), symbol.shape == "dashes"
        look: dict[str, Any] = {"linewidth": 1.5, "linestyle": "--"} if dashed else {"linewidth": 2}
        self.canvas.shape(Path(points), edge=symbol.edge, **look)
        if marker:
            self.canvas.marks(points, marker, 5, color=symbol.edge)
        self._legend.append(symbol)

    def chart(self, name: str, title: str) -> Chart:
        """The finished chart."""
        return Chart(title, inline_svg(self.canvas.figure, name, title), self._legend)
