"""The cells of one worksheet's XML."""

from string import digits
from typing import cast
from xml.dom.minidom import Document, Element

from openpyxl.utils import column_index_from_string

from cfl_excel.presentation.terms import printable
from cfl_excel.workbook.files.grid import Position, address

# None clears a cell.
Value = str | float | None


def descendants(parent: Element, tag: str) -> list[Element]:
    """The elements of that name below it, whatever their prefix."""
    return list(parent.getElementsByTagNameNS("*", tag))


def add_child(parent: Element, tag: str, before: Element | None = None, **values: str) -> Element:
    """Add an element with these attributes in the parent's namespace, by default at the end."""
    name = f"{parent.prefix}:{tag}" if parent.prefix else tag
    child = cast(Document, parent.ownerDocument).createElementNS(parent.namespaceURI, name)
    for attribute, value in values.items():
        child.setAttribute(attribute, value)
    parent.insertBefore(child, before)
    return child


class SheetXml:
    """Rows and cells must give their addresses, as every spreadsheet program has them do."""

    def __init__(self, root: Element) -> None:
        self._root = root
        (self._data,) = descendants(root, "sheetData")
        self._rows = {int(row.getAttribute("r")) - 1: row for row in descendants(self._data, "row")}
        self.lost_a_formula = False
        # It is optional, and some readers would pass over the cells beyond it.
        for extent in descendants(root, "dimension"):
            root.removeChild(extent)

    def write(self, position: Position, value: Value) -> None:
        """Put the value in the cell, which keeps its look. Text is never a formula."""
        cell = self._cell(position)
        for formula in descendants(cell, "f"):
            if formula.hasAttribute("ref"):
                raise ValueError(f"other cells share the formula in {address(*position)}")
            self.lost_a_formula = True
        for child in list(cell.childNodes):
            cell.removeChild(child)
        cell.setAttribute("t", "inlineStr" if isinstance(value, str) else "n")
        if isinstance(value, str):
            _set_text(add_child(add_child(cell, "is"), "t"), printable(value))
        elif value is not None:
            _set_text(add_child(cell, "v"), repr(float(value)).removesuffix(".0"))
        self._unhide(position)

    def _cell(self, position: Position) -> Element:
        row, column = position
        if row not in self._rows:
            below = _first_after(self._rows, row)
            self._rows[row] = add_child(self._data, "row", below, r=str(row + 1))
        cells = self._cells_of(row)
        if column in cells:
            return cells[column]
        cell = add_child(self._rows[row], "c", _first_after(cells, column), r=address(row, column))
        # It looks like the cell above. A new heading has none, and looks like the one before it.
        model = self._cells_of(row - 1).get(column)
        if model is None and not self._cells_of(row - 1):
            model = cells.get(column - 1)
        if model is not None and model.hasAttribute("s") and row != 1:
            cell.setAttribute("s", model.getAttribute("s"))
        return cell

    def _cells_of(self, row: int) -> dict[int, Element]:
        cells = descendants(self._rows[row], "c") if row in self._rows else []
        letters = (cell.getAttribute("r").rstrip(digits) for cell in cells)
        return {column_index_from_string(at) - 1: c for at, c in zip(letters, cells, strict=True)}

    def _unhide(self, position: Position) -> None:
        """Nobody should have to look for a change, and the template folds many away."""
        row, column = position
        holders = [self._rows[row]]
        for columns in descendants(self._root, "col"):
            if int(columns.getAttribute("min")) <= column + 1 <= int(columns.getAttribute("max")):
                holders.append(columns)
        for holder in holders:
            for attribute in filter(holder.hasAttribute, ("hidden", "spans")):
                holder.removeAttribute(attribute)


def _first_after(elements: dict[int, Element], index: int) -> Element | None:
    later = [at for at in elements if at > index]
    return elements[min(later)] if later else None


def _set_text(element: Element, text: str) -> None:
    element.appendChild(cast(Document, element.ownerDocument).createTextNode(text))
