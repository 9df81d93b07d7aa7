"""Rows as XML text. They skip openpyxl's cell objects and trees, which take ten times as long."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import isfinite
from typing import NamedTuple, cast
from xml.sax.saxutils import escape

from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import get_column_letter
from openpyxl.xml.functions import tostring

_letters = cache(get_column_letter)


class Formula(NamedTuple):
    """A formula without its '=', and the value to store for programs that do not calculate."""

    text: str
    value: float | str


# What a cell holds. Odd characters in text are already escaped, and None is a blank.
Stored = str | CellRichText | float | Formula | None
# A cell's column number, what it holds, and the id of its style.
PlainCell = tuple[int, Stored, str]


class PlainRow(NamedTuple):
    """Cells of any kind, and the row's own XML attributes, such as its height."""

    cells: Iterable[PlainCell]
    attributes: Mapping[str, str]

    def to_xml(self, row: int) -> str:
        """The row's element."""
        attributes = "".join(f' {name}="{value}"' for name, value in self.attributes.items())
        cells = [
            f'<c r="{_letters(column)}{row}" s="{style_id}"{_rest_of_cell(value)}'
            for column, value, style_id in self.cells
        ]
        return f'<row r="{row}"{attributes}>{"".join(cells)}</row>'


class MatrixRow(NamedTuple):
    """A name and then figures of one style. A matrix has millions, so this is quicker still."""

    name: PlainCell
    # A figure that is not finite leaves its cell unwritten.
    figures: Sequence[float]
    style_id: str

    def to_xml(self, row: int) -> str:
        """The row's element."""
        _, name, name_style_id = self.name
        name_cell = f'<c r="A{row}" s="{name_style_id}"{_rest_of_cell(name)}'
        columns = _letters_after_a(len(self.figures))
        after_letters = f'{row}" s="{self.style_id}"><v>'
        cells = [
            f'<c r="{letters}{after_letters}{figure!r}</v></c>'
            for letters, figure in zip(columns, self.figures, strict=True)
            if isfinite(figure)
        ]
        return f'<row r="{row}">{name_cell}{"".join(cells)}</row>'


@cache
def _letters_after_a(columns: int) -> list[str]:
    return [_letters(column) for column in range(2, columns + 2)]


def _rest_of_cell(value: Stored) -> str:
    """A cell's element from its type onwards."""
    if value is None:
        return "/>"
    if isinstance(value, str):
        spaces = "" if value == value.strip() else ' xml:space="preserve"'
        return f' t="inlineStr"><is><t{spaces}>{escape(value)}</t></is></c>'
    if isinstance(value, Formula):
        if isinstance(value.value, str):
            return f' t="str"><f>{escape(value.text)}</f><v>{escape(value.value)}</v></c>'
        return f"><f>{escape(value.text)}</f><v>{float(value.value)!r}</v></c>"
    if isinstance(value, CellRichText):
        return f' t="inlineStr">{_element_text(value)}</c>'
    return f"><v>{repr(float(value)).removesuffix('.0')}</v></c>"


def _element_text(text: CellRichText) -> str:
    # openpyxl sets the encoding, which its stubs overlook.
    return cast(bytes, tostring(text.to_tree())).decode()
