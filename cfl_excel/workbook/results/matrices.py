"""The sheets of the profits that were derived from rates."""

from dataclasses import replace

import numpy as np

from cfl_excel.presentation.numbers import decimals_for
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.tables.derived import ProfitMatrix
from cfl_excel.presentation.terms import printable
from cfl_excel.workbook.results.book import (
    BODY,
    CONTENTS_SHEET,
    HEADER,
    LINK,
    NOTE,
    TITLE,
    ResultsBook,
    cell_range,
    link_last_row,
    text_height,
)
from cfl_excel.workbook.results.formats import FigureFormat
from cfl_excel.workbook.results.sheets import print_only
from cfl_excel.workbook.results.tables import HEADER_ROW, INDENTS_WIDTH
from cfl_excel.workbook.writing import SheetWriter

MATRIX_NOTE = "What each DC would earn from the whole of a customer's demand, before any filter."
# In digits.
WIDEST_CUSTOMER = 44
WIDEST_DC = 18
# What fits one printed page.
PRINTED_CUSTOMERS = 25
PRINTED_DCS = 8


def matrix_sheet_name(matrix: ProfitMatrix) -> str:
    """The name that the sheet would have in an input workbook."""
    return f"{matrix.firm} profit"


def write_matrix_sheet(book: ResultsBook, matrix: ProfitMatrix) -> None:
    """Laid out as the input's profit sheets are, so that it can be pasted there and adjusted."""
    largest = float(np.fmax.reduce(np.abs(matrix.profits), axis=None, initial=0.0))
    shape = FigureFormat(decimals_for([largest]))
    figure = replace(BODY, align="right", indent=2, number_format=shape.code)
    longest_customer = max(10, *map(len, matrix.customers))
    longest_dc = max(map(len, matrix.dcs))
    width = max(shape.length(largest), min(longest_dc, WIDEST_DC)) + INDENTS_WIDTH + 1

    sheet = book.add_sheet(matrix_sheet_name(matrix), landscape=True)
    sheet.set_columns(1, min(longest_customer + INDENTS_WIDTH, WIDEST_CUSTOMER))
    sheet.set_columns(2, width, figure, last=len(matrix.dcs) + 1)
    sheet.worksheet.freeze_panes = f"B{HEADER_ROW + 1}"
    _add_headings(book, sheet, matrix, width)
    for customer, profits in zip(matrix.customers, matrix.profits, strict=True):
        sheet.add_matrix_row(printable(customer), BODY, profits.tolist(), figure)
    sheet.worksheet.auto_filter.ref = cell_range(HEADER_ROW, sheet.last_row, len(matrix.dcs) + 1)
    _set_up_printing(sheet, matrix)


def _add_headings(
    book: ResultsBook, sheet: SheetWriter, matrix: ProfitMatrix, width: float
) -> None:
    title = f"Derived profits of {book.terms.name(matrix.firm)}"
    if unit := book.terms.unit(Content.YEARLY):
        title += f" ({unit})"
    sheet.add_values([printable(title)], [TITLE])
    sheet.add_values([MATRIX_NOTE], [NOTE])
    sheet.add_values([CONTENTS_SHEET], [LINK])
    link_last_row(sheet, CONTENTS_SHEET)
    styles = [HEADER, *[replace(HEADER, align="right", indent=2)] * len(matrix.dcs)]
    height = text_height(max(matrix.dcs, key=len), HEADER, width - INDENTS_WIDTH)
    sheet.add_values(["Customer", *map(printable, matrix.dcs)], styles, height)


def _set_up_printing(sheet: SheetWriter, matrix: ProfitMatrix) -> None:
    sheet.worksheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    customers, dcs = matrix.profits.shape
    printed_customers, printed_dcs = min(customers, PRINTED_CUSTOMERS), min(dcs, PRINTED_DCS)
    if (printed_customers, printed_dcs) != (customers, dcs):
        cells = cell_range(1, HEADER_ROW + printed_customers, 1 + printed_dcs)
        extent = f"{printed_customers} of {customers:,} customers and {printed_dcs} of {dcs:,} DCs"
        print_only(sheet, cells, extent)
