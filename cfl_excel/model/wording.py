"""Figures and lists as every message writes them."""

import unicodedata
from collections.abc import Callable, Sequence

from cfl_excel.model.settings import Settings


def figure(value: float) -> str:
    """A number for a message: thousands separated, and no digit of a typed amount lost."""
    return f"{value:,.12g}" if abs(value) < 1e12 else f"{value:,.0f}"


def with_currency(number: str, currency: str) -> str:
    """Symbols and three-letter codes go before the number, words and units after it."""
    if not currency:
        return number
    sign, digits = (number[0], number[1:]) if number.startswith(("+", "-")) else ("", number)
    if unicodedata.category(currency[-1]) == "Sc" and currency[:-1] not in ("k", "K", "m", "M"):
        return f"{sign}{currency}{digits}"
    if len(currency) == 3 and currency.isascii() and currency.isalpha() and currency.isupper():
        return f"{currency} {number}"
    return f"{number} {currency}"


def money(amount: float, settings: Settings) -> str:
    """An amount in full, in the workbook's currency."""
    return with_currency(figure(amount), settings.currency)


def joined(names: Sequence[str]) -> str:
    """Names in a row. Semicolons keep 'Portland, OR' in one piece."""
    return ("; " if any(", " in name for name in names) else ", ").join(names)


def listed(items: Sequence[str | Callable[[], str]], most: int = 5, last: str = " and ") -> str:
    """'A, B and C', or after `most` items 'and 4 more'. A function is called only if shown."""
    shown = [item if isinstance(item, str) else item() for item in items[:most]]
    if len(items) > most:
        return f"{joined(shown)} and {len(items) - most:,} more"
    return last.join(filter(None, [joined(shown[:-1]), *shown[-1:]]))


def lower_first(text: str) -> str:
    """The text as it would stand inside a sentence."""
    return text[:1].lower() + text[1:]
