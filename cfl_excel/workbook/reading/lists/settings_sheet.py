"""The Settings sheet."""

from dataclasses import dataclass
from typing import Any

from cfl_excel.model.settings import Firm, Settings
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import quoted, with_hint, word_key
from cfl_excel.workbook.reading.cells.values import FAILED
from cfl_excel.workbook.reading.lists.misplaced_settings import warn_of_misplaced_settings
from cfl_excel.workbook.reading.tables import totals
from cfl_excel.workbook.reading.tables.headings import Vocabulary, check_unit
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import VALUE

_VOCABULARY = Vocabulary(FIELDS.values())


@dataclass(frozen=True)
class SettingsSheet:
    """The settings, and where each stands."""

    title: str
    settings: Settings
    # The Value cell of each setting that has a row, by its attribute.
    cells: dict[str, str]
    filled: frozenset[Field]


def read_settings(table: ListTable) -> SettingsSheet:
    """Read the settings. One that is at fault is logged, and keeps its default."""
    log = table.log
    given: dict[str, Any] = {}
    cells: dict[str, str] = {}
    filled: set[Field] = set()
    for record in table.records:
        setting, cell = _VOCABULARY.find(record.name), table.address(record, VALUE)
        if table.is_blank(record, VALUE):
            if setting is None:
                _check_heading(table, record)
            else:
                cells.setdefault(setting.attribute, cell)
        elif setting is None:
            _report_unknown(table, record)
        elif setting in filled:
            found, both = f"{setting.name} is given twice", (cells[setting.attribute], cell)
            log.faults.add(table.title, both, found, "Delete one of the rows.")
        else:
            filled.add(setting)
            cells[setting.attribute] = cell
            check_unit(record.name, setting, table.title, table.address(record), log)
            typed = table.cell(record, VALUE)
            value = table.values.read(typed, setting.kind, setting.name, table.title, cell)
            if value is FAILED:
                log.unreadable.add(setting)
            else:
                given[setting.attribute] = value
    if not log.readable(table.sheet, VALUE):
        log.unreadable.update(FIELDS.values())
    elif table.grid is not None:
        warn_of_misplaced_settings(table.grid, (s for s in FIELDS.values() if s not in filled), log)
    sheet = SettingsSheet(table.title, Settings(**given), cells, frozenset(filled))
    _check_firm_names(sheet, log)
    return sheet


def _check_heading(table: ListTable, record: Record) -> None:
    """With no value, an unknown name is a heading, unless it is nearly a setting's."""
    warnings = table.log.warnings
    if _VOCABULARY.resembles(record.name, FIELDS.values(), cutoff=0.85):
        hint = with_hint(record.name, _VOCABULARY.fields)
        warnings.add(
            table.title, table.address(record), "Unknown setting, left blank", item=hint, minor=True
        )


def _report_unknown(table: ListTable, record: Record) -> None:
    log, cell = table.log, table.address(record)
    if totals.label_of(record.name).is_plain_total:
        log.notes.add(table.title, cell, totals.SKIPPED)
        return
    log.unreadable.add(_VOCABULARY.resembles(record.name, FIELDS.values(), cutoff=0.6))
    log.faults.add(
        table.title,
        cell,
        "Unknown setting",
        "Use a name from the template's Settings sheet, or move the row to a sheet of your own.",
        lambda: with_hint(record.name, _VOCABULARY.fields),
    )


def _check_firm_names(sheet: SettingsSheet, log: Log) -> None:
    """Owner and Loyal to take a role or a firm's name, so each word must mean one firm."""
    leader, follower = ({word_key(firm), word_key(sheet.settings.name(firm))} for firm in Firm)
    if leader & follower:
        names = " and ".join(quoted(sheet.settings.name(firm)) for firm in Firm)
        cells = [sheet.cells.get(name, "") for name in ("leader_name", "follower_name")]
        remedy = "Give each firm a name of its own, and neither the other's role."
        log.faults.add(sheet.title, cells, f"The firms {names} cannot be told apart", remedy)
