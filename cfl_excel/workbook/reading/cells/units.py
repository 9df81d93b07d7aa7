"""The units that headings and cells name. They are logged, so that a later check can compare."""

import re
from collections.abc import Collection
from functools import lru_cache

from cfl_excel.workbook.reading.cells.log import Log, Mention, StatedUnit
from cfl_excel.workbook.reading.cells.text import CURRENCY, as_text, quoted
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import CAPACITY, DEMAND

# For each dimension, the spellings of each unit.
_SPELLINGS = {
    "length": {
        "miles": "mi|miles?|meilen|millas|miglia|milhas|英里",
        "km": "kms?|kil[oó]m[eè]t(?:re|er|ro)s?|chilometri|км|公里",
        "metres": "m[eè]t(?:re|er|ro)s?|metri|mtrs?",
        # 'Ft' is also the Hungarian forint.
        "feet": "feet",
        "yards": "yards|yds?",
    },
    "time": {
        "minutes": "mins?|minut(?:es?|en|os|i)",
        "hours": "h|hrs?|hours?|std|stunden|heures|horas",
        "seconds": "secs?|second[es]*|sekunden|segundos",
    },
    "period": {
        "day": "days?|daily|tag|täglich|jour|d[ií]a|giorno|dag",
        "week": "(?<!52 )weeks?|weekly|wk|woche|wöchentlich|semaine|semanal?|settimana|vecka",
        "month": "(?<!12 )(?:months?|mois)|monthly|mth|mo|pcm|monat(?:lich)?|mtl|mensuel"
        r"|m[eê]s|mese|mensu?al|mensile|maand|mnd|mån(?:ad)?|mies(?:iąc)?|мес(?:яц)?|p\.?m|p/m|月",
        "quarter": "quarters?|quarterly|qtr|quartal|trimestre|kwartaal",
        "year": r"years?|yearly|yr|annum|annual(?:ly)?|p\.?a|jahr|jährlich|(?<=/)an|par an|année"
        "|annuel|año|anual|ann?o|jaar|år|rok|год|年",
    },
    "quantity": {
        "kg": "kgs?|kilo(?:gram)?s?",
        "tonnes": "t|tonne[sn]?|tons?|toneladas?",
        "lb": "lbs?",
        "litres": "l|lit(?:re|er)s?",
        "m3": "m3|cbm",
        "gallons": "gal(?:lons?)?",
        "pieces": "ea|each|pcs?|pieces?|stück|stk",
        "pallets": "pallets?|palett?e[ns]?|pal|plt",
        "cases": "cases|per case|cs|ctns?|cartons?|box(?:es)?",
    },
}
_CURRENCY = re.compile(rf"(?<![a-z])(?:{CURRENCY})(?![a-z])")
_UNIT_NAMES = "|".join(words for units in _SPELLINGS.values() for words in units.values())
_ANY_UNIT = re.compile(
    rf"(?:(?:{CURRENCY}) ?)?(?:/|per |pro |par |por )?(?:{_UNIT_NAMES}|{CURRENCY})\.?"
)
# In capitals, MI is Michigan.
_LENGTH_IN_REMARK = re.compile(r"(?:^|\bin |[(\[])(?!(?-i:MI))(\w+)(?:[)\].]|$)", re.IGNORECASE)
_LONGEST_REMARK = 80


def note_units(unit: str, place: tuple[str, str], text: str, field: Field | None, log: Log) -> None:
    """Log the units that `unit` names, which is in the form of a `name_key`.

    `place` is the sheet and the address of the cell, and `text` is all that the cell holds.
    """
    sheet, cell = place
    names = {dimension: unit_named(dimension, unit) for dimension in _SPELLINGS}
    # A capacity in metres or feet is an area or a volume.
    if field in (DEMAND, CAPACITY) or re.search(r"\b(?:sq|square|cu|cubic)\b", unit):
        names["length"] = ""
    # Demand in pounds is a weight.
    if field not in (DEMAND, CAPACITY) and (sign := _CURRENCY.search(unit)):
        names["currency"] = sign[0]
    for dimension, name in names.items():
        if name:
            log.units.setdefault(StatedUnit(dimension, name, sheet), Mention(cell, quoted(text)))


def _dimension_of(text: str) -> str:
    """What the unit in the text measures, such as 'length'. Empty if it names no known unit."""
    if _CURRENCY.search(text):
        return "currency"
    return next((dimension for dimension in _SPELLINGS if unit_named(dimension, text)), "")


def is_unchecked_mix(units: Collection[str]) -> bool:
    """Whether a column has several units that the checks cannot compare.

    That is so if one is unknown, or if they measure different things, as km and minutes do.
    """
    dimensions = set(map(_dimension_of, units))
    return len(units) > 1 and ("" in dimensions or len(dimensions) > 1)


def is_unit_name(text: str) -> bool:
    """Whether the text, in the form of a `name_key`, is a unit and no more, as 'km' or 'per kg'."""
    return bool(_ANY_UNIT.fullmatch(text))


def length_in(remark: str) -> str:
    """The unit of a remark such as 'Distances in miles' or '(km)'. Empty if it has none."""
    words = _LENGTH_IN_REMARK.findall(as_text(remark)) if len(remark) <= _LONGEST_REMARK else []
    return unit_named("length", " ".join(words).casefold())


@lru_cache(maxsize=1 << 10)  # a whole matrix may be typed with one unit
def unit_named(dimension: str, text: str) -> str:
    """The unit of this dimension that the text names, such as 'minutes'. Empty if it names none."""
    units = _SPELLINGS[dimension].items()
    return next((name for name, words in units if re.search(rf"\b(?:{words})\b", text)), "")
