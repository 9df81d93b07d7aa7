"""The profit and distance sheets."""

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.schema.linked_names import LINE_UPS, LINKED_DCS, LINKED_ROWS, link_formula
from cfl_excel.workbook.schema.sheets import CUSTOMERS, PROFITS, Sheet
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.pages import Pages, Style, Worksheet

_COLUMN_WIDTH = 14
_SPARE_COLUMNS = 20
_DC_NAME: Style = {**look.OPTIONAL_HEADING, **look.RIGHT}
_UNNAMED = 'OR($A2="",B$1="")'


def write_matrix(pages: Pages, sheet: Sheet, problem: Problem | None) -> None:
    page = pages.add_table(sheet)
    pages.heading(page, 0, sheet.key, intro=sheet.purpose)
    if problem is None:
        last_column, style = LINKED_DCS, look.number_style(())
        _write_links(pages, page, sheet)
    else:
        dcs, figures = _contents(sheet, problem)
        whole = bool((np.nan_to_num(figures) % 1 == 0).all() and np.isfinite(figures).any())
        last_column, style = len(dcs) + _SPARE_COLUMNS, look.number_style([1] * whole)
        _write_figures(pages, page, problem, dcs, figures, pages.format(style))
        page.print_area(0, 0, len(problem.customers), len(dcs))
    page.set_column(0, 0, 26, pages.format(look.ROW_NAME, {"num_format": "@"}))
    page.set_column(1, last_column, _COLUMN_WIDTH, pages.format(style))

    body = 1, 1, look.LAST_ROW, last_column
    if sheet.cells is not None:
        page.data_validation(*body, look.validation(sheet.cells, "B2"))
    # Cells turn yellow once both their names are there, and red if a figure has lost one.
    for condition, colour in ((f'AND({_UNNAMED},B2<>"")', "#F8CBAD"), (_UNNAMED, "#F2F2F2")):
        fill = pages.format({"bg_color": colour})
        rule = {"type": "formula", "criteria": f"={condition}", "stop_if_true": True}
        page.conditional_format(*body, {**rule, "format": fill})


def _write_links(pages: Pages, page: Worksheet, sheet: Sheet) -> None:
    """The empty saved results make every spreadsheet program calculate the names."""
    heading, name = pages.format(_DC_NAME), pages.format(look.ROW_NAME)
    for column in range(1, LINKED_DCS + 1):
        page.write_formula(0, column, link_formula(LINE_UPS[sheet], column), heading, "")
    for row in range(1, LINKED_ROWS[CUSTOMERS] + 1):
        page.write_formula(row, 0, link_formula(LINE_UPS[CUSTOMERS], row), name, "")


def _contents(sheet: Sheet, problem: Problem) -> tuple[list[str], Floats]:
    """The names of the sheet's DCs, and its figures as customers by DCs."""
    shown, figures = np.ones(len(problem.dc_names), dtype=bool), problem.distance_sheet
    for firm in (firm for firm, profits in PROFITS.items() if profits is sheet):
        shown[len(problem.sites) :] = problem.owns(firm)[len(problem.sites) :]
        figures = None if problem.profit_sheets is None else problem.profit_sheets[firm]
    dcs = [problem.dc_names[dc] for dc in np.flatnonzero(shown)]
    return dcs, np.empty((len(problem.customers), 0)) if figures is None else figures[shown].T


def _write_figures(
    pages: Pages,
    page: Worksheet,
    problem: Problem,
    dcs: list[str],
    figures: Floats,
    number_format: object,
) -> None:
    heading, name = pages.format(_DC_NAME), pages.format(look.ROW_NAME, {"num_format": "@"})
    for column, dc in enumerate([*dcs, *[None] * _SPARE_COLUMNS], start=1):
        look.write_value(page, 0, column, dc, heading)
    for row, (customer, line) in enumerate(zip(problem.customers, figures, strict=True), start=1):
        page.write_string(row, 0, customer.name, name)
        for column, figure in enumerate(line.tolist(), start=1):
            if figure == figure:
                page.write_number(row, column, figure, number_format)
