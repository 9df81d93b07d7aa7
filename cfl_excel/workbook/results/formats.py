"""Excel's number formats. They change how a figure looks, and never the value that is stored."""

from collections.abc import Iterable
from dataclasses import dataclass

from cfl_excel.presentation.numbers import (
    CHOSEN_SCALES,
    IN_FULL,
    Scale,
    decimals_for,
    in_full,
)
from cfl_excel.presentation.tables.columns import MONEY_KINDS, Column, Content
from cfl_excel.presentation.tables.table import ResultTable

PERCENTAGE = "0.0%"
_LAKH, _CRORE = CHOSEN_SCALES["lakh"], CHOSEN_SCALES["crore"]
# Each comma at the end of a format divides by a thousand.
_COMMAS = {CHOSEN_SCALES["thousands"]: ",", CHOSEN_SCALES["millions"]: ",,"}
# A format cannot divide by anything else. So these show whole thousands or millions, and write a
# point among the digits. That leaves lakh with two decimals, and crore with one or four.
_WITH_WRITTEN_POINT = {(_LAKH, 2): r"0\.00,", (_CRORE, 1): r"0\.0,,", (_CRORE, 4): r"0\.0000,"}
_MOST_SCALED_DECIMALS = 3


@dataclass(frozen=True)
class FigureFormat:
    """How a figure is shown: with thousands separators, and on a scale such as millions."""

    decimals: int
    scale: Scale = IN_FULL

    @property
    def code(self) -> str:
        """The format as Excel writes it. Each cell names its scale, so headers need not."""
        digits = "#,##0." + "0" * self.decimals if self.decimals else "#,##0"
        if self.scale in _COMMAS:
            digits += _COMMAS[self.scale]
        elif self.scale != IN_FULL:
            digits = _WITH_WRITTEN_POINT[self.scale, self.decimals]
        if self.scale == IN_FULL:
            return digits
        named = f'{digits}" {self.scale.word}"'
        return f"{named};-{named};0"

    def length(self, value: float) -> int:
        """The characters that a figure of this size takes, with a sign."""
        digits = in_full(-abs(value) / self.scale.divisor, self.decimals)
        return len(f"{digits} {self.scale.word}".strip())


def money_format(amounts: Iterable[float | None], scale: Scale | None) -> FigureFormat:
    """One format for amounts that are read together. If all are below the scale, it is not used."""
    sizes = [abs(amount) for amount in amounts if amount]
    if scale is None or max(sizes, default=0.0) < scale.divisor:
        return FigureFormat(decimals_for(sizes))
    smallest, largest = min(sizes) / scale.divisor, max(sizes) / scale.divisor
    return FigureFormat(_scaled_decimals(smallest, largest, scale), scale)


def _scaled_decimals(smallest: float, largest: float, scale: Scale) -> int:
    """If the scale's formats allow it, enough decimals that the smallest does not show as 0."""
    if scale == _LAKH:
        return 2
    if scale == _CRORE:
        return 1 if largest >= 10 and round(smallest, 1) else 4
    decimals = 2 if largest < 1000 else 0
    while decimals < _MOST_SCALED_DECIMALS and not round(smallest, decimals):
        decimals += 1
    return decimals


def figure_format(table: ResultTable, column: Column, scale: Scale | None) -> FigureFormat:
    """The format of a column of figures. All of a table's money has the same."""
    if column.kind in MONEY_KINDS:
        shown = [other for other in table.shown_columns() if other.kind in MONEY_KINDS]
        return money_format((amount for other in shown for amount in other.values), scale)
    return FigureFormat(1 if column.kind is Content.SHARE else table.decimals(column))
