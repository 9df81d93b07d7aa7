"""From a town's name as a planner types it to one town, or to the reason why not."""

import difflib
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from cfl_excel.places import gazetteer
from cfl_excel.places.errors import PlaceError
from cfl_excel.places.gazetteer import Town
from cfl_excel.places.spelling import place_key

# A town is taken without asking only if it is this many times the size of every namesake.
DOMINANCE = 10.0
# Foreign and former names count for less: Lincoln, Nebraska was once Lancaster.
_OTHER_NAME_WEIGHT = 0.1
# Namesakes this close in one region are one place listed twice, such as a city and its centre.
_SAME_PLACE_KM = 10
# Postal counties differ from today's, so a town this close to the one given is taken to be in it.
_BORDER_KM = 20
_KM_PER_DEGREE = 111.2
# Postcodes in figures, British and Canadian ones, and postal districts such as Dublin 12.
_POSTCODE = re.compile(
    r"\b(?:(?:[A-Z]{1,2}-)?(?:\d{2,3}[- ]\d{2,3}|\d{4,6}(?:-\d{3,4})?)"
    r"|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z][A-Z\d]|\d\d?$|(?i:cedex).*)\b"
)
_SEPARATOR = re.compile(r"[,;/()]| - |-(?=[A-Z]{2}$)")
# Each is typed for the United Kingdom, yet is a region of it that tells namesakes apart.
_NATIONS = ("england", "scotland", "wales", "northernireland")
_COORDINATES = "type its Latitude and Longitude"


@dataclass(frozen=True)
class Match:
    """The town meant, any namesakes passed over that are worth a note, and any cause to warn."""

    town: Town
    passed_over: tuple[Town, ...] = ()
    doubt: str = ""


@lru_cache(maxsize=1 << 10)
def find_country(text: str) -> str:
    """A country's English name, from its name in one of many languages or from its code."""
    names = {key: area.name for area in gazetteer.countries().values() for key in area.keys}
    if place_key(text) in names:
        return names[place_key(text)]
    raise PlaceError(
        "Country",
        "Country is not known",
        "Type its English name or its two-letter code.",
        lambda: _with_guesses(
            f"'{text}'", [names[key] for key in _similar(place_key(text), names)][:1]
        ),
    )


@lru_cache(maxsize=1 << 16)
def find_town(town: str, region: str = "", country: str = "") -> Match:
    """The one town that fits. Namesakes of comparable size are a `PlaceError` that lists them."""
    nation = country if place_key(country) in _NATIONS else ""
    country = find_country(country) if country.strip() else ""
    name, qualifiers = _split(town, country)
    weights = _namesakes(name, country)
    if not weights:
        raise PlaceError(
            "Town",
            "Town is not among the towns of 5,000 people or more",
            f"Check the spelling and the country, name a larger town nearby, or {_COORDINATES}.",
            lambda: _not_found(town, name, region, country),
        )
    towns, unknown, margin = sorted(weights, key=weights.__getitem__, reverse=True), "", DOMINANCE
    for area, column in [*((qualifier, "Town") for qualifier in qualifiers), (region, "Region")]:
        if inside := [candidate for candidate in towns if _lies_in(candidate, area)]:
            towns = inside
        elif place_key(area):
            towns, unknown = _despite(area, column, towns, name, country), area
            # An addition to the name is there to tell namesakes apart, so size must not.
            margin = math.inf if column == "Town" else margin
    if nation:
        inside = [candidate for candidate in towns if _lies_in(candidate, nation)]
        towns, unknown = inside or towns, unknown if inside else nation
    first = towns[0]
    others = [other for other in towns if not _near(first, other, _SAME_PLACE_KM)]
    if rivals := [other for other in others if weights[other] * margin > weights[first]]:
        raise PlaceError(
            "Town",
            # With its name here, each town gets a message of its own, and one pass mends them all.
            f"Several towns fit '{town}'",
            f"Say which under Region or Country, or {_COORDINATES}.",
            lambda: _choices([first, *rivals]),
        )
    doubt = f"'{unknown}' is not known as the region of {first}" if unknown else ""
    notable = (other for other in others if weights[other] * DOMINANCE**2 > weights[first])
    return Match(first, tuple(notable), doubt)


def _namesakes(name: str, country: str) -> dict[Town, float]:
    """The towns of that name, each with its size, discounted where the name is not its own."""
    weights = {}
    own, other = gazetteer.town_index(country)
    for index, weight in ((other, _OTHER_NAME_WEIGHT), (own, 1.0)):
        for town in map(gazetteer.town, index.get(place_key(name), ())):
            # Some seats of government are listed with no population.
            weights[town] = weight * max(town.population, 1_000)
    return weights


