"""The named rows of a list, with totals, footnotes and repeated headings left out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank, too_many_rows
from cfl_excel.workbook.reading import non_data
from cfl_excel.workbook.reading.headings import Vocabulary, check_unit
from cfl_excel.workbook.reading.scales import warn_of_scales
from cfl_excel.workbook.reading.table_layout import Layout, find_layout
from cfl_excel.workbook.reading.text import as_text, cell_key, quoted, word_key
from cfl_excel.workbook.reading.totals import drop_totals
from cfl_excel.workbook.reading.values import FAILED, ValueReader
from cfl_excel.workbook.reading.workbook import InputSheets
from cfl_excel.workbook.schema.kinds import Field, ValueKind
from cfl_excel.workbook.schema.limits import MAX_FILLED_ROWS
from cfl_excel.workbook.schema.sheets import (
    COORDINATES,
    LISTS,
    SETTINGS,
    VALUE,
    SheetSpec,
)

# As a unit, '1000 EUR' is no amount.
_THOUSAND_UNITS = re.compile(r"1[,. ]?000 ?\D+|\D+000s?")


@dataclass(frozen=True)
class Record:
    """One named row of a list."""

    name: str
    row: int
    cells: list[Cell]


@dataclass
class ListTable:
    """A sheet that has a named row for each entry, and reads its cells on request."""

    sheet: SheetSpec
    title: str
    values: ValueReader
    grid: Grid | None = None
    header: int = 0
    columns: dict[Field, int] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)
    # Rows skipped as totals on their label alone, which a site or a customer could also have.
    doubtful_totals: set[str] = field(default_factory=set)
    # Rows skipped as totals by their figures, which the profit and distance sheets may have too.
    totals: set[str] = field(default_factory=set)

    def cell(self, record: Record, column: Field) -> Cell:
        """The cell as it was saved; blank where there is no such column."""
        return record.cells[self.columns[column]] if column in self.columns else ""

    def is_blank(self, record: Record, column: Field) -> bool:
        """Whether the record has nothing in the column."""
        return is_blank(self.cell(record, column))

    def is_filled(self, column: Field) -> bool:
        """Whether any record has something in the column."""
        return column in self.columns and not all(self.is_blank(r, column) for r in self.records)

    def heading(self, column: Field) -> str:
        """The column's heading as it was typed; empty if there is no such column."""
        if self.grid is None or column not in self.columns:
            return ""
        return as_text(self.grid.heading_row(self.header)[self.columns[column]])

    def heading_address(self, column: Field) -> str:
        """The cell with the column's heading."""
        return address(self.header, self.columns[column])

    def address(self, record: Record, column: Field | None = None) -> str:
        """The record's cell in a column; its name's cell where there is no such column."""
        names = self.columns[self.sheet.key]
        return address(record.row, self.columns.get(column or self.sheet.key, names))

    def read(
        self, record: Record, column: Field, kind: ValueKind | None = None, fallback: object = None
    ) -> Any:
        """The value; None if blank. After a fault, `fallback` lets the other checks go on."""
        cell = self.cell(record, column)
        if is_blank(cell):
            return None
        place = self.address(record, column)
        value = self.values.read(cell, kind or column.kind, column.name, self.title, place)
        if value is FAILED:
            self.values.log.unreadable.add(column)
            return fallback
        return value

    def report_blank(self, record: Record, column: Field, remedy: str) -> None:
        """Log a fault for a cell that must be filled, unless its column has one already."""
        log = self.values.log
        if column not in self.columns and log.readable(column):
            found = f"There is no column '{column.name}'"
            log.faults.add(self.title, (), found, remedy + log.or_rename(self.title))
        elif column in self.columns:
            found, place = f"{column.name} is blank", self.address(record, column)
            log.faults.add(self.title, place, found, remedy, quoted(record.name))


