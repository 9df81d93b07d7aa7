"""A result table as cells: its headers, formats, widths and addresses, and any formulas."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from textwrap import wrap
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from cfl_excel.presentation.numbers import exact_decimals
from cfl_excel.presentation.palette import PANEL, RULE
from cfl_excel.presentation.tables.columns import Column, Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, printable
from cfl_excel.workbook.results.book import BODY, HEADER, TALLEST_ROW, merge_in_last_row
from cfl_excel.workbook.results.formats import PERCENTAGE, FigureFormat, figure_format
from cfl_excel.workbook.rows import Formula
from cfl_excel.workbook.writing import ROW_HEIGHT, SheetWriter, Style, Value

# Scripts look for a table's headers in this row of its own sheet.
HEADER_ROW = 4
LONGEST_HEADER = 120
# Widths are counted in digits. That of a bold letter leaves room for a wider font than Calibri.
BOLD_WIDTH = 1.15
INDENTS_WIDTH = 3
NARROWEST_COLUMN = 11

CELL = replace(BODY, line_below=("thin", RULE))
TOTAL = replace(CELL, bold=True, fill=PANEL)


class _ColumnCells(NamedTuple):
    values: Iterable[Value | Formula]
    styles: Iterable[Style]
    # By row: the lines of text that a cell needs, where that is more than one.
    lines: Counter[int]


class SheetTable:
    """The columns of a table that people see, from column A. Its rows count from 0."""

    def __init__(self, terms: Terms, table: ResultTable, header_row: int = HEADER_ROW) -> None:
        self.table = table
        self.header_row = header_row
        self.columns = table.shown_columns()
        self.keys = [column.key for column in self.columns]
        self.headers = _headers(terms, self.columns)
        # By column key, then row. The table's own value is stored beside each formula.
        self.formulas: dict[str, dict[int, str]] = {}
        # The colour of the figures that are not formulas, where they should stand out.
        self.constants_colour: str | None = None
        # The sheet's last column that the rows cover, counting from 1.
        self._last_column = len(self.columns)
        self._formats = {
            column.key: figure_format(table, column, terms.scale)
            for column in self.columns
            if column.kind.numeric
        }

    def __len__(self) -> int:
        return len(self.table)

    def cell(self, key: str, row: int) -> str:
        """A cell's address. Rows from `len(self)` on are those that follow the table."""
        return f"{get_column_letter(self.keys.index(key) + 1)}{self.header_row + 1 + row}"

    def cells(self, key: str, first_row: int = 0) -> str:
        """The address of a column's cells, down to the table's last row."""
        return f"{self.cell(key, first_row)}:{self.cell(key, len(self) - 1)}"

    def sum_of(self, key: str) -> float:
        """The sum of a column's figures."""
        return math.fsum(filter(None, self.table[key]))

    def total(self, key: str) -> Formula:
        """That sum as a formula, for the table's own sheet."""
        return Formula(f"SUM({self.cells(key)})", self.sum_of(key))

    def set_decimals(self, key: str, decimals: int) -> None:
        """For formulas, which may come to need more decimals than their stored values do."""
        self._formats[key] = FigureFormat(decimals)

    def number_format(self, key: str) -> str:
        """Excel's number format for a column of figures."""
        is_share = self.table.column(key).kind is Content.SHARE
        return PERCENTAGE if is_share else self._formats[key].code

    def widths(self, widest_text: float) -> list[float]:
        """The width that each column needs, if text wraps where it is longer than `widest_text`."""
        widths = []
        for column, header in zip(self.columns, self.headers, strict=True):
            content = self._longest_entry(column) * 1.05 + INDENTS_WIDTH
            header_in_two_lines = len(header) / 2 + 5
            width = max(content, header_in_two_lines, NARROWEST_COLUMN)
            if not column.kind.numeric:
                width = min(width, widest_text)
            widths.append(max(width, _unbroken_width(header)))
        return widths

    def _longest_entry(self, column: Column) -> int:
        if not column.kind.numeric:
            entries = set(column.readable()) - {None}
            return max((len(str(entry)) for entry in entries), default=0)
        # A total may follow, and no total is larger than this.
        return self._formats[column.key].length(sum(map(abs, filter(None, column.values))))

    def write(self, sheet: SheetWriter, widths: Sequence[float]) -> None:
        """Add the header and the rows below the sheet's last row, in columns of these widths.

        Where the sheet has more columns than the table, a last column of text spreads over them.
        """
        self.header_row = sheet.last_row + 1
        count = len(self.columns)
        self._last_column = count if self.columns[-1].kind.numeric else len(widths)
        room = [*widths[: count - 1], sum(widths[count - 1 : self._last_column])]

        header_styles = [_aligned(HEADER, column) for column in self.columns]
        header_lines = max(map(_header_lines, self.headers, room))
        self._add_row(sheet, self.headers, header_styles, ROW_HEIGHT * header_lines + 8)
        self._add_rows(sheet, list(map(self._cells_of, self.columns, room)))

    def _add_rows(self, sheet: SheetWriter, cells: Sequence[_ColumnCells]) -> None:
        lines: Counter[int] = Counter()
        for column in cells:
            # The union of two counters keeps the larger count.
            lines |= column.lines
        columns = [sheet.prepare(column.values, column.styles) for column in cells]
        spare = self._last_column - len(columns)
        columns += [sheet.prepare(repeat(None, len(self)), repeat(CELL)) for _ in range(spare)]
        for row, row_cells in enumerate(zip(*columns, strict=True)):
            # Excel would fit wrapped rows on opening, but LibreOffice and most viewers do not.
            height = min(ROW_HEIGHT * lines[row] + 3, TALLEST_ROW) if row in lines else None
            sheet.add_prepared(row_cells, height)
            merge_in_last_row(sheet, len(cells), self._last_column)

    def _add_row(
        self,
        sheet: SheetWriter,
        values: Sequence[Value | Formula],
        styles: Sequence[Style],
        height: float | None,
    ) -> None:
        spare = self._last_column - len(values)
        sheet.add_values([*values, *[None] * spare], [*styles, *[styles[-1]] * spare], height)
        merge_in_last_row(sheet, len(values), self._last_column)

    def add_footer(
        self,
        sheet: SheetWriter,
        label: str,
        figures: Mapping[str, float | Formula],
        number_format: str = "",
    ) -> None:
        """Add a bold row below the table, such as its totals. `figures` is by column key."""
        values: list[Value | Formula] = [label, *(figures.get(key) for key in self.keys[1:])]
        styles = [replace(TOTAL, align="left", indent=1)]
        for column in self.columns[1:]:
            figure = figures.get(column.key)
            style = TOTAL if figure is None else self.figure_style(column.key, TOTAL)
            if not isinstance(figure, Formula):
                style = self._constant_style(style)
            styles.append(replace(style, number_format=number_format or style.number_format))
        self._add_row(sheet, values, styles, ROW_HEIGHT + 5)

    def figure_style(self, key: str, style: Style) -> Style:
        """This style, with the format and the alignment of a column of figures."""
        # LibreOffice drops the indent where neighbours differ in number format alone,
        # so each column has its own shade of black.
        shade = f"#{self.keys.index(key):06X}"
        aligned = _aligned(style, self.table.column(key))
        return replace(aligned, number_format=self.number_format(key), colour=shade)

    def _constant_style(self, style: Style) -> Style:
        return replace(style, colour=self.constants_colour or style.colour)

    def _cells_of(self, column: Column, width: float) -> _ColumnCells:
        if not column.kind.numeric:
            return _text_cells(column, width)
        style = self.figure_style(column.key, CELL)
        constant_style = self._constant_style(style)
        formulas = self.formulas.get(column.key)
        if not formulas:
            return _ColumnCells(column.values, repeat(constant_style, len(self)), Counter())
        values = [
            Formula(formulas[row], value) if row in formulas else value
            for row, value in enumerate(column.values)
        ]
        styles = [style if row in formulas else constant_style for row in range(len(self))]
        return _ColumnCells(values, styles, Counter())


