"""The input workbook, blank or filled with a Problem."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from cfl_excel.model.problem import Problem
from cfl_excel.workbook.schema.sheets import DISTANCES
from cfl_excel.workbook.template.layouts import DESIGNS, Layout
from cfl_excel.workbook.template.lists import write_lists, write_phases, write_scenarios
from cfl_excel.workbook.template.matrices import write_matrix
from cfl_excel.workbook.template.settings_page import write_settings
from cfl_excel.workbook.template.start import write_start
from cfl_excel.workbook.writing import BookWriter

__all__ = ["DESIGNS", "Layout", "template_bytes"]

# A fixed date makes the same problem give the same bytes.
_CREATED = datetime.datetime(2000, 1, 1)


def template_bytes(
    problem: Problem | None = None, about: Sequence[str] = (), layout: Layout = "profits"
) -> bytes:
    """An .xlsx file that reads back as `problem`. The paragraphs of `about` open its first sheet.

    A problem with profit sheets takes the layout `profits`, whatever `layout` says.
    """
    design = DESIGNS[layout if problem is None or problem.profits_derived else "profits"]
    if problem is not None and problem.distance_sheet is not None:
        design = replace(design, matrices=design.matrices or (DISTANCES,))
    with BookWriter("Where to open distribution centres") as book:
        book.workbook.properties.created = book.workbook.properties.modified = _CREATED
        write_start(book, design, about)
        write_settings(book, design, problem)
        write_lists(book, design, problem)
        for sheet in design.matrices:
            write_matrix(book, sheet, problem)
        write_scenarios(book, design, problem)
        write_phases(book, design, problem)
        return book.to_bytes()
