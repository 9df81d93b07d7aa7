"""Places as planners give them: towns by name, and coordinates as maps print them."""

from cfl_excel.places.coordinates import parse_degrees, parse_point
from cfl_excel.places.country_map import AT_SEA, countries_at
from cfl_excel.places.distance import kilometres_between
from cfl_excel.places.errors import PlaceError
from cfl_excel.places.gazetteer import CREDIT, Town, near_towns, share_at_towns
from cfl_excel.places.lookup import Match, find_country, find_town, possible_towns
from cfl_excel.places.postcodes import fits_postcode
from cfl_excel.places.town_text import lies_in

__all__ = [
    "AT_SEA",
    "CREDIT",
    "Match",
    "PlaceError",
    "Town",
    "countries_at",
    "find_country",
    "find_town",
    "fits_postcode",
    "kilometres_between",
    "lies_in",
    "near_towns",
    "parse_degrees",
    "parse_point",
    "possible_towns",
    "share_at_towns",
]
