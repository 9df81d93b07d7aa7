"""Sheets that hold one table each, under a title and a line of explanation."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import repeat
from textwrap import wrap

import numpy as np
from openpyxl.worksheet import table as excel
from openpyxl.worksheet.filters import AutoFilter

from cfl_excel.presentation.numbers import decimals_for, exact_decimals, in_full
from cfl_excel.presentation.palette import RULE
from cfl_excel.presentation.tables.columns import Column, Content
from cfl_excel.presentation.tables.derived import ProfitMatrix
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import paragraph, printable
from cfl_excel.workbook.results.book import (
    BODY,
    HEADER,
    NOTE,
    TALLEST_ROW,
    TITLE,
    WARNING,
    ResultsBook,
    add_paragraph,
    cell_range,
    number_format,
)
from cfl_excel.workbook.writing import SheetWriter, Style, Value

HEADER_ROW = 4
# Excel's last row is 1,048,576. A longer table goes on in further sheets.
MOST_ROWS = 1_000_000
WRAP_AT = (100, 60, 44, 32, 24)
PAGE_WIDTH = 165
LONGEST_HEADER = 120
PORTRAIT_WIDTH = 115
CHART_WIDTH = 104
ROWS_BESIDE_CHART = 30
LINE_HEIGHT = 15
# A bold letter in widths of a digit, with room for the wider font that may stand in for Calibri.
BOLD_WIDTH = 1.15


def write_table_sheets(book: ResultsBook, name: str, table: ResultTable) -> None:
    """Add the table's sheet, and more of them if Excel has too few rows."""
    if len(table) <= MOST_ROWS:
        write_table_sheet(book, name, table)
        return
    for part, start in enumerate(range(0, len(table), MOST_ROWS), 1):
        rows = table.rows(range(start, min(start + MOST_ROWS, len(table))))
        write_table_sheet(book, name if part == 1 else f"{name} {part}", rows)


def write_table_sheet(
    book: ResultsBook, name: str, table: ResultTable, above_chart: Sequence[str] | None = None
) -> SheetWriter:
    """Add one sheet. A table that will have a chart is followed by the sentences `above_chart`."""
    columns = table.shown_columns()
    headers = table_headers(book, columns)
    widths = [_width(table, c, header) for c, header in zip(columns, headers, strict=True)]
    # Long text wraps sooner in a table of many columns, which then still prints legibly.
    widest = next((w for w in WRAP_AT if sum(min(w, x) for x in widths) <= PAGE_WIDTH), WRAP_AT[-1])
    widths = [
        width if column.kind.numeric else min(width, max(widest, _unbroken_width(header)))
        for column, header, width in zip(columns, headers, widths, strict=True)
    ]
    sheet = book.add_sheet(name, landscape=sum(widths) > PORTRAIT_WIDTH)
    if above_chart is not None:
        # A narrow table is stretched to its chart's width, and a short one prints on its page.
        widths = [width * max(CHART_WIDTH / sum(widths), 1) for width in widths]
        sheet.fit_to_page(height_too=len(table) <= ROWS_BESIDE_CHART)
    sheet.set_widths(widths)
    sheet.worksheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.worksheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    add_paragraph(sheet, widths, table.title, TITLE)
    add_paragraph(sheet, widths, table.caption, NOTE)
    if book.terms.result.outcome.proven:
        sheet.add_row(height=6)
    else:
        add_paragraph(sheet, widths, "The plan's figures are estimates.", WARNING)
    write_table(book, sheet, table, widths)
    if said := paragraph(*above_chart or ()):
        sheet.add_row()
        add_paragraph(sheet, widths, said, BODY)
    return sheet


def table_headers(book: ResultsBook, columns: Sequence[Column]) -> list[str]:
    """Excel repairs a table whose headers repeat, run long, or differ from their cells."""
    headers: list[str] = []
    for column in columns:
        unit = book.terms.unit(column.kind)
        header = " ".join(printable(column.header + (f" ({unit})" if unit else "")).split())
        # Excel would read _x0041_ as 'A' in the table's definition but not in the cell.
        header = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", " ", header)[:LONGEST_HEADER].strip()
        if header.casefold() in (earlier.casefold() for earlier in headers):
            header = f"{header} {len(headers) + 1}"
        headers.append(header)
    return headers


def column_format(table: ResultTable, column: Column) -> str:
    """Excel's number format for a numeric column."""
    return "0.0%" if column.kind is Content.SHARE else number_format(table.decimals(column))


def _width(table: ResultTable, column: Column, header: str) -> float:
    values = [value for value in column.readable() if value is not None]
    if column.kind.numeric:
        longest = len(in_full(max(map(abs, values), default=0), table.decimals(column))) + 1
    else:
        longest = max((len(str(value)) for value in values), default=0)
    return max(longest * 1.05 + 3, len(header) / 2 + 5, _unbroken_width(header), 11)


def _unbroken_width(header: str) -> float:
    """Room for the header's longest word in bold, beside the indent and the filter button."""
    return max(map(len, header.split())) * BOLD_WIDTH + 4


