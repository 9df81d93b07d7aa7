"""Points as a GIS writes them, in WKT or GeoJSON. Both have the longitude first."""

import re

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell

_DECIMAL = r"([+-]?\d+(?:\.\d*)?(?:e[+-]?\d\d?)?)"
_GIS_POINT = re.compile(
    rf"(?:srid=\d+; ?)?(?:multi)?point ?[zm]{{0,2}} ?\(+ ?{_DECIMAL},? {_DECIMAL}(?: [\d.-]+)* ?\)+"
    rf"|\{{.*coordinates\W? ?: ?\[ ?{_DECIMAL} ?, ?{_DECIMAL}(?: ?, ?[\d.-]+)? ?\].*\}}"
)


def gis_point(cell: Cell) -> tuple[float, float] | None:
    """The longitude and the latitude in a text such as 'POINT (4.84 45.76)'. Otherwise None."""
    point = _GIS_POINT.fullmatch(name_key(cell)) if isinstance(cell, str) else None
    if point is None:
        return None
    longitude, latitude = map(float, filter(None, point.groups()))
    return longitude, latitude
