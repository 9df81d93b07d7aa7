"""The units that headings and cells name. None is converted, so units that clash get a warning."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from cfl_excel.model.names import name_key
from cfl_excel.model.settings import Settings
from cfl_excel.workbook.reading.log import Log, StatedUnit
from cfl_excel.workbook.reading.text import CURRENCY, as_text, quoted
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
# The spellings that can stand for one currency. Any other stands only for itself.
_SAME_CURRENCY = (
    "eur € euro euros; gbp £ pound pounds; inr ₹; rub ₽; krw ₩; try ₺; thb ฿; pln zł; czk kč; "
    "jpy ¥; cny rmb ¥; irr ریال; sar ریال; sek kr kr.; nok kr kr.; dkk kr kr.; mxn $; brl r$ $; "
    "usd us$ $ dollar dollars; cad ca$ c$ $ dollar dollars; aud au$ a$ $ dollar dollars; "
    "nzd nz$ $ dollar dollars; sgd s$ $ dollar dollars; hkd hk$ $ dollar dollars"
)
# In capitals, MI is Michigan.
_LENGTH_IN_REMARK = re.compile(r"(?:^|\bin |[(\[])(?!(?-i:MI))(\w+)(?:[)\].]|$)", re.IGNORECASE)
_LONGEST_REMARK = 80


def note_units(unit: str, place: tuple[str, str], text: str, field: Field | None, log: Log) -> None:
    """Remember what the folded `unit` names. `text` is the whole cell at `place`."""
    found = [(dimension, _named(dimension, unit)) for dimension in _SPELLINGS]
    # Demand in pounds is a weight.
    if field not in (DEMAND, CAPACITY) and (sign := _CURRENCY.search(unit)):
        found.append(("currency", sign[0]))
    for dimension, name in found:
        if name:
            log.units.setdefault(StatedUnit(dimension, name, place[0]), (place[1], quoted(text)))


def length_in(remark: str) -> str:
    """The unit of a remark such as 'Distances in miles' or '(km)'; else ''."""
    words = _LENGTH_IN_REMARK.findall(as_text(remark)) if len(remark) <= _LONGEST_REMARK else []
    return _named("length", " ".join(words).casefold())


@lru_cache(maxsize=1 << 10)  # a whole matrix may be typed with one unit
def _named(dimension: str, text: str) -> str:
    units = _SPELLINGS[dimension].items()
    return next((name for name, words in units if re.search(rf"\b(?:{words})\b", text)), "")


def warn_of_units(settings: Settings, log: Log) -> None:
    """Warn of the units that differ from the settings, or from one another."""

    def stated(dimension: str) -> dict[StatedUnit, tuple[str, str]]:
        return {unit: cell for unit, cell in log.units.items() if unit.dimension == dimension}

    in_force = settings.distance_unit or "km"
    for unit, (cell, text) in stated("length").items():
        if unit.name != in_force:
            found = f"A cell speaks of {unit.name}, but the Distance unit is {in_force}"
            remedy = "Nothing that you type is converted: check that setting and these figures."
            log.warnings.add(unit.sheet, cell, found, remedy, text)
    for unit, (cell, text) in stated("period").items():
        if settings.years and unit.name != "year":
            found = f"A heading speaks of a {unit.name}, but with Years all figures are by the year"
            remedy = "Nothing is converted: give the figures by the year, and change the heading."
            log.warnings.add(unit.sheet, cell, found, remedy, text)
    for dimension in ("quantity", *["period"] * (not settings.years)):
        if len({unit.name for unit in stated(dimension)}) > 1:
            what = "period" if dimension == "period" else "unit of demand"
            _warn_of_mix(what, _places(stated(dimension)), log)

    setting = name_key(settings.currency or "")
    signs = {unit.name for unit in stated("currency")} | {*filter(_CURRENCY.fullmatch, [setting])}
    if len(signs) > 1 and not any(signs <= {*same.split()} for same in _SAME_CURRENCY.split(";")):
        given = [f"{settings.currency} (the setting Currency)"] * (setting in signs)
        _warn_of_mix("currency", [*given, *_places(stated("currency"))], log)


def _places(units: Mapping[StatedUnit, tuple[str, str]]) -> list[str]:
    first: dict[str, str] = {}
    for unit, (cell, text) in units.items():
        first.setdefault(unit.name, f"{text} (sheet '{unit.sheet}', cell {cell})")
    return list(first.values())


def _warn_of_mix(what: str, places: Iterable[str], log: Log) -> None:
    for place in places:
        found = f"Figures are given in more than one {what}, and none is converted"
        log.warnings.add("", (), found, f"Give them all in one {what}.", place)
