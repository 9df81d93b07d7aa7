"""The profit and distance sheets."""

from dataclasses import replace

import numpy as np
from openpyxl.formatting.rule import Rule
from openpyxl.styles import PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.linked_names import (
    LINKED_DCS,
    LINKED_ROWS,
    NAME_COLUMNS,
    link_formula,
)
from cfl_excel.workbook.schema.sheets import CUSTOMERS, PROFITS
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.validation import validate
from cfl_excel.workbook.writing import BookWriter, SheetWriter, Style, opaque

_COLUMN_WIDTH = 14
_SPARE_COLUMNS = 20
_DC_NAME = replace(look.OPTIONAL_HEADING, align="right")
# A formula in a cell formatted as text would turn into text once edited.
_LINKED_NAME = Style(box=look.LINE, fill=look.MIST, colour=look.NAVY)
_TYPED_NAME = replace(_LINKED_NAME, number_format="@")
_UNNAMED = 'OR($A2="",B$1="")'


def write_matrix(book: BookWriter, sheet: schema.SheetSpec, problem: Problem | None) -> None:
    """Write a profit or distance sheet."""
    page = look.add_table_page(book, sheet)
    if problem is None:
        _write_links(page, sheet)
    else:
        _write_figures(page, sheet, problem)


def _prepare(page: SheetWriter, sheet: schema.SheetSpec, dc_columns: int, style: Style) -> None:
    page.set_columns(1, 26, _TYPED_NAME)
    page.set_columns(2, _COLUMN_WIDTH, style, last=dc_columns + 1)
    body = f"B2:{get_column_letter(dc_columns + 1)}{look.LAST_ROW}"
    if sheet.cells is not None:
        validate(page, body, sheet.cells)
    # Cells turn yellow once both their names are there, and red if a figure has lost one.
    for condition, colour in ((f'AND({_UNNAMED},B2<>"")', "#F8CBAD"), (_UNNAMED, "#F2F2F2")):
        shade = DifferentialStyle(fill=PatternFill(bgColor=opaque(colour)))
        rule = Rule("expression", formula=[condition], stopIfTrue=True, dxf=shade)
        page.worksheet.conditional_formatting.add(body, rule)


def _write_links(page: SheetWriter, sheet: schema.SheetSpec) -> None:
    _prepare(page, sheet, LINKED_DCS, look.number_style(()))
    links = (link_formula(NAME_COLUMNS[sheet], dc) for dc in range(1, LINKED_DCS + 1))
    headings = (page.formula(link, _DC_NAME) for link in links)
    page.add_row(
        look.heading(page, sheet.key, sheet.purpose), *headings, height=look.HEADING_HEIGHT
    )
    for customer in range(1, LINKED_ROWS[CUSTOMERS] + 1):
        page.add_row(page.formula(link_formula(NAME_COLUMNS[CUSTOMERS], customer), _LINKED_NAME))


def _contents(sheet: schema.SheetSpec, problem: Problem) -> tuple[list[str], Floats]:
    """The names of the sheet's DCs, and its figures as customers by DCs."""
    shown, figures = np.ones(len(problem.dc_names), dtype=bool), problem.distance_sheet
    for firm in (firm for firm, profits in PROFITS.items() if profits is sheet):
        shown[len(problem.sites) :] = problem.usable(firm)[len(problem.sites) :]
        figures = None if problem.profit_sheets is None else problem.profit_sheets[firm]
    dcs = [problem.dc_names[dc] for dc in np.flatnonzero(shown)]
    return dcs, np.empty((len(problem.customers), 0)) if figures is None else figures[shown].T


def _write_figures(page: SheetWriter, sheet: schema.SheetSpec, problem: Problem) -> None:
    dcs, figures = _contents(sheet, problem)
    whole = bool((np.nan_to_num(figures) % 1 == 0).all() and np.isfinite(figures).any())
    style = look.number_style([1] * whole)
    _prepare(page, sheet, len(dcs) + _SPARE_COLUMNS, style)
    headings = (page.cell(dc, _DC_NAME) for dc in [*dcs, *[None] * _SPARE_COLUMNS])
    page.add_row(
        look.heading(page, sheet.key, sheet.purpose), *headings, height=look.HEADING_HEIGHT
    )
    styles = [_TYPED_NAME, *[style] * len(dcs)]
    for customer, line in zip(problem.customers, figures, strict=True):
        page.add_values([customer.name, *line.tolist()], styles)
    page.worksheet.print_area = f"A1:{get_column_letter(len(dcs) + 1)}{page.last_row}"
