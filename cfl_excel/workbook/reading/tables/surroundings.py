"""Checks of what surrounds a list's values: their formats, and the columns that are not read."""

from cfl_excel.workbook.files.grid import Grid, address
from cfl_excel.workbook.reading.cells.text import as_text, quoted, word_key
from cfl_excel.workbook.reading.tables import appearance
from cfl_excel.workbook.reading.tables.qualifiers import ExtraColumn
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema import sheets as schema

# Amounts that add up over rows, unlike a rate or a coordinate.
_AMOUNTS = (
    schema.DEMAND,
    schema.SALES_TODAY,
    schema.CAPACITY,
    schema.LEADER_COST,
    schema.FOLLOWER_COST,
    schema.LEADER_RUNNING_COST,
    schema.FOLLOWER_RUNNING_COST,
    schema.RUNNING_COST,
    schema.CLOSING_COST,
    schema.PHASE_LEADER_BUDGET,
    schema.PHASE_FOLLOWER_BUDGET,
    schema.LIKELIHOOD,
)


def check_surroundings(grid: Grid, table: ListTable) -> None:
    """Warn where the sheet shows something that its values do not say."""
    # A site that is closed already may well be struck through or marked as excluded.
    in_use = [record.row for record in table.records if _is_in_use(table, record)]
    _check_appearance(grid, table, set(in_use))
    read = set(table.columns.values())
    for index, heading in enumerate(grid.heading_row(table.header)):
        if index not in read:
            column = ExtraColumn(grid, index, heading, in_use, [table.name_column], table.log)
            column.note_units()
            # Each row of Settings has a unit of its own.
            if table.sheet is not schema.SETTINGS:
                column.warn_of_mixed_units()
            _warn_of_excluded(column, table)


def _is_in_use(table: ListTable, record: Record) -> bool:
    if table.sheet is schema.SETTINGS:
        return not table.is_blank(record, schema.VALUE)
    if table.sheet is schema.CUSTOMERS:
        return True
    decisions = (table.cell(record, column) for column in (schema.DECISION, schema.DC_DECISION))
    return "closed" not in map(word_key, decisions)


def _check_appearance(grid: Grid, table: ListTable, in_use: set[int]) -> None:
    log = table.log
    fields = {at: field for field, at in table.columns.items() if field.is_input}
    if grid.struck:
        filled = {at for at, field in fields.items() if table.is_filled(field)}
        rows = {table.header, *in_use}
        appearance.warn_of_struck_cells(grid, rows, filled, table.name_column, log)
    all_rows = {record.row for record in table.records}
    appearance.check_units_of_formats(grid, all_rows, fields, log)
    for index, field in fields.items():
        if field in _AMOUNTS:
            appearance.warn_of_merged_amounts(grid, all_rows, [index], field.name, log)


def _warn_of_excluded(column: ExtraColumn, table: ListTable) -> None:
    rows = column.excluded_rows()
    if not rows:
        return
    # This warning takes the place of the one that the column was ignored.
    heading = address(table.header, column.index), quoted(as_text(column.heading))
    table.log.warnings.withdraw(table.title, *heading)
    remedy = "Delete these rows."
    if table.sheet is schema.SITES:
        remedy = "Delete these rows, or type 'closed' in a column headed 'Decision'."
    column.warn_of_excluded(rows, remedy)
