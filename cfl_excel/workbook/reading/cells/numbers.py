"""Numbers typed as text, under a decimal point and under a decimal comma."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Cell
from cfl_excel.workbook.reading.cells.text import CURRENCY

_SYMBOLS = str.maketrans("\u2212\u066b\u066c", "-.'")
_LENGTH = r"kms?|kilomet(?:re|er)s?|miles?|mi\.?"
_UNIT = re.compile(rf"(?<![a-z])(?:{CURRENCY}|{_LENGTH}|seconds?|secs?|°)(?![a-z])")
# An accounting format shows 0 as a dash. Without a currency, only its padding gives it away.
_DASH = re.compile(r"-+(?: ?\?\?)?")
_PADDED_DASH = re.compile(r" +- +")
# A dash for no cents, as in 1.200,- or 1200:-.
_NO_CENTS = re.compile(r"(?<=\d)(?:([.,])|:)--?$")
_SIGNED = re.compile(r"\((?P<owed>.+)\)|-(?P<minus>.+)|(?P<trailing>.*\d)-|\+?(?P<plain>.+)")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """Digits that are plain, in groups of three, or grouped in lakhs as 12,34,567."""
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(
        rf"(?=[.,]?\d)(?P<whole>\d*|{grouped}{lakhs})"
        rf"(?:[{decimal}](?P<fraction>\d*))?(?P<exponent>e[+-]?\d\d?)?"
    )


_PATTERN_BY_MARK = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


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
    # Once folded, a footnote's superscript or a second line would pass for more digits.
    if "\n" in text.strip() or any(sign.isnumeric() and not sign.isdecimal() for sign in text):
        return None
    amount, unit = _without_unit(_folded(text))
    if "-" in amount:
        amount = _without_accounting_dash(amount, unit, text)
    signed = _SIGNED.fullmatch(amount)
    if signed is None or signed.lastgroup is None:
        return None
    sign = "" if signed.lastgroup == "plain" else "-"
    readings = _readings(sign, signed[signed.lastgroup].strip())
    return TypedNumber(readings, unit) if readings else None


def _folded(text: str) -> str:
    # As a name, 1.000 would be folded to 1. A leading plus sign prevents that.
    key = name_key(f"+{text.strip()}")[1:]
    return key.translate(_SYMBOLS).removeprefix("'")


def _without_accounting_dash(amount: str, unit: str, whole_text: str) -> str:
    """The amount with zeros in place of a dash that stands for nothing, or for no cents."""
    is_dash_with_currency = _DASH.fullmatch(amount) and re.fullmatch(CURRENCY, unit)
    if is_dash_with_currency or _PADDED_DASH.fullmatch(whole_text):
        return "0"
    return _NO_CENTS.sub(lambda dash: f"{dash[1]}00" if dash[1] else "", amount)


def _without_unit(text: str) -> tuple[str, str]:
    """The amount and its unit. With digits on both sides of a unit, there is no amount."""
    unit = _UNIT.search(text)
    if unit is None:
        return text.strip(), ""
    before, after = text[: unit.start()], text[unit.end() :]
    if re.search(r"\d", before) and re.search(r"\d", after):
        return "", ""
    return before.strip() + after.strip(), unit[0]


def _readings(sign: str, digits: str) -> dict[str, float]:
    readings = {}
    for mark, pattern in _PATTERN_BY_MARK.items():
        if parts := pattern.fullmatch(digits):
            whole = re.sub(r"\D", "", parts["whole"])
            fraction, exponent = parts["fraction"] or "0", parts["exponent"] or ""
            readings[mark] = float(f"{sign}{whole}.{fraction}{exponent}")
    return readings


def possible_values(cell: Cell) -> tuple[float, ...]:
    """The numbers that a cell may stand for: none, one, or two for text such as 1,200."""
    if isinstance(cell, str):
        typed = parse_number(cell) if cell else None
        return tuple(typed.readings.values()) if typed else ()
    return (cell,) if isinstance(cell, int | float) and not isinstance(cell, bool) else ()


def has_numbers(cells: Iterable[Cell]) -> bool:
    """Whether any cell is a number, even one typed as text."""
    return any(map(possible_values, cells))
