"""The input workbook, blank or filled with a Problem."""

import datetime
from collections.abc import Sequence

from cfl_excel.model.problem import Problem
from cfl_excel.workbook.schema.sheets import MATRICES
from cfl_excel.workbook.template.lists import write_lists, write_scenarios
from cfl_excel.workbook.template.matrices import write_matrix
from cfl_excel.workbook.template.names import write_names
from cfl_excel.workbook.template.settings_page import write_settings
from cfl_excel.workbook.template.start import write_start
from cfl_excel.workbook.writing import BookWriter

# A fixed date makes the same problem give the same bytes.
_CREATED = datetime.datetime(2000, 1, 1)


def template_bytes(problem: Problem | None = None, about: Sequence[str] = ()) -> bytes:
    """An .xlsx file. The paragraphs of `about` open its first sheet."""
    book = BookWriter("Where to open distribution centres")
    book.workbook.properties.created = book.workbook.properties.modified = _CREATED
    # The formulas are saved without results.
    book.workbook.calculation.fullCalcOnLoad = True
    write_start(book, about, linked=problem is None)
    setting_cells = write_settings(book, problem)
    write_lists(book, problem)
    for sheet in MATRICES:
        write_matrix(book, sheet, problem)
    write_scenarios(book, problem)
    if problem is None:
        write_names(book, setting_cells["leader_name"])
    return book.to_bytes()
