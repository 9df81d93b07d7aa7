"""One cell to one value of a given kind, or to a fault that says why not."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from enum import Enum
from functools import lru_cache, partial
from typing import Any

from cfl_excel.model.wording import figure
from cfl_excel.workbook.files.grid import (
    ERROR_TEXT,
    Cell,
    CsvNumber,
    ErrorValue,
    MarkedText,
    Moment,
    Percentage,
    SignedPercentage,
    Uncalculated,
)
from cfl_excel.workbook.reading.cells.drive_times import minutes_in, takes_drive_time
from cfl_excel.workbook.reading.cells.log import Item, Log
from cfl_excel.workbook.reading.cells.numbers import TypedNumber, parse_number
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted, with_hint, word_key
from cfl_excel.workbook.reading.cells.units import note_units
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import ValueKind
from cfl_excel.workbook.schema.setting_rows import FIELDS

# Beyond this, sums lose whole units and products overflow.
LARGEST = 1e18
_MARKS = {".": "point", ",": "comma"}
_PERCENT_SIGN = re.compile("^[%\uff05\u066a]|[%\uff05\u066a]$")
_SUPERSCRIPT_DIGIT = re.compile("[\u00b9\u00b2\u00b3\u2070\u2074-\u2079]")
_WITHOUT_SUPERSCRIPT = "Type the number alone, without a footnote's mark or a power."
_FULL_CIRCLE = 360
# From this size on, a factor with a plus sign is meant in percent: +50 is 50% more.
_SURELY_PERCENT = 5
_SETTING_NAMES = {setting.name for setting in FIELDS.values()}
RECALCULATE = (
    "Open the workbook in Excel or LibreOffice, recalculate it (Ctrl+Alt+F9 in Excel, "
    "Ctrl+Shift+F9 in LibreOffice) and save it."
)


class Failed(Enum):
    """Stands for a value that could not be read. Its fault is in the log."""

    FAILED = "failed"


FAILED = Failed.FAILED


class _CellError(Exception):
    def __init__(self, found: str, remedy: str, item: Item = "") -> None:
        self.remark = found, remedy, item


@lru_cache(maxsize=64)
def _words(kind: ValueKind) -> dict[str, object]:
    return {word_key(word): value for word, value in {**kind.synonyms, **kind.words}.items()}


class ValueReader:
    """Reads cells, and gathers what the workbook shows of its decimal mark.

    Text such as 1,200 can be read only once every cell has been seen. So a first reading has no
    `decimal_mark`. If `better_decimal_mark` then gives one, the workbook is read again with it.
    """

    def __init__(self, log: Log, decimal_mark: str | None = None) -> None:
        self.log = log
        self._decimal_mark = decimal_mark
        self._marks_seen: set[str] = set()
        self._met_ambiguity = False

    @property
    def better_decimal_mark(self) -> str | None:
        """The mark to read again with, if one was needed and the workbook settles it."""
        decided = self._met_ambiguity and len(self._marks_seen) == 1
        return next(iter(self._marks_seen)) if decided else None

    def read(self, cell: Cell, kind: ValueKind, label: str, sheet: str, address: str) -> Any:
        """The value of a cell that is not blank, or FAILED. `label` names it in messages."""
        try:
            return self._value(cell, kind, label, sheet, address)
        except _CellError as error:
            self.log.faults.add(sheet, address, *error.remark)
            return FAILED

    def _value(self, cell: Cell, kind: ValueKind, label: str, sheet: str, address: str) -> object:
        if type(cell) is not float and takes_drive_time(kind, label):
            cell = self._drive_time(cell, sheet, address)
        _refuse_broken(cell, kind, label)
        if isinstance(cell, MarkedText):
            self._check_marked_parts(cell, kind, label, sheet, address)
        if kind.form == "text":
            text = as_text(cell)
            return _words(kind).get(word_key(text), text) if kind.synonyms else text
        number = self._number(cell, kind, label, sheet, address) if kind.numeric else None
        if number is None:
            return _keyword(cell, kind, label)
        self._check_signs(cell, number, kind, label, sheet, address)
        return _in_range(number, kind, label)

    def _check_signs(
        self, cell: Cell, number: float, kind: ValueKind, label: str, sheet: str, address: str
    ) -> None:
        """A percentage needs its percent sign, and a level should have no plus sign."""
        if kind.is_percentage and not _has_percent_sign(cell):
            _refuse_bare_percentage(number, kind, label)
        if type(cell) is float or number <= 0 or not _has_plus_sign(cell):
            return
        if kind is kinds.FACTOR:
            self._warn_of_change(number, label, sheet, address)
        elif label in _SETTING_NAMES and kind is not kinds.GROWTH:
            found = f"{label} is written as a change, but is read as the whole figure"
            remedy = "Type the figure after the change, without a plus sign."
            self.log.warnings.add(sheet, address, found, remedy, quoted(as_text(cell)))

    def _drive_time(self, cell: Cell, sheet: str, address: str) -> Cell:
        """The minutes in a cell that holds a length of time. Any other cell stays as it is."""
        minutes = minutes_in(cell)
        if minutes is None:
            return cell
        self.log.drive_times.setdefault(sheet, set()).add(address)
        return minutes

    def _check_marked_parts(
        self, cell: MarkedText, kind: ValueKind, label: str, sheet: str, address: str
    ) -> None:
        """Refuse a figure with a struck or raised part, whose digits would run into the rest."""
        if cell.struck:
            found, remedy = f"{label} is partly struck through", "Delete the struck part."
            item = f"{quoted(cell.struck)} in {quoted(as_text(cell))}"
            if kind.form != "text":
                raise _CellError(found, remedy, item)
            self.log.warnings.add(sheet, address, f"{found}, but was read whole", remedy, item)
        elif kind.numeric and any(map(str.isalnum, cell.raised)):
            item = f"{quoted(cell.raised)} in {quoted(as_text(cell))}"
            raise _CellError(f"{label} has a superscript", _WITHOUT_SUPERSCRIPT, item)

    def _warn_of_change(self, factor: float, label: str, sheet: str, address: str) -> None:
        percent = factor if factor >= _SURELY_PERCENT else 100 * factor
        found = f"{label} is written as a change, but is read as {factor:g} times as much"
        remedy = f"For +{percent:g}%, type {1 + percent / 100:g}."
        self.log.warnings.add(sheet, address, found, remedy)

    def _number(
        self, cell: Cell, kind: ValueKind, label: str, sheet: str, address: str
    ) -> float | None:
        """The cell's number, whether it is stored as one or typed as text."""
        if isinstance(cell, str):
            return self._typed_number(cell, kind, sheet, address)
        if isinstance(cell, bool) or not isinstance(cell, int | float):
            return None
        if isinstance(cell, Percentage) and not (kind.percent or kind is kinds.SHARE):
            found = f"{label} is shown as a percentage, but is read as a plain number"
            remedy = "Type the amount itself, and set the cell's format to General."
            self.log.warnings.add(sheet, address, found, remedy, f"{100 * cell:g}% as {cell:g}")
        return float(cell)

    def _typed_number(self, cell: str, kind: ValueKind, sheet: str, address: str) -> float | None:
        text = as_text(cell)
        typed = _percentage(text) if kind.percent else None
        if typed is None:
            typed = parse_number(cell)
        if typed is None:
            return None
        if typed.unit:
            note_units(typed.unit, (sheet, address), text, None, self.log)
        if isinstance(cell, CsvNumber):
            return _csv_reading(typed, cell, kind)
        return self._choose_reading(typed, text, kind, sheet, address)

    def _choose_reading(
        self, typed: TypedNumber, text: str, kind: ValueKind, sheet: str, address: str
    ) -> float:
        """Decide between a decimal point and a decimal comma."""
        if not typed.ambiguous:
            # Coordinates are pasted from maps, with a point whatever the planner's own habit.
            if len(typed.readings) == 1 and kind not in (kinds.LATITUDE, kinds.LONGITUDE):
                self._marks_seen.update(typed.readings)
            self.log.notes.add(sheet, address, "Numbers typed as text were read as numbers")
            return next(iter(typed.readings.values()))
        marks = [mark for mark, number in typed.readings.items() if kind.allows(number)]
        if len(marks) == 1:
            mark, reason = marks[0], "as the other reading is impossible there"
        elif self._decimal_mark:
            mark, reason = self._decimal_mark, "as elsewhere in the workbook"
        else:
            self._met_ambiguity = True
            low, high = sorted(typed.readings.values(), key=abs)
            raise _CellError(
                "Ambiguous numbers typed as text; the workbook does not settle whether the mark "
                "separates thousands or decimals",
                "Retype them as plain numbers, with no separator for thousands.",
                f"{quoted(text)} ({high:.12g} or {low:.12g})",
            )
        found = f"Text was read with a decimal {_MARKS[mark]}, {reason}"
        item = f"{quoted(text)} as {typed.readings[mark]:.12g}"
        self.log.notes.add(sheet, address, found, item=item)
        return typed.readings[mark]


