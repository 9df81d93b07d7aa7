"""The chart that goes with each table."""

from collections.abc import Callable

from cfl_excel.model.settings import Firm
from cfl_excel.presentation.numbers import in_full
from cfl_excel.presentation.palette import BLUE, CASE_FILL, GAIN, GREY, LOSS, PALE_BLUE
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import printable
from cfl_excel.workbook.results.book import BODY
from cfl_excel.workbook.results.drawing import ChartedTable, filled, hollow, restyle

LINES_HEIGHT = 340
MOST_LOADS = 30


def _titled(charted: ChartedTable, title: str, key: str) -> str:
    unit = charted.book.terms.unit(charted.table.column(key).kind)
    return f"{title} ({unit})" if unit else title


def _height(rows: int, bars_a_row: int = 1) -> int:
    return 70 + 36 * rows if bars_a_row == 1 else 110 + 22 * bars_a_row * rows


def comparison(charted: ChartedTable) -> None:
    """The leader's profit in each case."""
    chart, cases = charted.bars({"leader_profit": BLUE}), charted.table["case"]
    restyle(chart.ser[0], {row: filled(CASE_FILL[case]) for row, case in enumerate(cases)})
    charted.place(
        chart, _titled(charted, "Profit in each case", "leader_profit"), _height(len(cases))
    )


def _scenarios(charted: ChartedTable) -> None:
    chart = charted.bars({"leader_profit": PALE_BLUE, "base_plan_profit": BLUE})
    breaches = charted.table["base_plan_breaches"]
    restyle(chart.ser[1], {row: hollow(BLUE) for row, why in enumerate(breaches) if why})
    title = "Profit in each scenario" + ", hollow where the plan is not allowed" * any(breaches)
    charted.place(chart, title, _height(len(breaches), 2))


def _futures(charted: ChartedTable) -> None:
    chart = charted.bars({"best_profit": PALE_BLUE, "leader_profit": BLUE})
    charted.place(chart, "Profit in each future", _height(len(charted.table), 2))


def _tornado(charted: ChartedTable) -> None:
    chart = charted.bars({"worse": LOSS, "better": GAIN})
    chart.overlap = 100
    charted.place(chart, "How far each guess moves the profit", 40 + _height(len(charted.table)))


def _market_shares(charted: ChartedTable) -> None:
    chart = charted.bars({"share_today": GREY, "share_do_nothing": PALE_BLUE, "share": BLUE})
    charted.place(chart, "Share of demand", _height(len(charted.table), 3))


def _loads(charted: ChartedTable) -> None:
    if ours := min(list(charted.table["role"]).count(Firm.LEADER), MOST_LOADS):
        chart = charted.bars({"load": BLUE, "capacity": GREY}, rows=ours)
        title = f"Load against capacity: {charted.book.terms.leader}"
        charted.place(chart, title + f", first {ours} DCs" * (ours == MOST_LOADS), _height(ours, 2))


def _cash_flow(charted: ChartedTable) -> None:
    chart = charted.lines({"cumulative": BLUE, "discounted": PALE_BLUE})
    title = _titled(charted, "Cumulative cash against doing nothing", "cumulative")
    charted.place(chart, title, LINES_HEIGHT)


def _coverage(charted: ChartedTable) -> None:
    chart = charted.lines({"share_today": GREY, "share": BLUE})
    chart.y_axis.scaling.min, chart.y_axis.scaling.max = 0, 1
    charted.place(chart, "Share of demand delivered within each distance", LINES_HEIGHT)


def _waterfall(charted: ChartedTable) -> None:
    """Stacked bars on a blank base, from hidden rows: few viewers have Excel's own waterfall."""
    sheet, steps = charted.sheet, _waterfall_rows(charted.table)
    top = sheet.last_row + 1
    rows = zip(*(column.values for column in steps.columns), strict=True)
    for row in [[column.header for column in steps.columns], *rows]:
        sheet.worksheet.row_dimensions[sheet.last_row + 1].hidden = True
        sheet.add_row(*(sheet.cell(value, BODY) for value in row))
    chart = ChartedTable(charted.book, sheet, steps, top).bars(
        dict.fromkeys(("base", "above", "below"), BLUE)
    )
    chart.grouping, chart.overlap, chart.visible_cells_only = "stacked", 100, False
    colours = [GREY, *(GAIN if change > 0 else LOSS for change in charted.table["change"][1:-1])]
    for bars in chart.ser:
        bars.dLbls = None
    chart.ser[0].spPr = filled(None)
    for bars in chart.ser[1:]:
        restyle(bars, dict(enumerate(map(filled, colours))))
    charted.place(chart, _titled(charted, charted.table.title, "profit"), _height(len(steps)))


def _waterfall_rows(bridge: ResultTable) -> ResultTable:
    """Each bar as the blank from zero to where it starts, and its parts above and below zero."""
    decimals, names, parts = bridge.decimals(bridge.column("profit")), [], []
    for row in bridge.records():
        end, change = row["profit"], row["change"]
        low, high = sorted((end, 0.0 if change is None else end - change))
        amount = "+" * ((change or 0) > 0) + in_full(end if change is None else change, decimals)
        names.append(printable(f"{row['label']}: {amount}"))
        above, below = max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)
        parts.append((max(low, 0) + min(high, 0), above, below))
    stacks = zip(("base", "above", "below"), zip(*parts, strict=True), strict=True)
    columns = [col.number(key, key.capitalize(), values) for key, values in stacks]
    return ResultTable("", "", [col.text("step", "For the chart", names), *columns])


# By the key of the table.
CHARTS: dict[str, Callable[[ChartedTable], None]] = {
    "bridge": _waterfall,
    "cash_flow": _cash_flow,
    "sensitivity": _tornado,
    "futures": _futures,
    "scenarios": _scenarios,
    "market_shares": _market_shares,
    "loads": _loads,
    "coverage": _coverage,
}
