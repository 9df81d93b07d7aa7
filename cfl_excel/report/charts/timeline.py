"""Drawing a timeline: a column for each year, and a row of bars for each label."""

import math

from cfl_excel.presentation.charts import Span, Timeline
from cfl_excel.presentation.palette import MUTED, RULE
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.canvas import Canvas, Paint
from cfl_excel.report.charts.text import NORMAL, SMALL

HEADING_HEIGHT = 20
ROW_HEIGHT = 22
BAR_THICKNESS = 14
# As a share of the chart's width.
WIDEST_LABEL = 0.42


def draw_timeline(chart: Timeline, width: float) -> Canvas:
    """The rows from top to bottom, under the numbers of the years."""
    labels = [NORMAL.shorten(row.label, width * WIDEST_LABEL) for row in chart.rows]
    left = max(map(NORMAL.width, [*labels, "Year"])) + 8
    year_width = (width - left - 1) / chart.last_year
    canvas = Canvas(width, HEADING_HEIGHT + ROW_HEIGHT * len(labels))
    _draw_years(canvas, chart.last_year, left, year_width)
    for position, (label, row) in enumerate(zip(labels, chart.rows, strict=True)):
        middle = HEADING_HEIGHT + (position + 0.5) * ROW_HEIGHT
        canvas.text(0, middle, label)
        for span in row.spans:
            start, length = left + (span.years.start - 1) * year_width, len(span.years) * year_width
            canvas.rectangle(start, middle - BAR_THICKNESS / 2, length, BAR_THICKNESS, _paint(span))
    return canvas


def _draw_years(canvas: Canvas, last_year: int, left: float, year_width: float) -> None:
    """Every year that there is room to number, with a line at its start."""
    canvas.text(0, HEADING_HEIGHT / 2, "Year", SMALL, MUTED)
    label_width = SMALL.width(str(last_year))
    for year in range(1, last_year + 1, math.ceil((label_width + 4) / year_width)):
        x = left + (year - 1) * year_width
        canvas.path(paths.segments((x, 2), (x, canvas.height)), Paint(stroke=RULE))
        centre = x + max(year_width, label_width + 4) / 2
        if centre + label_width / 2 <= canvas.width:
            canvas.text(centre, HEADING_HEIGHT / 2, str(year), SMALL, MUTED, "middle")


def _paint(span: Span) -> Paint:
    return (
        Paint(stroke=span.colour, dashed=True) if span.hollow else Paint(span.colour, span.colour)
    )
