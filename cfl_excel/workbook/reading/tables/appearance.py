"""What the eye sees in the cells that are read, beyond their values."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Grid, address
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import possible_values
from cfl_excel.workbook.reading.cells.text import as_text, quoted
from cfl_excel.workbook.reading.cells.units import is_unchecked_mix, note_units
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import VALUE

# In a number format these are currencies. In a heading they could be anything.
_LOCAL_CURRENCY_SIGNS = {
    "Ft": "huf",
    "lei": "ron",
    "R": "zar",
    "RM": "myr",
    "Rp": "idr",
    "TL": "try",
    "元": "cny",
    "円": "jpy",
}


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


def check_units_of_formats(
    grid: Grid, rows: Collection[int], columns: Mapping[int, Field | None], log: Log
) -> None:
    """Log the units that number formats show, such as £ or /month, for the checks to compare."""
    first_rows: dict[int, dict[str, int]] = defaultdict(dict)
    for (row, column), label in grid.format_labels.items():
        if row in rows and column in columns:
            first_rows[column].setdefault(label, row)
    for column, labels in first_rows.items():
        cells = {label: address(row, column) for label, row in labels.items()}
        for label, cell in cells.items():
            note_units(_unit_of(label), (grid.name, cell), label, columns[column], log)
        # Each row of Settings has a unit of its own.
        if columns[column] is not VALUE and is_unchecked_mix(set(map(_unit_of, cells))):
            found = "The figures of one column are shown in different units"
            remedy = "Nothing is converted: give them in one unit, and with one number format."
            for label, cell in cells.items():
                log.warnings.add(grid.name, cell, found, remedy, quoted(label))


def _unit_of(label: str) -> str:
    return _LOCAL_CURRENCY_SIGNS.get(label, name_key(label))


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
