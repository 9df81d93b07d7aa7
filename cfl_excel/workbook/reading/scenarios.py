"""The Scenarios sheet."""

import re
from functools import partial
from typing import Any

from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.reading.lists import Lists
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.non_data import mentions_total
from cfl_excel.workbook.reading.tables import ListTable, Record, drop_duplicates
from cfl_excel.workbook.reading.text import as_text, quoted, with_hint, word_key
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.limits import MAX_SCENARIOS
from cfl_excel.workbook.schema.setting_rows import DEFAULT_WORD, FIELDS
from cfl_excel.workbook.schema.sheets import CLOSED_SITES, EXISTING, LIKELIHOOD, OPEN_SITES, SITES

_UNREADABLE = object()
_NO_SITE = ("", "-", "none", "na")
_DC_LISTS = (SITES, SITES.key, EXISTING, EXISTING.key)
# Semicolons and commas: Latin, Arabic, full-width, ideographic and small.
_SEPARATOR = re.compile("([;,\n\u060c\u061b\uff1b\uff0c\u3001\uff64\ufe50\ufe51\ufe54])")


def read_scenarios(table: ListTable, lists: Lists) -> tuple[Scenario, ...]:
    """A scenario for each record of the table."""
    if len(table.records) > MAX_SCENARIOS:
        found = f"There are {len(table.records):,} scenarios; the limit is {MAX_SCENARIOS:,}."
        raise refusal(found, "Spread them over several workbooks.", table.title)
    _drop_total(table)
    drop_duplicates(table, remedy="Give each scenario a name of its own.")
    dcs = Names("site or existing DC", lists.site_table, lists.existing_table)
    if not lists.existing:
        dcs = Names("site", lists.site_table)
    scenarios = tuple(_scenario(table, record, dcs) for record in table.records)
    foreign = {dc.name for dc in lists.existing if dc.owner not in (Firm.LEADER, None)}
    for record, scenario in zip(table.records, scenarios, strict=True):
        _check_names(table, record, scenario, foreign)
    return scenarios


def _drop_total(table: ListTable) -> None:
    """A row called Total that changes nothing is the sum of the likelihoods, and no future."""
    columns = [
        column for column in table.columns if column.is_input and column is not table.sheet.key
    ]
    for record in [r for r in table.records if mentions_total(r.name)]:
        if [column for column in columns if not table.is_blank(record, column)] == [LIKELIHOOD]:
            table.records.remove(record)
            place = table.address(record)
            table.values.log.notes.add(table.title, place, "A row of totals was skipped")


def _scenario(table: ListTable, record: Record, dcs: Names) -> Scenario:
    changes: dict[str, Any] = {}
    for attribute, setting in FIELDS.items():
        if word_key(table.cell(record, setting)) == DEFAULT_WORD:
            changes[attribute] = getattr(Settings(), attribute)
        elif not table.is_blank(record, setting):
            value = table.read(record, setting, fallback=_UNREADABLE)
            if value is not _UNREADABLE:
                changes[attribute] = value
    opened, closed = (_named(table, record, field, dcs) for field in (OPEN_SITES, CLOSED_SITES))
    return Scenario(record.name, changes, opened, closed, table.read(record, LIKELIHOOD))


def _check_names(table: ListTable, record: Record, scenario: Scenario, foreign: set[str]) -> None:
    faults = table.values.log.faults
    cells = table.address(record, OPEN_SITES), table.address(record, CLOSED_SITES)
    for name in scenario.open_sites:
        if name in scenario.closed_sites:
            found, remedy = "A site is both open and closed", "Remove it from one of the cells."
            faults.add(table.title, cells, found, remedy, quoted(name))
    for cell, names in zip(cells, (scenario.open_sites, scenario.closed_sites), strict=True):
        for name in filter(foreign.__contains__, names):
            found = "This DC is another firm's, and only your own can be kept or closed"
            remedy = "Remove it from the cell, or correct its Owner."
            faults.add(table.title, cell, found, remedy, quoted(name))


def _named(table: ListTable, record: Record, column: Field, dcs: Names) -> tuple[str, ...]:
    """The DCs named in a cell. A name may itself hold a comma, so the longest match wins."""
    text, cell = table.read(record, column) or "", table.cell(record, column)
    if text and isinstance(cell, str):
        text = cell
    pieces = _SEPARATOR.split(text)
    log, named, start = table.values.log, [], 0
    longest = 1 + 2 * max((len(_SEPARATOR.findall(name)) for name in dcs.names), default=0)
    while start < len(pieces):
        for end in range(min(start + longest, len(pieces)), start, -2):
            position = dcs.find("".join(pieces[start:end]))
            if position is not None:
                named.append(dcs.names[position])
                break
        else:
            end, unknown = start + 1, as_text(pieces[start])
            if word_key(unknown) not in _NO_SITE and log.readable(*_DC_LISTS):
                log.faults.add(
                    table.title,
                    table.address(record, column),
                    f"No {dcs.noun} has this name",
                    f"Use names from {dcs.sheets}, separated by semicolons.",
                    partial(with_hint, unknown, dcs.names),
                )
        start = end + 1
    return tuple(dict.fromkeys(named))
