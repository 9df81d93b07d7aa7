"""The names under which each town is found."""

import unicodedata
from functools import cache
from typing import NamedTuple

from cfl_excel.places.gazetteer import Rank
from cfl_excel.places.namesakes import DOMINANCE
from cfl_excel.places.spelling import place_key
from scripts.gazetteer.countries import names_in
from scripts.gazetteer.postal import PostalTowns
from scripts.gazetteer.sources import PostalPlace, Town, keys_of, languages_of, short_name

SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
# Only a city this large is known by initials, as NYC is. Other names in capitals are airports'.
LEAST_POPULATION_FOR_INITIALS = 3_000_000


class TownNames(NamedTuple):
    """A town's name, the keys of the ways to write it, and the keys of its other names."""

    name: str
    own: list[str]
    other: list[str]


def town_names(towns: list[Town], postal_towns: PostalTowns) -> list[TownNames]:
    """The names of each town."""
    major = (town for town in towns if town.rank is Rank.MAJOR)
    by_size = sorted(major, key=lambda town: town.population)
    major_sizes = {(town.region, place_key(town.name)): town.population for town in by_size}
    return [_names_of(town, postal_towns.get(town), major_sizes) for town in towns]


def _names_of(
    town: Town, postal_place: PostalPlace | None, major_sizes: dict[tuple[str, str], int]
) -> TownNames:
    forms = [town.name, *town.name.split("/"), short_name(town.name)]
    if postal_place and (town.region, place_key(postal_place.name)) not in major_sizes:
        forms.append(postal_place.name)
    own = keys_of([*forms, *(form.lower().translate(SPELT_OUT) for form in forms)])
    other = {
        key
        for key in keys_of(name for name in town.other_names if _would_be_typed(name, town))
        # Suburbs often list their city's name, which nothing could then tell from the city.
        if major_sizes.get((town.region, key), 0) * DOMINANCE <= town.population
    }
    return TownNames(town.name, sorted(own), sorted(other - own))


def _would_be_typed(name: str, town: Town) -> bool:
    # Latin names in lower case are machine transliterations.
    if name.isascii() and name.islower():
        return False
    if name.isascii() and name.isupper():
        return town.population >= LEAST_POPULATION_FOR_INITIALS
    return _script_of(name) in _scripts_of(town.country)


@cache
def _scripts_of(country: str) -> set[str]:
    """The Latin script, and those in which the country writes its own name."""
    scripts = {"LATIN", *map(_script_of, names_in(languages_of(country), country))}
    return scripts | {"HIRAGANA", "KATAKANA"} if country == "JP" else scripts


def _script_of(name: str) -> str:
    """The writing system of a name's first letter, such as LATIN or CYRILLIC."""
    scripts = (unicodedata.name(sign, "?").split()[0] for sign in name if sign.isalpha())
    return next((script for script in scripts if script != "MODIFIER"), "")
