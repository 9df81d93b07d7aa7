"""Drive times, such as 2:32 or '2 h 32 min', as minutes."""

import datetime
import re
from functools import lru_cache

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell, MarkedText
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import ValueKind
from cfl_excel.workbook.schema.setting_rows import FIELDS

# The settings that are compared with the figures on the sheet Distances.
DISTANCE_SETTINGS = (
    "max_delivery_distance",
    "follower_max_delivery_distance",
    "service_distance",
    "halving_distance",
    "minimum_charged_distance",
)
_SETTING_NAMES = {FIELDS[attribute].name for attribute in DISTANCE_SETTINGS}
_MINUTES_IN = {"days": 24 * 60, "hours": 60, "minutes": 1, "seconds": 1 / 60}
_DAYS = r"(?:(?P<days>\d+) ?(?:d|days?|tage?|jours?|días?),? ?)?"
_HOURS = r"(?:h|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|uur|godz|ч|時間|小时)\.?"
_MINUTES = r"(?:m|mn|mins?|minut(?:es?|en|os?|[io])|мин|分钟?)\.?"
_FIGURE = r"\d+(?:[.,]\d\d?)?"
_FORMS = (
    re.compile(
        rf"{_DAYS}(?P<hours>\d+):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?"
        rf"(?: ?{_HOURS})?"
    ),
    re.compile(r"(?P<hours>\d+) ?h ?(?P<minutes>[0-5]\d)"),
    # A bare '850 m' is no time. 'PT2H32M' is the form of ISO 8601.
    re.compile(
        rf"(?![\d.,]+ ?m\.?$)(?:pt)?{_DAYS}(?:(?P<hours>{_FIGURE}) ?{_HOURS},? ?)?"
        rf"(?:(?P<minutes>{_FIGURE}) ?{_MINUTES},? ?)?"
        rf"(?:(?P<seconds>{_FIGURE}) ?(?:s|secs?|seconds?))?"
    ),
)
# A time of 24 hours or more that is formatted as h:mm comes as a date soon after this one.
_DAY_ZERO = datetime.datetime(1899, 12, 31)
_LONGEST = datetime.timedelta(days=31)


def takes_drive_time(kind: ValueKind, label: str) -> bool:
    """Whether a value of this kind and name is a distance, and so may be a drive time."""
    return kind is kinds.DISTANCE or label in _SETTING_NAMES


def minutes_in(cell: Cell) -> float | None:
    """The minutes in a cell that holds a length of time. None for any other cell."""
    if isinstance(cell, str):
        return None if isinstance(cell, MarkedText) else _typed_minutes(cell)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(_DAY_ZERO, cell)
    elif type(cell) is datetime.date:
        cell = datetime.datetime.combine(cell, datetime.time())
    if isinstance(cell, datetime.datetime):
        cell = cell.replace(tzinfo=None) - _DAY_ZERO
    if isinstance(cell, datetime.timedelta) and abs(cell) <= _LONGEST:
        # Saved as a fraction of a day, a time may be a millisecond off.
        return round(cell.total_seconds(), 1) / 60
    return None


@lru_cache(maxsize=1 << 16)
def _typed_minutes(text: str) -> float | None:
    if text.replace(".", "").isdigit():
        return None
    key = name_key(text)
    for form in _FORMS:
        if (time := form.fullmatch(key)) and any(time.groups()):
            parts = ((unit, figure) for unit, figure in time.groupdict().items() if figure)
            return sum(_MINUTES_IN[unit] * float(count.replace(",", ".")) for unit, count in parts)
    return None
