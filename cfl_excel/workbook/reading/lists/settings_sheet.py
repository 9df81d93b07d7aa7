"""The Settings sheet, and the overrides that stand in for its cells."""

from dataclasses import dataclass, replace
from typing import Any

from cfl_excel.model.settings import Settings
from cfl_excel.workbook.files.grid import Cell
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import with_hint
from cfl_excel.workbook.reading.cells.values import FAILED
from cfl_excel.workbook.reading.lists.dc_lists import read_follower_sites
from cfl_excel.workbook.reading.lists.misplaced_settings import warn_of_misplaced_settings
from cfl_excel.workbook.reading.lists.names import Names
from cfl_excel.workbook.reading.lists.overrides import GivenOverride
from cfl_excel.workbook.reading.tables import totals
from cfl_excel.workbook.reading.tables.headings import SETTING_NAMES, check_unit
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.reading.tables.unknown_settings import report_unknown_setting
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import VALUE


@dataclass(frozen=True)
class SettingsSheet:
    """The settings, and where each stands."""

    title: str
    settings: Settings
    # The Value cell of each setting that has a row, or its override, by the setting's attribute.
    cells: dict[str, str]
    # The settings that have a value on the sheet itself.
    filled: frozenset[Field] = frozenset()
    # `Follower open sites` as it was typed. Its names are looked up once the sites are read.
    follower_sites: str = ""

    def with_follower_sites(self, sites: Names, log: Log) -> "SettingsSheet":
        """The sheet with the names in `Follower open sites` looked up."""
        if not self.follower_sites:
            return self
        cell = self.cells.get("follower_open_sites", "")
        names = read_follower_sites(self.follower_sites, sites, self.title, cell, log)
        return replace(self, settings=replace(self.settings, follower_open_sites=names))

    def with_values(self, values: dict[str, Any], cells: dict[str, str]) -> "SettingsSheet":
        """The sheet with these values from these cells. Both are keyed by attribute."""
        changed = replace(self, cells=self.cells | cells)
        if "follower_open_sites" in values:
            changed = replace(changed, follower_sites=values["follower_open_sites"] or "")
            values = values | {"follower_open_sites": None}
        return replace(changed, settings=replace(self.settings, **values))

    def with_overrides(self, overrides: list[GivenOverride]) -> "SettingsSheet":
        """The sheet with the overrides in place of their cells."""
        return self.with_values(
            {override.setting.attribute: override.value for override in overrides},
            {override.setting.attribute: override.address for override in overrides},
        )


def read_settings(table: ListTable, overrides: list[GivenOverride]) -> SettingsSheet:
    """Read the settings. One that is at fault is logged, and keeps its default."""
    rows = _rows_by_setting(table)
    filled = [setting for setting, row in rows.items() if not table.is_blank(row, VALUE)]
    overridden = {override.setting for override in overrides}
    values = {
        setting.attribute: value
        for setting in filled
        if setting not in overridden
        and (value := _read(table, rows[setting], setting)) is not FAILED
    }
    _check_blank_settings(table, [setting for setting in FIELDS.values() if setting not in filled])
    cells = {setting.attribute: table.address(row, VALUE) for setting, row in rows.items()}
    sheet = SettingsSheet(table.title, Settings(), {}, frozenset(filled))
    return sheet.with_values(values, cells).with_overrides(overrides)


def _rows_by_setting(table: ListTable) -> dict[Field, Record]:
    """The row of each setting that has one. Of two rows, the one with a value counts."""
    rows: dict[Field, Record] = {}
    for record in table.records:
        setting = SETTING_NAMES.find(record.name)
        if setting is None:
            _report_unknown(table, record)
        elif table.is_blank(record, VALUE):
            rows.setdefault(setting, record)
        elif setting not in rows or table.is_blank(rows[setting], VALUE):
            rows[setting] = record
        else:
            both = table.address(rows[setting], VALUE), table.address(record, VALUE)
            found = f"{setting.name} is given twice"
            table.log.faults.add(table.title, both, found, "Delete one of the rows.")
    return rows


def _read(table: ListTable, row: Record, setting: Field) -> Any:
    check_unit(row.name, setting, table.title, table.address(row), table.log)
    cell: Cell = table.cell(row, VALUE)
    place = table.address(row, VALUE)
    value = table.values.read(cell, setting.kind, setting.name, table.title, place)
    if value is FAILED:
        table.log.unreadable.add(setting)
    elif setting.kind is kinds.SITE_LIST and isinstance(cell, str):
        return cell  # It still has its line breaks, which separate names too.
    return value


def _check_blank_settings(table: ListTable, blank: list[Field]) -> None:
    if not table.log.readable(table.sheet, VALUE):
        table.log.unreadable.update(FIELDS.values())
    elif table.grid is not None:
        warn_of_misplaced_settings(table.grid, blank, table.log)


def _report_unknown(table: ListTable, record: Record) -> None:
    log, name, cell = table.log, record.name, table.address(record)
    if table.is_blank(record, VALUE):
        # It is the title of a group, unless it is nearly a setting's name.
        if SETTING_NAMES.resembles(name, FIELDS.values(), cutoff=0.85):
            hint = with_hint(name, SETTING_NAMES.fields)
            log.warnings.add(table.title, cell, "Unknown setting, left blank", "", hint, minor=True)
    elif totals.label_of(name).is_plain_total:
        log.notes.add(table.title, cell, totals.SKIPPED)
    else:
        log.unreadable.add(SETTING_NAMES.resembles(name, FIELDS.values(), cutoff=0.6))
        remedy = (
            "Use a name from the template's Settings sheet, or move the row to a sheet of your own."
        )
        report_unknown_setting(name, table.title, cell, remedy, log)
