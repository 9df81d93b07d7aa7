"""The fields of a CSV file as the cells of a sheet."""

import re
from collections.abc import Callable, Sequence

from cfl_excel.workbook.files.grid import Cell, CsvNumber
from cfl_excel.workbook.reading.csv_sheets.decimal_marks import (
    COMMA,
    POINT,
    mark_of_degrees,
    number_in,
    shapes_of,
)

_Converter = Callable[[str], Cell]

# A figure with no unit or brackets. One with a leading zero may be a code, and stays text.
_BARE_FIGURE = re.compile(r"-?(?!0\d)\d[\d.,]*(?:[eE][+-]?\d\d?)?")


class FigureCells:
    """Turns figures into numbers, under one file's decimal mark.

    What to do is worked out once for each shape of figure, which makes large matrices quick.
    """

    def __init__(self, mark: str | None) -> None:
        self._mark = mark
        self._converters: dict[str, _Converter] = {}

    def of(self, texts: Sequence[str]) -> list[Cell]:
        """A cell for each text."""
        shapes, converters = shapes_of(texts), self._converters
        for shape in set(shapes).difference(converters):
            converters[shape] = self._converter(shape)
        return [converters[shape](text) for shape, text in zip(shapes, texts, strict=True)]

    def _converter(self, shape: str) -> _Converter:
        number = number_in(shape)
        if number is None:
            return str
        mark = self._mark if number.ambiguous else next(iter(number.readings))
        if mark is None or not _BARE_FIGURE.fullmatch(shape):
            return self.as_written
        if mark == COMMA:
            return _with_decimal_comma
        return _without_commas if COMMA in shape else float

    def as_written(self, text: str) -> Cell:
        """A cell that keeps its text, and can still be read as a number."""
        return CsvNumber(text, self._mark)

    def degrees(self, text: str) -> Cell:
        """A latitude or a longitude, in which either mark is the decimal one."""
        if mark_of_degrees(text):
            return float(text.replace(COMMA, POINT))
        return self.of([text])[0]


def _with_decimal_comma(text: str) -> float:
    return float(text.replace(POINT, "").replace(COMMA, POINT))


def _without_commas(text: str) -> float:
    return float(text.replace(COMMA, ""))
