"""Settings that are given from outside the workbook, each in place of its cell on Settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from cfl_excel.model.settings import Settings
from cfl_excel.workbook.files.grid import Cell, is_blank
from cfl_excel.workbook.reading.cells.log import Log, OverrideAddress
from cfl_excel.workbook.reading.cells.text import as_text, word_key
from cfl_excel.workbook.reading.cells.values import FAILED, ValueReader
from cfl_excel.workbook.reading.tables.headings import SETTING_NAMES, check_unit
from cfl_excel.workbook.reading.tables.unknown_settings import report_unknown_setting
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import DEFAULT_WORD
from cfl_excel.workbook.schema.sheets import SETTINGS

# Values by the names of settings. A value is text as it would be typed, a number, a list of
# names, or None for a blank.
Overrides = Mapping[str, object]

# On a command line the point is a decimal point. But nobody writes 5 as 5.000, so that is in doubt.
_PLAIN_NUMBER = re.compile(r"-?\d+(\.(?!000$)\d+)?")


@dataclass(frozen=True)
class GivenOverride:
    """One override, once it is read."""

    setting: Field
    value: Any
    typed: str
    address: OverrideAddress


def read_overrides(overrides: Overrides, log: Log) -> list[GivenOverride]:
    """The overrides whose names are known. One at fault is logged, and has the default value."""
    given: dict[Field, GivenOverride] = {}
    for name, raw in overrides.items():
        cell = as_cell(raw)
        address = OverrideAddress(f"{name}={as_text(cell)}")
        setting = SETTING_NAMES.find(name)
        if setting is None:
            remedy = "Use a name from the template's Settings sheet."
            report_unknown_setting(str(name), SETTINGS.name, address, remedy, log)
        elif setting in given:
            both, found = (given[setting].address, address), f"{setting.name} is given twice"
            log.faults.add(SETTINGS.name, both, found, "Leave one of them out.")
        else:
            check_unit(name, setting, SETTINGS.name, address, log)
            value = read_loose_value(cell, setting, address, log)
            given[setting] = GivenOverride(setting, value, as_text(cell), address)
    return list(given.values())


def as_cell(value: object) -> Cell:
    """A Python value as the cell that would hold it."""
    if value is None:
        return ""
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    return str(value)


def read_loose_value(cell: Cell, setting: Field, address: str, log: Log) -> Any:
    """A setting's value from a cell that is on no sheet. A blank or a fault gives the default."""
    default = getattr(Settings(), setting.attribute)
    takes_any_text = setting.kind is kinds.TEXT
    if is_blank(cell) or (word_key(cell) == DEFAULT_WORD and not takes_any_text):
        return default
    if setting.kind.numeric and isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell.strip()):
        cell = float(cell)
    # A reader of its own keeps the workbook's decimal mark and this value's apart.
    reader = ValueReader(log.without_notes())
    value = reader.read(cell, setting.kind, setting.name, SETTINGS.name, address)
    if value is FAILED:
        log.unreadable.add(setting)
        return default
    return value
