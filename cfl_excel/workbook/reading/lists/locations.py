"""Where the places of the three lists lie: by their coordinates, or else by their towns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.records import MatchedTown
from cfl_excel.places import countries_at
from cfl_excel.workbook.reading.lists.coordinates import globe_points, joint_point, plane_points
from cfl_excel.workbook.reading.lists.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.lists.towns import TownFinder
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.schema.sheets import POINT, TOWN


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

    towns = _fill_in_points(globe, tables, TownFinder(settings))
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
    points: Floats, tables: Sequence[ListTable], finder: TownFinder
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
