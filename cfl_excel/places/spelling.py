"""When two spellings are the same place name. The gazetteer stores its names in this form."""

import re
import unicodedata

# Letters that Unicode does not take apart into a plain letter and an accent, and letters that
# differ between Arabic and Persian keyboards.
_PLAIN = str.maketrans(
    dict(zip("łøđðħ\u0131ə\u064a\u0643\u0649", "loddhia\u06cc\u06a9\u06cc", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th", "&": " and "}
    | dict.fromkeys("\u02b9\u02bb\u02bc\u02be\u02bf", "")
)
_ABBREVIATIONS = {
    **dict.fromkeys(("saint", "sainte", "ste", "sankt", "sint"), "st"),
    **{"ft": "fort", "mt": "mount", "sta": "santa", "sto": "santo", "cd": "ciudad"},
    **{"hts": "heights", "co": "county", "upon": "on"},
}
_COMPASS = {"n": "north", "s": "south", "e": "east", "w": "west"}
# Spellings that are less alike than this, by difflib's measure, are not slips of the hand.
LEAST_LIKENESS = 0.75
_WORD = re.compile(r"[^\W_]+")


def place_key(name: str) -> str:
    """A name without case, accents, spaces or punctuation, and with St. the same as Saint."""
    letters = unicodedata.normalize("NFKD", name.casefold()).casefold()
    plain = "".join(sign for sign in letters if not unicodedata.combining(sign)).translate(_PLAIN)
    words = _WORD.findall(plain)
    if len(words) < 2:  # Alone, MT is Montana.
        return "".join(words)
    if len(words[1]) > 2:  # N. Las Vegas, but not N.Y. or W. Va.
        words[0] = _COMPASS.get(words[0], words[0])
    return "".join(_ABBREVIATIONS.get(word, word) for word in words)


def exact_spelling(name: str) -> tuple[str, str]:
    """A name's key and its accents, but for macrons, which addresses lack and the gazetteer has."""
    accents = filter(unicodedata.combining, unicodedata.normalize("NFD", name))
    return place_key(name), "".join(accents).replace("\N{COMBINING MACRON}", "")


def starts_with_words(name: str, key: str) -> bool:
    """Whether the key is that of the name's first word or words."""
    ends = (word.end() for word in _WORD.finditer(name))
    return any(place_key(name[:end]) == key for end in ends)


def abbreviates(short_key: str, key: str) -> bool:
    """Whether the short key is the other with later letters left out, as fla is of florida."""
    letters = iter(key)
    return short_key[:1] == key[:1] and all(letter in letters for letter in short_key)
