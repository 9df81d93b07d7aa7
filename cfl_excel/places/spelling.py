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
