"""A list's coordinates, in any of the ways that maps and spreadsheets write them."""

import re

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.names import name_key
from cfl_excel.places import PlaceError, parse_degrees, parse_point
from cfl_excel.workbook.files.grid import Cell
from cfl_excel.workbook.reading.cells.gis_points import gis_point
from cfl_excel.workbook.reading.cells.numbers import parse_number, possible_values
from cfl_excel.workbook.reading.cells.text import as_text, quoted, split_unit
from cfl_excel.workbook.reading.cells.values import FAILED
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import LATITUDE, LONGITUDE, POINT, X, Y

Point = tuple[float, float]

# The direction in which a coordinate is positive, and the opposite one.
_DIRECTIONS = {LATITUDE: ("north", "south"), LONGITUDE: ("east", "west")}
# A sign, or a word for one. A dash that only joins words is not a minus.
_SIGN = re.compile(r"\+|\bpos|\bplus\b|\bneg|\bminus\b|(?<![a-z])-(?! [a-z])|-(?![ a-z])")
# A direction that is written as part of another word, as in 'LonW'.
_RUN_TOGETHER = re.compile(r"west|south|^w(?=l)|(?<=[egns])w$")
_COMPASS_LETTER = re.compile("[NSEW]", re.IGNORECASE)
# A web map that is dragged once round the globe gives longitudes up to this.
_FARTHEST_WRAPPED = 540


def plane_points(table: ListTable) -> Floats:
    """X and Y of each record; NaN where both are blank."""
    if X not in table.columns and Y not in table.columns:
        return np.full((len(table.records), 2), np.nan)

    def point(record: Record) -> Point | None:
        values = {axis: table.read(record, axis, fallback=0.0) for axis in (X, Y)}
        return _pair(table, record, values)

    return _as_array([point(record) for record in table.records])


def globe_points(table: ListTable) -> Floats:
    """Longitude and latitude of each record, from their own columns; NaN where both are blank."""
    signs = {axis: _sign(table, axis) for axis in (LONGITUDE, LATITUDE)}

    def point(record: Record) -> Point | None:
        longitude, latitude = table.cell(record, LONGITUDE), table.cell(record, LATITUDE)
        # Nearly every row of a long list has two plain numbers that need no further look.
        if type(longitude) is float and type(latitude) is float and _on_globe(longitude, latitude):
            return signs[LONGITUDE] * longitude, signs[LATITUDE] * latitude
        filled = [axis for axis in signs if not table.is_blank(record, axis)]
        if len(filled) == 1 and (both := _point_in(table, record, filled[0])):
            return both
        degrees = {axis: _degrees(table, record, axis, signs[axis]) for axis in signs}
        return _pair(table, record, degrees)

    return _as_array([point(record) for record in table.records])


def _on_globe(longitude: float, latitude: float) -> bool:
    return abs(longitude) <= 180 and abs(latitude) <= 90


def joint_point(table: ListTable, record: Record) -> Point:
    """Longitude and latitude from the column that holds both."""
    if point := _point_in(table, record, POINT):
        return point
    if (text := table.read(record, POINT)) is not None:
        found = "This is not a latitude and a longitude"
        remedy = "Type the latitude and then the longitude, with a comma between, as 45.76, 4.84."
        place = table.address(record, POINT)
        table.log.faults.add(table.title, place, found, remedy, quoted(text))
    return 0.0, 0.0


def _as_array(points: list[Point | None]) -> Floats:
    return np.array([point or (np.nan, np.nan) for point in points], dtype=float).reshape(-1, 2)


def _pair(table: ListTable, record: Record, values: dict[Field, float | None]) -> Point | None:
    """Both coordinates, or None if both are blank. One blank alone is a fault."""
    first, second = values.values()
    if first is not None and second is not None:
        return first, second
    if first is None and second is None:
        return None
    blank = next(axis for axis, value in values.items() if value is None)
    names = " and ".join(sorted(axis.name for axis in values))
    table.report_blank(record, blank, f"Fill in both {names}, or neither.")
    return 0.0, 0.0


def _point_in(table: ListTable, record: Record, column: Field) -> Point | None:
    cell = table.cell(record, column)
    if not isinstance(cell, str) or (point := _typed_point(cell, table.heading(column))) is None:
        return None
    place = table.address(record, column)
    return _in_range(table, point[0], LONGITUDE, place), _in_range(table, point[1], LATITUDE, place)


