"""Native Excel charts, which follow the cells that they are drawn from."""

from typing import Any

from cfl_excel.tables.palette import BLUE, CASE_FILL, INK, PALE_BLUE
from cfl_excel.tables.table import Kind, Table
from cfl_excel.tables.terms import printable
from cfl_excel.workbook.results.book import Book, Sheet, number_format
from cfl_excel.workbook.results.sheets import HEADER_ROW

WIDTH = 700


def _bar_chart(book: Book, title: str, height: int) -> Any:
    unit = printable(book.terms.unit(Kind.MONEY))
    chart = book.workbook.add_chart({"type": "bar"})
    font = {"size": 12, "color": INK}
    chart.set_title({"name": title + (f" ({unit})" if unit else ""), "name_font": font})
    chart.set_y_axis({"reverse": True, "label_position": "low", "major_tick_mark": "none"})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": WIDTH, "height": height})
    return chart


def _add_series(chart: Any, sheet: Sheet, top: int, table: Table, key: str, **look: Any) -> None:
    columns = table.shown_columns()
    position = [column.key for column in columns].index(key)
    shape = number_format(table.decimals(columns[position]))
    chart.add_series(
        {
            "name": [sheet.name, top, position],
            "categories": [sheet.name, top + 1, 0, top + len(table), 0],
            "values": [sheet.name, top + 1, position, top + len(table), position],
            "data_labels": {"value": True, "num_format": shape},
            "gap": 60,
            **look,
        }
    )


def _hide_scale(chart: Any, profits: list[float]) -> None:
    # Left alone, Excel starts bars of similar length above zero, which exaggerates.
    start = {"min": 0} if min(profits) >= 0 else {"max": 0} if max(profits) <= 0 else {}
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, **start})


def add_comparison_chart(book: Book, sheet: Sheet, top: int, table: Table) -> None:
    """Chart the table whose header is in row `top`, just below it."""
    chart = _bar_chart(book, "Profit in each case", 70 + 36 * len(table))
    points = [{"fill": {"color": CASE_FILL[case]}} for case in table["case"]]
    _add_series(chart, sheet, top, table, "leader_profit", fill={"color": BLUE}, points=points)
    _hide_scale(chart, list(table["leader_profit"]))
    chart.set_legend({"none": True})
    sheet.insert_chart(top + len(table) + 2, 0, chart, {"description": "Profit in each case"})


def add_scenario_chart(book: Book, name: str, table: Table) -> None:
    sheet, title = book.workbook.get_worksheet_by_name(name), "Profit in each scenario"
    if any(table["base_plan_breaches"]):
        title += ", hollow where the plan is not allowed"
    chart = _bar_chart(book, title, 110 + 44 * len(table))
    _add_series(chart, sheet, HEADER_ROW, table, "leader_profit", fill={"color": PALE_BLUE})
    hollow = {"fill": {"none": True}, "border": {"color": BLUE, "dash_type": "dash"}}
    points = [hollow if breach else None for breach in table["base_plan_breaches"]]
    _add_series(
        chart, sheet, HEADER_ROW, table, "base_plan_profit", fill={"color": BLUE}, points=points
    )
    _hide_scale(chart, [*table["leader_profit"], *table["base_plan_profit"]])
    chart.set_legend({"position": "bottom"})
    sheet.insert_chart(HEADER_ROW + len(table) + 2, 0, chart, {"description": title})
