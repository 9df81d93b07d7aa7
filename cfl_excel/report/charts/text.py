"""How much room a text needs, and how to make it fit less."""

import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

WIDE_CHARACTERS = "MW@%mwЖШЩЮжшщю"
NARROW_CHARACTERS = " .,:;'!|iljtfrI()-"


@dataclass(frozen=True)
class Font:
    """A size of type, in pixels."""

    size: float = 13
    bold: bool = False

    def width(self, text: str) -> float:
        """A little more than Arial needs. The browser picks the font, so it cannot be measured."""
        width = sum(map(_character_width, text)) * self.size
        return width * 1.08 if self.bold else width

    def shorten(self, text: str, room: float) -> str:
        """Cut from the middle until the text fits, since long names often differ at their ends."""
        if self.width(text) <= room:
            return text
        for shorter in _shorter_forms(text, longest=int(room)):
            if self.width(shorter) <= room:
                return shorter
        return "…"

    def wrap(self, text: str, room: float, most_lines: int) -> list[str]:
        """Lines of even length that fit the room. The last is shortened if there are too many."""
        width = self.width(text)
        if width <= room:
            return [text]
        letters = max(int(len(text) * room / width), 1)
        lines = textwrap.wrap(text, letters)
        if len(lines) > most_lines:
            rest = " ".join(lines[most_lines - 1 :])
            return [*lines[: most_lines - 1], self.shorten(rest, room)]
        longest_word = max(map(len, text.split()), default=1)
        for fewer_letters in range(longest_word, letters):
            even_lines = textwrap.wrap(text, fewer_letters)
            if len(even_lines) <= len(lines):
                return even_lines
        return lines


NORMAL = Font()
SMALL = Font(12)
# Still legible when a wide picture is shrunk to fit a printed page.
TINY = Font(11.5)


def _character_width(character: str) -> float:
    """As a share of the font's size."""
    if character in WIDE_CHARACTERS or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    if character in NARROW_CHARACTERS:
        return 0.34
    return 0.74 if character.isupper() else 0.58


def _shorter_forms(text: str, longest: int) -> Iterator[str]:
    """Ever shorter forms: first without whole words, then without letters."""
    words = text.split()
    for kept in range(min(len(words) - 2, longest), 0, -1):
        yield f"{' '.join(words[:kept])} … {words[-1]}"
    for kept in range(min(len(text), longest), 2, -1):
        at_end = kept // 3
        yield f"{text[: kept - at_end].rstrip()}…{text[-at_end:]}"
