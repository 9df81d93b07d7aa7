"""The error for a name that is used as a setting's, on Settings, on Scenarios or in an override."""

from functools import partial

from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import quoted, split_unit, with_hint, word_key
from cfl_excel.workbook.reading.tables.headings import SETTING_NAMES, Vocabulary
from cfl_excel.workbook.schema.sheets import LISTS

_OVERRUN = "Use 'Setup cost factor', which multiplies all your setup costs: 1.2 is 20% more."
_RUNNING = "Use 'Running cost factor', which multiplies all your running costs: 1.2 is 20% more."
_MARGIN = "Use 'Margin factor', which multiplies every margin: 0.9 is 10% less."
# The setting that changes a column for all rows at once, by the names that planners use for it.
_REMEDIES = {
    word_key(name): remedy
    for names, remedy in {
        ("Leader setup cost", "Leader setup costs", "Setup cost", "Setup costs"): _OVERRUN,
        ("Leader running cost", "Leader running costs", "Running cost", "Running costs"): _RUNNING,
        ("Margin per unit", "Margin", "Margins"): _MARGIN,
        ("Demand",): "Use 'Demand factor', which multiplies all demand: 1.1 is 10% more.",
        ("Growth",): "Use 'Demand growth', which applies to each customer without its own Growth.",
    }.items()
    for name in names
}
_COLUMNS = {sheet: Vocabulary(sheet.columns[1:]) for sheet in LISTS}


def remedy_for_list_column(name: str) -> str:
    """What to do instead, if the name is that of a list's column. Otherwise it is empty."""
    if remedy := _REMEDIES.get(word_key(split_unit(name)[0])):
        return remedy
    for sheet, columns in _COLUMNS.items():
        if columns.exact(name):
            return f"Give it on the sheet '{sheet.name}'. To try other figures, copy the workbook."
    return ""


def report_unknown_setting(name: str, sheet: str, cell: str, remedy: str, log: Log) -> None:
    """Log the fault. `remedy` applies unless the name is that of a list's column."""
    if instead := remedy_for_list_column(name):
        found = "This is not a setting, because each row of a list has its own"
        log.faults.add(sheet, cell, found, instead, quoted(name))
    else:
        hint = partial(with_hint, name, SETTING_NAMES.fields)
        log.faults.add(sheet, cell, "Unknown setting", remedy, hint)
