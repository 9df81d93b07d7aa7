"""What the eye sees in the cells that are read, beyond their values."""

from collections.abc import Collection, Iterable, Mapping

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Grid, address
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import possible_values
from cfl_excel.workbook.reading.cells.text import as_text, quoted
from cfl_excel.workbook.reading.cells.units import note_units
from cfl_excel.workbook.schema.kinds import Field


def warn_of_struck_cells(
    grid: Grid, rows: Collection[int], columns: Collection[int], name_column: int, log: Log
) -> None:
    """Warn of the cells that are struck through, where these rows cross these columns."""
    found = "Cells are struck through, but were read like any others"
    remedy = "Delete what no longer applies, or remove the strikethrough."
    for row, column in sorted(grid.struck):
        if row in rows and column in columns:
            name = as_text(grid.rows[row][name_column]) or as_text(grid.rows[row][column])
            log.warnings.add(grid.name, address(row, column), found, remedy, quoted(name))


def note_units_of_formats(
    grid: Grid, rows: Collection[int], columns: Mapping[int, Field | None], log: Log
) -> None:
    """Log the units that number formats show, such as £ or /month, for the checks to compare."""
    first_cells: dict[tuple[str, Field | None], tuple[int, int]] = {}
    for (row, column), label in grid.format_labels.items():
        if row in rows and column in columns:
            first_cells.setdefault((label, columns[column]), (row, column))
    for (label, field), position in first_cells.items():
        note_units(name_key(label), (grid.name, address(*position)), label, field, log)


def warn_of_merged_amounts(
    grid: Grid, rows: Collection[int], columns: Iterable[int], what: str, log: Log
) -> None:
    """Warn of an amount that is merged over several rows, as it may be their sum."""
    amounts = set(columns)
    for top, left, bottom, _ in grid.merges:
        if left not in amounts or top not in rows:
            continue
        times = sum(row in rows for row in range(top, min(bottom + 1, len(grid.rows))))
        if times > 1 and any(possible_values(cell := grid.rows[top][left])):
            found = f"A merged {what} is counted in full for each row that it covers"
            remedy = "Unmerge the cell, and give each row its own figure."
            item = f"{as_text(cell)} is counted {_times(times)}"
            log.warnings.add(grid.name, address(top, left), found, remedy, item)


def _times(count: int) -> str:
    return {2: "twice", 3: "three times"}.get(count, f"{count:,} times")