def _csv_reading(typed: TypedNumber, cell: CsvNumber, kind: ValueKind) -> float:
    """A CSV file has a decimal mark of its own, whatever the other files have."""
    if cell.decimal_mark in typed.readings:
        return typed.readings[cell.decimal_mark]
    readings = sorted(set(typed.readings.values()), key=abs)
    allowed = list(filter(kind.allows, readings))
    if len(allowed) < 2:
        return (allowed or readings)[0]
    raise _CellError(
        "Ambiguous numbers; the file does not settle whether the mark is for thousands or decimals",
        "If thousands, save the file with no separator for them. If decimals, add a 0 to the end "
        "of one such number, and use the same mark in all.",
        f"{quoted(as_text(cell))} ({allowed[1]:.12g} or {allowed[0]:.12g})",
    )


def _keyword(cell: Cell, kind: ValueKind, label: str) -> object:
    """What a word such as 'open' or 'no limit' stands for."""
    if word_key(cell) in _words(kind):
        return _words(kind)[word_key(cell)]
    text, remedy = as_text(cell), f"Type {kind.expects}."
    if kind.numeric and _SUPERSCRIPT_DIGIT.search(text):
        raise _CellError(f"{label} has a superscript", _WITHOUT_SUPERSCRIPT, quoted(text))
    if kind.numeric:
        if cell_key(cell) == "-" and kind.allows(0):
            remedy = f"If the dash stands for 0, type 0. Otherwise type {kind.expects}."
        raise _CellError(f"{label} has text where a number belongs", remedy, quoted(text))
    hint = partial(with_hint, text, kind.words)
    raise _CellError(f"{label} is not one of the choices", remedy, hint)


