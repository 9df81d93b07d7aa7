"""What GeoNames' list of postcodes adds: zones, towns' postal names, and more towns."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import mode

import numpy as np

from cfl_excel.places.distance import kilometres_between
from cfl_excel.places.gazetteer import Rank
from cfl_excel.places.postcodes import compact_postcode, zone_of
from cfl_excel.places.spelling import place_key
from scripts.gazetteer.sources import PostalPlace, Town, keys_of, short_name

# Some places are listed far from where they are, so a zone's radius need not reach them all.
PERCENT_WITHIN_RADIUS = 95
# A postal place may lie at the middle of its municipality, well away from the town itself.
SAME_PLACE_KM = 25
# In these countries many addresses name a municipality or a post office that is no settlement.
COUNTRIES_WITH_POSTAL_TOWNS = ("US", "DE", "BR", "IT", "BE", "NL", "CH", "DK")

PostalTowns = dict[Town, PostalPlace]


def zone_lines(places: list[PostalPlace], country_rows: dict[str, int]) -> Iterator[str]:
    """A line for each country: the usual length of its postcodes, and then its zones."""
    places_by_country = defaultdict(list)
    for place in places:
        places_by_country[place.country].append(place)
    yield ""
    for country in country_rows:
        yield _zone_line(places_by_country[country]) if country in places_by_country else ""


def match_towns(towns: list[Town], places: list[PostalPlace]) -> PostalTowns:
    """For the towns that have one, the nearest postal place of the same name."""
    places_by_name = defaultdict(dict)
    for place in places:
        places_by_name[place.country, _short_key(place.name)][place.latitude] = place
    found = {}
    for town in towns:
        namesakes = list(places_by_name.get((town.country, _short_key(town.name)), {}).values())
        distances = [kilometres_between(town, place) for place in namesakes]
        if namesakes and min(distances) < SAME_PLACE_KM:
            found[town] = namesakes[distances.index(min(distances))]
    return found


def unlisted_towns(
    towns: list[Town], places: list[PostalPlace], matched: PostalTowns
) -> PostalTowns:
    """A new town for each postal place that has no town of its name nearby."""
    towns_by_name = _towns_by_name(towns)
    area_codes = _area_codes(matched)
    added = {}
    for place in places:
        if place.country not in COUNTRIES_WITH_POSTAL_TOWNS or not place.is_located:
            continue
        namesakes = towns_by_name[place.country, _short_key(place.name)]
        region = area_codes.get((place.country, place.region))
        if region and not any(_is_same_place(town, place, region) for town in namesakes):
            district = area_codes.get((place.country, place.region, place.district), "")
            where = place.country, region, district, place.latitude, place.longitude
            town = Town(place.name, [], *where, population=0, rank=Rank.POSTAL)
            namesakes.append(town)
            added[town] = place
    return added


def _is_same_place(town: Town, place: PostalPlace, region: str) -> bool:
    # The postcodes of a large city reach further out, and so do Brazil's municipalities.
    is_wide = town.population > 100_000 or town.country == "BR"
    most_km = 4 * SAME_PLACE_KM if is_wide else SAME_PLACE_KM
    return town.region == region and kilometres_between(town, place) < most_km


def _towns_by_name(towns: list[Town]) -> defaultdict[tuple[str, str], list[Town]]:
    found = defaultdict(list)
    for town in towns:
        if town.country in COUNTRIES_WITH_POSTAL_TOWNS:
            for key in keys_of([_short_key(town.name), *town.other_names]):
                found[town.country, key].append(town)
    return found


def _area_codes(matched: PostalTowns) -> dict[tuple[str, ...], str]:
    """The code of each postal region and district: that which most of its towns have."""
    codes = defaultdict(list)
    for town, place in matched.items():
        if place.region:
            codes[place.country, place.region].append(town.region)
            codes[place.country, place.region, place.district].append(town.district)
    return {area: mode(found) for area, found in codes.items()}


def _short_key(name: str) -> str:
    return place_key(short_name(name).split("/")[0])


def _zone_line(places: list[PostalPlace]) -> str:
    # One place for each point, or a city's thousand codes would outweigh the land around it.
    places_by_zone = defaultdict(dict)
    for place in places:
        places_by_zone[zone_of(place.postcode)][place.latitude, place.longitude] = place
    usual_length = mode(len(compact_postcode(place.postcode)) for place in places)
    zones = (_zone_text(zone, list(found.values())) for zone, found in places_by_zone.items())
    return "\t".join([str(usual_length), *zones])


def _zone_text(zone: str, places: list[PostalPlace]) -> str:
    latitude, longitude = np.median([(p.latitude, p.longitude) for p in places], axis=0)
    centre = places[0]._replace(latitude=latitude, longitude=longitude)
    distances = [kilometres_between(centre, place) for place in places]
    radius = np.percentile(distances, PERCENT_WITHIN_RADIUS)
    return f"{zone} {latitude:.2f} {longitude:.2f} {radius:.0f}"
