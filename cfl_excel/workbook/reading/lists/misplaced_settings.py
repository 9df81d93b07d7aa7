"""Settings typed where they are not read, which would otherwise pass for blank ones."""

import re
from collections.abc import Iterable, Iterator

from cfl_excel.workbook.files.grid import Cell, Grid, address, is_blank
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import as_text, quoted, word_key
from cfl_excel.workbook.reading.tables.headings import Vocabulary
from cfl_excel.workbook.schema.kinds import Field

_NAME_AND_VALUE = re.compile(r"(.+?) ?[:=] ?(.+)")


def warn_of_misplaced_settings(grid: Grid, blank: Iterable[Field], log: Log) -> None:
    """Warn where a setting that was read as blank has what could be its value in its row."""
    for setting, value, cell in _candidates(grid, Vocabulary(blank)):
        if _could_be(setting, value):
            log.warnings.add(
                grid.name,
                cell,
                "A setting counts as blank, as what looks like its value is not under 'Value'",
                "Move it there, with the setting's name under 'Setting'.",
                f"{setting.name} ({quoted(as_text(value))})",
            )


def _candidates(grid: Grid, vocabulary: Vocabulary) -> Iterator[tuple[Field, Cell, str]]:
    """Each setting's name with the next filled cell, or with the rest of its own cell."""
    for row in grid.filled_rows():
        filled = [(at, cell) for at, cell in enumerate(grid.rows[row]) if not is_blank(cell)]
        for index, (column, cell) in enumerate(filled):
            if setting := vocabulary.find(cell):
                for beside, value in filled[index + 1 : index + 2]:
                    yield setting, value, address(row, beside)
            elif (parts := _NAME_AND_VALUE.fullmatch(as_text(cell))) and (
                setting := vocabulary.find(parts[1])
            ):
                yield setting, parts[2], address(row, column)


def _could_be(setting: Field, value: Cell) -> bool:
    """Whether the cell could be the setting's value. A word such as 'no limit' is a remark."""
    words = {word_key(word) for word, meaning in setting.kind.words.items() if meaning is not None}
    return (setting.kind.numeric and has_numbers([value])) or word_key(value) in words
