"""Coordinates as maps and GPS devices print them."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from cfl_excel.places.errors import PlaceError

Axis = Literal["latitude", "longitude"]

_LETTERS = {"latitude": "NS", "longitude": "EW"}
# The look-alikes of the signs for degrees, minutes, seconds and minus.
_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\u00ba\u02da", "°")
    | dict.fromkeys("\u2018\u2019\u2032\u00b4`", "'")
    | dict.fromkeys("\u201c\u201d\u2033", '"')
    | dict.fromkeys("\u2212\u2013", "-")
)
_FIGURE = r"\d{1,3}(?:[.,]\d+)?"
_COMPASS = "NORTH|SOUTH|EAST|WEST|[NSEWO]"
_ANGLE = re.compile(
    rf"(?P<before>{_COMPASS})? ?(?P<sign>[+-])? ?(?P<degrees>{_FIGURE})"
    rf"(?:(?: ?[°:] ?|[ -])(?P<minutes>{_FIGURE})(?:(?: ?[':] ?|[ -])(?P<seconds>{_FIGURE}))?)?"
    rf"(?: ?(?P<last_unit>''|[°'\"]))? ?(?P<after>{_COMPASS})?"
)
# 45d 45m 36s
_WITH_LETTERS_FOR_UNITS = re.compile(rf"(\d) ?D ?(\d+) ?M ?({_FIGURE}) ?S")
# Every place where one angle could end and the next begin.
_GAP = re.compile(r" ?[,;/] ?| |(?<=[NS])(?=\d)|(?<=[\d'\"])(?=[EW])")
# No point is this long, and a pasted paragraph would be tried at every space.
_LONGEST_TEXT = 100


@dataclass(frozen=True)
class _Angle:
    """An angle as it was written."""

    # The degrees, and any minutes and seconds.
    parts: list[float]
    # The first letter of its direction; empty if it has none.
    letter: str
    has_minus: bool

    @property
    def degrees(self) -> float:
        size = sum(part / 60**place for place, part in enumerate(self.parts))
        return -size if self.has_minus or self.letter in ("S", "W") else size


def parse_degrees(text: str, axis: Axis) -> float | None:
    """Decimal degrees from text such as 6.26 W or 45°45'36"N.

    None if the text is no angle, and a `PlaceError` if it is one that cannot be right.
    """
    angle = _read_angle(_tidy(text))
    if angle is None:
        return None
    if fault := _fault_of(angle, axis):
        found, remedy = fault
        raise PlaceError(axis.title(), f"{axis.title()} {found}", remedy, lambda: f"'{text}'")
    return angle.degrees


def parse_point(text: str) -> tuple[float, float] | None:
    """Latitude and longitude from one cell; None unless the text splits in exactly one way."""
    text = _tidy(text).strip("()[] ")
    points = set()
    for gap in _GAP.finditer(text):
        first, second = text[: gap.start()], text[gap.end() :]
        if not _may_be_one_angle(first, gap[0], second) and (point := _read_pair(first, second)):
            points.add(point)
    return points.pop() if len(points) == 1 else None


def _tidy(text: str) -> str:
    """In capitals, with plain signs and single spaces."""
    plain = unicodedata.normalize("NFC", text[:_LONGEST_TEXT]).translate(_PLAIN_SIGNS)
    return _WITH_LETTERS_FOR_UNITS.sub(r"\1°\2'\3", " ".join(plain.upper().split()))


def _read_angle(text: str) -> _Angle | None:
    match = _ANGLE.fullmatch(text)
    if match is None or (match["before"] and match["after"]):
        return None
    direction = match["before"] or match["after"] or ""
    figures = filter(None, match.group("degrees", "minutes", "seconds"))
    parts = [figure.replace(",", ".") for figure in figures]
    if not _parts_make_sense(parts, match):
        return None
    return _Angle(list(map(float, parts)), direction[:1], has_minus=match["sign"] == "-")


def _parts_make_sense(parts: list[str], match: re.Match[str]) -> bool:
    if len(parts) == 1:
        # 45' is minutes without degrees.
        return match["last_unit"] in (None, "°")
    only_the_last_has_decimals = "." not in "".join(parts[:-1])
    # Bare figures side by side could be anything.
    is_marked = bool(match["before"] or match["after"]) or "°" in match[0] or ":" in match[0]
    return only_the_last_has_decimals and is_marked


def _fault_of(angle: _Angle, axis: Axis) -> tuple[str, str] | None:
    """What is wrong with the angle, and the remedy."""
    if angle.letter == "O":
        return "has the letter O, which is east or west by language", "Type E or W."
    if angle.letter not in _LETTERS[axis]:
        remedy = f"Use {' or '.join(_LETTERS[axis])}. Latitude and Longitude may be swapped."
        return "has a compass letter of the other direction", remedy
    if angle.letter and angle.has_minus:
        return "has both a minus sign and a compass letter", "Keep one of the two."
    if any(part >= 60 for part in angle.parts[1:]):
        return "has 60 or more minutes or seconds", "Correct it, or type decimal degrees."
    return None


def _may_be_one_angle(first: str, gap: str, second: str) -> bool:
    """Whether the gap may lie inside an angle, as it does in 45,76 and in 45° 30'."""
    if gap == " " and first.endswith("°") and not second.endswith("°"):
        return True
    if gap.strip() and second.startswith("-"):
        return False
    are_whole = [part.lstrip("+-").isdigit() for part in (first, second)]
    is_clear_gap = len(gap) > 1 or gap == ";"
    return all(are_whole) if is_clear_gap else any(are_whole)


def _read_pair(first: str, second: str) -> tuple[float, float] | None:
    """Latitude and longitude, in that order unless their letters say otherwise."""
    latitude, longitude = _read_angle(first), _read_angle(second)
    if latitude is None or longitude is None:
        return None
    # Compass letters come in twos, or 4 50.4 E would be a point.
    if bool(latitude.letter) != bool(longitude.letter):
        return None
    if latitude.letter in ("E", "W"):
        latitude, longitude = longitude, latitude
    if _fault_of(latitude, "latitude") or _fault_of(longitude, "longitude"):
        return None
    return latitude.degrees, longitude.degrees
