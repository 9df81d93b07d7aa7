"""Where the places of the three lists lie: by their coordinates, or else by their towns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.records import MatchedTown
from cfl_excel.places import Match, PlaceError, countries_at, find_town
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.values import FAILED
from cfl_excel.workbook.reading.lists.coordinates import globe_points, joint_point, plane_points
from cfl_excel.workbook.reading.lists.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema.sheets import COUNTRY, PLACE_NAMES, POINT, TOWN


@dataclass(frozen=True)
class Locations:
    """The coordinates of all places, and the towns from which some of them came."""

    geography: Geography | None
    # By position among the sites, then the existing DCs, then the customers.
    towns: dict[int, MatchedTown]

    def countries(self) -> tuple[tuple[str, int], ...]:
        """How many places lie in each country, the most first."""
        if self.geography is None or not self.geography.on_globe:
            return ()
        points = np.vstack([self.geography.dcs, self.geography.customers])
        points[list(self.towns)] = np.nan
        longitudes, latitudes = points[~np.isnan(points[:, 0])].T
        counts = Counter(town.country for town in self.towns.values())
        counts.update(countries_at(latitudes, longitudes))
        return tuple(counts.most_common())


def read_locations(tables: Sequence[ListTable], settings: SettingsSheet) -> Locations:
    """Latitude and longitude if any place has them, else X and Y, else towns alone.

    `tables` are those of the sites, the existing DCs and the customers.
    """
    log = tables[0].log
    globe = np.vstack([globe_points(table) for table in tables])
    plane = np.vstack([plane_points(table) for table in tables])
    has_plane = not np.isnan(plane).all()
    dc_count = len(globe) - len(tables[-1].records)
    if has_plane and np.isnan(globe).all():
        _note_unused_place_columns(tables)
        return Locations(Geography(False, plane[:dc_count], plane[dc_count:]), {})

    towns = _fill_in_points(globe, tables, _TownFinder(settings, log))
    if has_plane:
        found = "Latitude and Longitude are given, so X and Y were not used"
        log.warnings.add("", (), found, "Clear one of the two pairs.", minor=True)
    if np.isnan(globe).all():
        return Locations(None, towns)
    return Locations(Geography(True, globe[:dc_count], globe[dc_count:]), towns)


def _note_unused_place_columns(tables: Sequence[ListTable]) -> None:
    for table in tables:
        for column in filter(table.is_filled, (POINT, TOWN)):
            found = f"X and Y are given, so the column '{column.name}' was not used"
            table.log.notes.add(table.title, table.heading_address(column), found)


def _fill_in_points(
    points: Floats, tables: Sequence[ListTable], finder: "_TownFinder"
) -> dict[int, MatchedTown]:
    """Place each row that has no point yet, and return the towns that this took."""
    entries = [(table, record) for table in tables for record in table.records]
    towns = {}
    for at in np.flatnonzero(np.isnan(points[:, 0])).tolist():
        table, record = entries[at]
        if not table.is_blank(record, POINT):
            points[at] = joint_point(table, record)
        elif town := finder.match(table, record):
            points[at] = town.longitude, town.latitude
            towns[at] = town
    return towns


class _Query(NamedTuple):
    town: str
    region: str
    country: str


class _TownFinder:
    """Looks towns up. Each failure is remembered, so that it is worked out and worded once."""

    def __init__(self, settings: SettingsSheet, log: Log) -> None:
        self._settings, self._log = settings, log
        self._failures: dict[_Query, PlaceError] = {}
        self._unknown_countries: dict[str, PlaceError] = {}

    def match(self, table: ListTable, record: Record) -> MatchedTown | None:
        """The record's town. None if it names none or, with a fault, unless exactly one fits."""
        if table.is_blank(record, TOWN):
            return None
        town, region, country = (table.read(record, c, fallback=FAILED) for c in PLACE_NAMES)
        if town is None or FAILED in (town, region, country):
            return None
        query = _Query(town, region or "", country or self._settings.settings.country or "")
        if query not in self._failures:
            try:
                return self._accept(table, record, find_town(*query))
            except PlaceError as error:
                self._failures[query] = error
        self._report_failure(table, record, query)
        return None

    def _report_failure(self, table: ListTable, record: Record, query: _Query) -> None:
        error = self._failures[query]
        column = next(column for column in PLACE_NAMES if column.name == error.column)
        sheet, cell, item = table.title, table.address(record, column), error.item
        if column is COUNTRY:
            # An unknown country is named once, however many towns it is given for.
            item = self._unknown_countries.setdefault(query.country, error).item
            if table.is_blank(record, COUNTRY):
                sheet, cell = self._settings.title, self._settings.cells["country"]
        self._log.faults.add(sheet, cell, error.found, error.remedy, item)
        self._log.unreadable.add(TOWN)

    def _accept(self, table: ListTable, record: Record, match: Match) -> MatchedTown:
        town, cell = match.town, table.address(record, TOWN)
        if match.doubt:
            found = "A town was matched without its region"
            self._log.warnings.add(table.title, cell, found, "Check the match.", match.doubt)
        elif match.passed_over:
            found = "Of several towns with one name, the one that is by far the largest was taken"
            self._log.notes.add(table.title, cell, found, item=f"'{town}'")
        where = town.name, town.region, town.country, town.latitude, town.longitude
        return MatchedTown(table.sheet.name, record.name, *where)
