"""Writing a few cells into an .xlsx file, and leaving the rest of it as it is.

openpyxl would drop the saved results of all formulas, and what it does not know, such as shapes and
slicers. minidom keeps each element, attribute and prefix of the few parts that change.
"""

import posixpath
import re
from collections.abc import Mapping
from io import BytesIO
from typing import cast
from xml.dom.minidom import Document, Element
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from defusedxml.minidom import parseString

from cfl_excel.interactive.copying.sheet_xml import SheetXml, Value, add_child, descendants
from cfl_excel.workbook.files.grid import Position
from cfl_excel.workbook.files.xlsx import USUAL_WORKBOOK

__all__ = ["SheetCells", "Value", "has_formulas", "is_xlsx", "patched"]

SheetCells = dict[Position, Value]

_LINKS, _TYPES = "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
_CALCULATION_CHAIN = "xl/calcChain.xml"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")


def is_xlsx(content: bytes) -> bool:
    """Whether it is a workbook whose parts have their usual names."""
    try:
        return {USUAL_WORKBOOK, _LINKS, _TYPES} <= set(ZipFile(BytesIO(content)).namelist())
    except BadZipFile:
        return False


def has_formulas(content: bytes) -> bool:
    """Whether any sheet has a formula."""
    package = ZipFile(BytesIO(content))
    sheets = (name for name in package.namelist() if name.startswith("xl/worksheets/"))
    return any(_FORMULA.search(package.read(name)) for name in sheets)


def patched(content: bytes, cells: Mapping[str, SheetCells]) -> bytes:
    """The workbook with these cells, by sheet. A sheet that it lacks is added."""
    package = _Package(content)
    for title, changed in cells.items():
        sheet = SheetXml(package.sheet(title))
        for position in sorted(changed):
            sheet.write(position, changed[position])
        if sheet.lost_a_formula:
            package.drop_calculation_chain()
    if cells and has_formulas(content):
        package.recalculate_on_opening()
    return package.to_bytes()


class _Package:
    def __init__(self, content: bytes) -> None:
        self._zip = ZipFile(BytesIO(content))
        self._names = self._zip.namelist()
        self._opened: dict[str, Document] = {}

    def _root(self, part: str) -> Element:
        if part not in self._opened:
            self._opened[part] = parseString(self._zip.read(part).decode("utf-8-sig"))
        return cast(Element, self._opened[part].documentElement)

    def sheet(self, title: str) -> Element:
        """The root of the sheet's XML."""
        for entry in descendants(self._root(USUAL_WORKBOOK), "sheet"):
            if entry.getAttribute("name") == title:
                target = self._link(entry).getAttribute("Target")
                return self._root(posixpath.normpath(posixpath.join("/xl", target))[1:])
        return self._new_sheet(title)

    def _link(self, entry: Element) -> Element:
        wanted = entry.getAttribute(_link_attribute(entry))
        links = descendants(self._root(_LINKS), "Relationship")
        return next(link for link in links if link.getAttribute("Id") == wanted)

    def _new_sheet(self, title: str) -> Element:
        workbook = self._root(USUAL_WORKBOOK)
        entries = descendants(workbook, "sheet")
        number = 1 + max(int(entry.getAttribute("sheetId")) for entry in entries)
        part, link = f"xl/worksheets/added{number}.xml", f"rIdAdded{number}"
        # A clone keeps the namespace of the link, wherever that is declared.
        entry = cast(Element, entries[0].cloneNode(False))
        for name, value in {"name": title, "sheetId": number, "state": "visible"}.items():
            entry.setAttribute(name, str(value))
        entry.setAttribute(_link_attribute(entry), link)
        descendants(workbook, "sheets")[0].appendChild(entry)
        kind = posixpath.dirname(self._link(entries[0]).getAttribute("Type")) + "/worksheet"
        add_child(self._root(_LINKS), "Relationship", Id=link, Type=kind, Target=f"/{part}")
        add_child(self._root(_TYPES), "Override", PartName=f"/{part}", ContentType=_SHEET_TYPE)
        self._names.append(part)
        empty = f'<worksheet xmlns="{workbook.namespaceURI}"><sheetData/></worksheet>'
        self._opened[part] = parseString(empty)
        return self._root(part)

    def drop_calculation_chain(self) -> None:
        """Excel calls a file damaged if the chain lists a cell with no formula. It is optional."""
        self._names = [name for name in self._names if name != _CALCULATION_CHAIN]
        mentions = ((_LINKS, "Relationship", "Target"), (_TYPES, "Override", "PartName"))
        for part, tag, attribute in mentions:
            for element in descendants(self._root(part), tag):
                if element.getAttribute(attribute).endswith("calcChain.xml"):
                    self._root(part).removeChild(element)

    def recalculate_on_opening(self) -> None:
        """The saved results of formulas may rest on a cell that has changed."""
        for options in descendants(self._root(USUAL_WORKBOOK), "calcPr"):
            options.setAttribute("fullCalcOnLoad", "1")

    def to_bytes(self) -> bytes:
        content = BytesIO()
        with ZipFile(content, "w", ZIP_DEFLATED) as copy:
            for name in self._names:
                opened = self._opened.get(name)
                copy.writestr(name, opened.toxml("UTF-8") if opened else self._zip.read(name))
        return content.getvalue()


def _link_attribute(entry: Element) -> str:
    """'r:id', whatever the prefix."""
    return next(name for name, _ in entry.attributes.items() if name.endswith(":id"))
