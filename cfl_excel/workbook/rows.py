"""Rows as XML text. They skip openpyxl's cell objects and trees, which take ten times as long."""

from collections.abc import Mapping, Sequence
from functools import cache
from math import isfinite
from typing import NamedTuple, cast
from xml.sax.saxutils import escape

from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import get_column_letter
from openpyxl.xml.functions import tostring


class Formula(NamedTuple):
    """A formula without its '=', and the value to store for programs that do not calculate."""

    text: str
    value: float | str


# What a cell holds. Odd characters in text are already escaped, and None is a blank.
Stored = str | CellRichText | float | Formula | None
# A cell's XML element, all but its start with the address. An empty one is not written.
PreparedCell = str


class PlainRow(NamedTuple):
    """Cells of any kind from column A on, and the row's own XML attributes, such as its height."""

    cells: Sequence[PreparedCell]
    attributes: Mapping[str, str]

    def to_xml(self, row: int) -> str:
        """The row's element."""
        attributes = "".join([f' {name}="{value}"' for name, value in self.attributes.items()])
        number = str(row)
        cells = [
            f'<c r="{letters}{number}"{cell}'
            for letters, cell in zip(_column_letters(len(self.cells)), self.cells, strict=True)
            if cell
        ]
        return f'<row r="{number}"{attributes}>{"".join(cells)}</row>'


class MatrixRow(NamedTuple):
    """A name and then figures of one style. A matrix has millions, so this is quicker still."""

    name: PreparedCell
    # A figure that is not finite leaves its cell unwritten.
    figures: Sequence[float]
    style_id: str

    def to_xml(self, row: int) -> str:
        """The row's element."""
        name_cell = f'<c r="A{row}"{self.name}'
        columns = _column_letters(1 + len(self.figures))[1:]
        after_letters = f'{row}" s="{self.style_id}"><v>'
        cells = [
            f'<c r="{letters}{after_letters}{figure!r}</v></c>'
            for letters, figure in zip(columns, self.figures, strict=True)
            if isfinite(figure)
        ]
        return f'<row r="{row}">{name_cell}{"".join(cells)}</row>'


@cache
def _column_letters(count: int) -> list[str]:
    return [get_column_letter(column) for column in range(1, count + 1)]


def prepared_cell(value: Stored, style_id: str) -> PreparedCell:
    """The cell, ready for any place in a row."""
    return f' s="{style_id}"{_type_and_contents(value)}'


def _type_and_contents(value: Stored) -> str:
    if isinstance(value, (float, int)):
        return f"><v>{repr(float(value)).removesuffix('.0')}</v></c>"
    if value is None:
        return "/>"
    if isinstance(value, str):
        spaces = "" if value == value.strip() else ' xml:space="preserve"'
        return f' t="inlineStr"><is><t{spaces}>{escape(value)}</t></is></c>'
    if isinstance(value, Formula):
        if isinstance(value.value, str):
            return f' t="str"><f>{escape(value.text)}</f><v>{escape(value.value)}</v></c>'
        return f"><f>{escape(value.text)}</f><v>{float(value.value)!r}</v></c>"
    # openpyxl sets an encoding and so gives bytes, which its stubs overlook.
    runs = cast(bytes, tostring(value.to_tree())).decode()
    return f' t="inlineStr">{runs}</c>'
