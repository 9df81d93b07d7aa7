"""Data frames as sheets: the column labels are row 1, as `to_excel` would write them."""

import datetime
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
    """`index_heading(sheet, headings)` heads an unnamed index; None if a column has the names."""
    by_name = {str(name): frame for name, frame in frames.items()}

    def load(name: str) -> Grid:
        frame: object = by_name[name]
        if not isinstance(frame, pd.DataFrame):
            found = f"This is a {type(frame).__name__}, not a table."
            raise refusal(found, "Give a pandas DataFrame.", name)
        check_extent(name, len(frame) + 1, frame.shape[1] + 1)
        headings = [_heading(label) for label in frame.columns]
        rows = [[_cell(value) for value in row] for row in frame.to_numpy(dtype=object).tolist()]
        index, unnamed = frame.index, index_heading(name, headings)
        counts_rows = index.name is None and index.equals(pd.RangeIndex(len(frame)))
        if unnamed is not None and not counts_rows:
            for level in reversed(range(index.nlevels)):
                label = index.names[level]
                headings.insert(0, unnamed if label is None else _heading(label))
                for row, value in zip(rows, index.get_level_values(level), strict=True):
                    row.insert(0, _cell(value))
        return Grid(name, [headings, *rows])

    return SavedWorkbook(list(by_name), load)


def _heading(label: object) -> Cell:
    cell = _cell(label[-1] if isinstance(label, tuple) else label)
    return "" if isinstance(cell, str) and _NO_HEADING.fullmatch(cell) else cell


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return float(value) if value == value else ""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Integral):
        # A long code such as a customer number would lose digits as a float.
        return float(value) if abs(int(value)) < 2**53 else str(value)
    if isinstance(value, Real | Decimal):
        return _cell(float(value))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return value
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    return str(value)
