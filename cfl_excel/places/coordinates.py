"""Coordinates as maps and GPS devices print them."""

import re
import unicodedata
from contextlib import suppress
from typing import Literal

from cfl_excel.places.errors import PlaceError

Axis = Literal["latitude", "longitude"]

_LETTERS = {"latitude": "NS", "longitude": "EW"}
_MARKS = str.maketrans(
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
    rf"(?: ?(?:''|[°'\"]))? ?(?P<after>{_COMPASS})?"
)
_SPELT_OUT = re.compile(rf"(\d) ?D ?(\d+) ?M ?({_FIGURE}) ?S")
# Every place where one angle could end and the next begin.
_BETWEEN = re.compile(r" ?[,;/] ?| |(?<=[NS])(?=\d)|(?<=[\d'\"])(?=[EW])")


def parse_degrees(text: str, axis: Axis) -> float | None:
    """Decimal degrees from text such as 6.26 W or 45°45'36"N; None if it is no angle."""
    angle = _ANGLE.fullmatch(_tidy(text))
    if angle is None or (angle["before"] and angle["after"]):
        return None
    letter = (angle["before"] or angle["after"] or "")[:1]
    parts = [
        part.replace(",", ".") for part in angle.group("degrees", "minutes", "seconds") if part
    ]
    # Only the last part has decimals. Bare figures side by side could be anything.
    if "." in "".join(parts[:-1]) or (parts[1:] and not letter and not {*"°:"} & {*angle[0]}):
        return None
    if len(parts) == 1 and angle[0].rstrip("NORTHSUEAW ").endswith(("'", '"')):
        return None

    def refuse(found: str, remedy: str) -> PlaceError:
        return PlaceError(axis.title(), f"{axis.title()} {found}", remedy, lambda: f"'{text}'")

    if letter == "O":
        raise refuse("has the letter O, which is east or west by language", "Type E or W.")
    if letter not in _LETTERS[axis]:
        remedy = f"Use {' or '.join(_LETTERS[axis])}. Latitude and Longitude may be swapped."
        raise refuse("has a compass letter of the other direction", remedy)
    if letter and angle["sign"] == "-":
        raise refuse("has both a minus sign and a compass letter", "Keep one of the two.")
    if any(float(part) >= 60 for part in parts[1:]):
        raise refuse("has 60 or more minutes or seconds", "Correct it, or type decimal degrees.")
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    return -degrees if letter in ("S", "W") or angle["sign"] == "-" else degrees


def parse_point(text: str) -> tuple[float, float] | None:
    """Latitude and longitude from one cell; None unless the text splits in exactly one way."""
    text = _tidy(text).strip("()[] ")
    points = set()
    for gap in _BETWEEN.finditer(text):
        first, second = text[: gap.start()], text[gap.end() :]
        # 45,76 and 45° 30' are single angles.
        whole = first.lstrip("+-").isdigit(), second.lstrip("+-").isdigit()
        if second.startswith("-") and gap[0].strip():
            whole = False, False
        if (all(whole) if len(gap[0]) > 1 or gap[0] == ";" else any(whole)) or (
            gap[0] == " " and first.endswith("°") and not second.endswith("°")
        ):
            continue
        if {*"EW"} & {*first} and {*"NS"} & {*second}:
            first, second = second, first
        # Compass letters come in twos, or 4 50.4 E would be a point.
        if any(map(str.isalpha, first)) != any(map(str.isalpha, second)):
            continue
        with suppress(PlaceError):
            point = parse_degrees(first, "latitude"), parse_degrees(second, "longitude")
            if point[0] is not None and point[1] is not None:
                points.add((point[0], point[1]))
    return points.pop() if len(points) == 1 else None


def _tidy(text: str) -> str:
    # No angle is this long, and a pasted paragraph would be tried at every space.
    words = unicodedata.normalize("NFC", text[:100]).translate(_MARKS).upper().split()
    return _SPELT_OUT.sub(r"\1°\2'\3", " ".join(words))
