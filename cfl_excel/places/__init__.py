"""Places as planners give them: towns by name, and coordinates as maps print them."""

from cfl_excel.places.coordinates import parse_degrees, parse_point
from cfl_excel.places.errors import PlaceError
from cfl_excel.places.gazetteer import AT_SEA, CREDIT, Town, countries_at, share_at_towns
from cfl_excel.places.lookup import Match, find_country, find_town

__all__ = [
    "AT_SEA",
    "CREDIT",
    "Match",
    "PlaceError",
    "Town",
    "countries_at",
    "find_country",
    "find_town",
    "parse_degrees",
    "parse_point",
    "share_at_towns",
]
