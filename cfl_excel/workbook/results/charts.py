"""From the description of a chart to an Excel chart of its table's cells."""

from collections.abc import Sequence

from openpyxl import chart as excel

from cfl_excel.presentation.charts import (
    BarChart,
    Chart,
    LineChart,
    Series,
    Tornado,
    Waterfall,
    WaterfallStep,
)
from cfl_excel.presentation.palette import BLUE
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.columns import MONEY_KINDS, Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, printable
from cfl_excel.workbook.results.book import BODY
from cfl_excel.workbook.results.drawing import ChartedTable, filled, hide_figures, hollow, restyle
from cfl_excel.workbook.results.tables import SheetTable
from cfl_excel.workbook.writing import Outline, SheetWriter

# In pixels.
LINES_HEIGHT = 320
TITLE_HEIGHT = 70
LEGEND_HEIGHT = 40
# For shares above this, Excel might choose a scale that goes beyond 100%.
NEARLY_ALL = 0.8


def add_chart(charted: ChartedTable, chart: Chart) -> None:
    """Put the chart below the sheet's last row."""
    match chart:
        case BarChart():
            _add_bars(charted, chart)
        case Tornado():
            _add_tornado(charted, chart)
        case LineChart():
            _add_lines(charted, chart)
        case Waterfall():
            add_waterfall(charted.terms, charted.sheet, chart)
        case _:
            raise TypeError(f"The workbook cannot draw a {type(chart).__name__}.")


def _with_unit(charted: ChartedTable, title: str, key: str) -> str:
    kind = charted.table.column(key).kind
    unit = charted.terms.unit(kind) if kind in MONEY_KINDS else ""
    return f"{title} ({unit})" if unit else title


def _height(rows: int, bars_a_row: int = 1) -> int:
    if bars_a_row == 1:
        return TITLE_HEIGHT + 30 * rows
    return TITLE_HEIGHT + LEGEND_HEIGHT + 22 * bars_a_row * rows


def _bars(charted: ChartedTable, series: Sequence[Series], rows: int) -> excel.BarChart:
    shown_keys = {column.key for column in charted.table.shown_columns()}
    shown = [bars for bars in series if bars.column in shown_keys]
    drawn = charted.bars({bars.column: bars.colour for bars in shown}, rows)
    for bars, drawn_bars in zip(shown, drawn.ser, strict=True):
        looks = {row: filled(colour) for row, colour in bars.colours.items()}
        restyle(drawn_bars, looks | {row: hollow(bars.colour) for row in bars.hollow})
    return drawn


def _add_bars(charted: ChartedTable, chart: BarChart) -> None:
    rows = len(chart.labels)
    drawn = _bars(charted, chart.series, rows)
    title = _with_unit(charted, chart.title, chart.series[0].column)
    if any(entry.hollow for entry in chart.legend):
        title += ", hollow where the plan is not allowed"
    charted.place(drawn, title, _height(rows, len(drawn.ser)))


def _add_tornado(charted: ChartedTable, chart: Tornado) -> None:
    rows = len(chart.labels)
    drawn = _bars(charted, [chart.worse, chart.better], rows)
    drawn.overlap = 100
    # The figure of a bar with no length would lie on the bar opposite.
    for side, bars in zip((chart.worse, chart.better), drawn.ser, strict=True):
        hide_figures(bars, [row for row, change in enumerate(side.values) if not change])
    title = f"{chart.title}: change from {chart.centre_text}"
    charted.place(drawn, title, _height(rows) + LEGEND_HEIGHT)


def _add_lines(charted: ChartedTable, chart: LineChart) -> None:
    colours = {line.column: line.colour for line in chart.lines}
    drawn = charted.lines(colours, dashed=[line.column for line in chart.lines if line.dashed])
    key = chart.lines[0].column
    if charted.table.column(key).kind is Content.SHARE:
        drawn.y_axis.scaling.min = 0
        shares = [share or 0.0 for column in colours for share in charted.table[column]]
        if max(shares) > NEARLY_ALL:
            drawn.y_axis.scaling.max = 1
    charted.place(drawn, _with_unit(charted, chart.title, key), LINES_HEIGHT)


def add_waterfall(terms: Terms, sheet: SheetWriter, chart: Waterfall) -> None:
    """Stacked bars on a blank base, from hidden rows: few viewers have Excel's own waterfall."""
    stacks = SheetTable(terms, _stacks(chart.steps), header_row=sheet.last_row + 1)
    rows = zip(*(column.values for column in stacks.columns), strict=True)
    for row in [stacks.headers, *rows]:
        sheet.add_values(row, [BODY] * len(row), outline=Outline.HIDDEN)
    charted = ChartedTable(terms, sheet, stacks)
    drawn = charted.bars(dict.fromkeys(("base", "above", "below"), BLUE))
    drawn.grouping = "stacked"
    drawn.overlap = 100
    drawn.visible_cells_only = False
    base, *visible = drawn.ser
    base.spPr = filled(None)
    base.dLbls = None
    for bars in visible:
        bars.dLbls = None
        restyle(bars, {row: filled(step.colour) for row, step in enumerate(chart.steps)})
    charted.place(drawn, chart.title, _height(len(chart.steps)))


def _stacks(steps: Sequence[WaterfallStep]) -> ResultTable:
    """Each bar as the blank from zero to where it starts, and its parts above and below zero."""
    spans = [sorted((step.start, step.end)) for step in steps]
    columns = [
        col.text("step", "For the chart", [printable(f"{s.label}: {s.text}") for s in steps]),
        col.number("base", "Base", [max(low, 0) + min(high, 0) for low, high in spans]),
        col.number("above", "Above", [max(high, 0) - max(low, 0) for low, high in spans]),
        col.number("below", "Below", [min(low, 0) - min(high, 0) for low, high in spans]),
    ]
    return ResultTable("", "", columns)
