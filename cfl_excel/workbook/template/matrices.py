"""The profit and distance sheets.

Their names are plain text, never formulas that follow the lists: a name that could change by
itself would part from its figures when a list is pasted back in another order.
"""

from dataclasses import replace

import numpy as np
from openpyxl.formatting.rule import Rule
from openpyxl.styles import PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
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
    whole = figures.size and (np.nan_to_num(figures) % 1 == 0).all()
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
    # A wholly blank column of the follower's would take the leader's figures.
    unlinked = np.flatnonzero(np.isnan(figures).all(axis=0))
    for customer, line in zip(customers, figures, strict=True):
        cells = line.tolist()
        for column in unlinked:
            cells[column] = NOT_AVAILABLE
        page.add_values([customer, *cells], styles)


def _contents(
    sheet: schema.SheetSpec, problem: Problem | None
) -> tuple[list[str], list[str], Floats]:
    """The names of the sheet's DCs and customers, and its figures as customers by DCs."""
    firm = next((firm for firm, profits in schema.PROFITS.items() if profits is sheet), None)
    figures = None
    if problem is not None:
        figures = (problem.profit_sheets or {}).get(firm) if firm else problem.distance_sheet
    if problem is None or figures is None:
        return [], [], np.empty((0, 0))
    shown = np.flatnonzero(
        ~np.isnan(figures).all(axis=1) | (problem.usable(firm) if firm else True)
    )
    customers = [customer.name for customer in problem.customers]
    return [problem.dc_names[dc] for dc in shown], customers, figures[shown].T


def _shade_unnamed(page: SheetWriter, body: str) -> None:
    """Cells turn yellow once both their names are there, and red if a figure lacks one."""
    for condition, colour in ((f'AND({_UNNAMED},B2<>"")', "#F8CBAD"), (_UNNAMED, "#F2F2F2")):
        shade = DifferentialStyle(fill=PatternFill(bgColor=opaque(colour)))
        rule = Rule("expression", formula=[condition], stopIfTrue=True, dxf=shade)
        page.worksheet.conditional_formatting.add(body, rule)
