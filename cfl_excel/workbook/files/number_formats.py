"""The number formats that change what a cell means to the person who reads it."""

import re
from collections.abc import Mapping
from functools import lru_cache

from cfl_excel.workbook.files.grid import (
    FormattedNumber,
    Grid,
    Percentage,
    Position,
    SignedPercentage,
    address,
)

_TOKEN = re.compile(r'\[[^\]]*\]|[_*].|"[^"]*"|\\.|.')
# Two formats, for numbers up to a limit and above it, as for short and long ZIP codes.
_UP_TO = re.compile(r"\[<=(\d+)\]([^;]*);(.*)")
_SCALE_SUFFIX = re.compile(
    r"\W*(?:[km]|[kmt] ?(?:eur|usd|gbp|chf)|t€|mio|mn|bn|tsd|thousands?|millions?"
    r"|km|mi|miles)\b.*",
    re.I,
)
_DIGITS = ("0", "#")
# As in [$€-407]. What follows the dash is a locale.
_CURRENCY_TAG = re.compile(r"\[\$([^\]-]*)[^\]]*\]")


@lru_cache(maxsize=256)
def changes_meaning(code: str) -> bool:
    """Whether the format pads a code, shows a percentage, or adds a scale or a length."""
    return type(_formatted(1.0, code)) is not float or bool(_scale_suffix(code))


@lru_cache(maxsize=256)
def label(code: str) -> str:
    """The text that the format shows beside a figure, such as '$ /month'. Empty if it has none."""
    tokens = _tokens(_CURRENCY_TAG.sub(r'"\1"', code))
    shown = "".join(_literal(token) if _is_text(token) else " " for token in tokens)
    return " ".join(shown.split()).strip("-()") if shown.strip(" -+()/.,") else ""


def apply_labels(grid: Grid, labels: Mapping[Position, str]) -> None:
    """Keep the labels of the cells that hold numbers. Text is shown without them."""
    for (row, column), text in labels.items():
        is_inside = row < len(grid.rows) and column < grid.width
        if is_inside and isinstance(grid.rows[row][column], float):
            grid.format_labels[row, column] = text


def apply(grid: Grid, formats: Mapping[Position, str]) -> None:
    """Give codes the text that their format shows, and annotate figures shown with a scale."""
    for (row, column), code in formats.items():
        if column < grid.width and isinstance(cell := grid.rows[row][column], float):
            grid.rows[row][column] = _formatted(cell, code)
            if suffix := _scale_suffix(code):
                grid.annotations.append((address(row, column), f"Number format ({suffix})"))


def _formatted(number: float, code: str) -> float:
    """The number as a percentage, or with the text that a format such as "C"000 shows for it."""
    if choice := _UP_TO.fullmatch(code):
        limit, up_to_limit, above_limit = choice.groups()
        code = up_to_limit if number <= int(limit) else above_limit
    tokens = _tokens(code)
    if "%" in tokens:
        has_plus = _literal(tokens[0]) == "+"
        return SignedPercentage(number) if has_plus else Percentage(number)
    if _pads_with_zeros(tokens) and number >= 0 and number % 1 == 0:
        return FormattedNumber(number, _padded(number, tokens))
    return number


def _pads_with_zeros(tokens: list[str]) -> bool:
    """Whether the format has several zeros, and besides digits only fixed text."""
    only_digits_and_text = all(token[0] in '"\\' or token in "0#-+/() " for token in tokens)
    return tokens.count("0") > 1 and only_digits_and_text


def _padded(number: float, tokens: list[str]) -> str:
    """Fill the format's places from the right. The first place takes all the digits left."""
    digits = f"{number:.0f}"
    first = min(tokens.index(digit) for digit in _DIGITS if digit in tokens)
    shown = []
    for index, token in reversed(list(enumerate(tokens))):
        if token in _DIGITS:
            taken = digits if index == first else digits[-1:]
            digits = digits.removesuffix(taken)
            shown.append(taken or token.strip("#"))
        else:
            shown.append(_literal(token))
    return "".join(reversed(shown))


@lru_cache(maxsize=256)
def _scale_suffix(code: str) -> str:
    """The 'k€' of 0 "k€". After a comma, as in 0,"k€", only the display is in thousands."""
    tokens = _tokens(code)
    last = max((at for at, token in enumerate(tokens) if token in _DIGITS), default=len(tokens))
    suffix = "".join(map(_literal, tokens[last + 1 :])).strip()
    return suffix if "," not in tokens[last + 1 :] and _SCALE_SUFFIX.fullmatch(suffix) else ""


@lru_cache(maxsize=256)
def _tokens(code: str) -> list[str]:
    """The section for positive numbers, less its colour, locale and padding."""
    tokens = [token for token in _TOKEN.findall(code) if token[0] not in "[_*"]
    return tokens[: tokens.index(";")] if ";" in tokens else tokens


def _is_text(token: str) -> bool:
    """Whether the token is shown as it is. A bare letter, as in 'General' or 'dd', is a code."""
    return token[0] in '"\\$/' or not token.isascii()


def _literal(token: str) -> str:
    return token.strip('"').removeprefix("\\")
