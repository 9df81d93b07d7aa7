"""Reads a list's named rows, and leaves out totals, footnotes, units and repeated headings."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank, too_many_rows
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.scales import warn_of_scales
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted, word_key
from cfl_excel.workbook.reading.cells.values import FAILED, ValueReader
from cfl_excel.workbook.reading.tables import non_data
from cfl_excel.workbook.reading.tables.headings import SETTING_NAMES, Vocabulary, check_unit
from cfl_excel.workbook.reading.tables.layout import find_layout
from cfl_excel.workbook.reading.tables.list_totals import LabelledTotals, drop_unplaced_sums
from cfl_excel.workbook.reading.tables.sheets import InputSheets
from cfl_excel.workbook.reading.tables.surroundings import check_surroundings
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.limits import MAX_FILLED_ROWS
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import LISTS, PHASES, SETTINGS, VALUE, SheetSpec

# In a row of units, '1000 EUR' is a unit and not an amount.
_THOUSAND_UNITS = re.compile(r"1[,. ]?000 ?\D+|\D+000s?")
# How Excel writes a code of twelve digits or more that it has taken for a number.
_ROUNDED_CODE = re.compile(r"\d([.,]\d+)?[eE]\+\d\d")


def read_table(
    sheets: InputSheets, sheet: SheetSpec, values: ValueReader, extra: Sequence[Field] = ()
) -> ListTable:
    """The sheet as a table. `extra` names the columns that it may have beyond the schema's.

    The table has no records if the sheet is absent or empty, or if its layout is at fault.
    """
    table = ListTable(sheet, sheets.title(sheet), values)
    grid = sheets.load(sheet)
    if grid is None or _is_placeholder(grid, sheet):
        return table
    vocabulary = Vocabulary(sheets.as_read(sheet, field) for field in (*sheet.columns, *extra))
    layout = find_layout(grid, sheet, vocabulary, values)
    if layout is None:
        values.log.unreadable.add(sheet)
        return table
    table.grid, table.header, table.columns = grid, layout.header, layout.columns
    table.records = list(_RowSorter(grid, table).records())
    if sheet in LISTS:
        drop_unplaced_sums(table)
    _remark_on_layout(grid, table, is_template=sheets.marked_format > 1)
    _warn_of_scales(grid, table)
    check_surroundings(grid, table)
    return table


def _warn_of_scales(grid: Grid, table: ListTable) -> None:
    if table.sheet is SETTINGS:
        # A scale may stand anywhere here, even in a name or in the currency. Only the row of
        # 'Show money in' names one without saying anything of the input.
        shown_in = FIELDS["money_scale"]
        rows = {row.row for row in table.records if SETTING_NAMES.find(row.name) is shown_in}
        warn_of_scales(grid, table.log, rows, range(grid.width))
    else:
        rows = {record.row for record in table.records}
        warn_of_scales(grid, table.log, rows, [table.name_column, *table.data_columns])


def _is_placeholder(grid: Grid, sheet: SheetSpec) -> bool:
    """Whether the sheet is empty or, if it is optional, holds one cell such as a title."""
    filled = (cell for row in grid.rows for cell in row if not is_blank(cell))
    first, second = next(filled, None), next(filled, None)
    return first is None or (second is None and not sheet.required)


def _remark_on_layout(grid: Grid, table: ListTable, is_template: bool) -> None:
    """Remark on the filled rows and columns, unless it is the template that folds them away."""
    rows = {record.row for record in table.records}
    if table.sheet is SETTINGS:
        rows = {record.row for record in table.records if not table.is_blank(record, VALUE)}
    columns = {at for f, at in table.columns.items() if f.is_input and table.is_filled(f)}
    if is_template:
        _unfold(grid, table)
    non_data.remark_on_layout(grid, rows, columns, table.log)


def _unfold(grid: Grid, table: ListTable) -> None:
    """The template folds away rows of Settings, and the last columns of every list."""
    if table.sheet is SETTINGS:
        grid.hidden_rows = set()
    last_in_view = max(set(table.columns.values()) - grid.hidden_columns, default=grid.width)
    grid.hidden_columns = {column for column in grid.hidden_columns if column < last_in_view}


class _RowSorter:
    """Sorts the rows under the headings into records and rows that are not data."""

    def __init__(self, grid: Grid, table: ListTable) -> None:
        self._grid, self._table, self._log = grid, table, table.log
        self._name_column, self._data_columns = table.name_column, table.data_columns
        self._read_columns = (self._name_column, *self._data_columns)
        self._headings = grid.heading_row(table.header)
        self._totals = LabelledTotals(table) if table.sheet in (*LISTS, PHASES) else None
        self._has_records = False
        self._has_bare_name = False
        self._rounded_codes: set[str] = set()

    def records(self) -> Iterator[Record]:
        rows = self._filled_rows()
        last_block = _last_block_start(rows)
        for row in rows:
            cells = self._grid.body_row(row, self._table.header, self._name_column)
            if self._skips(row, cells, in_last_block=row >= last_block):
                continue
            name = self._name(row, cells)
            if name is None:
                continue
            self._check_rounded_code(name, row)
            self._has_records = True
            self._has_bare_name |= all(is_blank(cells[column]) for column in self._data_columns)
            if self._totals:
                self._totals.keep(cells)
            yield Record(name, row, cells)

    def _filled_rows(self) -> list[int]:
        all_rows = self._grid.rows
        filled = (
            row
            for row in range(self._table.header + 1, len(all_rows))
            if not all(is_blank(all_rows[row][column]) for column in self._read_columns)
        )
        rows = list(islice(filled, MAX_FILLED_ROWS + 1))
        if len(rows) > MAX_FILLED_ROWS:
            raise too_many_rows(self._grid.name)
        return rows

    def _skips(self, row: int, cells: list[Cell], in_last_block: bool) -> bool:
        """Whether the row is not data. If so, a note says what it is."""
        title, place = self._grid.name, address(row, self._name_column)
        if self._repeats_headings(cells):
            self._log.notes.add(title, place, "Repeated headings were skipped")
            return True
        if self._is_footnote(row, in_last_block):
            remark = quoted(as_text(cells[self._name_column]))
            self._log.notes.add(title, place, "Remarks were skipped", item=remark)
            return True
        if self._totals and self._totals.skips(cells, place):
            return True
        if self._is_row_of_units(cells):
            self._log.notes.add(title, place, "A row of units was skipped")
            self._check_units(row, cells)
            return True
        return False

    def _name(self, row: int, cells: list[Cell]) -> str | None:
        """The row's name. None, with a fault, if it is blank or cannot be read."""
        key, cell = self._table.sheet.key, cells[self._name_column]
        title, place = self._grid.name, address(row, self._name_column)
        if is_blank(cell):
            found = f"A row has data, but its {key.name} cell is blank"
            self._log.faults.add(title, place, found, "Type the name, or delete the row.")
        elif (
            name := self._table.values.read(cell, key.kind, key.name, title, place)
        ) is not FAILED:
            return str(name)
        self._log.unreadable.add(key)
        return None

    def _check_rounded_code(self, name: str, row: int) -> None:
        """Warn of a code such as 1.23E+11. A repeat is a fault, as the two may have differed."""
        if not _ROUNDED_CODE.fullmatch(name):
            return
        remarks = self._log.faults if name in self._rounded_codes else self._log.warnings
        self._rounded_codes.add(name)
        remarks.add(
            self._grid.name,
            address(row, self._name_column),
            "Excel seems to have rounded a long code, so different names may now look the same",
            "Export the list again, with this column formatted as Text.",
            quoted(name),
        )

    def _repeats_headings(self, cells: list[Cell]) -> bool:
        return all(
            cell_key(cells[column]) == cell_key(self._headings[column])
            for column in self._read_columns
        )

    def _is_footnote(self, row: int, in_last_block: bool) -> bool:
        if self._table.sheet is SETTINGS:
            return False
        # A bare name is a remark only if it reads as a sentence, or if no other row is bare.
        is_sentence = as_text(self._grid.rows[row][self._name_column]).endswith(".")
        stands_out = is_sentence or not self._has_bare_name
        set_apart = in_last_block and self._table.sheet in LISTS and stands_out
        return non_data.is_footnote(self._grid, row, self._name_column, set_apart)

    def _is_row_of_units(self, cells: list[Cell]) -> bool:
        """Whether a row at the top has no name but 'Unit', and text where numbers belong."""
        if self._has_records or word_key(cells[self._name_column]) not in ("", "unit", "units"):
            return False
        filled = self._filled_data(cells)
        return bool(filled) and all(
            field.kind.numeric and _could_be_unit(cells[column]) for field, column in filled.items()
        )

    def _check_units(self, row: int, cells: list[Cell]) -> None:
        for field, column in self._filled_data(cells).items():
            unit = as_text(cells[column])
            check_unit(
                unit, field, self._grid.name, address(row, column), self._log, name_key(unit)
            )

    def _filled_data(self, cells: list[Cell]) -> dict[Field, int]:
        return {
            field: column
            for field, column in self._table.columns.items()
            if column in self._data_columns and not is_blank(cells[column])
        }


def _could_be_unit(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return False
    return not has_numbers([cell]) or bool(_THOUSAND_UNITS.fullmatch(cell))


def _last_block_start(rows: list[int]) -> float:
    """The first row after the last empty one. It is infinite if the rows are one block."""
    after_gaps = [below for above, below in pairwise(rows) if below > above + 1]
    return after_gaps[-1] if after_gaps else math.inf