def _typed_point(text: str, heading: str) -> Point | None:
    """The longitude and the latitude in a text that has both."""
    if (point := gis_point(text)) is not None:
        return point
    if (point := parse_point(as_text(text))) is None:
        return None
    heading_has_longitude_first = re.search("(lon|lng).*lat", name_key(heading))
    if heading_has_longitude_first and not _COMPASS_LETTER.search(text):
        return point
    return point[1], point[0]


def _degrees(table: ListTable, record: Record, axis: Field, sign: int) -> float | None:
    """One coordinate. A compass letter in the cell overrules the heading's `sign`."""
    cell = table.cell(record, axis)
    if isinstance(cell, str) and not table.is_blank(record, axis) and not parse_number(cell):
        place = table.address(record, axis)
        try:
            degrees = parse_degrees(as_text(cell), "latitude" if axis is LATITUDE else "longitude")
        except PlaceError as error:
            table.log.faults.add(table.title, place, error.found, error.remedy, error.item)
            table.log.unreadable.add(axis)
            return 0.0
        if degrees is not None:
            sign = 1 if _COMPASS_LETTER.search(cell) else sign
            return sign * _in_range(table, degrees, axis, place)
    number = _decimal_degrees(table, record, axis)
    return None if number is None else sign * number


def _decimal_degrees(table: ListTable, record: Record, axis: Field) -> float | None:
    if axis is LONGITUDE:
        for longitude in possible_values(table.cell(record, axis)):
            if _is_wrapped(longitude):
                return _in_range(table, longitude, axis, table.address(record, axis))
    degrees: float | None = table.read(record, axis, fallback=0.0)
    return degrees


def _is_wrapped(longitude: float) -> bool:
    """Whether it goes on past 180. A whole number has more likely lost its decimal point."""
    return 180 < abs(longitude) <= _FARTHEST_WRAPPED and longitude % 1 != 0


def _in_range(table: ListTable, degrees: float, axis: Field, place: str) -> float:
    if axis is LONGITUDE and _is_wrapped(degrees):
        found = "Longitudes past 180 were read as going on round the globe, so that 190 is -170"
        table.log.notes.add(table.title, place, found)
        return (degrees + 180) % 360 - 180
    if table.values.read(degrees, axis.kind, axis.name, table.title, place) is FAILED:
        table.log.unreadable.add(axis)
        return 0.0
    return degrees


def _sign(table: ListTable, axis: Field) -> int:
    """-1 if the heading says that the figures are degrees west or south, and else 1."""
    usual, opposite = _DIRECTIONS[axis]
    heading = name_key(table.heading(axis))
    if not table.is_filled(axis) or not _counts_backwards(heading, usual, opposite):
        return 1
    log, place = table.log, table.heading_address(axis)
    cells: list[Cell] = [table.cell(record, axis) for record in table.records]
    figures = [figure for cell in cells for figure in possible_values(cell)[:1] if figure]
    remedy = f"If that is wrong, head the column '{axis.name}', and make {opposite} negative."
    if figures and max(figures) < 0:
        found = (
            f"The heading says {opposite}, yet all figures are negative; they count as {opposite}"
        )
        log.warnings.add(table.title, place, found, remedy)
        return 1
    found = f"As the heading says, figures were read as degrees {opposite}"
    if min(figures, default=0) < 0:
        log.warnings.add(table.title, place, f"{found}, and negative ones as {usual}", remedy)
    else:
        log.notes.add(table.title, place, found)
    return -1


def _counts_backwards(heading: str, usual: str, opposite: str) -> bool:
    """True for 'Longitude (°W)' and '(west positive)'; not for '(E/W)' or '(west is negative)'."""
    words = re.findall(r"[a-z]+", _RUN_TOGETHER.sub(r" \g<0> ", heading))
    named = [way for word in words for way in (usual, opposite) if word in (way, way[0])]
    signs = _SIGN.findall(split_unit(heading)[1])
    if not named or len(signs) != len(named):
        return set(named) == {opposite}
    first_is_positive = bool(signs[0].startswith(("+", "p")))
    return first_is_positive == (named[0] == opposite)
