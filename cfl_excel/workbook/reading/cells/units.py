"""The units that headings and cells name. They are logged, so that a later check can compare."""

import re
from functools import lru_cache

from cfl_excel.workbook.reading.cells.log import Log, Mention, StatedUnit
from cfl_excel.workbook.reading.cells.text import CURRENCY, as_text, quoted
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import CAPACITY, DEMAND

# For each dimension, the spellings of each unit.
_SPELLINGS = {
    "length": {"miles": "mi|miles?", "km": "km|kilomet(?:re|er)s?"},
    "period": {
        "day": "days?|daily",
        "week": "(?<!52 )weeks?|weekly|wk",
        "month": "(?<!12 )months?|monthly|mth|mo|pcm",
        "quarter": "quarters?|quarterly|qtr",
        "year": r"years?|yearly|yr|annum|annual(?:ly)?|p\.?a",
    },
    "quantity": {
        "kg": "kgs?|kilo(?:gram)?s?",
        "tonnes": "t|tonnes?|tons?",
        "lb": "lbs?",
        "litres": "l|lit(?:re|er)s?",
        "m3": "m3|cbm",
        "pallets": "pallets?",
        "cases": "cases|per case|cartons?|box(?:es)?",
    },
}
_CURRENCY = re.compile(rf"(?<![a-z])(?:{CURRENCY})(?![a-z])")
# In capitals, MI is Michigan.
_LENGTH_IN_REMARK = re.compile(r"(?:^|\bin |[(\[])(?!(?-i:MI))(\w+)(?:[)\].]|$)", re.IGNORECASE)
_LONGEST_REMARK = 80


def note_units(unit: str, place: tuple[str, str], text: str, field: Field | None, log: Log) -> None:
    """Log the units that `unit` names, which is in the form of a `name_key`.

    `place` is the sheet and the address of the cell, and `text` is all that the cell holds.
    """
    sheet, cell = place
    names = {dimension: _named(dimension, unit) for dimension in _SPELLINGS}
    # Demand in pounds is a weight.
    if field not in (DEMAND, CAPACITY) and (sign := _CURRENCY.search(unit)):
        names["currency"] = sign[0]
    for dimension, name in names.items():
        if name:
            log.units.setdefault(StatedUnit(dimension, name, sheet), Mention(cell, quoted(text)))


def length_in(remark: str) -> str:
    """The unit of a remark such as 'Distances in miles' or '(km)'. Empty if it has none."""
    words = _LENGTH_IN_REMARK.findall(as_text(remark)) if len(remark) <= _LONGEST_REMARK else []
    return _named("length", " ".join(words).casefold())


@lru_cache(maxsize=1 << 10)  # a whole matrix may be typed with one unit
def _named(dimension: str, text: str) -> str:
    units = _SPELLINGS[dimension].items()
    return next((name for name, words in units if re.search(rf"\b(?:{words})\b", text)), "")
