"""Excel's .xlsx and .xlsm: values from calamine, and errors, formats and layout from a scan."""

import re
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from itertools import chain, pairwise
from typing import cast
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZipFile

from python_calamine import CalamineError, CalamineWorkbook

from cfl_excel.workbook.files import fonts, number_formats
from cfl_excel.workbook.files.archive import Archive, Relationship
from cfl_excel.workbook.files.grid import (
    SHORT_TEXT,
    Cell,
    Grid,
    Position,
    SavedWorkbook,
    Uncalculated,
)
from cfl_excel.workbook.files.xlsx_scan import SheetScan, without_empty_results
from cfl_excel.workbook.files.xlsx_styles import read_styles
from cfl_excel.workbook.schema.limits import MAX_FILLED_ROWS

# Where calamine looks, whatever the relationships say.
USUAL_WORKBOOK = "xl/workbook.xml"
_USUAL_PARTS = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
_ONE_SHEET_PACKAGE = {
    "_rels/.rels": '<Relationships><Relationship Id="r" Target="xl/workbook.xml" Type="{0}/'
    'officeDocument"/></Relationships>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="r" Target="worksheets/1.xml" '
    'Type="{0}/worksheet"/></Relationships>',
    USUAL_WORKBOOK: '<workbook xmlns:r="{0}"><workbookPr date1904="{1:d}"/>'
    '<sheets><sheet name="1" sheetId="1" r:id="r"/></sheets></workbook>',
}
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_TEXT_MARKUP = len('<si><t xml:space="preserve"></t></si>')
# A number or an inline text. A formula or a shared text may turn out to be empty.
_TYPED_VALUES = re.compile(rb'"><v>(?<!t="s"><v>)[^<]'), re.compile(rb"<is><t[^>]*>[^<\s]")
_SHEETS = "{*}sheets/{*}sheet"
_LEAST_ROW_BYTES = 40
_LARGE_PART_BYTES = 300_000


def open_xlsx(archive: Archive, workbook_part: str) -> SavedWorkbook:
    """The workbook whose main part is given."""
    workbook = _Workbook(archive, workbook_part)
    parts = workbook.sheet_parts
    large = {
        name
        for name, part in parts.items()
        if part in archive and archive.size(part) > _LARGE_PART_BYTES
    }
    properties = dict(archive.relationships().values()).get("core-properties", "docProps/core.xml")
    keywords = archive.parse(properties).findtext("{*}keywords") or ""
    return SavedWorkbook(list(parts), workbook.load, keywords, large, workbook.is_too_long)


