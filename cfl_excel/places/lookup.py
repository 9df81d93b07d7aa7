"""From a town's name as a planner types it to one town, or to the reason why not.

The towns of that name are narrowed down by each area and postcode that is given. If several are
left, `namesakes.choose` weighs them.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from cfl_excel.places import gazetteer, suggestions
from cfl_excel.places.errors import PlaceError
from cfl_excel.places.gazetteer import Town
from cfl_excel.places.namesakes import choose
from cfl_excel.places.search import OR_COORDINATES, Search
from cfl_excel.places.spelling import place_key
from cfl_excel.places.town_text import (
    NATIONS,
    read_town_text,
)


@dataclass(frozen=True)
class Match:
    """The town meant, any namesakes passed over that are worth a note, and any cause to warn."""

    town: Town
    passed_over: tuple[Town, ...] = ()
    doubt: str = ""


@lru_cache(maxsize=1 << 10)
def find_country(text: str) -> str:
    """A country's English name, from its name in one of many languages or from its code."""
    if name := gazetteer.country_names().get(place_key(text)):
        return name
    remedy = "Type its English name or its two-letter code."
    raise PlaceError(
        "Country", "Country is not known", remedy, lambda: suggestions.unknown_country(text)
    )


@lru_cache(maxsize=1 << 16)
def find_town(
    town: str, region: str = "", country: str = "", postcode: str = "", areas: tuple[str, ...] = ()
) -> Match:
    """The one town that fits, or a `PlaceError` that lists the choices or the nearest spellings.

    A `region` in which there is no such town is an error. A `postcode` or further `areas`, such as
    a county, only tell namesakes apart, and are a doubt if they fit none.
    """
    search = _search(town, region, country)
    for area in areas:
        search.has_fitting_column |= search.prefer_area(area)
    search.prefer_postcode(postcode or search.typed.postcode)
    choice = choose(search.namesakes, search.size_decides)
    if choice.rivals:
        raise _several_fit(town, [choice.town, *choice.rivals], search.knows_region)
    return Match(choice.town, tuple(choice.passed_over), search.doubt_about(choice))


def possible_towns(town: str, region: str = "", country: str = "") -> list[Town]:
    """Every town that the row could mean, the likeliest first; none if the name is not known.

    This is for checking given coordinates: they are suspect only if they are far from them all.
    """
    with suppress(PlaceError):
        return [namesake.town for namesake in _search(town, region, country).namesakes]
    return []


def _search(town: str, region: str, country: str) -> Search:
    """The towns of that name, narrowed down by the row's Town, Region and Country."""
    english_country = find_country(country) if country.strip() else ""
    typed = read_town_text(town, region, english_country)
    if not typed.namesakes:
        raise _unknown(town, typed.name, region, english_country)
    search = Search(typed, english_country)
    search.require_region(region)
    for addition in typed.additions:
        search.require_addition(addition)
    if place_key(country) in NATIONS:
        search.prefer_area(country)
    return search


def _unknown(text: str, name: str, region: str, country: str) -> PlaceError:
    # With the name here, each town gets a message of its own, and one pass mends them all.
    found = f"No town '{text}' is known"
    if country:
        found += f" in {country}"
    remedy = f"Check the spelling, name a town of 500 people or more nearby, {OR_COORDINATES}"
    return PlaceError(
        "Town", found, remedy, lambda: suggestions.unknown_town(name, region, country)
    )


def _several_fit(text: str, towns: list[Town], knows_region: bool) -> PlaceError:
    regions = {(town.region, town.country) for town in towns}
    if knows_region and len(regions) == 1:
        remedy = f"Add its district to Region, or its postcode to Town, {OR_COORDINATES}"
    else:
        remedy = f"Say which under Region or Country, {OR_COORDINATES}"
    found = f"Several towns fit '{text}'"
    return PlaceError("Town", found, remedy, lambda: suggestions.list_of_choices(towns))
