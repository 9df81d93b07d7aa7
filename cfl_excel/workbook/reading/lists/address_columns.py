"""Columns that are not in the schema but tell which town is meant, such as 'State code' or 'ZIP'.

They are known by what they hold, so their headings may be in any language.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from cfl_excel.places import Town, fits_postcode, lies_in, possible_towns
from cfl_excel.workbook.files.grid import address
from cfl_excel.workbook.reading.cells.text import as_text, quoted, word_key
from cfl_excel.workbook.reading.tables.headings import is_comment_heading
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema.sheets import COUNTRY, TOWN

_POSTCODE_HEADING = re.compile(r".*(zip|postal|postcode|plz|postleitzahl|pincode).*|cp|cap|cep|pin")
_AREA_HEADING = re.compile(r".*(state|province|county|district|region|kreis).*")
_ROWS_TRIED = 60
# The share of a column's cells that have to fit their towns. A telling heading needs fewer.
_SHARE_WITH_HEADING, _SHARE_WITHOUT = 0.5, 0.8
# Fewer figures than this could fit their towns' postcodes by chance.
_FEWEST_POSTCODES_WITHOUT_HEADING = 4


@dataclass(frozen=True)
class AddressColumns:
    """The positions of a list's further columns of areas, and of its column of postcodes."""

    area_columns: tuple[int, ...] = ()
    postcode_column: int | None = None

    def areas(self, record: Record) -> tuple[str, ...]:
        """The record's states, counties and so on."""
        return tuple(filter(None, (as_text(record.cells[at]) for at in self.area_columns)))

    def postcode(self, record: Record) -> str:
        """The record's postcode; empty if it has none."""
        return "" if self.postcode_column is None else as_text(record.cells[self.postcode_column])


class _Sample:
    """Some rows from all over a list, each with the towns that have its town's name."""

    def __init__(self, table: ListTable, default_country: str) -> None:
        records = [record for record in table.records if not table.is_blank(record, TOWN)]
        self._rows: list[tuple[Record, list[Town]]] = []
        for record in records[:: len(records) // _ROWS_TRIED + 1]:
            country = as_text(table.cell(record, COUNTRY)) or default_country
            if towns := possible_towns(as_text(table.cell(record, TOWN)), "", country):
                self._rows.append((record, towns))

    def fitting(self, column: int, fits: Callable[[Town, str], bool]) -> list[bool]:
        """For each filled cell of the column, whether it fits one of its row's towns."""
        cells = ((as_text(record.cells[column]), towns) for record, towns in self._rows)
        return [any(fits(town, text) for town in towns) for text, towns in cells if text]


def find_address_columns(table: ListTable, default_country: str) -> AddressColumns:
    """The list's address columns. A note says of each that it was used."""
    unused = dict(_unused_columns(table))
    if not unused:
        return AddressColumns()
    sample = _Sample(table, default_country)
    areas = tuple(at for at, heading in unused.items() if _holds_areas(sample, at, heading))
    postcodes = [at for at, heading in unused.items() if _holds_postcodes(sample, at, heading)]
    for at in (*areas, *postcodes[:1]):
        _note_use(table, at, unused[at])
    return AddressColumns(areas, postcodes[0] if postcodes else None)


def _unused_columns(table: ListTable) -> Iterator[tuple[int, str]]:
    """The position and the heading of each."""
    headings = table.grid.heading_row(table.header) if table.grid else []
    for at, heading in enumerate(headings):
        if at not in table.columns.values() and not is_comment_heading(heading):
            yield at, as_text(heading)


def _holds_areas(sample: _Sample, column: int, heading: str) -> bool:
    if _AREA_HEADING.fullmatch(word_key(heading)):
        return _enough(sample.fitting(column, lies_in), _SHARE_WITH_HEADING)

    def fits(town: Town, text: str) -> bool:
        # A count or a rank could pass for the number of a French department.
        return not text.isdigit() and lies_in(town, text)

    return _enough(sample.fitting(column, fits), _SHARE_WITHOUT)


def _holds_postcodes(sample: _Sample, column: int, heading: str) -> bool:
    fitting = sample.fitting(column, fits_postcode)
    if _POSTCODE_HEADING.fullmatch(word_key(heading)):
        return _enough(fitting, _SHARE_WITH_HEADING)
    return len(fitting) >= _FEWEST_POSTCODES_WITHOUT_HEADING and _enough(fitting, _SHARE_WITHOUT)


def _enough(fitting: list[bool], share: float) -> bool:
    return any(fitting) and sum(fitting) >= share * len(fitting)


def _note_use(table: ListTable, column: int, heading: str) -> None:
    """Say that the column was used, and take back the remark that it was ignored."""
    cell, log = address(table.header, column), table.log
    for remarks in (log.notes, log.warnings):
        remarks.withdraw(table.title, cell, quoted(heading))
    found = "Other columns were used to tell which town is meant"
    log.notes.add(table.title, cell, found, item=quoted(heading) if heading else "")