def read_table(
    sheets: InputSheets, sheet: SheetSpec, values: ValueReader, extra: Sequence[Field] = ()
) -> ListTable:
    """The sheet's records; none if it is absent or empty, or if its layout is at fault."""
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
    table.records = list(_Rows(grid, layout, table).records())
    if sheet in LISTS:
        drop_totals(table)
    # The template folds away the rows and columns that few need, which is no news while blank.
    used = [r for r in table.records if sheet is not SETTINGS or not table.is_blank(r, VALUE)]
    columns = [
        at for field, at in layout.columns.items() if field.is_input and table.is_filled(field)
    ]
    non_data.remark_on_layout(grid, (record.row for record in used), columns, values.log)
    # On Settings, a scale may stand in a name or in the currency too.
    rows = {record.row for record in table.records if sheet is not SETTINGS}
    warn_of_scales(grid, values.log, rows, _data_columns(layout))
    return table


def _is_placeholder(grid: Grid, sheet: SheetSpec) -> bool:
    """Whether the sheet is empty or, if it is optional, holds one cell such as a title."""
    filled = (cell for row in grid.rows for cell in row if not is_blank(cell))
    first, second = next(filled, None), next(filled, None)
    return first is None or (second is None and not sheet.required)


def _data_columns(layout: Layout) -> list[int]:
    return [column for field, column in layout.columns.items() if field.is_input]


