"""Looking up the towns of a list's rows, and saying what is wrong or doubtful about them."""

from typing import NamedTuple

from cfl_excel.model.records import MatchedTown
from cfl_excel.places import Match, PlaceError, find_town
from cfl_excel.workbook.reading.cells.values import FAILED
from cfl_excel.workbook.reading.lists.address_columns import AddressColumns, find_address_columns
from cfl_excel.workbook.reading.lists.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema.sheets import COUNTRY, PLACE_NAMES, TOWN


class _Query(NamedTuple):
    """The arguments of `find_town`."""

    town: str
    region: str
    country: str
    postcode: str
    areas: tuple[str, ...]


class TownFinder:
    """Looks towns up. Each failure is remembered, so that it is worked out and worded once."""

    def __init__(self, settings: SettingsSheet) -> None:
        self._settings = settings
        self._default_country = settings.settings.country or ""
        self._address_columns: dict[str, AddressColumns] = {}
        self._failures: dict[_Query, PlaceError] = {}
        self._first_failures: dict[tuple[str, object], PlaceError] = {}

    def match(self, table: ListTable, record: Record) -> MatchedTown | None:
        """The record's town, or None. It is a fault if the name fits no town, or several."""
        query = self._query(table, record)
        if query is None:
            return None
        if query not in self._failures:
            try:
                return _accept(table, record, find_town(*query))
            except PlaceError as error:
                self._failures[query] = error
        self._report_failure(table, record, query)
        return None

    def _query(self, table: ListTable, record: Record) -> _Query | None:
        if table.is_blank(record, TOWN):
            return None
        town, region, country = (table.read(record, c, fallback=FAILED) for c in PLACE_NAMES)
        if town is None or FAILED in (town, region, country):
            return None
        if table.title not in self._address_columns:
            self._address_columns[table.title] = find_address_columns(table, self._default_country)
        columns = self._address_columns[table.title]
        country = country or self._default_country
        return _Query(town, region or "", country, columns.postcode(record), columns.areas(record))

    def _report_failure(self, table: ListTable, record: Record, query: _Query) -> None:
        error = self._failures[query]
        # A fault is worded once, however many rows have it. An unknown country may be in them all.
        particulars = query.country if error.column == COUNTRY.name else query[:3]
        error = self._first_failures.setdefault((error.found, particulars), error)
        column = next(column for column in PLACE_NAMES if column.name == error.column)
        sheet, cell = table.title, table.address(record, column)
        if column is COUNTRY and table.is_blank(record, COUNTRY):
            sheet, cell = self._settings.title, self._settings.cells["country"]
        table.log.faults.add(sheet, cell, error.found, error.remedy, error.item)
        table.log.unreadable.add(TOWN)


def _accept(table: ListTable, record: Record, match: Match) -> MatchedTown:
    town, cell = match.town, table.address(record, TOWN)
    if match.doubt:
        remedy = "Check the match. A district in Region, or a postcode in Town, can settle it."
        table.log.warnings.add(
            table.title, cell, "A town may be the wrong one", remedy, match.doubt
        )
    elif match.passed_over:
        found = "Of several towns with one name, by far the likeliest was taken"
        table.log.notes.add(table.title, cell, found, item=f"'{town}'")
    where = town.name, town.region, town.country, town.latitude, town.longitude
    return MatchedTown(table.sheet.name, record.name, *where)
