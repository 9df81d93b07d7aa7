"""Numbers typed as text, under a decimal point and under a decimal comma."""

import re
from dataclasses import dataclass
from functools import lru_cache

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell
from cfl_excel.workbook.reading.text import CURRENCY

_SYMBOLS = str.maketrans("\u2212\u066b\u066c", "-.'")
_UNIT = re.compile(rf"(?<![a-z])(?:{CURRENCY}|km|seconds?|secs?|°)(?![a-z])")
_SIGNED = re.compile(r"\((?P<owed>.+)\)|-(?P<minus>.+)|(?P<trailing>.*\d)-|\+?(?P<plain>.+)")


def _digits(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(
        rf"(?=[.,]?\d)(?P<whole>\d*|{grouped}{lakhs})"
        rf"(?:[{decimal}](?P<fraction>\d*))?(?P<exponent>e[+-]?\d\d?)?"
    )


_CONVENTIONS = {".": _digits(".", ","), ",": _digits(",", ".")}


@dataclass(frozen=True)
class TypedNumber:
    """The value under each decimal mark with which the text makes sense."""

    readings: dict[str, float]
    unit: str

    @property
    def ambiguous(self) -> bool:
        """Whether the value depends on the decimal mark."""
        return len(set(self.readings.values())) > 1


@lru_cache(maxsize=1 << 16)
def parse_number(text: str) -> TypedNumber | None:
    """The number in a text such as '1.234,50 €' or '(300)'; None if it is not one."""
    # Folded, a footnote's superscript or a second line would pass for more digits.
    if "\n" in text.strip() or any(sign.isnumeric() and not sign.isdecimal() for sign in text):
        return None
    # Folding a name would turn 1.000 into 1; the sign keeps it from being taken for one.
    folded = name_key(f"+{text.strip()}")[1:].translate(_SYMBOLS).removeprefix("'")
    unit = _UNIT.search(folded)
    if unit:
        before, after = folded[: unit.start()], folded[unit.end() :]
        if re.search(r"\d", before) and re.search(r"\d", after):
            return None
        folded = before.strip() + after.strip()
    signed = _SIGNED.fullmatch(folded.strip())
    if signed is None or signed.lastgroup is None:
        return None
    sign = "" if signed.lastgroup == "plain" else "-"
    readings = {}
    for mark, pattern in _CONVENTIONS.items():
        if parts := pattern.fullmatch(signed[signed.lastgroup].strip()):
            whole = re.sub(r"\D", "", parts["whole"])
            readings[mark] = float(
                f"{sign}{whole}.{parts['fraction'] or 0}{parts['exponent'] or ''}"
            )
    return TypedNumber(readings, unit[0] if unit else "") if readings else None


def possible_values(cell: Cell) -> tuple[float, ...]:
    """What a cell may stand for as a number; nothing if it is not one."""
    if isinstance(cell, str):
        typed = parse_number(cell) if cell else None
        return tuple(typed.readings.values()) if typed else ()
    return (cell,) if isinstance(cell, int | float) and not isinstance(cell, bool) else ()
