"""Sheets that hold one table each, under a title and a line of explanation."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np

from cfl_excel.tables.derived import ProfitMatrix
from cfl_excel.tables.numbers import decimals_for, exact_decimals, in_full
from cfl_excel.tables.palette import RULE
from cfl_excel.tables.table import Column, Kind, Table
from cfl_excel.tables.terms import printable
from cfl_excel.workbook.results.book import (
    HEADER,
    NOTE,
    TALLEST_ROW,
    TITLE,
    WARNING,
    Book,
    Sheet,
    number_format,
)

HEADER_ROW = 3
# Excel's last row is 1,048,576. A longer table goes on in further sheets.
MOST_ROWS = 1_000_000
WRAP_AT = (100, 60, 44, 32, 24)
PAGE_WIDTH = 165
LONGEST_HEADER = 120
PORTRAIT_WIDTH = 115
LINE_HEIGHT = 15


def write_table_sheets(book: Book, name: str, table: Table) -> None:
    if len(table) <= MOST_ROWS:
        _write_table_sheet(book, name, table)
        return
    for part, start in enumerate(range(0, len(table), MOST_ROWS), 1):
        rows = table.rows(range(start, min(start + MOST_ROWS, len(table))))
        _write_table_sheet(book, name if part == 1 else f"{name} {part}", rows)


def _write_table_sheet(book: Book, name: str, table: Table) -> None:
    columns = table.shown_columns()
    headers = table_headers(book, columns)
    widths = [_width(table, c, header) for c, header in zip(columns, headers, strict=True)]
    # Long text wraps sooner in a table of many columns, which then still prints legibly.
    widest = next((w for w in WRAP_AT if sum(min(w, x) for x in widths) <= PAGE_WIDTH), WRAP_AT[-1])
    widths = [w if c.kind.numeric else min(w, widest) for c, w in zip(columns, widths, strict=True)]
    sheet = book.add_sheet(name, landscape=sum(widths) > PORTRAIT_WIDTH)
    for position, width in enumerate(widths):
        sheet.set_column(position, position, width)
    _write_heading(book, sheet, table.title, table.note, widths)
    write_table(book, sheet, HEADER_ROW, table, widths)
    sheet.freeze_panes(HEADER_ROW + 1, 0)
    sheet.repeat_rows(HEADER_ROW)


def _write_heading(book: Book, sheet: Sheet, title: str, note: str, widths: list[float]) -> None:
    book.write_paragraph(sheet, 0, widths, title, TITLE)
    book.write_paragraph(sheet, 1, widths, note, NOTE)
    if book.terms.result.outcome.proven:
        sheet.set_row(2, 6)
    else:
        book.write_paragraph(sheet, 2, widths, "The plan's figures are estimates.", WARNING)


def table_headers(book: Book, columns: Sequence[Column]) -> list[str]:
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


def _width(table: Table, column: Column, header: str) -> float:
    values = [value for value in column.readable() if value is not None]
    if column.kind.numeric:
        longest = len(in_full(max(map(abs, values), default=0), table.decimals(column))) + 1
    else:
        longest = max((len(str(value)) for value in values), default=0)
    # A header may take two lines, and shares its cell with the filter button.
    header_needs = max(len(header) / 2 + 2, *map(len, header.split())) + 3
    return max(longest * 1.05 + 3, header_needs, 11)


def write_table(book: Book, sheet: Sheet, top: int, table: Table, widths: list[float]) -> None:
    columns = table.shown_columns()
    headers = table_headers(book, columns)
    specification = [
        {"header": header, "header_format": book.format(**HEADER, **_alignment(column))}
        for column, header in zip(columns, headers, strict=True)
    ]
    sheet.add_table(
        top,
        0,
        top + max(len(table), 1),  # Excel wants a row under the header, even an empty one.
        len(columns) - 1,
        {
            "name": sheet.name.title().replace(" ", "") + "Table",
            "style": "Table Style Light 1",
            "columns": specification,
        },
    )
    header_lines = (len(wrap(h, int(w) - 3)) for h, w in zip(headers, widths, strict=True))
    sheet.set_row(top, LINE_HEIGHT * max(header_lines) + 8)
    lines: Counter[int] = Counter()
    for position, (column, width) in enumerate(zip(columns, widths, strict=True)):
        style = {**_alignment(column), "bottom": 1, "bottom_color": RULE}
        if column.kind.numeric:
            shape = "0.0%" if column.kind is Kind.SHARE else number_format(table.decimals(column))
            shown = book.format(**style, num_format=shape)
            for row, value in enumerate(column.values, top + 1):
                if value is None:
                    sheet.write_blank(row, position, None, shown)
                else:
                    sheet.write_number(row, position, value, shown)
        else:
            words, room = column.readable(), width - 3
            for row, value in enumerate(words):
                if isinstance(value, str) and len(value) > room:
                    style["text_wrap"] = True
                    # Breaking between words leaves some of each line empty.
                    lines[row] = max(lines[row], math.ceil(len(value) / room * 1.1))
            _write_words(book, sheet, top + 1, position, words, style)
    # Excel would fit wrapped rows on opening, but LibreOffice and most viewers do not.
    for row, count in lines.items():
        sheet.set_row(top + 1 + row, min(LINE_HEIGHT * count + 3, TALLEST_ROW))


def _alignment(column: Column) -> dict[str, Any]:
    if column.kind.numeric:
        return {"align": "right", "indent": 2}
    return {"align": "left", "indent": 1}


def _write_words(
    book: Book, sheet: Sheet, top: int, position: int, values: Sequence[Any], style: dict[str, Any]
) -> None:
    plain = book.format(**style)
    for row, value in enumerate(values, top):
        if value is None:
            sheet.write_blank(row, position, None, plain)
        elif not isinstance(value, str):
            shown = book.format(**style, num_format=number_format(exact_decimals(value)))
            sheet.write_number(row, position, value, shown)
        elif value[:1].isalnum() and len(value) < 100 and value.isprintable():
            # Nearly every cell of a long table, and it needs none of `write_text`'s care.
            sheet.write_string(row, position, value, plain)
        else:
            book.write_text(sheet, row, position, value, style)


def write_matrix_sheet(book: Book, matrix: ProfitMatrix) -> None:
    """Laid out as the input's profit sheets are, so that it can be pasted there and adjusted."""
    name, unit = book.terms.result.problem.settings.name(matrix.firm), book.terms.unit(Kind.MONEY)
    largest = float(np.fmax.reduce(np.abs(matrix.profits), axis=None, initial=0.0))
    decimals = decimals_for([largest])
    first = min(max(*map(len, matrix.customers), 10) + 3, WRAP_AT[2])
    width = max(len(in_full(largest, decimals)) + 4, min(max(map(len, matrix.dcs)) + 4, 18))

    sheet = book.add_sheet(f"{matrix.firm} profit", landscape=True, fit_width=False)
    sheet.set_column(0, 0, first)
    sheet.set_column(1, len(matrix.dcs), width, book.format(num_format=number_format(decimals)))
    title = f"Derived profits of {name}" + (f" ({unit})" if unit else "")
    book.write_text(sheet, 0, 0, title, TITLE)
    note = "Demand x (margin per unit - transport cost x distance), before any limit or filter."
    book.write_text(sheet, 1, 0, note, NOTE)
    book.write_text(sheet, HEADER_ROW, 0, "Customer", HEADER)
    for position, dc in enumerate(matrix.dcs, 1):
        book.write_text(sheet, HEADER_ROW, position, dc, {**HEADER, "align": "right", "indent": 2})
    rows = zip(matrix.customers, matrix.profits, strict=True)
    for row, (customer, profits) in enumerate(rows, HEADER_ROW + 1):
        book.write_text(sheet, row, 0, customer, {"align": "left"})
        for position, profit in enumerate(profits.tolist(), 1):
            if not math.isnan(profit):
                sheet.write_number(row, position, profit)
    sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(matrix.customers), len(matrix.dcs))
    sheet.freeze_panes(HEADER_ROW + 1, 1)
    sheet.repeat_rows(HEADER_ROW)
    sheet.repeat_columns(0)
