"""The Scenarios sheet."""

from typing import Any

from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.reading.cells.text import quoted, word_key
from cfl_excel.workbook.reading.cells.values import FAILED
from cfl_excel.workbook.reading.lists.dc_lists import read_dc_list, read_follower_sites
from cfl_excel.workbook.reading.lists.names import Names
from cfl_excel.workbook.reading.lists.records import Lists
from cfl_excel.workbook.reading.tables import totals
from cfl_excel.workbook.reading.tables.table import ListTable, Record, drop_duplicates
from cfl_excel.workbook.schema.kinds import SITE_LIST, Field
from cfl_excel.workbook.schema.limits import MAX_SCENARIOS
from cfl_excel.workbook.schema.setting_rows import DEFAULT_WORD, FIELDS
from cfl_excel.workbook.schema.sheets import CLOSED_SITES, EXISTING, LIKELIHOOD, OPEN_SITES


def read_scenarios(table: ListTable, lists: Lists) -> tuple[Scenario, ...]:
    """A scenario for each record of the table."""
    if len(table.records) > MAX_SCENARIOS:
        found = f"There are {len(table.records):,} scenarios; the limit is {MAX_SCENARIOS:,}."
        raise refusal(found, "Spread them over several workbooks.", table.title)
    _drop_total(table)
    drop_duplicates(table, remedy="Give each scenario a name of its own.")
    sites = dcs = Names("site", lists.site_table)
    if lists.existing or not table.log.readable(EXISTING, EXISTING.key):
        dcs = Names("site or existing DC", lists.site_table, lists.existing_table)
    scenarios = tuple(_scenario(table, record, sites, dcs) for record in table.records)
    foreign = {dc.name for dc in lists.existing if dc.owner not in (Firm.LEADER, None)}
    for record, scenario in zip(table.records, scenarios, strict=True):
        _check_names(table, record, scenario, foreign)
    return scenarios


def _drop_total(table: ListTable) -> None:
    """A row called Total that changes nothing is the sum of the likelihoods, and not a future."""
    columns = [column for column, at in table.columns.items() if at in table.data_columns]
    for record in list(table.records):
        filled = [column for column in columns if not table.is_blank(record, column)]
        if filled == [LIKELIHOOD] and totals.label_of(record.name).suggests_total:
            table.records.remove(record)
            table.log.notes.add(table.title, table.address(record), totals.SKIPPED)


def _scenario(table: ListTable, record: Record, sites: Names, dcs: Names) -> Scenario:
    return Scenario(
        record.name,
        _changed_settings(table, record, sites),
        _named_dcs(table, record, OPEN_SITES, dcs),
        _named_dcs(table, record, CLOSED_SITES, dcs),
        table.read(record, LIKELIHOOD),
    )


def _changed_settings(table: ListTable, record: Record, sites: Names) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for attribute, setting in FIELDS.items():
        if table.is_blank(record, setting):
            continue
        if word_key(table.cell(record, setting)) == DEFAULT_WORD:
            changes[attribute] = getattr(Settings(), attribute)
        elif setting.kind is SITE_LIST:
            text, place = _typed_names(table, record, setting), table.address(record, setting)
            changes[attribute] = read_follower_sites(text, sites, table.title, place, table.log)
        elif (value := table.read(record, setting, fallback=FAILED)) is not FAILED:
            changes[attribute] = value
    return changes


def _check_names(table: ListTable, record: Record, scenario: Scenario, foreign: set[str]) -> None:
    faults = table.log.faults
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


def _named_dcs(table: ListTable, record: Record, column: Field, dcs: Names) -> tuple[str, ...]:
    text = _typed_names(table, record, column)
    return read_dc_list(text, dcs, table.title, table.address(record, column), table.log)


def _typed_names(table: ListTable, record: Record, column: Field) -> str:
    """The cell's text with its line breaks, which separate names too. Empty after a fault."""
    text, cell = table.read(record, column) or "", table.cell(record, column)
    return cell if text and isinstance(cell, str) else text
