"""A pass over one .xlsx sheet for what calamine does not tell.

Calamine gives errors and uncalculated formulas as blanks, and knows nothing of hidden rows or
number formats. It also allocates the whole rectangle up to the farthest cell and copies a shared
text into each cell that has it, and aborts if memory runs out. So this pass comes first.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from cfl_excel.workbook.files.archive import streaming_parser
from cfl_excel.workbook.files.fonts import Font, Run
from cfl_excel.workbook.files.grid import (
    LINKED_DATA,
    SHORT_TEXT,
    ErrorValue,
    Merge,
    Position,
    Uncalculated,
    check_extent,
    refusal,
)
from cfl_excel.workbook.files.xlsx_styles import LabelFinder, RunReader, Styles
from cfl_excel.workbook.schema.limits import MAX_BROKEN_CELLS

# Most of a large sheet is blanks and plain values, and this pass needs only their extent. Cutting
# them out spares the parser nearly all of its work. A cut is made only before a cell that states
# its address, because the cells before it can no longer be counted.
_CUT_ENDS = rb"(?=<c r=|</row>)"
_BLANKS = re.compile(rb'<c r="[^"]+"(?: s="\d+"|)(?: t="n"|)(?: ?/>|></c>)' + _CUT_ENDS)
_EMPTY_RESULTS = re.compile(
    rb'<c r="[^"]+"(?: s="\d+"|) t="str"><f[^<]*(?:</f>|)<v(?: ?/>|></v>)</c>' + _CUT_ENDS
)
_PLAIN_VALUES = (
    rb'(?:<c r="([A-Z]++)(\d++)"(?: s="%b\d++"|)(?:(?:| t="n"| t="s"%b)><v>[^<]++</v>'
    rb'| t="inlineStr"><is><t(?: xml:space="preserve"|)>[^<]{0,%d}</t></is>)</c>)+' + _CUT_ENDS
)
_EMPTY_ROWS = re.compile(rb"<row r=(?![^>]*hidden=.[1t])[^>]*(?:/>|></row>)(?=<row r=)")
_SHARED_INDEX = re.compile(rb"""t=["']s["'][^<]*<(?:\w+:)?v>\s*(\d+)""")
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


def without_empty_results(xml: Iterable[bytes]) -> Iterator[tuple[bytes, int]]:
    """Each chunk without the formulas that give empty text, and how many those were.

    Such formulas are often filled far down a sheet. Chunks are cut between rows, so that no
    formula is split in two.
    """
    rest = b""
    for chunk in xml:
        head, end, tail = chunk.rpartition(b"</row>")
        if end:
            whole, rest = rest + head + end, tail
        else:
            whole, rest = rest + tail, b""
        yield _EMPTY_RESULTS.subn(b"", whole) if b'"str"' in whole else (whole, 0)
    yield rest, 0


def _plain_values(styles: Styles) -> re.Pattern[bytes]:
    """The pattern for a run of values that have no style or text of interest."""
    other_styles = f'(?!(?:{"|".join([*styles.formats, *styles.fonts])})")'
    other_texts = f"(?!><v>(?:{'|'.join(styles.shared_runs)})<)"
    return re.compile(_PLAIN_VALUES % (other_styles.encode(), other_texts.encode(), SHORT_TEXT))


class SheetScan:
    """What one sheet holds besides plain values.

    `long_texts` has the length of each long shared text by its index.
    """

    def __init__(
        self,
        sheet: str,
        xml: Iterable[bytes],
        long_texts: Mapping[bytes, int],
        styles: Styles,
    ) -> None:
        self.broken_cells: dict[Position, ErrorValue | Uncalculated] = {}
        self.zero_formulas: dict[Position, str] = {}
        self.has_other_results = self.has_empty_results = False
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.merges: list[Merge] = []
        self.cell_formats: dict[Position, str] = {}
        self.cell_labels: dict[Position, str] = {}
        self.cell_fonts: dict[Position, Font] = {}
        self.cell_runs: dict[Position, list[Run]] = {}
        self.page_texts: list[str] = []
        self.height = self.width = self._long_text = 0

        self._styles = styles
        self._inline_text: RunReader | None = None
        self._row = self._column = -1
        self._attributes: dict[str, str] = {}
        self._texts: dict[str, str] = {}
        self._open_tag = ""
        parser = streaming_parser()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        plain_values, labels = _plain_values(styles), LabelFinder(styles.labels)
        for chunk, empty_results in without_empty_results(xml):
            self.has_empty_results |= empty_results > 0
            if long_texts:
                self._long_text += sum(long_texts.get(at, 0) for at in _SHARED_INDEX.findall(chunk))
            labels.search(chunk)
            parser.Parse(self._without_plain_cells(chunk, plain_values), False)
            self._check_limits(sheet)
        parser.Parse(b"", True)
        self.cell_labels |= {_position(cell): label for cell, label in labels.found.items()}

    def _without_plain_cells(self, chunk: bytes, plain_values: re.Pattern[bytes]) -> bytes:
        """The chunk less its blanks and its runs of plain values, whose extent is noted."""
        # The split gives other XML, then the column and row that end a run, and so on in turn.
        pieces = plain_values.split(chunk)
        other_xml, columns, rows = pieces[::3], pieces[1::3], pieces[2::3]
        widths = (_column_index(letters.decode()) + 1 for letters in set(columns))
        self.width = max([self.width, *widths])
        self.height = max([self.height, *map(int, rows)])
        return _EMPTY_ROWS.sub(b"", _BLANKS.sub(b"", b"".join(other_xml)))

    def _check_limits(self, sheet: str) -> None:
        check_extent(sheet, self.height, self.width, self._long_text)
        if len(self.broken_cells) > MAX_BROKEN_CELLS:
            found = f"Over {MAX_BROKEN_CELLS:,} cells hold errors or uncalculated formulas."
            remedy = "Recalculate the workbook, repair or clear these cells, and save it."
            raise refusal(found, remedy, sheet)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self._inline_text:
            self._inline_text.start(tag, attributes)
        if tag == "c":
            self._start_cell(attributes)
        elif tag == "is":
            self._inline_text = RunReader()
        elif tag in ("v", "f", "t", "oddHeader", "oddFooter"):
            self._open_tag = tag
            self._texts.setdefault(tag, "")
        else:
            self._note_layout(tag, attributes)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        if "r" in attributes:
            self._row, self._column = _position(attributes["r"])
        else:
            self._column += 1
        self._attributes, self._texts = attributes, {}

    def _note_layout(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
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
        if self._inline_text:
            self._inline_text.text(text)
        if self._open_tag:
            self._texts[self._open_tag] = (self._texts[self._open_tag] + text)[:1000]
            if len(text) > SHORT_TEXT and self._open_tag != "f":
                self._long_text += len(text)

    def _end(self, tag: str) -> None:
        closed, self._open_tag = self._open_tag, ""
        if self._inline_text:
            self._inline_text.end(tag.rpartition(":")[2])
        if closed.startswith("odd"):
            # Codes such as &C and &"Arial" place and style the text of a page's header.
            self.page_texts.append(re.sub(r'&(?:"[^"]*"|\d+|.)', " ", self._texts[closed]))
        elif tag.rpartition(":")[2] == "c":
            self._end_cell(self._attributes.get("t", "n"))
            self._inline_text = None

    def _end_cell(self, kind: str) -> None:
        if not self._texts and kind != "e":
            return
        self.height = max(self.height, self._row + 1)
        self.width = max(self.width, self._column + 1)
        position = self._row, self._column
        formula = self._texts.get("f")
        saved = self._texts.get("v", self._texts.get("t"))
        self._note_style(position, self._attributes.get("s", ""))
        if kind == "s" and saved in self._styles.shared_runs:
            self.cell_runs[position] = self._styles.shared_runs[saved]
        elif self._inline_text and self._inline_text.runs:
            self.cell_runs[position] = self._inline_text.runs
        if kind == "e":
            self.broken_cells[position] = self._error(saved)
        elif formula is not None:
            self._note_formula(position, formula, saved, kind)

    def _note_style(self, position: Position, style: str) -> None:
        styles = self._styles
        if style in styles.formats:
            self.cell_formats[position] = styles.formats[style]
        if style in styles.labels:
            self.cell_labels[position] = styles.labels[style]
        if style in styles.fonts:
            self.cell_fonts[position] = styles.fonts[style]

    def _error(self, code: str | None) -> ErrorValue:
        # #SPILL! has value metadata too, but only on a dynamic array, which has `cm`.
        if "vm" in self._attributes and "cm" not in self._attributes:
            return LINKED_DATA
        return ErrorValue(code or "#N/A")

    def _note_formula(self, position: Position, formula: str, saved: str | None, kind: str) -> None:
        """Sort a formula by its saved result: none, zero, or any other."""
        if saved is None or (not saved and kind not in ("str", "inlineStr")):
            self.broken_cells[position] = Uncalculated(formula)
        elif saved in ("0", "0.0") and kind in ("n", "str"):
            self.zero_formulas[position] = formula
        elif saved:
            self.has_other_results = True