class _Rows:
    """Sorts the rows under the headings into records and non-data rows."""

    def __init__(self, grid: Grid, layout: Layout, table: ListTable) -> None:
        self.grid, self.layout, self.table = grid, layout, table
        self.log = table.values.log
        self.names = layout.columns[table.sheet.key]
        self.data = [column for column in _data_columns(layout) if column != self.names]
        self.kept: list[list[Cell]] = []
        self.group_start = 0
        self.all_full = True

    def records(self) -> Iterator[Record]:
        grid, header, names = self.grid, self.layout.header, self.names
        filled = filter(self._has_content, range(header + 1, len(grid.rows)))
        rows = list(islice(filled, MAX_FILLED_ROWS + 1))
        if len(rows) > MAX_FILLED_ROWS:
            raise too_many_rows(grid.name)
        last_block = _last_block_start(rows)
        for row in rows:
            cells = grid.body_row(row, header, names)
            place, data = address(row, names), [cells[column] for column in self.data]
            if self._repeats_headings(cells):
                self.log.notes.add(grid.name, place, "Repeated headings were skipped")
            elif self._is_footnote(row, row >= last_block):
                item = quoted(as_text(cells[names]))
                self.log.notes.add(grid.name, place, "Remarks were skipped", item=item)
            elif self.table.sheet in LISTS and self._is_total(cells, data, place):
                self.group_start = len(self.kept)
                self.table.totals |= {cell_key(cells[names])} - self.table.doubtful_totals - {""}
                self.log.notes.add(grid.name, place, "A row of totals was skipped")
            elif self._is_units(cells):
                self._skip_units(row, cells)
            elif is_blank(cells[names]):
                self._report_unnamed(place)
            else:
                key = self.table.sheet.key
                name = self.table.values.read(cells[names], key.kind, key.name, grid.name, place)
                if name is FAILED:
                    self.log.unreadable.add(key)
                else:
                    self.kept.append(data)
                    self.all_full &= not all(map(is_blank, data))
                    yield Record(name, row, cells)

    def _has_content(self, row: int) -> bool:
        cells = self.grid.rows[row]
        return not all(is_blank(cells[column]) for column in (self.names, *self.data))

    def _is_footnote(self, row: int, in_last_block: bool) -> bool:
        if self.table.sheet is SETTINGS:
            return False
        # A bare name is a remark only if it reads as a sentence, or if no other row is bare.
        is_sentence = as_text(self.grid.rows[row][self.names]).endswith(".")
        set_apart = in_last_block and self.table.sheet in LISTS and (is_sentence or self.all_full)
        return non_data.is_footnote(self.grid, row, self.names, set_apart)

    def _repeats_headings(self, cells: list[Cell]) -> bool:
        headings = self.grid.heading_row(self.layout.header)
        return all(
            cell_key(cells[column]) == cell_key(headings[column])
            for column in (self.names, *self.data)
        )

    def _is_total(self, cells: list[Cell], data: list[Cell], place: str) -> bool:
        """Total is also a company's name, so the figures decide, not the label alone."""
        label = cells[self.names]
        if is_blank(label):
            return len(self.kept) > 1 and all(non_data.sums_up(data, self.kept) or [False])
        if not non_data.mentions_total(label):
            return False
        points = [column for field, column in self.layout.columns.items() if field in COORDINATES]
        located = non_data.has_numbers(cells[column] for column in points)
        amounts = ["" if column in points else cells[column] for column in self.data]
        plain_label = non_data.is_total_label(label)
        for parts in (self.kept, self.kept[self.group_start :]):
            all_sums = all(non_data.sums_up(data, parts) or [False])
            one_sum = plain_label and any(non_data.sums_up(amounts, parts))
            if len(parts) > 1 and (all_sums or one_sum):
                return True
        if non_data.is_mean_label(label) and non_data.is_mean_of(data, self.kept):
            return True
        if plain_label and (self.kept == [data] or not (located or self._has_keyword(cells))):
            self.table.doubtful_totals.add(cell_key(label))
            if self.kept and not all(non_data.sums_up(data, self.kept)):
                found = "This row was skipped as a total, but it is not the sum of the rows above"
                remedy = "If it is not a total, give it a fuller name."
                self.log.warnings.add(self.grid.name, place, found, remedy)
            return True
        if plain_label:
            found = "This row has data of its own, so it was not taken for a total"
            remedy = "If it is a total, delete it."
            self.log.warnings.add(self.grid.name, place, found, remedy, quoted(as_text(label)))
        return False

    def _has_keyword(self, cells: list[Cell]) -> bool:
        return any(
            field.kind.form == "word" and as_text(cells[column]).isalpha()
            for field, column in self.layout.columns.items()
        )

    def _is_units(self, cells: list[Cell]) -> bool:
        """Whether a row at the top has no name but 'Unit', and text where numbers belong."""
        if self.kept or word_key(cells[self.names]) not in ("", "unit", "units"):
            return False
        filled = [
            (field, cells[column])
            for field, column in self.layout.columns.items()
            if column in self.data and not is_blank(cells[column])
        ]
        return bool(filled) and all(
            field.kind.numeric
            and isinstance(cell, str)
            and (not non_data.has_numbers([cell]) or bool(_THOUSAND_UNITS.fullmatch(cell)))
            for field, cell in filled
        )

    def _skip_units(self, row: int, cells: list[Cell]) -> None:
        self.log.notes.add(self.grid.name, address(row, self.names), "A row of units was skipped")
        for heading, column in self.layout.columns.items():
            if column in self.data and (unit := as_text(cells[column])):
                check_unit(
                    unit, heading, self.grid.name, address(row, column), self.log, name_key(unit)
                )

    def _report_unnamed(self, place: str) -> None:
        found = f"A row has data, but its {self.table.sheet.key.name} cell is blank"
        self.log.faults.add(self.grid.name, place, found, "Type the name, or delete the row.")
        self.log.unreadable.add(self.table.sheet.key)


def _last_block_start(rows: list[int]) -> float:
    """The first row after the last empty one; infinite if the rows are one block."""
    gaps = [below for above, below in pairwise(rows) if below > above + 1]
    return gaps[-1] if gaps else float("inf")


def drop_duplicates(*tables: ListTable, remedy: str) -> None:
    """Report names that occur twice among the tables, and keep only the first of each."""
    seen: dict[str, tuple[ListTable, Record]] = {}
    for table in tables:
        faults, unique = table.values.log.faults, []
        for record in table.records:
            home, first = seen.setdefault(name_key(record.name), (table, record))
            if first is record:
                unique.append(record)
            elif home is table:
                cells = table.address(first), table.address(record)
                faults.add(table.title, cells, "Duplicate name", remedy, quoted(first.name))
            else:
                found = f"Duplicate of a name on '{home.title}'"
                item = f"{quoted(first.name)} (cell {home.address(first)} there)"
                faults.add(table.title, table.address(record), found, remedy, item)
        table.records = unique
