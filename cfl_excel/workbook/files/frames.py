"""Data frames as sheets: the column labels are row 1, as `to_excel` would write them."""

import datetime
import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
import pandas as pd

from cfl_excel.workbook.files.grid import Cell, Grid, SavedWorkbook, check_extent, refusal

# What `read_excel` and `read_csv` put over a column that had no heading.
_NO_HEADING = re.compile(r"Unnamed: \d+")


def frames_book(
    frames: Mapping[str, pd.DataFrame], index_heading: Callable[[str, list[Cell]], str | None]
) -> SavedWorkbook:
    """The frames as a workbook.

    `index_heading(sheet, headings)` gives the heading for an unnamed index. It gives None where a
    column already holds the names, and the index is then left out.
    """
    by_name = {str(name): frame for name, frame in frames.items()}

    def load(name: str) -> Grid:
        frame: object = by_name[name]
        if not isinstance(frame, pd.DataFrame):
            found = f"This is a {type(frame).__name__}, not a table."
            raise refusal(found, "Give a pandas DataFrame.", name)
        check_extent(name, len(frame) + 1, frame.shape[1] + 1)
        headings = [_heading(label) for label in frame.columns]
        rows = [[_cell(value) for value in row] for row in frame.to_numpy(dtype=object).tolist()]
        heading = index_heading(name, headings)
        if heading is not None and not _only_counts_rows(frame.index):
            _insert_index(frame.index, heading, headings, rows)
        return Grid(name, [headings, *rows])

    return SavedWorkbook(list(by_name), load)


def _only_counts_rows(index: pd.Index) -> bool:
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def _insert_index(
    index: pd.Index, default_heading: str, headings: list[Cell], rows: list[list[Cell]]
) -> None:
    """Put each level of the index before the columns."""
    for level in reversed(range(index.nlevels)):
        label = index.names[level]
        headings.insert(0, default_heading if label is None else _heading(label))
        for row, value in zip(rows, index.get_level_values(level), strict=True):
            row.insert(0, _cell(value))


def _heading(label: object) -> Cell:
    cell = _cell(label[-1] if isinstance(label, tuple) else label)
    return "" if isinstance(cell, str) and _NO_HEADING.fullmatch(cell) else cell


def _cell(value: object) -> Cell:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, float | Real | Decimal):
        return _number(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return value
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    return str(value)


def _number(value: float | Real | Decimal) -> Cell:
    number = float(value)
    if math.isnan(number):
        return ""
    # A long code such as a customer number would lose digits as a float.
    if abs(number) >= 2**53 and isinstance(value, Integral):
        return str(value)
    return number
