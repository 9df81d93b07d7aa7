"""Settling whether a file's 1,234 is a thousand or a little over one.

A figure's shape is its text with each digit above 0 made 1. It tells as much of the marks as the
figure does, and a file of millions of figures has few shapes.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cfl_excel.workbook.reading.cells.numbers import TypedNumber, parse_number

POINT, COMMA = ".", ","
# The decimal mark that spreadsheet programs write with each separator. Tabs go with either.
_USUAL_MARK = {",": POINT, ";": COMMA}
_OTHER_MARK = {POINT: COMMA, COMMA: POINT}
_NAMES = {POINT: "point", COMMA: "comma"}
_TO_SHAPE = str.maketrans("23456789", "11111111")
_SMALL_WHOLE_NUMBER = re.compile(r"\D*1\d\d?\D*")
_THREE_DIGITS_ENDING_IN_ZERO = re.compile(r"\D*\d+([.,])\d\d0\D*")


def shapes_of(texts: Sequence[str]) -> list[str]:
    """The shape of each text. No text may hold a NUL."""
    return "\0".join(texts).translate(_TO_SHAPE).split("\0") if texts else []


def number_in(text: str) -> TypedNumber | None:
    """The text's number, which may be a percentage."""
    return parse_number(text.strip().strip("%"))


@dataclass
class Evidence:
    """What the figures of one file show of its decimal mark."""

    separator: str
    # The marks that some figure proves: 12.5 and 1,234,567 make sense only with a decimal point.
    proven: set[str] = field(default_factory=set)
    # The marks that a column's layout points to.
    suggested: set[str] = field(default_factory=set)
    # The marks of the figures that make sense either way.
    in_doubt: set[str] = field(default_factory=set)

    def add_column(self, texts: Sequence[str]) -> None:
        """Take in a column of figures."""
        shapes = set(shapes_of(texts))
        doubtful = []
        for shape in shapes:
            number = number_in(shape)
            if number and number.ambiguous:
                doubtful.append(shape)
                self.in_doubt.add(POINT if POINT in shape else COMMA)
            elif number and len(number.readings) == 1:
                self.proven.update(number.readings)
        self.suggested.update(_suggested_by_layout(doubtful, shapes))

    def add_coordinates(self, texts: Sequence[str]) -> None:
        """Take in a column of degrees. Points there may be a map's, and not the file's habit."""
        marks = {mark for shape in set(shapes_of(texts)) if (mark := mark_of_degrees(shape))}
        self.proven |= marks & {COMMA, _USUAL_MARK.get(self.separator)}


def mark_of_degrees(text: str) -> str | None:
    """The decimal mark of plain degrees, which never reach a thousand."""
    degrees = re.fullmatch(r"-?\d{1,3}([.,])\d+", text)
    return degrees[1] if degrees else None


def _suggested_by_layout(doubtful: list[str], shapes: set[str]) -> set[str]:
    """The decimal mark under which a column's 1,200 is a thousand, if 900 stands beside it.

    Programs write decimals either without trailing zeros (1,2) or to one length (900,000).
    """
    if not doubtful or not any(map(_SMALL_WHOLE_NUMBER.fullmatch, shapes)):
        return set()
    padded = filter(None, map(_THREE_DIGITS_ENDING_IN_ZERO.fullmatch, doubtful))
    return {_OTHER_MARK[figure[1]] for figure in padded}


class Settled(NamedTuple):
    """A file's decimal mark, None where the planner must be asked, and a note if it is inferred."""

    mark: str | None
    note: str = ""


def settle(own: Evidence, in_folder: Callable[[], Iterable[Evidence]]) -> Settled:
    """The mark that the file's own figures prove, or else one that all other signs agree on."""
    if len(own.proven) == 1:
        return Settled(next(iter(own.proven)))
    if own.proven or not own.in_doubt:
        return Settled(None)
    if own.separator not in _USUAL_MARK:
        return _inferred(own.suggested, own)
    return _by_separator(own, in_folder())


def _by_separator(own: Evidence, in_folder: Iterable[Evidence]) -> Settled:
    """The mark that goes with the separator, if the files with that separator bear it out."""
    alike = [other for other in in_folder if other.separator == own.separator]
    signs = own.suggested.union(*(other.proven or other.suggested for other in alike))
    if signs - {_USUAL_MARK[own.separator]}:
        return Settled(None)
    # Between commas, 1.234 needs no other sign: it is how programs write three decimals.
    if own.separator == "," and own.in_doubt == {POINT}:
        return _inferred({POINT}, own)
    return _inferred(signs, own)


def _inferred(signs: set[str], own: Evidence) -> Settled:
    if len(signs) != 1:
        return Settled(None)
    (mark,) = signs
    example = f"1{min(own.in_doubt)}250"
    value = "1.25" if mark in example else "1250"
    note = f"The decimal mark was taken to be a {_NAMES[mark]}, so {example} is read as {value}"
    return Settled(mark, note)