def _percentage(text: str) -> TypedNumber | None:
    """The readings of '8%', or of '%8' as it is written in Turkish and Persian."""
    number, signs = _PERCENT_SIGN.subn("", text)
    if signs != 1 or (typed := parse_number(number)) is None:
        return None
    # Dividing the digits, not the float, makes 8.1% the very number that 0.081 is.
    readings = {mark: float(Decimal(str(value)) / 100) for mark, value in typed.readings.items()}
    return replace(typed, readings=readings)


def _has_percent_sign(cell: Cell) -> bool:
    return isinstance(cell, Percentage) or bool(_PERCENT_SIGN.search(as_text(cell)))


def _has_plus_sign(cell: Cell) -> bool:
    return isinstance(cell, SignedPercentage) or as_text(cell).startswith(("+", "\uff0b"))


def _refuse_bare_percentage(number: float, kind: ValueKind, label: str) -> None:
    """Refuse a number such as 25, which is surely meant as 25%."""
    if abs(number) <= 1 or not math.isfinite(number):
        return
    if kind.allows(number / 100):
        side = "above 100%" if number > 0 else "below -100%"
        found = f"{label} is {side}, as a bare number is a fraction and 1 is 100%"
        remedy = f"If you mean {number:g} percent, type {number:g}% or {number / 100:g}."
        if kind is kinds.GROWTH and 1 < number < 2:
            remedy += (
                f" If you mean {number:g} times as much each year, type {100 * number - 100:g}%."
            )
        raise _CellError(found, remedy, figure(number))


def _refuse_broken(cell: Cell, kind: ValueKind, label: str) -> None:
    if isinstance(cell, str) and ERROR_TEXT.fullmatch(cell.strip()):
        cell = ErrorValue(cell.strip())
    if isinstance(cell, ErrorValue):
        raise _CellError(cell.found, cell.remedy, cell.code)
    if isinstance(cell, Uncalculated):
        item = quoted("=" + cell.formula.removeprefix("of:=")) if cell.formula else ""
        raise _CellError("A formula has never been calculated", RECALCULATE, item)
    if isinstance(cell, Moment):
        cell_format = "General" if kind.numeric else "Text"
        raise _CellError(
            f"{label} holds a date or a time",
            f"Set the cell's format to {cell_format}, then retype it as {kind.expects}.",
            str(cell).removesuffix(" 00:00:00"),
        )


def _in_range(number: float, kind: ValueKind, label: str) -> float:
    """The number, if this kind of value allows it."""
    if not math.isfinite(number) or abs(number) > LARGEST:
        remedy = "Type the real figure, or leave the cell blank where there is none."
        raise _CellError(f"{label} is too large to calculate with", remedy, f"{number:g}")
    if kind.allows(number):
        return round(number) if kind.form == "whole number" else number
    reason, remedy = _why_refused(number, kind)
    raise _CellError(f"{label} {reason}", remedy, figure(number))


def _why_refused(number: float, kind: ValueKind) -> tuple[str, str]:
    """What is wrong with a number that its kind does not allow, and the remedy."""
    remedy = f"Type {kind.expects}."
    if kind in (kinds.LATITUDE, kinds.LONGITUDE) and not kinds.LONGITUDE.allows(number):
        return _why_not_degrees(number, remedy)
    if kind is kinds.FACTOR and -1 < number < 0:
        remedy = (
            f"It is a factor and not a change: for {-100 * number:g}% less, type {1 + number:g}."
        )
    if kind is kinds.LATITUDE and kinds.LONGITUDE.allows(number):
        remedy += " Latitude and Longitude may be swapped."
    if kind.low <= number <= kind.high:
        return "is not a whole number", remedy
    if number < 0 <= kind.low:
        return "is negative", remedy
    return "is out of range", remedy


def _why_not_degrees(number: float, remedy: str) -> tuple[str, str]:
    if number % 1 == 0 and abs(number) > _FULL_CIRCLE:
        remedy += (
            " Excel drops the point when it opens a text file that has another decimal "
            "mark than yours: import the file with Data > From Text/CSV, and choose its locale. "
            "If these are metres on a map grid, head them X and Y."
        )
        return "is out of range, and seems to have lost its decimal point", remedy
    if abs(number) < 1_000:
        return "is out of range", f"{remedy} Check its decimal point."
    return "is out of range", f"{remedy} If these are metres on a map grid, head them X and Y."
