"""Excel's .xlsx and .xlsm: values from calamine, with what it hides put back."""

import posixpath
from io import BytesIO
from typing import cast
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from cfl_excel.workbook.files.archive import (
    check_shared_part,
    check_value_count,
    chunks,
    parse_part,
)
from cfl_excel.workbook.files.grid import Cell, Grid, SavedWorkbook, Uncalculated
from cfl_excel.workbook.files.xlsx_scan import SheetScan

_CORE_PROPERTIES = "docProps/core.xml"


def open_xlsx(archive: ZipFile, content: bytes, workbook_part: str) -> SavedWorkbook:
    """The workbook in an archive, whose bytes are `content`."""
    workbook = parse_part(archive, workbook_part)
    parts = _related_parts(archive, workbook_part)
    sheet_parts, hidden = {}, set()
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        relation = next(value for key, value in sheet.items() if key.endswith("}id"))
        if relation in parts and "chartsheets/" not in parts[relation]:
            sheet_parts[sheet.attrib["name"]] = parts[relation]
        if sheet.get("state", "visible") != "visible":
            hidden.add(sheet.attrib["name"])
    for part in archive.namelist():
        if part.lower().endswith(("sharedstrings.xml", "styles.xml")):
            check_shared_part(archive, part)
    # Libraries that cannot calculate ask for this; spreadsheet programs clear it on saving.
    awaits_calculation = any(
        options.get("fullCalcOnLoad") in ("1", "true") for options in workbook.iterfind("{*}calcPr")
    )
    calculated_by_excel = any("calcChain" in part for part in parts.values())
    values = CalamineWorkbook.from_filelike(BytesIO(content))

    def load(name: str) -> Grid:
        check_value_count(archive, sheet_parts[name], b"</v>", name)
        scan = SheetScan(name, chunks(archive, sheet_parts[name]))
        saved = values.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = cast(list[list[Cell]], saved)
        rows.extend([] for _ in range(scan.height - len(rows)))
        marks, doubtful = scan.marks, set()
        if awaits_calculation and not scan.has_other_results:
            marks |= {at: Uncalculated(formula) for at, formula in scan.zero_formulas.items()}
        elif awaits_calculation or not (scan.has_other_results or calculated_by_excel):
            doubtful = set(scan.zero_formulas)
        for (row, column), mark in marks.items():
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = mark
        layout = scan.hidden_rows, scan.hidden_columns, scan.merges
        return Grid(name, rows, name in hidden, *layout, doubtful)

    return SavedWorkbook(list(sheet_parts), load, _keywords(archive))


def _related_parts(archive: ZipFile, part: str) -> dict[str, str]:
    """The parts that this one refers to, by relation id. Their letter case may differ."""
    folder, name = posixpath.split(part)
    stored = {name.lower(): name for name in archive.namelist()}
    relations = parse_part(archive, stored[posixpath.join(folder, "_rels", f"{name}.rels").lower()])
    targets = {
        relation.attrib["Id"]: posixpath.normpath(posixpath.join(folder, relation.attrib["Target"]))
        for relation in relations
    }
    # A sheet whose part is missing must fail when loaded, not pass as absent.
    return {key: stored.get(path.lstrip("/").lower(), path) for key, path in targets.items()}


def _keywords(archive: ZipFile) -> str:
    if _CORE_PROPERTIES not in archive.namelist():
        return ""
    return parse_part(archive, _CORE_PROPERTIES).findtext("{*}keywords") or ""
