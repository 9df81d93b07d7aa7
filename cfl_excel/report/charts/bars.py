"""Drawing horizontal bars: in groups, or as the steps of a waterfall."""

from collections.abc import Sequence
from dataclasses import dataclass

from cfl_excel.presentation.charts import BarChart, Waterfall
from cfl_excel.presentation.palette import MUTED, RULE
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.text import NORMAL, SMALL

LINE_HEIGHT = 15
BAR_GAP = 2
GROUP_GAP = 8
STEP_THICKNESS = 17
# Shares of the chart's width. If a label needs more, all labels stand above their bars.
WIDEST_SIDE_LABEL = 0.34
WIDEST_STEP_LABEL = 0.42
WIDEST_TEXT = 0.45


@dataclass(frozen=True)
class _Bar:
    """A bar from `start` to `end`, and the text after it."""

    start: float
    end: float
    text: str
    colour: str
    hollow: bool = False
    # Where a pale bar behind this one ends.
    limit: float = 0.0


class _BarScale:
    """The scale on which every bar and its text fit between `left` and the chart's edge."""

    def __init__(self, bars: Sequence[_Bar], left: float, width: float) -> None:
        values = [0.0, *(value for bar in bars for value in (bar.start, bar.end, bar.limit))]
        widest_text = max((SMALL.width(bar.text) for bar in bars), default=0.0)
        self.text_room = min(widest_text, width * WIDEST_TEXT)
        bar_room = width - left - self.text_room - 8
        self._pixels_per_unit = bar_room / (max(values) - min(values) or 1.0)
        self._zero = left - min(values) * self._pixels_per_unit

    def x(self, value: float) -> float:
        return self._zero + value * self._pixels_per_unit


def draw_bars(chart: BarChart, width: float) -> Canvas:
    """A group of bars for each label, from top to bottom."""
    groups = [_group(chart, position) for position in range(len(chart.labels))]
    widest_label = max(map(NORMAL.width, chart.labels))
    labels_beside = widest_label <= width * WIDEST_SIDE_LABEL
    left = widest_label + 8 if labels_beside else 1
    scale = _BarScale([bar for bars in groups for bar in bars], left, width)
    thickness = 18 if len(chart.series) == 1 and len(groups) <= 6 else 13

    canvas = Canvas(width, height=0)
    y = 3.0
    for label, bars in zip(chart.labels, groups, strict=True):
        bars_height = max(len(bars), 1) * (thickness + BAR_GAP)
        if labels_beside:
            canvas.text(0, y + (bars_height - BAR_GAP) / 2, label)
        else:
            lines = NORMAL.wrap(label, width, most_lines=2)
            _draw_lines(canvas, lines, top=y - 1)
            y += len(lines) * LINE_HEIGHT + 4
        for position, bar in enumerate(bars):
            _draw_bar(canvas, bar, scale, y + position * (thickness + BAR_GAP), thickness)
        y += bars_height + GROUP_GAP
    canvas.height = y - GROUP_GAP + 1
    return canvas


def draw_waterfall(chart: Waterfall, width: float) -> Canvas:
    """A bar for each step, with a line from its end to the next bar."""
    bars = [_Bar(step.start, step.end, step.text, step.colour) for step in chart.steps]
    label_room = width * WIDEST_STEP_LABEL
    labels = [NORMAL.wrap(step.label, label_room, most_lines=2) for step in chart.steps]
    widest_label = max(NORMAL.width(line) for lines in labels for line in lines)
    scale = _BarScale(bars, widest_label + 8, width)

    canvas = Canvas(width, height=0)
    y = 0.0
    previous_end = None
    for bar, lines in zip(bars, labels, strict=True):
        label_height = len(lines) * LINE_HEIGHT
        row_height = max(STEP_THICKNESS + 7, label_height + 4)
        top = y + (row_height - STEP_THICKNESS) / 2
        if previous_end:
            x, bottom = previous_end
            canvas.rectangle(x - 0.5, bottom, 1, top - bottom, Paint(MUTED))
        _draw_lines(canvas, lines, top=y + (row_height - label_height) / 2)
        _draw_bar(canvas, bar, scale, top, STEP_THICKNESS)
        previous_end = scale.x(bar.end), top + STEP_THICKNESS
        y += row_height
    canvas.height = y
    return canvas


def _group(chart: BarChart, position: int) -> list[_Bar]:
    """The bars of one label."""
    bars = []
    for series in chart.series:
        value = series.values[position]
        if value is None:
            continue
        limit = None
        if chart.limits and series is chart.series[0]:
            limit = chart.limits.values[position]
        text = series.texts[position] if series.texts else ""
        colour = series.colours.get(position, series.colour)
        bars.append(_Bar(0.0, value, text, colour, position in series.hollow, limit or 0.0))
    return bars


def _draw_lines(canvas: Canvas, lines: list[str], top: float) -> None:
    for position, line in enumerate(lines):
        canvas.text(0, top + (position + 0.5) * LINE_HEIGHT, line)


def _draw_bar(canvas: Canvas, bar: _Bar, scale: _BarScale, top: float, thickness: float) -> None:
    start, end = scale.x(bar.start), scale.x(bar.end)
    right = max(start, end)
    if bar.limit:
        zero, limit = scale.x(0), scale.x(bar.limit)
        canvas.rectangle(zero, top, limit - zero, thickness, Paint(RULE))
        right = max(right, limit)
    if bar.hollow:
        outline = Paint(stroke=bar.colour, dashed=True)
        canvas.rectangle(start, top + 0.5, end - start, thickness - 1, outline)
    else:
        canvas.rectangle(start, top, end - start, thickness, Paint(bar.colour))
    canvas.rectangle(start - 0.5, top - 1, 1, thickness + 2, Paint(MUTED))
    canvas.text(right + 6, top + thickness / 2, SMALL.shorten(bar.text, scale.text_room), SMALL)
