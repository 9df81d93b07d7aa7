"""OpenDocument .ods, streamed.

Calamine is not used here. It expands every sheet's repeated cells on opening, which can exhaust the
memory, and it drops errors. Checking for both means parsing the file, which gives the values too.
"""

import datetime
import re
from collections.abc import Callable

from cfl_excel.workbook.files.archive import Archive, streaming_parser
from cfl_excel.workbook.files.fonts import PLAIN, Font, Run, marked
from cfl_excel.workbook.files.grid import (
    ERROR_TEXT,
    Cell,
    DateText,
    ErrorValue,
    FormattedNumber,
    Grid,
    Merge,
    Percentage,
    SavedWorkbook,
    SignedPercentage,
    Uncalculated,
    address,
    check_extent,
    long_text,
)
from cfl_excel.workbook.files.ods_styles import FontStyles

_CONTENT = "content.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:s", "text:tab", "text:line-break")
_NUMBER_KINDS = ("float", "percentage", "currency")
_LAST_COLUMN = 16_384
_LARGE_SHEET_CELLS = 50_000
# How a number is shown when it stands for a name, such as C007, 01234 or 12-345.
_CODE = re.compile(r"(?:[A-Z]+-?|0)\d[\d-]*|\d+-\d+")
_DURATION = re.compile(r"PT(\d{1,4})H(\d\d?)M(\d\d?(?:\.\d+)?)S")
_FIGURE_SIGNS = "0123456789.,-+()%' \u00a0\u202f"
_WITHOUT_FIGURE = str.maketrans(_FIGURE_SIGNS, " " * len(_FIGURE_SIGNS))


def open_ods(archive: Archive, wanted: Callable[[str], bool]) -> SavedWorkbook:
    """All sheets share one part, so those that are `wanted` or small are read at once."""
    archive.check_cell_count(_CONTENT, (b"value-type=", b"text:p>"))
    content = _Content(wanted, FontStyles(archive))
    parser = streaming_parser()
    parser.StartElementHandler = content.start
    parser.EndElementHandler = content.end
    parser.CharacterDataHandler = content.text
    for chunk in archive.chunks(_CONTENT):
        parser.Parse(chunk, False)
    parser.Parse(b"", True)
    found = archive.parse("meta.xml").iterfind(".//{*}keyword")
    keywords = " ".join(keyword.text or "" for keyword in found)
    large = {*content.names} - {*content.grids}
    return SavedWorkbook(content.names, content.grids.__getitem__, keywords, large)


def _value(attributes: dict[str, str], paragraphs: list[str]) -> Cell:
    kind = attributes.get("office:value-type")
    shown = "\n".join(paragraphs)
    if attributes.get("calcext:value-type") == "error" or ERROR_TEXT.fullmatch(shown):
        return ErrorValue(shown or "#N/A")
    if kind in _NUMBER_KINDS and attributes.get("office:value"):
        return _number(attributes, paragraphs)
    if kind in ("date", "time"):
        return _date_or_time(attributes.get(f"office:{kind}-value", ""), shown)
    if kind == "boolean":
        return attributes.get("office:boolean-value") == "true"
    return _text(attributes, paragraphs)


def _date_or_time(saved: str, shown: str) -> Cell:
    if time := _DURATION.fullmatch(saved):
        return datetime.timedelta(hours=int(time[1]), minutes=int(time[2]), seconds=float(time[3]))
    return DateText(shown or saved)


def _number(attributes: dict[str, str], paragraphs: list[str]) -> Cell:
    number = float(attributes["office:value"])
    shown = "\n".join(paragraphs)
    if _CODE.fullmatch(shown) and float(re.sub(r"\D", "", shown)) == number:
        return FormattedNumber(number, shown)
    # A calculated zero also has the text that was displayed for it.
    formula = attributes.get("table:formula")
    if formula and number == 0 and not paragraphs:
        return Uncalculated(formula)
    if attributes["office:value-type"] == "percentage":
        return SignedPercentage(number) if shown.startswith("+") else Percentage(number)
    return number


def _text(attributes: dict[str, str], paragraphs: list[str]) -> Cell:
    formula = attributes.get("table:formula")
    if formula and not paragraphs and "office:string-value" not in attributes:
        return Uncalculated(formula)
    return attributes.get("office:string-value") or "\n".join(paragraphs)


