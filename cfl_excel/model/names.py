"""When two spellings are the same name, and which name a misspelling is nearest to."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_WHOLE_NUMBER = re.compile(r"(-?[1-9]\d*|0)\.0+")
# Letters and marks that look alike but depend on the keyboard, or on Excel's autocorrect.
_LOOKALIKES = str.maketrans("\u064a\u0643\u2018\u2019\u2010\u2013\u2014", "\u06cc\u06a9''---")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
# Comparing two texts takes time by the square of their length.
_LONGEST_COMPARED = 200


@lru_cache(maxsize=1 << 17)
def tidied(text: str) -> str:
    """The text without stray spaces or invisible characters."""
    visible = _INVISIBLE.sub("", text)
    return " ".join(unicodedata.normalize("NFC", visible).split())


@lru_cache(maxsize=1 << 17)
def name_key(name: str) -> str:
    """A key that is equal for two spellings of one name.

    Letter case, spaces and Unicode forms make no difference. '101' and '101.0' are one name, but
    '007' and '7' are two.
    """
    key = tidied(name)
    if not key.isascii():
        key = unicodedata.normalize("NFKC", key).translate(_LOOKALIKES).replace("\u200c", "")
        key = re.sub(r"\d", lambda digit: str(int(digit[0])), key)
    key = key.casefold().replace("i\u0307", "i")
    whole_number = _WHOLE_NUMBER.fullmatch(key)
    return whole_number[1] if whole_number else key


def closest(text: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The name that the text most resembles. None if no name is as alike as `cutoff`."""
    by_key = {name_key(name): name for name in names}
    key = name_key(text)
    if key.isdigit():  # Excel drops the zeros of 007 unless the cell is text.
        for other_key, name in by_key.items():
            if other_key.lstrip("0") == key.lstrip("0"):
                return name
    matches = difflib.get_close_matches(key[:_LONGEST_COMPARED], by_key, n=1, cutoff=cutoff)
    return by_key[matches[0]] if matches else None
