"""Filling in the blank template as a script would, with nothing recalculated."""

from functools import cache
from io import BytesIO

import openpyxl

from cfl_excel.workbook.template import template_bytes
from tests.workbook.books import market


@cache
def blank_template():
    return template_bytes()


def filled_template():
    """The small market, with the matrices' names left to their formulas."""
    workbook, tables = openpyxl.load_workbook(BytesIO(blank_template())), market()
    values = dict(tables["Settings"][1:])
    for name, value, _ in workbook["Settings"].iter_rows(min_row=2):
        value.value = values.get(name.value)
    tables["Existing DCs"][1][1] = "Acme"
    for name in ("Sites", "Existing DCs", "Customers", "Scenarios"):
        headings = [cell.value for cell in workbook[name][1]]
        for row, cells in enumerate(tables[name][1:], start=2):
            for heading, value in zip(tables[name][0], cells, strict=True):
                workbook[name].cell(row, headings.index(heading) + 1, value)
    for name, dc in (("Leader profit", "Home"), ("Follower profit", "Rival")):
        headings = ["Customer", "Lyon", "Orléans", "Le Mans", dc]
        for row, cells in enumerate(tables[name][1:], start=2):
            for heading, value in zip(tables[name][0][1:], cells[1:], strict=True):
                workbook[name].cell(row, headings.index(heading) + 1, value)
    return workbook


def sort_rows(sheet):
    """Reverse the named rows, Ref and all, as a sort in Excel might."""
    rows = [row for row in sheet.iter_rows(min_row=2) if row[0].value is not None]
    values = [[cell.value for cell in row] for row in reversed(rows)]
    for row, moved in zip(rows, values, strict=True):
        for cell, value in zip(row, moved, strict=True):
            cell.value = value