class _Content:
    """Collects grids from the parser's events."""

    def __init__(self, wanted: Callable[[str], bool], styles: FontStyles) -> None:
        self.names: list[str] = []
        self.grids: dict[str, Grid] = {}
        self._wanted = wanted
        self._grid: Grid | None = None
        self._row = self._column = self._columns_declared = self._long_text = 0
        self._row_attributes: dict[str, str] = {}
        self._cell_attributes: dict[str, str] = {}
        self._cells: list[Cell] = []
        self._paragraphs: list[str] = []
        self._in_paragraph = False
        self._styles = styles
        # Fonts are followed only in a workbook that has one that matters.
        self._follows_fonts = False
        self._column_fonts: dict[int, Font] = {}
        # The font of the cell, and then of each span that is open in it.
        self._fonts = [PLAIN]
        self._runs: list[Run] = []
        # Comments and drawings sit inside cells and have paragraphs of their own.
        self._drawing_depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._drawing_depth or tag.startswith(("office:annotation", "draw:")):
            self._drawing_depth += 1
        elif tag == "table:table":
            self._start_table(attributes.get("table:name", ""))
        elif self._grid is not None:
            self._start_in_table(self._grid, tag, attributes)
            if self._follows_fonts:
                self._start_font(tag, attributes)
        else:
            self._styles.start(tag, attributes)

    def _start_font(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            row_style = self._row_attributes.get("table:default-cell-style-name", "")
            style = attributes.get("table:style-name", row_style)
            font = self._styles.font(style) if style else self._column_fonts.get(self._column)
            self._fonts, self._runs = [font or PLAIN], []
        elif tag == "text:span":
            style = attributes.get("text:style-name", "")
            self._fonts.append(self._styles.font(style, self._fonts[-1]))

    def _start_table(self, name: str) -> None:
        self.names.append(name)
        self._grid = Grid(name, [])
        self._row = self._columns_declared = self._long_text = 0
        self._follows_fonts, self._column_fonts = self._styles.any_marked(), {}

    def _start_in_table(self, grid: Grid, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell_attributes = attributes
            self._paragraphs = []
        elif tag == "text:p":
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in _SPACES:
            self.text(" ")
        elif tag == "table:table-row":
            self._row_attributes = attributes
            self._cells = []
            self._column = 0
        elif tag == "table:table-column":
            self._declare_columns(grid, attributes)

    def _declare_columns(self, grid: Grid, attributes: dict[str, str]) -> None:
        first = self._columns_declared
        self._columns_declared += int(attributes.get("table:number-columns-repeated", 1))
        columns = range(first, min(self._columns_declared, _LAST_COLUMN))
        if attributes.get("table:visibility", "visible") != "visible":
            grid.hidden_columns.update(columns)
        font = self._styles.font(attributes.get("table:default-cell-style-name", ""))
        if font != PLAIN:
            self._column_fonts |= dict.fromkeys(columns, font)

    def text(self, text: str) -> None:
        if not self._drawing_depth:
            if self._in_paragraph:
                self._paragraphs[-1] += text
                if self._follows_fonts:
                    self._runs.append(Run(text, self._fonts[-1]))
        elif self._grid is not None and text.strip():
            self._grid.annotations.append((address(self._row, self._column), text))

    def end(self, tag: str) -> None:
        if self._drawing_depth:
            self._drawing_depth -= 1
        elif (grid := self._grid) is None:
            return
        elif tag in _CELLS:
            self._end_cell(grid)
        elif tag == "text:p":
            self._in_paragraph = False
        elif tag == "text:span" and self._follows_fonts:
            self._fonts.pop()
        elif tag == "table:table-row":
            self._end_row(grid)
        elif tag == "table:table":
            grid.square_off()
            self.grids[grid.name] = grid
            self._grid = None

    def _end_cell(self, grid: Grid) -> None:
        attributes, row, column = self._cell_attributes, self._row, self._column
        repeats = int(attributes.get("table:number-columns-repeated", 1))
        self._column += repeats
        down = int(attributes.get("table:number-rows-spanned", 1))
        across = int(attributes.get("table:number-columns-spanned", 1))
        if down > 1 or across > 1:
            grid.merges.append(Merge(row, column, row + down - 1, column + across - 1))
        value = _value(attributes, self._paragraphs)
        if value != "" and self._fits(grid, row + 1, self._column):
            self._cells += [""] * (column - len(self._cells))
            self._cells += [self._as_shown(grid, value, range(column, self._column))] * repeats

    def _as_shown(self, grid: Grid, value: Cell, columns: range) -> Cell:
        """The value with any parts that stand out. The grid is told how else the cell looks."""
        if type(value) is float and self._paragraphs and self._paragraphs[0].strip(_FIGURE_SIGNS):
            label = " ".join(self._paragraphs[0].translate(_WITHOUT_FIGURE).split())
            grid.format_labels[self._row, columns[0]] = label
        if self._follows_fonts:
            value, is_struck = marked(value, self._fonts[0], self._runs)
            if is_struck:
                grid.struck.update((self._row, column) for column in columns)
        return value

    def _end_row(self, grid: Grid) -> None:
        first = self._row
        repeats = int(self._row_attributes.get("table:number-rows-repeated", 1))
        self._row += repeats
        if not self._cells:
            return
        self._long_text += repeats * long_text(self._cells)
        grid.width = max(grid.width, len(self._cells))
        if not self._fits(grid, self._row, grid.width):
            return
        grid.rows.extend([] for _ in range(first - len(grid.rows)))
        grid.rows.extend(list(self._cells) for _ in range(repeats))
        if self._row_attributes.get("table:visibility", "visible") != "visible":
            grid.hidden_rows.update(range(first, self._row))

    def _fits(self, grid: Grid, height: int, width: int) -> bool:
        """Refuse an input sheet that is too large, and give up on any other that is large."""
        if height * width + self._long_text <= _LARGE_SHEET_CELLS:
            return True
        if self._wanted(grid.name):
            check_extent(grid.name, height, width, self._long_text)
        else:
            self._grid = None
        return self._grid is not None
