"""Drawing bars that are cut into shares."""

from cfl_excel.presentation.charts import StackedBars
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.palette import INK, WHITE
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.text import NORMAL, SMALL

ROW_HEIGHT = 53
THICKNESS = 26


def draw_stacked_bars(chart: StackedBars, width: float) -> Canvas:
    """Each bar across the whole width, under its label. A share is written where it fits."""
    canvas = Canvas(width, len(chart.labels) * ROW_HEIGHT - 6)
    for position, label in enumerate(chart.labels):
        top = position * ROW_HEIGHT + 19
        canvas.text(0, top - 11, NORMAL.shorten(label, width))
        left = 0.0
        for series in chart.series:
            share = series.values[position] or 0.0
            length = share * width
            canvas.rectangle(left, top, length, THICKNESS, Paint(series.colour, WHITE))
            text = series.texts[position] if series.texts else percent(share)
            if SMALL.width(text) + 2 <= length:
                x, y = left + length / 2, top + THICKNESS / 2
                canvas.text(x, y, text, SMALL, _text_colour_on(series.colour), "middle")
            left += length
    return canvas


def _text_colour_on(fill: str) -> str:
    """Dark on a light fill, and white on a dark one."""
    red, green, blue = bytes.fromhex(fill.removeprefix("#"))
    brightness = 0.299 * red + 0.587 * green + 0.114 * blue
    return INK if brightness > 150 else WHITE
