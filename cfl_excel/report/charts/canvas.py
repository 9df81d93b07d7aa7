"""A figure to draw on in pixels, from its top left corner."""

import textwrap
import unicodedata
from itertools import chain
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from cfl_excel.presentation.terms import printable
from cfl_excel.report.charts.svg import FONT_SIZE

# One point to a pixel, so that sizes in this package are those of the page.
DPI = 72
# The width of a chart that sits beside text on a desktop and fills a phone.
COLUMN = 400
# ReportCharts that fill the page are drawn twice, since one size cannot be legible on both.
PAGE_WIDTHS = {"wide": 880, "narrow": 360}


def _character_width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in "MW@%mwЖШЩЮжшщю":
        return 1.0
    if character in " .,:;'!|iljtfrI()-":
        return 0.34
    return 0.74 if character.isupper() else 0.58


def text_width(text: str, size: float = FONT_SIZE, *, bold: bool = False) -> float:
    """A little more than Arial needs. The browser picks the font, so it cannot be measured."""
    return sum(map(_character_width, text)) * size * (1.08 if bold else 1.0)


def shortened(text: str, room: float, size: float = FONT_SIZE, *, bold: bool = False) -> str:
    """Drop whole words from the middle, since long names often differ only at their ends."""
    if text_width(text, size, bold=bold) <= room:
        return text
    words, most = text.split(), min(len(text), int(room))
    by_word = (
        f"{' '.join(words[:n])} … {words[-1]}" for n in range(min(len(words) - 2, most), 0, -1)
    )
    by_letter = (f"{text[: n - n // 3].rstrip()}…{text[-(n // 3) :]}" for n in range(most, 2, -1))
    fitting = (s for s in chain(by_word, by_letter) if text_width(s, size, bold=bold) <= room)
    return next(fitting, "…")


def wrapped(text: str, room: float, most_lines: int, size: float, *, bold: bool) -> list[str]:
    """Lines of even length that fit the room. Only what `most_lines` cannot hold is shortened."""
    width = text_width(text, size, bold=bold)
    if width <= room:
        return [text]
    letters = max(int(len(text) * room / width), 1)
    lines = textwrap.wrap(text, letters)
    if len(lines) > most_lines:
        rest = shortened(" ".join(lines[most_lines - 1 :]), room, size, bold=bold)
        return [*lines[: most_lines - 1], rest]
    longest_word = min(max(map(len, text.split())), letters)
    tighter = (textwrap.wrap(text, n) for n in range(longest_word, letters + 1))
    return next(even for even in tighter if len(even) <= len(lines))


class Canvas:
    """Later drawing lies over earlier."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure(figsize=(width / DPI, height / DPI), dpi=DPI, frameon=False)
        self._pixels = Affine2D().scale(1, -1).translate(0, height)

    def _add(self, artist: Artist) -> None:
        artist.set_transform(self._pixels)
        artist.set_zorder(0)
        self.figure.add_artist(artist)

    def text(self, x: float, y: float, text: str, size: float = FONT_SIZE, **style: Any) -> None:
        """`y` is the middle of the line."""
        self._add(Text(x, y + 0.35 * size, printable(text), fontsize=size, **style))

    def shape(self, path: Path, fill: str = "none", edge: str = "none", **style: Any) -> None:
        """A filled or outlined path."""
        self._add(PathPatch(path, facecolor=fill, edgecolor=edge, joinstyle="round", **style))

    def box(self, x: float, y: float, width: float, height: float, **style: Any) -> None:
        """A rectangle, from its top left corner."""
        placed = Affine2D().scale(width, height).translate(x, y)
        self.shape(Path.unit_rectangle().transformed(placed), **style)

    def lines(self, starts: ArrayLike, ends: ArrayLike, colour: str, **style: Any) -> None:
        """Many straight lines as one path, which keeps the file small."""
        points = np.hstack([starts, ends]).reshape(-1, 2)
        if len(points):
            codes = np.tile([Path.MOVETO, Path.LINETO], len(points) // 2)
            self.shape(Path(points, codes), edge=colour, **style)

    def marks(self, points: ArrayLike, marker: str, size: float, **style: Any) -> None:
        """One marker at each point."""
        x, y = np.reshape(points, (-1, 2)).T
        if len(x):
            self._add(Line2D(x, y, linestyle="", marker=marker, markersize=size, **style))
