"""A folder of CSV files as a workbook.

A field has no type, so the schema says which fields are figures. Names stay as they are written.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, zip_longest
from pathlib import Path
from typing import NamedTuple, cast

from cfl_excel.model.errors import InputError
from cfl_excel.workbook.files.delimited.encodings import decode
from cfl_excel.workbook.files.delimited.folder import sheet_files
from cfl_excel.workbook.files.delimited.rows import Row, TextTable, split_rows
from cfl_excel.workbook.files.grid import Cell, Grid, SavedWorkbook
from cfl_excel.workbook.files.opening import file_content
from cfl_excel.workbook.reading.csv_sheets.cells import FigureCells
from cfl_excel.workbook.reading.csv_sheets.decimal_marks import Evidence, settle
from cfl_excel.workbook.reading.tables.headings import Vocabulary
from cfl_excel.workbook.reading.tables.sheets import is_wanted, sheet_called
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS

_LARGE_FILE_BYTES = 100_000
_DEGREES = (schema.LATITUDE, schema.LONGITUDE)
_DEGREE_HEADINGS = Vocabulary(_DEGREES)
# As a number, such a name is still spelt the same.
_PLAIN_WHOLE_NUMBER = re.compile(r"[1-9]\d{0,14}")


class _File(NamedTuple):
    """One file, still as text."""

    sheet: schema.SheetSpec | None
    table: TextTable
    # For a list, what each column's heading stands for.
    fields: dict[int, Field]
    encoding_note: str

    @property
    def is_matrix(self) -> bool:
        return self.sheet in schema.MATRICES

    @property
    def first_data_row(self) -> int:
        return 0 if self.table.header is None else self.table.header + 1

    def column(self, index: int) -> list[str]:
        rows = self.table.rows[self.first_data_row :]
        return [row[index] if index < len(row) else "" for row in rows]


def open_folder(folder: Path) -> SavedWorkbook:
    """The workbook that has a sheet for each CSV file in the folder."""
    paths = sheet_files(folder, is_wanted)
    large = {title for title, path in paths.items() if path.stat().st_size > _LARGE_FILE_BYTES}
    return SavedWorkbook(
        list(paths),
        _Folder(paths).load,
        large_sheets=large,
        file_names={title: path.name for title, path in paths.items()},
    )


class _Folder:
    def __init__(self, paths: dict[str, Path]) -> None:
        self._paths = paths

    def load(self, title: str) -> Grid:
        file = self._read(title)
        settled = settle(self._evidence(file), lambda: self._all_evidence)
        figures = FigureCells(settled.mark)
        if file.is_matrix:
            _convert_matrix(file, figures, self._names)
        else:
            _convert_list(file, figures)
        # The rows are converted in place, as a large matrix would not fit in memory twice.
        rows = cast(list[list[Cell]], file.table.rows)
        return Grid(title, rows, notes=list(filter(None, [file.encoding_note, settled.note])))

    def _read(self, title: str) -> _File:
        sheet = sheet_called(title)
        vocabulary = _vocabulary(sheet)

        def count_headings(row: Row) -> int:
            return len({vocabulary.find(text) for text in row} - {None}) if vocabulary.fields else 0

        decoded = decode(file_content(self._paths[title]), title)
        table = split_rows(decoded.text, title, count_headings)
        headings = [] if table.header is None else table.rows[table.header]
        fields = {at: field for at, text in enumerate(headings) if (field := vocabulary.find(text))}
        return _File(sheet, table, fields, decoded.note)

    def _readable_files(self, sheets: tuple[schema.SheetSpec, ...]) -> Iterator[_File]:
        """The files of these sheets. A fault in one is reported when that one is loaded."""
        for title in self._paths:
            if sheet_called(title) in sheets:
                with suppress(InputError):
                    yield self._read(title)

    @cached_property
    def _names(self) -> set[str]:
        """The names on the lists that would not survive as numbers, such as 1.10 or 1E5."""
        names = chain.from_iterable(
            file.column(index)
            for file in self._readable_files(schema.LISTS)
            for index, field in file.fields.items()
            if file.sheet and field is file.sheet.key
        )
        return {name for name in names if name and not _PLAIN_WHOLE_NUMBER.fullmatch(name)}

    @cached_property
    def _all_evidence(self) -> list[Evidence]:
        return [self._evidence(file) for file in self._readable_files(schema.SHEETS)]

    def _evidence(self, file: _File) -> Evidence:
        evidence = Evidence(file.table.separator)
        if file.is_matrix:
            for column in zip_longest(*file.table.rows, fillvalue=""):
                # The first filled cell is a heading, even if it is a number.
                heading, *texts = [text for text in column if text] or [""]
                if _DEGREE_HEADINGS.find(heading) is None:
                    evidence.add_column(list(set(texts) - self._names))
        for index, field in file.fields.items():
            if field in _DEGREES:
                evidence.add_coordinates(file.column(index))
            elif _holds_figures(field):
                evidence.add_column(file.column(index))
        return evidence


def _vocabulary(sheet: schema.SheetSpec | None) -> Vocabulary:
    """The headings that a list may have. A matrix is headed by the planner's own names."""
    if sheet is None or sheet in schema.MATRICES:
        return Vocabulary([])
    if sheet is schema.SCENARIOS:
        return Vocabulary([*sheet.columns, *FIELDS.values()])
    return Vocabulary(sheet.columns)


def _holds_figures(field: Field) -> bool:
    return field.kind.numeric or field is schema.VALUE


def _convert_list(file: _File, figures: FigureCells) -> None:
    rows = cast(list[list[Cell]], file.table.rows[file.first_data_row :])
    for index, field in file.fields.items():
        if field in _DEGREES:
            cells = list(map(figures.degrees, file.column(index)))
        elif _holds_figures(field):
            cells = figures.of(file.column(index))
        else:
            continue
        for row, cell in zip(rows, cells, strict=True):
            if index < len(row):
                row[index] = cell


def _convert_matrix(file: _File, figures: FigureCells, names: set[str]) -> None:
    """Names may stand anywhere in a matrix or a list of pairs, so they are known by their text."""
    numeric_names = {
        name: figures.as_written(name)
        for name, cell in zip(names, figures.of(list(names)), strict=True)
        if isinstance(cell, float)
    }
    for texts in file.table.rows:
        cells = figures.of(texts)
        if not numeric_names.keys().isdisjoint(texts):
            cells = [numeric_names.get(text, cell) for text, cell in zip(texts, cells, strict=True)]
        cast(list[Cell], texts)[:] = cells
