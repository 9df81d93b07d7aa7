"""Checks that the units which headings and cells name agree. No figure is ever converted."""

import re
from collections.abc import Iterable, Mapping

from cfl_excel.model.names import name_key
from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.cells.log import Log, Mention, OverrideAddress, StatedUnit
from cfl_excel.workbook.reading.cells.text import CURRENCY
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema.sheets import DISTANCES

# Between semicolons, the spellings that can stand for one currency. Any other stands for itself.
_SAME_CURRENCY = (
    "eur € euro euros; gbp £ pound pounds; inr ₹; rub ₽; krw ₩; try ₺; thb ฿; pln zł; czk kč; "
    "ngn ₦; vnd ₫; ils ₪; uah ₴; "
    "jpy ¥; cny rmb ¥; irr ریال; sar ریال; sek kr kr.; nok kr kr.; dkk kr kr.; mxn $; brl r$ $; "
    "usd us$ $ dollar dollars; cad ca$ c$ $ dollar dollars; aud au$ a$ $ dollar dollars; "
    "nzd nz$ $ dollar dollars; sgd s$ $ dollar dollars; hkd hk$ $ dollar dollars"
)


def _stated(log: Log, dimension: str) -> dict[StatedUnit, Mention]:
    return {unit: mention for unit, mention in log.units.items() if unit.dimension == dimension}


def other_unit_of_length(problem: Problem, sources: Sources) -> None:
    """Warning: a cell speaks of miles where the Distance unit is km, or the other way round."""
    in_force = problem.settings.distance_unit or "km"
    for unit, mention in _stated(sources.log, "length").items():
        if unit.name != in_force:
            found = f"A cell speaks of {unit.name}, but the Distance unit is {in_force}"
            remedy = "Nothing that you type is converted: check that setting and these figures."
            sources.log.warnings.add(unit.sheet, mention.cell, found, remedy, mention.text)


def periods_that_differ(problem: Problem, sources: Sources) -> None:
    """Warning: with Years, a period other than the year. Without, two different periods."""
    periods = _stated(sources.log, "period")
    if not problem.settings.years:
        _warn_of_mix("period", _first_mentions(periods), sources.log)
        return
    for unit, mention in periods.items():
        if unit.name != "year":
            found = f"A cell speaks of a {unit.name}, but with Years all figures are by the year"
            remedy = "Nothing is converted: give the figures by the year, and change the label."
            sources.log.warnings.add(unit.sheet, mention.cell, found, remedy, mention.text)


def mixed_units_of_demand(problem: Problem, sources: Sources) -> None:
    """Warning: quantities are given in two units, such as kg and tonnes."""
    _warn_of_mix("unit of demand", _first_mentions(_stated(sources.log, "quantity")), sources.log)


def mixed_units_of_time(problem: Problem, sources: Sources) -> None:
    """Warning: drive times are given in two units, such as minutes and hours."""
    title = sources.titles[DISTANCES]
    times = {unit: at for unit, at in _stated(sources.log, "time").items() if unit.sheet == title}
    _warn_of_mix("unit of time", _first_mentions(times), sources.log)


def mixed_currencies(problem: Problem, sources: Sources) -> None:
    """Warning: the cells and the setting Currency name more than one currency."""
    stated = _stated(sources.log, "currency")
    signs, mentions = {unit.name for unit in stated}, _first_mentions(stated)
    setting = problem.settings.currency
    if re.fullmatch(CURRENCY, name_key(setting)):
        signs.add(name_key(setting))
        mentions.insert(0, f"{setting} (the setting Currency)")
    if not _are_one_currency(signs):
        _warn_of_mix("currency", mentions, sources.log)


def _are_one_currency(signs: Iterable[str]) -> bool:
    distinct = set(signs)
    groups = (set(spellings.split()) for spellings in _SAME_CURRENCY.split(";"))
    return len(distinct) <= 1 or any(distinct <= group for group in groups)


def _first_mentions(units: Mapping[StatedUnit, Mention]) -> list[str]:
    """For each different unit, the text and the place of the first cell that names it."""
    first: dict[str, str] = {}
    for unit, mention in units.items():
        place = f"sheet '{unit.sheet}', cell {mention.cell}"
        if isinstance(mention.cell, OverrideAddress):
            place = "an override"
        first.setdefault(unit.name, f"{mention.text} ({place})")
    return list(first.values())


def _warn_of_mix(what: str, mentions: list[str], log: Log) -> None:
    if len(mentions) < 2:
        return
    found = f"Figures are given in more than one {what}, and none is converted"
    for mention in mentions:
        log.warnings.add("", (), found, f"Give them all in one {what}.", mention)