class _Workbook:
    def __init__(self, archive: Archive, part: str) -> None:
        self._archive = archive
        root, related = archive.parse(part), archive.relationships(part)
        self.sheet_parts = _sheet_parts(root, related)
        self._hidden = _hidden_sheets(root)
        by_kind = _USUAL_PARTS | dict(related.values())
        # Libraries that cannot calculate ask for this; spreadsheet programs clear it on saving.
        self._awaits_calculation = _is_set(root, "calcPr", "fullCalcOnLoad")
        self._calculated_by_excel = "calcChain" in by_kind
        self._counts_from_1904 = _is_set(root, "workbookPr", "date1904")
        self._shared = {usual: by_kind[kind] for kind, usual in _USUAL_PARTS.items()}
        self._long_texts = _long_texts(archive, by_kind["sharedStrings"])
        self._styles = read_styles(archive, by_kind["styles"], by_kind["sharedStrings"])
        self._values = None
        places = {USUAL_WORKBOOK: part, **self._shared}
        if archive.is_conventional and all(usual == actual for usual, actual in places.items()):
            with suppress(CalamineError):
                self._values = CalamineWorkbook.from_filelike(BytesIO(archive.content))

    def load(self, name: str) -> Grid:
        archive, part = self._archive, self.sheet_parts[name]
        archive.check_cell_count(part, (b"v>", b"is>", b"f>"), name)
        scan = SheetScan(name, archive.chunks(part), self._long_texts, self._styles)
        rows = self._rows(name, scan)
        rows.extend([] for _ in range(scan.height - len(rows)))
        uncalculated, doubtful_zeros = self._judge_zeros(scan)
        for (row, column), cell in (scan.broken_cells | uncalculated).items():
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        grid = Grid(
            name,
            rows,
            hidden=name in self._hidden,
            hidden_rows=scan.hidden_rows,
            hidden_columns=scan.hidden_columns,
            merges=scan.merges,
            doubtful_zeros=doubtful_zeros,
        )
        grid.annotations += [("", text) for text in scan.page_texts]
        grid.annotations += _comments_and_text_boxes(archive, part)
        number_formats.apply(grid, scan.cell_formats)
        number_formats.apply_labels(grid, scan.cell_labels)
        fonts.apply(grid, scan.cell_fonts, scan.cell_runs)
        return grid

    def _judge_zeros(self, scan: SheetScan) -> tuple[dict[Position, Uncalculated], set[Position]]:
        """Of the formulas saved as 0, those that were never calculated, and those in doubt."""
        if self._awaits_calculation and not scan.has_other_results:
            return {at: Uncalculated(formula) for at, formula in scan.zero_formulas.items()}, set()
        was_calculated = scan.has_other_results or self._calculated_by_excel
        if self._awaits_calculation or not was_calculated:
            return {}, set(scan.zero_formulas)
        return {}, set()

    def is_too_long(self, name: str) -> bool:
        """Whether more rows than a list may have can be seen to hold typed values."""
        part, rows = self.sheet_parts[name], 0
        if self._archive.size(part) > _LEAST_ROW_BYTES * MAX_FILLED_ROWS:
            for chunk in self._archive.chunks(part):
                lines = chunk.split(b"</row>")[1:]
                rows += max(sum(map(bool, map(value.search, lines))) for value in _TYPED_VALUES)
                if rows > MAX_FILLED_ROWS:
                    return True
        return False

    def _rows(self, name: str, scan: SheetScan) -> list[list[Cell]]:
        sheet = None
        if self._values is not None and not scan.has_empty_results:
            with suppress(CalamineError):
                sheet = self._values.get_sheet_by_name(name)
        # Calamine takes a sheet in UTF-16 for an empty one.
        if sheet is None or (scan.height and not sheet.height):
            sheet = CalamineWorkbook.from_filelike(self._repacked(name)).get_sheet_by_index(0)
        return cast(list[list[Cell]], sheet.to_python(skip_empty_area=False))

    def _repacked(self, name: str) -> BytesIO:
        """One sheet in a zip of the only shape that calamine is sure to read."""
        archive, file = self._archive, BytesIO()
        sheet = without_empty_results(archive.chunks(self.sheet_parts[name]))
        parts = {to: archive.chunks(part) for to, part in self._shared.items() if part in archive}
        parts["xl/worksheets/1.xml"] = (chunk for chunk, _ in sheet)
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as package:
            for part, xml in _ONE_SHEET_PACKAGE.items():
                package.writestr(part, xml.format(_RELATIONSHIPS, self._counts_from_1904))
            for part, chunks in parts.items():
                with package.open(part, "w") as stream:
                    stream.writelines(chunks)
        file.seek(0)
        return file


def _sheet_parts(workbook: Element, related: dict[str, Relationship]) -> dict[str, str]:
    """The part of each sheet that has cells, by the sheet's name."""
    parts = {}
    for sheet in workbook.iterfind(_SHEETS):
        link = related.get(next(value for key, value in sheet.items() if key.endswith("}id")))
        if link is None:
            # A sheet whose part is missing must fail when loaded, not pass as absent.
            parts[sheet.attrib["name"]] = ""
        elif link.kind != "chartsheet":
            parts[sheet.attrib["name"]] = link.part
    return parts


def _hidden_sheets(workbook: Element) -> set[str]:
    sheets = workbook.iterfind(_SHEETS)
    return {sheet.attrib["name"] for sheet in sheets if sheet.get("state", "visible") != "visible"}


def _is_set(workbook: Element, tag: str, option: str) -> bool:
    return any(found.get(option) in ("1", "true") for found in workbook.iterfind(f"{{*}}{tag}"))


def _long_texts(archive: Archive, part: str) -> dict[bytes, int]:
    """The length of each long shared text, by its index as a cell writes it."""
    if part not in archive:
        return {}
    archive.check_cell_count(part, (b"si>",))
    xml = archive.read(part)
    starts = chain((match.start() for match in _SHARED_TEXT.finditer(xml)), [len(xml)])
    return {
        b"%d" % index: length
        for index, (start, end) in enumerate(pairwise(starts))
        if (length := end - start - _SHARED_TEXT_MARKUP) > SHORT_TEXT
    }


def _comments_and_text_boxes(archive: Archive, sheet_part: str) -> Iterator[tuple[str, str]]:
    for kind, part in archive.relationships(sheet_part).values():
        if kind in ("comments", "drawing"):
            root = archive.parse(part)
            for element in (*root.iterfind(".//{*}comment"), *root.iterfind(".//{*}p")):
                yield element.get("ref", ""), "".join(element.itertext())
