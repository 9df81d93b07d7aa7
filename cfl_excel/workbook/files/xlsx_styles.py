"""The styles and the formatted texts of an .xlsx, as far as they change what a cell means."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from cfl_excel.workbook.files import number_formats
from cfl_excel.workbook.files.archive import Archive, streaming_parser
from cfl_excel.workbook.files.fonts import PLAIN, Font, Run

# Built-in formats are not listed in the file. Only these two of them matter.
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_SECTIONS = ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs")
_FONT_MARKUP = (b"strike", b"vertAlign")
# Enough to tell which columns have a label. A whole matrix may be formatted as money.
_CELLS_PER_LABEL = 1_000


@dataclass
class Styles:
    """What each style stands for, by its index as a cell writes it. Plain styles are left out."""

    formats: dict[str, str] = field(default_factory=dict)
    # The text that a number format shows beside the figure, such as '€' or '$/month'.
    labels: dict[str, str] = field(default_factory=dict)
    fonts: dict[str, Font] = field(default_factory=dict)
    # The runs of the shared texts that have several fonts, by the text's index.
    shared_runs: dict[str, list[Run]] = field(default_factory=dict)


def read_styles(archive: Archive, styles_part: str, texts_part: str) -> Styles:
    """The workbook's styles. Either part may be absent."""
    styles = Styles()
    if styles_part in archive:
        _StyleSheet(archive.read(styles_part)).fill(styles)
    if texts_part in archive:
        styles.shared_runs = _shared_runs(archive.read(texts_part), bool(styles.fonts))
    return styles


def _changed(font: Font, tag: str, attributes: Mapping[str, str]) -> Font:
    """The font with one more of its properties."""
    if tag == "strike":
        return font._replace(struck=attributes.get("val", "1") in ("1", "true"))
    if tag == "vertAlign":
        return font._replace(raised=attributes.get("val") == "superscript")
    return font


class _StyleSheet:
    """The part with the styles. It is streamed, as years of pasting can leave 50,000 of them."""

    def __init__(self, xml: bytes) -> None:
        self._elements: dict[str, list[dict[str, str]]] = defaultdict(list)
        self._fonts: list[Font] = []
        self._section = ""
        parser = streaming_parser()
        parser.StartElementHandler = self._start
        parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("numFmt", "xf"):
            self._elements[self._section].append(attributes)
        elif tag in _SECTIONS:
            self._section = tag
        elif self._section == "fonts" and tag == "font":
            self._fonts.append(PLAIN)
        elif self._section == "fonts" and self._fonts:
            self._fonts[-1] = _changed(self._fonts[-1], tag, attributes)

    def fill(self, styles: Styles) -> None:
        codes = _BUILT_IN_FORMATS | {
            entry.get("numFmtId", ""): entry.get("formatCode", "")
            for entry in self._elements["numFmts"]
        }
        fonts = {str(index): font for index, font in enumerate(self._fonts) if font != PLAIN}
        for index, style in enumerate(self._elements["cellXfs"]):
            code = codes.get(style.get("numFmtId", ""), "")
            if number_formats.changes_meaning(code):
                styles.formats[str(index)] = code
            if label := number_formats.label(code):
                styles.labels[str(index)] = label
            if font := fonts.get(style.get("fontId", "")):
                styles.fonts[str(index)] = font


class RunReader:
    """Gathers the runs of one text from a parser's events. Tags come without their prefix."""

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self._in_run = self._in_text = False

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        """Take an opening tag."""
        self._in_text = self._in_run and tag == "t"
        if tag == "r":
            self._in_run = True
            self.runs.append(Run("", None))
        elif self._in_run and tag != "t":
            text, font = self.runs[-1]
            self.runs[-1] = Run(text, _changed(font or PLAIN, tag, attributes))

    def text(self, text: str) -> None:
        """Take character data."""
        if self._in_text:
            self.runs[-1] = self.runs[-1]._replace(text=self.runs[-1].text + text)

    def end(self, tag: str) -> None:
        """Take a closing tag."""
        self._in_text = False
        self._in_run &= tag != "r"


def _shared_runs(xml: bytes, has_marked_styles: bool) -> dict[str, list[Run]]:
    """The runs of each shared text that has a struck or raised part, by the text's index.

    If some cell's own font is marked, plain runs are kept too, as they override that font.
    """
    markup = (b"rPr",) if has_marked_styles else _FONT_MARKUP
    if not any(word in xml for word in markup):
        return {}
    texts = [RunReader()]

    def end(tag: str) -> None:
        tag = tag.rpartition(":")[2]
        texts[-1].end(tag)
        if tag == "si":
            texts.append(RunReader())

    parser = streaming_parser()
    parser.StartElementHandler = lambda tag, given: texts[-1].start(tag.rpartition(":")[2], given)
    parser.CharacterDataHandler = lambda text: texts[-1].text(text)
    parser.EndElementHandler = end
    parser.Parse(xml, True)
    return {
        str(index): text.runs
        for index, text in enumerate(texts)
        if any(run.font not in (None, PLAIN) or has_marked_styles for run in text.runs)
    }


class LabelFinder:
    """Finds the first cells that show each label, without parsing the sheet."""

    def __init__(self, labels: Mapping[str, str]) -> None:
        # The label of each cell that was found, by its address.
        self.found: dict[str, str] = {}
        self._wanted = dict(labels)
        self._counts: Counter[str] = Counter()

    def search(self, xml: bytes) -> None:
        """Look through the next chunk of a sheet."""
        start: int | None = 0
        while self._wanted and start is not None:
            start = self._search_until_one_has_enough(xml, start)

    def _search_until_one_has_enough(self, xml: bytes, start: int) -> int | None:
        """Search until one label has enough cells, and return that offset. None at the end."""
        styles = "|".join(self._wanted).encode()
        cells = re.compile(rb'<c r="([A-Z]++\d++)" s="(%b)"(?: t="n"|)><v>' % styles)
        for cell in cells.finditer(xml, start):
            label = self.found[cell[1].decode()] = self._wanted[cell[2].decode()]
            self._counts[label] += 1
            if self._counts[label] == _CELLS_PER_LABEL:
                self._wanted = {at: other for at, other in self._wanted.items() if other != label}
                return cell.end()
        return None
