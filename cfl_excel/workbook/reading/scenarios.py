"""The Scenarios sheet."""

import re
from functools import partial
from typing import Any

from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Settings
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.reading.lists import Lists
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.tables import ListTable, Record, drop_duplicates
from cfl_excel.workbook.reading.text import as_text, quoted, with_hint, word_key
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.limits import MAX_SCENARIOS
from cfl_excel.workbook.schema.setting_rows import DEFAULT_WORD, FIELDS
from cfl_excel.workbook.schema.sheets import CLOSED_SITES, OPEN_SITES, SITES

_UNREADABLE = object()
_NO_SITE = ("", "-", "none", "na")


def read_scenarios(table: ListTable, lists: Lists) -> tuple[Scenario, ...]:
    """A scenario for each record of the table."""
    if len(table.records) > MAX_SCENARIOS:
        found = f"There are {len(table.records):,} scenarios; the limit is {MAX_SCENARIOS:,}."
        raise refusal(found, "Spread them over several workbooks.", table.title)
    drop_duplicates(table, remedy="Give each scenario a name of its own.")
    sites = Names("site", lists.site_table)
    return tuple(_scenario(table, record, sites) for record in table.records)


def _scenario(table: ListTable, record: Record, sites: Names) -> Scenario:
    changes: dict[str, Any] = {}
    for attribute, setting in FIELDS.items():
        if word_key(table.cell(record, setting)) == DEFAULT_WORD:
            changes[attribute] = getattr(Settings(), attribute)
        elif not table.is_blank(record, setting):
            value = table.read(record, setting, fallback=_UNREADABLE)
            if value is not _UNREADABLE:
                changes[attribute] = value
    opened, closed = (_sites(table, record, field, sites) for field in (OPEN_SITES, CLOSED_SITES))
    for name in opened:
        if name in closed:
            cells = table.address(record, OPEN_SITES), table.address(record, CLOSED_SITES)
            found, remedy = "A site is both open and closed", "Remove it from one of the cells."
            table.values.log.faults.add(table.title, cells, found, remedy, quoted(name))
    return Scenario(record.name, changes, opened, closed)


def _sites(table: ListTable, record: Record, column: Field, sites: Names) -> tuple[str, ...]:
    """The sites named in a cell. A name may itself hold a comma, so the longest match wins."""
    text, cell = table.read(record, column) or "", table.cell(record, column)
    if text and isinstance(cell, str):
        text = cell
    pieces = re.split(r"([;,\n\u060c\u061b])", text)
    log, named, start = table.values.log, [], 0
    longest = 1 + 2 * max((len(re.findall("[;,]", name)) for name in sites.names), default=0)
    while start < len(pieces):
        for end in range(min(start + longest, len(pieces)), start, -2):
            position = sites.find("".join(pieces[start:end]))
            if position is not None:
                named.append(sites.names[position])
                break
        else:
            end, unknown = start + 1, as_text(pieces[start])
            if word_key(unknown) not in _NO_SITE and log.readable(SITES, SITES.key):
                log.faults.add(
                    table.title,
                    table.address(record, column),
                    "No site has this name",
                    f"Use names from {sites.sheets}, separated by semicolons.",
                    partial(with_hint, unknown, sites.names),
                )
        start = end + 1
    return tuple(dict.fromkeys(named))