def _headers(terms: Terms, columns: Sequence[Column]) -> list[str]:
    """Excel repairs a table whose headers repeat, run long, or differ from their cells."""
    headers: list[str] = []
    for column in columns:
        unit = terms.unit(column.kind)
        header = f"{column.header} ({unit})" if unit else column.header
        header = " ".join(printable(header).split())
        # Excel would read _x0041_ as 'A' in the table's definition but not in the cell.
        header = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", " ", header)[:LONGEST_HEADER].strip()
        if header.casefold() in (earlier.casefold() for earlier in headers):
            header = f"{header} {len(headers) + 1}"
        headers.append(header)
    return headers


def _unbroken_width(header: str) -> float:
    """Room for the header's longest word in bold, beside the indent and the filter button."""
    return max(map(len, header.split())) * BOLD_WIDTH + 4


def _header_lines(header: str, width: float) -> int:
    return len(wrap(header, int((width - INDENTS_WIDTH) / BOLD_WIDTH)))


def _aligned(style: Style, column: Column) -> Style:
    if column.kind.numeric:
        return replace(style, align="right", indent=2)
    return replace(style, align="left", indent=1)


def _text_cells(column: Column, width: float) -> _ColumnCells:
    readable = column.readable()
    # A long table repeats the same few names, so each is cleaned once.
    cleaned = {entry: printable(entry) for entry in set(readable) if isinstance(entry, str)}
    entries = [cleaned.get(entry, entry) for entry in readable]
    room = int(width - INDENTS_WIDTH)
    lines = Counter(
        {
            row: len(wrap(entry, room))
            for row, entry in enumerate(entries)
            if isinstance(entry, str) and len(entry) > room
        }
    )
    style = replace(_aligned(CELL, column), wrap=bool(lines))
    return _ColumnCells(entries, [_entry_style(entry, style) for entry in entries], lines)


def _entry_style(entry: Value, style: Style) -> Style:
    """A number among words, such as a setting's value, shows all its decimals."""
    if entry is None or isinstance(entry, str):
        return style
    return replace(style, number_format=FigureFormat(exact_decimals(entry)).code)
