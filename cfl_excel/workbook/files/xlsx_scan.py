"""A pass over one .xlsx sheet for what calamine does not tell.

Calamine gives errors and uncalculated formulas as blanks, knows nothing of hidden rows, and
allocates the whole rectangle up to the farthest cell. So this pass comes first.
"""

import re
from collections.abc import Iterable
from functools import cache

from cfl_excel.workbook.files.archive import streaming_parser
from cfl_excel.workbook.files.grid import ErrorValue, Merge, Position, Uncalculated, check_extent

# Most of a large sheet is runs of plain numbers, or of formatted blanks. Only the last number
# of a run tells anything, so cutting the rest spares the parser nearly all of its work.
_NUMBERS = re.compile(rb'(<c r="[^"]+"(?: s="\d+"|)(?: t="[ns]"|)><v>[^<]+</v></c>){2,}')
_BLANKS = re.compile(rb'<c r="[^"]+"(?: s="\d+"|)(?: t="n"|)(?: ?/>|></c>)(?=<c r=|</row>)')
_LAST_COLUMN = 16_384
_TRUE = ("1", "true")


@cache
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def _position(reference: str) -> Position:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column_index(letters)


class SheetScan:
    """What one sheet holds besides plain values."""

    def __init__(self, sheet: str, xml: Iterable[bytes]) -> None:
        self.marks: dict[Position, ErrorValue | Uncalculated] = {}
        self.zero_formulas: dict[Position, str] = {}
        self.has_other_results = False
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.merges: list[Merge] = []
        self.height = self.width = 0

        self._filled_rows: set[int] = set()
        self._row = self._column = -1
        self._type = ""
        self._texts: dict[str, str] = {}
        self._open = ""
        parser = streaming_parser()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        for chunk in xml:
            parser.Parse(_NUMBERS.sub(rb"\1", _BLANKS.sub(b"", chunk)), False)
            check_extent(sheet, self.height, self.width, len(self._filled_rows))
        parser.Parse(b"", True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            else:
                self._column += 1
            self._type = attributes.get("t", "n")
            self._texts = {}
        elif tag in ("v", "f", "t"):
            self._open = tag
            self._texts.setdefault(tag, "")
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.hidden_rows.add(self._row)
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            last = min(int(attributes["max"]), _LAST_COLUMN)
            self.hidden_columns.update(range(max(int(attributes["min"]) - 1, 0), last))
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            first, last_cell = attributes["ref"].split(":")
            self.merges.append(Merge(*_position(first), *_position(last_cell)))

    def _text(self, text: str) -> None:
        if self._open:
            self._texts[self._open] += text

    def _end(self, tag: str) -> None:
        self._open = ""
        if tag.rpartition(":")[2] != "c" or not (self._texts or self._type == "e"):
            return
        self.height = max(self.height, self._row + 1)
        self.width = max(self.width, self._column + 1)
        self._filled_rows.add(self._row)
        position = self._row, self._column
        formula, saved = self._texts.get("f"), self._texts.get("v", self._texts.get("t"))
        if self._type == "e":
            self.marks[position] = ErrorValue(saved or "#N/A")
        elif formula is None:
            return
        elif saved is None or (not saved and self._type not in ("str", "inlineStr")):
            self.marks[position] = Uncalculated(formula)
        elif saved in ("0", "0.0") and self._type in ("n", "str"):
            self.zero_formulas[position] = formula
        elif saved:
            self.has_other_results = True
