"""When two pieces of text are the same name, heading or keyword."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from cfl_excel.workbook.files.grid import Cell, FormattedNumber

CURRENCY = (
    r"(?:us|ca|au|nz|hk|[acrs])?\$|[€£¥₹₽₩₺₪₫₴₦฿]|euros?|dollars?|pounds?|kr\.?|zł|kč|ریال|تومان"
    r"|eur|usd|gbp|chf|jpy|cny|rmb|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|ron|try|irr|aed|sar"
    r"|zar|brl|mxn|rub|krw|sgd|hkd|idr|myr|thb"
)
_UNIT = re.compile(
    rf"(?:in )?(?:[km] ?)?(?:{CURRENCY}|km|kilomet(?:re|er)s|mi|miles|min|minutes|hours?|units?"
    r"|deg|degrees|°)(?: ?(?:/|per ) ?\w+)?"
)
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_SCALE = r"thousands?|millions?|'?000s?"
_TRAILING_UNIT = re.compile(
    rf"(.*?\S)(?:,| in|,? -)? ((?:(?:{_SCALE}) (?:of )?)?(?:{CURRENCY})(?: ?(?:{_SCALE}))?"
    rf"|[km](?:{CURRENCY})|thousands|millions|'000s?|km|miles|seconds|minutes)"
)
_WHOLE_NUMBER = re.compile(r"(-?[1-9]\d*|0)\.0+")
# Letters and marks that look alike but depend on the keyboard, or on Excel's autocorrect.
_LOOKALIKES = str.maketrans("\u064a\u0643\u2018\u2019\u2010\u2013\u2014", "\u06cc\u06a9''---")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")


def as_text(cell: Cell) -> str:
    """A cell as it was typed, without stray spaces. Dates and errors have no text."""
    if isinstance(cell, str):
        return _tidied(cell)
    if isinstance(cell, FormattedNumber):
        return as_text(cell.shown)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return str(int(cell)) if cell % 1 == 0 else f"{cell:.15g}"
    return ""


@lru_cache(maxsize=1 << 17)
def _tidied(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def name_key(cell: Cell) -> str:
    """Equal for two spellings of a name. 101, 101.0 and '101' are one; '007' and 7 are two."""
    return _fold(as_text(cell))


@lru_cache(maxsize=1 << 17)
def _fold(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).replace("\u200c", "")
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    text = text.casefold().replace("i\u0307", "i")
    whole = _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else text


def word_key(cell: Cell) -> str:
    """Equal for two spellings of a heading or a keyword: only letters and digits count."""
    key = name_key(cell)
    return "".join(filter(str.isalnum, key)) or key


def split_unit(cell: Cell) -> tuple[str, str]:
    """'Leader budget (EUR)' as its heading and its unit, both folded; the unit may be empty."""
    key = name_key(cell)
    parts = _BRACKETED.fullmatch(key) or _TRAILING_UNIT.fullmatch(key)
    return (parts[1], parts[2].strip()) if parts else (key, "")


def is_unit(text: str) -> bool:
    """Whether the text is a unit such as 'EUR', '(km)' or '€ per unit'."""
    return bool(_UNIT.fullmatch(name_key(text).strip("()[]")))


def closest(text: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The name that the text most resembles, if any is as alike as `cutoff`."""
    by_key = {name_key(name): name for name in names}
    key = name_key(text)
    if key.isdigit():  # Excel drops the zeros of 007 unless the cell is text.
        for other, name in by_key.items():
            if other.lstrip("0") == key.lstrip("0"):
                return name
    # Comparing takes time by the square of the length.
    matches = difflib.get_close_matches(key[:200], by_key, n=1, cutoff=cutoff)
    return by_key[matches[0]] if matches else None


def quoted(text: str) -> str:
    """The text in quotes, cut short if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def with_hint(text: str, names: Iterable[str]) -> str:
    """The text in quotes, with the name that it most resembles."""
    match = closest(text, names)
    return quoted(text) + (f" (did you mean {quoted(match)}?)" if match else "")
