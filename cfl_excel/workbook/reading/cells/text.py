"""When two pieces of text are the same name, heading or keyword."""

import re
from collections.abc import Iterable
from functools import lru_cache

from cfl_excel.model.names import closest, name_key, tidied
from cfl_excel.workbook.files.grid import Cell, FormattedNumber

CURRENCY = (
    r"(?:us|ca|au|nz|hk|[acrs])?\$|[€£¥₹₽₩₺₪₫₴₦฿]|euros?|dollars?|pounds?|kr\.?|zł|kč|ریال|تومان"
    r"|eur|usd|gbp|chf|jpy|cny|rmb|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|ron|try|irr|aed|sar"
    r"|zar|brl|mxn|rub|krw|sgd|hkd|idr|myr|thb|ngn|vnd|ils|uah"
)
_UNIT = re.compile(
    rf"(?:in )?(?:[km] ?)?(?:{CURRENCY}|km|kilomet(?:re|er)s|mi|miles"
    r"|min|minutes|hours?|seconds|units?|deg|degrees|°)(?: ?(?:/|per ) ?\w+)?"
)
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_SCALE = r"thousands?|millions?|'?000s?"
_TRAILING_UNIT = re.compile(
    rf"(.*?\S)(?:,| in|,? -)? ((?:(?:{_SCALE}) (?:of )?)?(?:{CURRENCY})(?: ?(?:{_SCALE}))?"
    rf"|[km](?:{CURRENCY})|thousands|millions|'000s?|km|miles|seconds|minutes)"
)


def as_text(cell: Cell) -> str:
    """A cell as it was typed, without stray spaces. Dates and errors have no text."""
    if isinstance(cell, str):
        return tidied(cell)
    if isinstance(cell, FormattedNumber):
        return as_text(cell.shown)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return str(int(cell)) if cell % 1 == 0 else f"{cell:.15g}"
    return ""


def cell_key(cell: Cell) -> str:
    """The `name_key` of a cell. The number 101 and the text '101' have the same key."""
    return name_key(cell if isinstance(cell, str) else as_text(cell))


def word_key(cell: Cell) -> str:
    """A key that is equal for two spellings of a heading or keyword: its letters and digits."""
    return _letters_and_digits(cell_key(cell))


@lru_cache(maxsize=1 << 14)
def _letters_and_digits(key: str) -> str:
    return "".join(filter(str.isalnum, key)) or key


def split_unit(cell: Cell) -> tuple[str, str]:
    """'Leader budget (EUR)' as the keys of its heading and its unit. The unit may be empty."""
    return _heading_and_unit(cell_key(cell))


@lru_cache(maxsize=1 << 14)
def _heading_and_unit(key: str) -> tuple[str, str]:
    parts = _BRACKETED.fullmatch(key) or _TRAILING_UNIT.fullmatch(key)
    return (parts[1], parts[2].strip()) if parts else (key, "")


def is_unit(text: str) -> bool:
    """Whether the text is a unit such as 'EUR', '(km)' or '€ per unit'."""
    return bool(_UNIT.fullmatch(name_key(text).strip("()[]")))


def quoted(text: str) -> str:
    """The text in quotes, cut short if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def with_hint(text: str, names: Iterable[str]) -> str:
    """The text in quotes, with the name that it most resembles."""
    match = closest(text, names)
    return quoted(text) + (f" (did you mean {quoted(match)}?)" if match else "")