def _split(text: str, country: str) -> tuple[str, list[str]]:
    """'Portland, OR 97201' as a name and the areas that follow it."""
    if _namesakes(text, country):
        return text, []
    name, *areas = (part.strip() for part in _SEPARATOR.split(_POSTCODE.sub("", text)))
    words = name.split()
    for cut in range(len(words), 0, -1):
        head, tail = " ".join(words[:cut]), " ".join(words[cut:])
        if any(not tail or _lies_in(town, tail) for town in _namesakes(head, country)):
            return head, [tail, *areas]
    return name, areas


def _lies_in(town: Town, area: str) -> bool:
    key = place_key(area)
    in_country = key in gazetteer.countries()[town.country].keys and key not in _NATIONS
    return key in town.region_keys or in_country


def _despite(area: str, column: str, towns: list[Town], name: str, country: str) -> list[Town]:
    """The towns that may be meant though none is in `area`, which may be a sales region."""
    key = place_key(area)
    if rows := gazetteer.region_index(country).get(key):
        inside = [*map(gazetteer.town, rows)]
        possible = [t for t in towns if any(_near(t, other, _BORDER_KM) for other in inside)]
    else:
        misspelt = any(_similar(key, town.region_keys) for town in towns[1:])
        # Within a country, two letters are a province's before they are another country's.
        abroad = (len(key) > 2 or not country) and any(
            key in other.keys for other in gazetteer.countries().values()
        )
        possible = [town for town in towns if "." in area and _abbreviates(key, town, name)]
        possible = possible or ([] if misspelt or abroad else towns)
    if possible:
        return possible
    raise PlaceError(
        column,
        "No town of this name and of 5,000 people or more is in that region",
        f"Correct or clear the region, name a larger town nearby, or {_COORDINATES}.",
        lambda: f"'{name}' in '{area}' (there is {_choices(towns)})",
    )


def _abbreviates(key: str, town: Town, name: str) -> bool:
    """Whether it could be short for the region, as Fla. is, or for the end of the town's name."""
    wholes = place_key(town.region), place_key(town.name).removeprefix(place_key(name))
    return any(re.match(".*?".join(key[:8]), whole) for whole in wholes)


def _near(a: Town, b: Town, kilometres: float) -> bool:
    """Whether two towns are in one region and that close."""
    east = (a.longitude - b.longitude) * math.cos(math.radians(a.latitude))
    apart = _KM_PER_DEGREE * math.hypot(east, a.latitude - b.latitude)
    return (a.region, a.country) == (b.region, b.country) and apart < kilometres


def _choices(towns: Sequence[Town]) -> str:
    """Each town with as much as tells it from the others, and its size."""
    regions = [(town.region, town.country) for town in towns]

    def describe(town: Town) -> str:
        district = town.district if regions.count((town.region, town.country)) > 1 else ""
        where = ", ".join(
            dict.fromkeys(filter(None, (town.name, district, town.region, town.country)))
        )
        return f"{where} ({town.population:,} people)" if town.population else where

    more = f"; or {len(towns) - 8} more" if len(towns) > 8 else ""
    return "; or ".join(map(describe, towns[:8])) + more


def _similar(key: str, keys: Iterable[str]) -> list[str]:
    """The keys that a slip of the hand could have turned into `key`, the likeliest first."""
    near = [
        other
        for other in keys
        if abs(len(other) - len(key)) <= 2 and (other[:1] == key[:1] or other[-3:] == key[-3:])
    ]
    return difflib.get_close_matches(key, near, n=12, cutoff=0.75)


def _not_found(text: str, name: str, region: str, country: str) -> str:
    key = place_key(name)
    own, other = gazetteer.town_index(country)
    keys = _similar(key, own.keys() | other.keys())
    start = place_key(re.sub(r" \w+\..*", "", name))  # Up to any abbreviation.
    keys += [longer for longer in own if len(start) > 3 and longer.startswith(start)]
    keys += [place_key(name[: gap.start()]) for gap in re.finditer(r"(?<=\w{4})[ -]", name)]
    scores: dict[Town, float] = {}
    for similar in keys:
        likeness = difflib.SequenceMatcher(None, key, similar).ratio()
        for town, weight in _namesakes(similar, country).items():
            # A tenfold size, or the right region, makes up for about one wrong letter.
            score = likeness + 0.1 * math.log10(weight) + 0.2 * _lies_in(town, region)
            scores[town] = max(score, scores.get(town, 0))
    best = max(scores.values(), default=0)
    guesses = [
        town for town in sorted(scores, key=lambda t: -scores[t]) if scores[town] > best - 0.1
    ]
    abroad = _namesakes(name, "") if country else {}
    note = f" in {country}" if country else ""
    if abroad:
        note += f", though there is {max(abroad, key=abroad.__getitem__)}"
    return _with_guesses(f"'{text}'{note}", [str(town) for town in guesses[: 1 if abroad else 3]])


def _with_guesses(text: str, guesses: Sequence[str]) -> str:
    return text + (f" (did you mean {'; or '.join(guesses)}?)" if guesses else "")
