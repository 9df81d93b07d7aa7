"""A copy of the input that holds the what-ifs' changes, with plans as rows of Scenarios.

There are three ways to make it, each of which keeps less of the planner's own file. The first whose
copy reads back as the changed problem is taken.

1. Write the changed cells into the .xlsx or .xlsm file, and leave every other byte alone.
2. Do that to a new file with the values of all the sheets, for .xls, .ods and CSV.
3. Fill in a new template.
"""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from cfl_excel.interactive.changes import Changes
from cfl_excel.interactive.copying.cells import changed_cells
from cfl_excel.interactive.copying.plan_rows import PlanRow, plan_rows
from cfl_excel.interactive.copying.values import values_workbook
from cfl_excel.interactive.copying.xlsx_patch import has_formulas, is_xlsx, patched
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule
from cfl_excel.workbook.reader import open_input, read_workbook
from cfl_excel.workbook.reading.changed_problems import with_overrides
from cfl_excel.workbook.template import Layout, template_bytes

_log = logging.getLogger("cfl_excel")
_RECALCULATED = (
    "A changed cell now holds a plain figure. Excel will recalculate any formulas that use it."
)
_VALUES_ONLY = (
    "The copy is a new .xlsx file with the values of all your sheets. "
    "It has none of their formulas, formatting, comments or charts."
)
_NEW_TEMPLATE = (
    "The changes could not be written into your own layout, so the copy is a new template with "
    "the figures as they were read. It lacks your own sheets, columns, formulas and formatting."
)


class Copy(NamedTuple):
    """The file, and a sentence for each thing that it could not keep."""

    content: bytes
    suffix: str
    notes: tuple[str, ...] = ()


def workbook_copy(
    original: Path, workbook: Problem, changes: Changes, plans: Mapping[str, Schedule]
) -> Copy:
    """`workbook` is what `original` reads as. Raises `InputError` if no plan fits the pins."""
    changed = with_overrides(changes.written_into(workbook), {})  # checked with its pins
    rows, notes = plan_rows(changed, plans)
    wanted = replace(changed, scenarios=(*changed.scenarios, *(row.scenario for row in rows)))
    with TemporaryDirectory(dir=original.parent) as folder:
        for start in (_own_file, _values_only):
            copy = _attempt(start, original, Path(folder, "copy.xlsx"), changes, wanted, rows)
            if copy:
                return copy._replace(notes=(*copy.notes, *notes))
    layout: Layout = "costs" if wanted.profits_derived else "profits"
    return Copy(template_bytes(wanted, layout=layout), ".xlsx", (_NEW_TEMPLATE, *notes))


def _own_file(original: Path) -> Copy | None:
    if original.is_dir() or not is_xlsx(content := original.read_bytes()):
        return None
    return Copy(content, ".xlsm" if original.suffix.lower() == ".xlsm" else ".xlsx")


def _values_only(original: Path) -> Copy:
    return Copy(values_workbook(original), ".xlsx", (_VALUES_ONLY,))


def _attempt(
    start: Callable[[Path], Copy | None],
    original: Path,
    trial: Path,
    changes: Changes,
    wanted: Problem,
    rows: list[PlanRow],
) -> Copy | None:
    """The copy that this way gives, if it reads back as `wanted`."""
    try:
        if (copy := start(original)) is None:
            return None
        trial.write_bytes(copy.content)
        cells = changed_cells(open_input(trial), changes, wanted, rows)
        trial.write_bytes(content := patched(copy.content, cells))
        if not _mean_the_same(read_workbook(trial), wanted):
            return None
    except Exception:  # a file can be laid out in countless ways, and the next way still works
        _log.info("One way of copying the workbook failed.", exc_info=True)
        return None
    if (changes.settings or changes.cells) and has_formulas(content):
        copy = copy._replace(notes=(_RECALCULATED,))
    return copy._replace(content=content)


def _mean_the_same(one: Problem, other: Problem) -> bool:
    records = ("settings", "sites", "existing", "customers", "scenarios", "phases")
    if any(getattr(one, name) != getattr(other, name) for name in records):
        return False
    pairs = [(one.links[firm], other.links[firm]) for firm in one.links]
    if one.geography and other.geography:
        pairs.append((one.geography.dcs, other.geography.dcs))
    return all(np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True) for a, b in pairs)