def write_table(
    book: ResultsBook, sheet: SheetWriter, table: ResultTable, widths: list[float]
) -> None:
    """Add an Excel table below the sheet's last row."""
    columns = table.shown_columns()
    headers = table_headers(book, columns)
    _define_table(sheet, headers, len(table))
    header_lines = (
        len(wrap(h, int((w - 3) / BOLD_WIDTH))) for h, w in zip(headers, widths, strict=True)
    )
    header_styles = [_aligned(HEADER, column) for column in columns]
    sheet.add_values(headers, header_styles, height=LINE_HEIGHT * max(header_lines) + 8)

    lines: Counter[int] = Counter()
    values: list[Iterable[Value]] = []
    styles: list[Iterable[Style]] = []
    for position, (column, width) in enumerate(zip(columns, widths, strict=True)):
        style = _aligned(replace(BODY, line_below=("thin", RULE)), column)
        if column.kind.numeric:
            shape = column_format(table, column)
            # LibreOffice drops the indent where neighbours differ in number format alone,
            # so each column has its own shade of black.
            style = replace(style, number_format=shape, colour=f"#{position:06X}")
            values.append(column.values)
            styles.append(repeat(style, len(table)))
        else:
            words = [printable(v) if isinstance(v, str) else v for v in column.readable()]
            wrapped = _wrapped_lines(words, room=width - 3)
            lines |= wrapped
            values.append(words)
            styles.append(_word_styles(words, replace(style, wrap=bool(wrapped))))
    rows = zip(zip(*values, strict=True), zip(*styles, strict=True), strict=True)
    for row, (row_values, row_styles) in enumerate(rows):
        # Excel would fit wrapped rows on opening, but LibreOffice and most viewers do not.
        height = min(LINE_HEIGHT * lines[row] + 3, TALLEST_ROW) if row in lines else None
        sheet.add_values(row_values, row_styles, height)


def _define_table(sheet: SheetWriter, headers: list[str], rows: int) -> None:
    top = sheet.last_row + 1
    # Excel wants a row under the header, even an empty one.
    cells = cell_range(top, top + max(rows, 1), len(headers))
    definition = excel.Table(
        displayName=sheet.worksheet.title.title().replace(" ", "") + "Table",
        ref=cells,
        autoFilter=AutoFilter(cells),
        tableColumns=[excel.TableColumn(n, name=header) for n, header in enumerate(headers, 1)],
        tableStyleInfo=excel.TableStyleInfo("TableStyleLight1", showRowStripes=True),
    )
    sheet.worksheet.tables.add(definition)


def _aligned(style: Style, column: Column) -> Style:
    if column.kind.numeric:
        return replace(style, align="right", indent=2)
    return replace(style, align="left", indent=1)


def _wrapped_lines(words: Sequence[Value], room: float) -> Counter[int]:
    """The lines needed by each row that takes more than one."""
    lengths = {row: len(v) for row, v in enumerate(words) if isinstance(v, str) and len(v) > room}
    # Breaking between words leaves some of each line empty.
    return Counter({row: math.ceil(length / room * 1.1) for row, length in lengths.items()})


def _word_styles(words: Sequence[Value], style: Style) -> list[Style]:
    """A number among words, such as a setting's value, shows all its decimals."""
    return [
        style
        if value is None or isinstance(value, str)
        else replace(style, number_format=number_format(exact_decimals(value)))
        for value in words
    ]


def write_matrix_sheet(book: ResultsBook, matrix: ProfitMatrix) -> None:
    """Laid out as the input's profit sheets are, so that it can be pasted there and adjusted."""
    name, unit = (
        book.terms.result.problem.settings.name(matrix.firm),
        book.terms.unit(Content.YEARLY),
    )
    largest = float(np.fmax.reduce(np.abs(matrix.profits), axis=None, initial=0.0))
    decimals = decimals_for([largest])
    first = min(max(*map(len, matrix.customers), 10) + 3, WRAP_AT[2])
    width = max(len(in_full(largest, decimals)) + 5, min(max(map(len, matrix.dcs)) + 4, 18))

    sheet = book.add_sheet(f"{matrix.firm} profit", landscape=True, fit_width=False)
    figure = replace(BODY, align="right", indent=2, number_format=number_format(decimals))
    sheet.set_columns(1, first)
    sheet.set_columns(2, width, figure, last=len(matrix.dcs) + 1)
    worksheet = sheet.worksheet
    worksheet.freeze_panes = f"B{HEADER_ROW + 1}"
    worksheet.print_title_rows, worksheet.print_title_cols = f"{HEADER_ROW}:{HEADER_ROW}", "A:A"
    title = f"Derived profits of {name}" + (f" ({unit})" if unit else "")
    sheet.add_values([printable(title)], [TITLE])
    note = "What each DC would earn from the whole of a customer's demand, before any filter."
    sheet.add_values([note], [NOTE])
    sheet.add_row()
    dc_header = replace(HEADER, align="right", indent=2)
    headers = ["Customer", *map(printable, matrix.dcs)]
    sheet.add_values(headers, [HEADER, *[dc_header] * len(matrix.dcs)])
    styles = [replace(BODY, align="left"), *[figure] * len(matrix.dcs)]
    for customer, profits in zip(matrix.customers, matrix.profits, strict=True):
        sheet.add_values([printable(customer), *profits.tolist()], styles)
    worksheet.auto_filter.ref = cell_range(HEADER_ROW, sheet.last_row, len(headers))
