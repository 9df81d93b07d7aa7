"""A sheet as it was saved, whatever the file format."""

import datetime
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple, Self

from cfl_excel.model.errors import Fault, InputError
from cfl_excel.workbook.schema.limits import MAX_FILLED_ROWS, MAX_SHEET_CELLS, MAX_SHEET_TEXT

ERROR_TEXT = re.compile(r"#(REF!|DIV/0!|VALUE!|N/A|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!)")
SHRINK = "Copy the input sheets into a new workbook, as values, or use fewer sites and customers."
# The limit on cells covers texts up to this length. Longer ones have a limit of their own.
SHORT_TEXT = 60


@dataclass(frozen=True)
class ErrorValue:
    """A cell that shows an error such as #REF!."""

    code: str
    found: str = "An error value stands in place of data"
    remedy: str = "Repair the formula, or type the value over it."


LINKED_DATA = ErrorValue(
    "",
    "A linked data type, such as Geography, keeps its text outside the cell",
    "Select the cells, right-click, and choose Data Type > Convert to Text.",
)


class FormattedNumber(float):
    """A whole number that the sheet shows as a code, such as the postcode 01234."""

    shown: str

    def __new__(cls, number: float, shown: str) -> Self:
        """The number, with the text that its cell shows."""
        self = super().__new__(cls, number)
        self.shown = shown
        return self


class Percentage(float):
    """A number that the sheet shows as a percentage: 1.25 for 125%."""


class SignedPercentage(Percentage):
    """A percentage that the sheet shows with a plus sign, as +50%."""


class MarkedText(str):
    """Text of which a part is struck through or in superscript."""

    struck: str
    raised: str

    def __new__(cls, text: str, struck: str, raised: str) -> Self:
        """The whole text, with those parts."""
        self = super().__new__(cls, text)
        self.struck, self.raised = struck, raised
        return self


class CsvNumber(str):
    """A figure in a CSV file that stays text, such as '8%', '1.200 €' or a doubtful '1,200'."""

    # That of its file; None if the file does not settle it.
    decimal_mark: str | None

    def __new__(cls, text: str, decimal_mark: str | None) -> Self:
        """The text, with its file's decimal mark."""
        self = super().__new__(cls, text)
        self.decimal_mark = decimal_mark
        return self


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose result is not in the file."""

    formula: str = ""


@dataclass(frozen=True)
class DateText:
    """A date or a time, from a format that does not give it as a Python object."""

    shown: str

    def __str__(self) -> str:
        return self.shown


Moment = datetime.date | datetime.time | datetime.timedelta | DateText
Cell = str | float | bool | Moment | ErrorValue | Uncalculated
Position = tuple[int, int]


class Merge(NamedTuple):
    """A merged range, counted from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@cache
def column_letters(column: int) -> str:
    """A for column 0, and AA for column 26."""
    higher, letter = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + letter)


def address(row: int, column: int) -> str:
    """A1 for row 0 and column 0."""
    return f"{column_letters(column)}{row + 1}"


def is_blank(cell: Cell) -> bool:
    """Whether the cell shows nothing."""
    return isinstance(cell, str) and not cell.strip().strip("\u200b\u200c\u200e\u200f\ufeff")


@dataclass(eq=False)
class Grid:
    """Rows of equal length, starting at A1. A blank cell is the empty string."""

    name: str
    rows: list[list[Cell]]
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    # Formulas saved as 0 in a file that may not hold their real results.
    doubtful_zeros: set[Position] = field(default_factory=set)
    # Text that is in no cell, such as a comment, with the address that it belongs to, if any.
    annotations: list[tuple[str, str]] = field(default_factory=list)
    # The filled cells that are struck through as a whole.
    struck: set[Position] = field(default_factory=set)
    # What a number format shows beside a figure, such as '€'. A large sheet lists only some cells.
    format_labels: dict[Position, str] = field(default_factory=dict)
    # What had to be inferred about the sheet's file, such as its encoding.
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.square_off()

    def square_off(self) -> None:
        """Pad the rows to one width."""
        self.width = max(map(len, self.rows), default=0)
        for row in self.rows:
            row.extend([""] * (self.width - len(row)))

    def filled_rows(self, start: int = 0) -> Iterator[int]:
        """The rows from `start` on that show anything."""
        for index in range(start, len(self.rows)):
            if not all(map(is_blank, self.rows[index])):
                yield index

    @cached_property
    def merges_by_row(self) -> dict[int, list[Merge]]:
        """The merged ranges that cross each row."""
        by_row: dict[int, list[Merge]] = {}
        for merge in self.merges:
            if merge.left < self.width:
                for row in range(merge.top, min(merge.bottom + 1, len(self.rows))):
                    by_row.setdefault(row, []).append(merge)
        return by_row

    def heading_row(self, row: int) -> list[Cell]:
        """A row with the headings that are merged down into it."""
        cells = list(self.rows[row])
        for merge in self.merges_by_row.get(row, ()):
            cells[merge.left] = self.rows[merge.top][merge.left]
        return cells

    def body_row(self, row: int, header: int, names: int) -> list[Cell]:
        """A row in which a merged value fills every cell that it covers.

        `header` is the row of the headings, and `names` the column of the names. A merged name
        fills only the first of its columns.
        """
        cells = list(self.rows[row])
        for merge in self.merges_by_row.get(row, ()):
            if merge.top > header:
                covers_name = merge.left <= names <= merge.right
                right = merge.left if covers_name else min(merge.right, self.width - 1)
                for column in range(merge.left, right + 1):
                    cells[column] = self.rows[merge.top][merge.left]
        return cells


@dataclass(frozen=True)
class SavedWorkbook:
    """A workbook whose sheets are loaded only when asked for."""

    sheet_names: Sequence[str]
    load: Callable[[str], Grid]
    keywords: str = ""
    # Sheets that are too large to be worth loading unless they are input sheets.
    large_sheets: Collection[str] = ()
    # Whether a sheet can be seen to have too many rows for a list, without loading it.
    is_too_long: Callable[[str], bool] = lambda _: False
    # For a folder of CSV files, the name of each sheet's file.
    file_names: Mapping[str, str] = field(default_factory=dict)
    # For a single file, the hash of its bytes.
    sha256: str = ""


def refusal(found: str, remedy: str, sheet: str = "") -> InputError:
    """An error with a single fault, which ends the reading."""
    return InputError([Fault(found, remedy, sheet)])


def too_many_rows(sheet: str) -> InputError:
    """The error for a list that is over the limit."""
    found = f"More than {MAX_FILLED_ROWS:,} rows are filled, which is over the limit."
    return refusal(found, "Group small customers by town or postcode.", sheet)


def long_text(cells: Iterable[Cell]) -> int:
    """The characters in the cells' long texts."""
    return sum(len(cell) for cell in cells if isinstance(cell, str) and len(cell) > SHORT_TEXT)


def check_extent(sheet: str, height: int, width: int, characters: int = 0) -> None:
    """Refuse a sheet that is too large to hold in memory. `characters` counts its long texts."""
    if characters > MAX_SHEET_TEXT:
        found = f"The long texts in the cells are over the limit of {MAX_SHEET_TEXT:,} characters."
        raise refusal(found, "Delete the columns that hold them.", sheet)
    if height * width > MAX_SHEET_CELLS:
        raise refusal(
            f"The filled cells reach row {height:,} and column {column_letters(width - 1)}, "
            f"which spans more than the limit of {MAX_SHEET_CELLS:,} cells.",
            "Clear any stray cells far from the table (Ctrl+End finds the last one), "
            "or use fewer sites and customers.",
            sheet,
        )
