"""Where the places of the three lists lie: by their coordinates, or else by their towns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.geography import Geography
from cfl_excel.model.records import MatchedTown
from cfl_excel.places import Match, PlaceError, countries_at, find_town
from cfl_excel.workbook.reading.coordinates import globe_points, joint_point, plane_points
from cfl_excel.workbook.reading.log import Log
from cfl_excel.workbook.reading.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.tables import ListTable, Record
from cfl_excel.workbook.reading.values import FAILED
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
    """Latitude and longitude if any place has them, else X and Y, else towns alone."""
    log = tables[0].values.log
    globe, plane = (np.vstack([*map(read, tables)]) for read in (globe_points, plane_points))
    on_plane = np.isnan(globe).all() and not np.isnan(plane).all()
    entries = [(table, record) for table in tables for record in table.records]
    finder, towns = _TownFinder(settings, log), {}
    if on_plane:
        for table in tables:
            for column in filter(table.is_filled, (POINT, TOWN)):
                found = f"X and Y are given, so the column '{column.name}' was not used"
                log.notes.add(table.title, table.heading_address(column), found)
    else:
        for at in np.flatnonzero(np.isnan(globe[:, 0])).tolist():
            table, record = entries[at]
            if not table.is_blank(record, POINT):
                globe[at] = joint_point(table, record)
            elif town := finder.match(table, record):
                globe[at], towns[at] = (town.longitude, town.latitude), town
        if not np.isnan(plane).all():
            found = "Latitude and Longitude are given, so X and Y were not used"
            log.warnings.add("", (), found, "Clear one of the two pairs.", minor=True)
    points, dcs = plane if on_plane else globe, len(entries) - len(tables[-1].records)
    if np.isnan(points).all():
        return Locations(None, towns)
    return Locations(Geography(not on_plane, points[:dcs], points[dcs:]), towns)


class _TownFinder:
    """Looks towns up, and remembers each failure so that it is worked out and worded once."""

    def __init__(self, settings: SettingsSheet, log: Log) -> None:
        self._settings, self._log = settings, log
        self._failures: dict[tuple[str, ...], PlaceError] = {}

    def match(self, table: ListTable, record: Record) -> MatchedTown | None:
        """The record's town. None if it has none, or with a fault unless exactly one fits."""
        if table.is_blank(record, TOWN):
            return None
        town, region, country = (table.read(record, c, fallback=FAILED) for c in PLACE_NAMES)
        if town is None or FAILED in (town, region, country):
            return None
        query = town, region or "", country or self._settings.settings.country or ""
        error = self._failures.get(query)
        try:
            if error is None:
                return self._accept(table, record, find_town(*query))
        except PlaceError as raised:
            error = self._failures[query] = raised
        column = next(column for column in PLACE_NAMES if column.name == error.column)
        sheet, cell = table.title, table.address(record, column)
        if column is COUNTRY and not country:
            sheet, cell = self._settings.title, self._settings.cells["country"]
        # An unknown country is named once, however many towns it is given for.
        detail = self._failures.setdefault(query[2:], error) if column is COUNTRY else error
        self._log.faults.add(sheet, cell, error.found, error.remedy, detail.item)
        self._log.unreadable.add(TOWN)
        return None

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
