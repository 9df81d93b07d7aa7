"""From the description of a chart to its drawing and legend."""

from typing import assert_never

from cfl_excel.presentation import charts
from cfl_excel.report.charts import paths
from cfl_excel.report.charts.bars import draw_bars, draw_waterfall
from cfl_excel.report.charts.canvas import COLUMN_WIDTH, Canvas, Paint
from cfl_excel.report.charts.figures import ICON_SIZE, Chart, LegendItem
from cfl_excel.report.charts.lines import draw_lines, line_paint
from cfl_excel.report.charts.stacked_bars import draw_stacked_bars
from cfl_excel.report.charts.timeline import draw_timeline
from cfl_excel.report.charts.tornado import draw_tornado


def draw_chart(description: charts.Chart, svg_id: str, width: float = COLUMN_WIDTH) -> Chart:
    """The chart, ready for a page. Its text has its true size when it is `width` pixels wide."""
    legend = []
    match description:
        case charts.BarChart():
            canvas = draw_bars(description, width)
            legend = [_bar_item(key.label, key.colour, key.hollow) for key in description.legend]
        case charts.StackedBars():
            canvas = draw_stacked_bars(description, width)
            legend = _stacked_legend(description)
        case charts.Waterfall():
            canvas = draw_waterfall(description, width)
        case charts.Tornado():
            canvas = draw_tornado(description, width)
        case charts.LineChart():
            canvas = draw_lines(description, width)
            legend = [_line_item(line) for line in description.lines]
        case charts.Timeline():
            canvas = draw_timeline(description, width)
            legend = [_bar_item(key.label, key.colour, key.hollow) for key in description.legend]
        case _:
            assert_never(description)
    return Chart(description.title, canvas.svg(svg_id, description.title), legend)


def _stacked_legend(chart: charts.StackedBars) -> list[LegendItem]:
    return [_bar_item(series.label, series.colour) for series in chart.series if any(series.values)]


def _bar_item(label: str, colour: str, hollow: bool = False) -> LegendItem:
    canvas = Canvas(ICON_SIZE, ICON_SIZE)
    paint = Paint(stroke=colour, dashed=True) if hollow else Paint(colour)
    canvas.rectangle(1, 4, ICON_SIZE - 2, ICON_SIZE - 8, paint)
    return LegendItem(canvas.icon(), label)


def _line_item(line: charts.Line) -> LegendItem:
    canvas = Canvas(ICON_SIZE, ICON_SIZE)
    middle = ICON_SIZE / 2
    canvas.path(paths.segments((0, middle), (ICON_SIZE, middle)), line_paint(line))
    return LegendItem(canvas.icon(), line.label)
