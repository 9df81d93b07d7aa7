"""The input workbook, blank or filled with a Problem."""

import datetime
from collections.abc import Sequence
from io import BytesIO

import xlsxwriter  # type: ignore[import-untyped]

from cfl_excel.model.problem import Problem
from cfl_excel.workbook.schema.sheets import MATRICES
from cfl_excel.workbook.template.lists import write_lists, write_scenarios
from cfl_excel.workbook.template.matrices import write_matrix
from cfl_excel.workbook.template.names import write_names
from cfl_excel.workbook.template.pages import Pages
from cfl_excel.workbook.template.settings import write_settings
from cfl_excel.workbook.template.start import write_start

# A fixed date makes the same problem give the same bytes.
_CREATED = datetime.datetime(2000, 1, 1)


def template_bytes(problem: Problem | None = None, about: Sequence[str] = ()) -> bytes:
    """An .xlsx file. The paragraphs of `about` open its first sheet."""
    file = BytesIO()
    # Constant memory streams each row out once the next begins, so rows are written in order.
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as workbook:
        workbook.set_properties(
            {"title": "Where to open distribution centres", "created": _CREATED}
        )
        pages = Pages(workbook)
        write_start(pages, about, linked=problem is None)
        setting_cells = write_settings(pages, problem)
        write_lists(pages, problem)
        for sheet in MATRICES:
            write_matrix(pages, sheet, problem)
        write_scenarios(pages, problem)
        if problem is None:
            write_names(pages, setting_cells["leader_name"])
    return file.getvalue()
