"""Decoding a text file. One whose encoding is in doubt is refused, so that no name is garbled."""

import codecs
import re
from typing import NamedTuple

from cfl_excel.workbook.files.grid import refusal

# UTF-32's marks start with UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAVE_AS_UTF_8 = "Save it again as UTF-8. In Excel, that is Save As > CSV UTF-8."
_LINE_BREAK = re.compile(r"\r\n|\r|\n")
_BINARY = re.compile(r"[\x00-\x08]")

# Almost any bytes can be decoded as Windows-1252. The patterns below find what that makes of other
# encodings, such as Shift-JIS, GBK, Cyrillic, Central European, Mac Roman or damaged UTF-8.
_LETTERS = "À-ÖØ-öø-ÿŒœŠšŽž"
_SIGNS = "€£¥¢§°²³µ·×½¼¾ºª¡¿©®™±´•"  # noqa: RUF001
_PUNCTUATION = "\xa0\xad‘’‚“”„«»–—…"  # noqa: RUF001
_NOT_WESTERN = re.compile(
    "|".join(
        [
            rf"[^\x00-\x7f{_LETTERS}{_SIGNS}{_PUNCTUATION}]",
            rf"[{_LETTERS}{_SIGNS}]{{4}}",
            rf"(?<![A-Za-z{_LETTERS}])[{_LETTERS}{_SIGNS}]{{2,3}}(?![A-Za-z{_LETTERS}])",
            rf"[a-z][£¥¢§³¼½¾¡¿±“„À-ÖØ-ÞŒŠŽ][a-z{_LETTERS}]",
            rf"[ÂÃ][{_SIGNS}]",
        ]
    )
)
_JAPANESE_WORD = re.compile(r"(?<![A-Za-z])[\u3040-\u9fff]{2,}+(?![A-Za-z])")
_WORD_WITH_ACCENT = re.compile(rf"[{_LETTERS}][A-Za-z{_LETTERS}]*")


class Decoded(NamedTuple):
    """A file's text, and a note for the planner if its encoding had to be inferred."""

    text: str
    note: str = ""


def decode(content: bytes, sheet: str) -> Decoded:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = _unicode_encoding(content)
    try:
        decoded = Decoded(content.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        if encoding:
            found = "The file is damaged, or mixes two encodings."
            raise refusal(found, _SAVE_AS_UTF_8, sheet) from error
        decoded = _as_windows_1252(content, sheet)
    if _BINARY.search(decoded.text):
        raise refusal("This is not a text file.", _SAVE_AS_UTF_8, sheet)
    # Some old programs end a file with Ctrl-Z.
    return decoded._replace(text=decoded.text.lstrip("\ufeff").removesuffix("\x1a"))


def _unicode_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark states, or that the zero bytes of UTF-16 show."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:1000]
    even_zeros, odd_zeros = start[::2].count(0), start[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(start) / 8:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _as_windows_1252(content: bytes, sheet: str) -> Decoded:
    text = content.decode("cp1252", errors="replace")
    if doubt := _NOT_WESTERN.search(text) or _japanese_word(content):
        line = len(_LINE_BREAK.findall(doubt.string, 0, doubt.start())) + 1
        found = (
            f"The file is neither UTF-8 nor Western European, as line {line} shows. "
            "Its encoding may be Shift-JIS, GBK or another that would be misread."
        )
        raise refusal(found, _SAVE_AS_UTF_8, sheet)
    accent = _WORD_WITH_ACCENT.search(text)
    if accent is None:
        return Decoded(text)
    first_letters = re.split("[^A-Za-z]", text[max(accent.start() - 40, 0) : accent.start()])[-1]
    example = first_letters + accent[0]
    return Decoded(text, f"The file was read as Windows-1252, which gives '{example}'")


def _japanese_word(content: bytes) -> re.Match[str] | None:
    """Look for a short word in Shift-JIS, which can look Western as half its bytes are ASCII."""
    try:
        return _JAPANESE_WORD.search(content.decode("cp932"))
    except UnicodeDecodeError:
        return None
