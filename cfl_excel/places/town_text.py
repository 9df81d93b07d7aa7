"""Taking apart what a Town cell holds, such as 'Portland, OR 97201' or 'Neustadt a.d. Aisch'."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cfl_excel.places import gazetteer
from cfl_excel.places.gazetteer import Town
from cfl_excel.places.namesakes import Namesake, namesakes_of
from cfl_excel.places.postcodes import POSTCODE
from cfl_excel.places.spelling import abbreviates, place_key

# Each is typed as a country, yet is a region of the United Kingdom that tells namesakes apart.
NATIONS = ("england", "scotland", "wales", "northernireland")
_SEPARATOR = re.compile(r"[,;/()]| - |-(?=[A-Z]{2}$)")
# Official lists put a town's title before or after its name.
_TITLE = re.compile(
    r"^(?:(?:City|Town|Village|Borough|Township) of|\w*stadt|Gemeinde|Markt|Ostseebad)\s+"
    r"|,\s*(?:\w*stadt|St|M)\.?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class TownText:
    """A town's name, the towns that have it, and what else the cell says."""

    name: str
    namesakes: list[Namesake]
    # Regions, countries, or the ends of longer names.
    additions: list[str]
    postcode: str = ""


def read_town_text(text: str, region: str, country: str) -> TownText:
    """The reading with the longest name that a town has, and if possible one in the region."""
    found = []
    for reading in _readings(text, country):
        towns = [namesake.town for namesake in reading.namesakes]
        if any(not region or lies_in(town, region) for town in towns):
            return reading
        found.append(reading)
    return next((reading for reading in found if reading.namesakes), found[-1])


def _readings(text: str, country: str) -> Iterator[TownText]:
    """The ways to take the text apart, from the whole of it as a name to ever less."""
    yield TownText(text, namesakes_of(text, country), [])
    found = POSTCODE.search(text)
    postcode = found[0] if found and "cedex" not in found[0].lower() else ""
    without_postcode = POSTCODE.sub("", text).strip()
    without_title = _TITLE.sub("", without_postcode)
    for name in (without_postcode, without_title):
        yield TownText(name, namesakes_of(name, country), [], postcode)
    for rest in (without_postcode, without_title):
        first_part, *additions = split_areas(rest) or [""]
        name, ending = _split_off_ending(first_part, country)
        additions = [ending, *additions] if ending else additions
        yield TownText(name, namesakes_of(name, country), additions, postcode)


def split_areas(text: str) -> list[str]:
    """The parts of a text such as 'Cumberland County, Maine'."""
    return [part.strip() for part in _SEPARATOR.split(text) if place_key(part)]


def lies_in(town: Town, area: str) -> bool:
    """Whether this is a name or a code of the town's district, region or country."""
    key = place_key(area)
    is_its_country = key in gazetteer.countries()[town.country].keys and key not in NATIONS
    return key in town.area_keys or is_its_country


def ends_its_name(town: Town, name: str, ending: str) -> bool:
    """Whether the ending is the rest of the town's name, perhaps cut short: a.d. Aisch, or Main."""
    whole, start, end = place_key(town.name), place_key(name), place_key(ending)
    if not whole.startswith(start) or whole == start:
        return False
    rest = whole.removeprefix(start)
    if len(end) > 2 and rest.endswith(end):
        return True
    return "." in ending and abbreviates(end, rest)


def _split_off_ending(text: str, country: str) -> tuple[str, str]:
    """'St Louis MO' as a name and what follows it, where no comma shows the place."""
    words = text.split()
    for cut in range(len(words), 0, -1):
        name, ending = " ".join(words[:cut]), " ".join(words[cut:])
        for namesake in namesakes_of(name, country):
            town = namesake.town
            if not ending or lies_in(town, ending) or ends_its_name(town, name, ending):
                return name, ending
    return text, ""
