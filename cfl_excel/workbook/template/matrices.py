"""The profit and distance sheets.

Their names are plain text, and not formulas that follow the lists. Otherwise a list that is pasted
back in another order would move the names and leave the figures behind.
"""

from dataclasses import replace

import numpy as np
from openpyxl.formatting.rule import Rule
from openpyxl.styles import PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import NOT_AVAILABLE
from cfl_excel.workbook.template import pages as look
from cfl_excel.workbook.template.validation import validate
from cfl_excel.workbook.writing import BookWriter, SheetWriter, opaque

_COLUMN_WIDTH = 14
_SPARE_COLUMNS = 200
_CUSTOMER_NAME = replace(look.TEXT_INPUT, bold=True)
_DC_NAME = replace(_CUSTOMER_NAME, align="right", vertical="top", wrap=True)
_UNNAMED = 'OR($A2="",B$1="")'
_HINT = " names go down this column, and DC names along this row"
_HOW = (
    "Paste the customers' names down column A, and the DCs' names along row 1 "
    "(Paste Special, Transpose). Or paste your own table over this cell, with its names. "
    "The order does not matter."
)


def write_matrix(book: BookWriter, sheet: schema.SheetSpec, problem: Problem | None) -> None:
    """Write a profit or distance sheet. One without figures has no names either."""
    dcs, customers, figures = _contents(sheet, problem)
    whole = figures.size and (np.nan_to_num(figures, posinf=0) % 1 == 0).all()
    kind = sheet.cells or sheet.key.kind
    style = look.input_style(kind, [1] if whole else [])
    last_column = len(dcs) + _SPARE_COLUMNS
    page = look.add_table_page(book, sheet)
    page.set_columns(1, 26, _CUSTOMER_NAME)
    page.set_columns(2, _COLUMN_WIDTH, style, last=last_column)
    body = f"B2:{get_column_letter(last_column)}{look.LAST_ROW}"
    validate(page, body, kind)
    _shade_unnamed(page, body)
    corner = look.heading(page, sheet.key, f"{sheet.purpose}\n\n{_HOW}", "" if dcs else _HINT)
    page.add_row(
        corner,
        *(page.cell(dc, _DC_NAME) for dc in dcs),
        height=look.HEADING_HEIGHT,
        style=_DC_NAME,
    )
    styles = [_CUSTOMER_NAME, *[style] * len(dcs)]
    not_available = np.isinf(figures)
    if sheet is not schema.DISTANCES:
        # A wholly blank column of the follower's would take the leader's figures.
        not_available |= np.isnan(figures).all(axis=0)
    for customer, line, marked in zip(customers, figures, not_available, strict=True):
        cells = line.tolist()
        for column in np.flatnonzero(marked):
            cells[column] = NOT_AVAILABLE
        page.add_values([customer, *cells], styles)


def _contents(
    sheet: schema.SheetSpec, problem: Problem | None
) -> tuple[list[str], list[str], Floats]:
    """The names of the sheet's DCs and customers, and its figures as customers by DCs."""
    firm = next((firm for firm, profits in schema.PROFITS.items() if profits is sheet), None)
    figures = _figures(problem, firm) if problem else None
    if problem is None or figures is None:
        return [], [], np.empty((0, 0))
    shown = np.arange(len(figures))
    if firm:
        shown = np.flatnonzero(problem.usable(firm) | ~np.isnan(figures).all(axis=1))
    customers = [customer.name for customer in problem.customers]
    return [problem.dc_names[dc] for dc in shown], customers, figures[shown].T


def _figures(problem: Problem, firm: Firm | None) -> Floats | None:
    """The firm's profit sheet or, without a firm, the Distances sheet."""
    if firm is None:
        return problem.distance_sheet
    return problem.profit_sheets[firm] if problem.profit_sheets else None


def _shade_unnamed(page: SheetWriter, body: str) -> None:
    """Cells turn yellow once both their names are there, and red if a figure lacks one."""
    for condition, colour in ((f'AND({_UNNAMED},B2<>"")', "#F8CBAD"), (_UNNAMED, "#F2F2F2")):
        shade = DifferentialStyle(fill=PatternFill(bgColor=opaque(colour)))
        rule = Rule("expression", formula=[condition], stopIfTrue=True, dxf=shade)
        page.worksheet.conditional_formatting.add(body, rule)
