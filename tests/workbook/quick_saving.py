"""Saving plain tables as a workbook, ten times as fast as openpyxl. Hundreds of tests need that."""

import io
import math
import re
import zipfile
from functools import cache

import openpyxl

from cfl_excel.workbook.rows import PlainRow, prepared_cell

# openpyxl stores any other text in a way of its own: as a formula, an error, or with escapes.
_PLAIN_TEXT = re.compile(r"[^=#\x00-\x1f][^\x00-\x1f]*")


def is_plain(tables):
    """Whether every cell is blank, a finite number or ordinary text."""
    return all(_is_plain(value) for rows in tables.values() for row in rows for value in row)


def _is_plain(value):
    if type(value) is str:
        return _PLAIN_TEXT.fullmatch(value) is not None
    return value is None or (type(value) in (int, float) and math.isfinite(value))


def save_plain(tables, path):
    parts = dict(_empty_workbook(tuple(tables)))
    for number, rows in enumerate(tables.values(), 1):
        part = f"xl/worksheets/sheet{number}.xml"
        data = "".join(_row(row).to_xml(at) for at, row in enumerate(rows, 1))
        before, after = re.split(rb"<sheetData ?/>|<sheetData></sheetData>", parts[part])
        before = re.sub(rb"<dimension [^>]*>", b"", before)
        parts[part] = before + f"<sheetData>{data}</sheetData>".encode() + after
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def _row(values):
    return PlainRow(["" if value is None else prepared_cell(value, "0") for value in values], {})


@cache
def _empty_workbook(sheet_names):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name in sheet_names:
        workbook.create_sheet(name)
    workbook.save(saved)
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
