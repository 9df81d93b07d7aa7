"""Filling in the templates as a script would."""

from functools import cache
from io import BytesIO
from pathlib import Path

import openpyxl

from cfl_excel.workbook.template import template_bytes
from tests.workbook.books import market

FORMAT_1 = Path(__file__).parents[1] / "compatibility" / "release_0_1" / "filled-template.xlsx"


@cache
def blank_template(layout="profits"):
    return template_bytes(layout=layout)


def fill(workbook, tables):
    """Type settings and lists under the template's own headings, and paste matrices over A1."""
    values = dict(tables["Settings"][1:])
    for name, value, _ in workbook["Settings"].iter_rows(min_row=2):
        value.value = values.pop(name.value, None)
    assert not values
    for name in tables.keys() - {"Settings"}:
        is_matrix = name.endswith("profit") or name == "Distances"
        headings = tables[name][0] if is_matrix else [cell.value for cell in workbook[name][1]]
        for row, cells in enumerate(tables[name], start=1):
            for heading, value in zip(tables[name][0], cells, strict=False):
                workbook[name].cell(row, headings.index(heading) + 1, value)
    return workbook


def filled_template(tables=None, layout="profits"):
    return fill(openpyxl.load_workbook(BytesIO(blank_template(layout))), tables or market())


def format_1_template():
    """The small market in a format 1 template, with the matrices' names left to its formulas."""
    workbook, tables = openpyxl.load_workbook(FORMAT_1), market()
    for sheet in workbook.worksheets[2:-1]:
        for row in sheet.iter_rows(min_row=2, max_row=30):
            for heading, cell in zip(sheet[1], row, strict=True):
                if heading.value != "Ref" and cell.data_type != "f":
                    cell.value = None
    tables["Existing DCs"][1][1] = "Acme"
    for name, dc in (("Leader profit", "Home"), ("Follower profit", "Rival")):
        headings, (names, *rows) = ["Customer", "Lyon", "Orléans", "Le Mans", dc], tables.pop(name)
        for row, cells in enumerate(rows, start=2):
            for heading, value in zip(names[1:], cells[1:], strict=True):
                workbook[name].cell(row, headings.index(heading) + 1, value)
    return fill(workbook, tables)


def sort_rows(sheet):
    """Reverse the named rows, Ref and all, as a sort in Excel might."""
    rows = [row for row in sheet.iter_rows(min_row=2) if row[0].value is not None]
    values = [[cell.value for cell in row] for row in reversed(rows)]
    for row, moved in zip(rows, values, strict=True):
        for cell, value in zip(row, moved, strict=True):
            cell.value = value
