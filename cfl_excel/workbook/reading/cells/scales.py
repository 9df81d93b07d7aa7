"""Scales such as 'in thousands', wherever a sheet states them. No figure is ever converted."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Grid, address
from cfl_excel.workbook.reading.cells.log import Log, Mention, StatedUnit
from cfl_excel.workbook.reading.cells.text import (
    CURRENCY,
    as_text,
    quoted,
    split_unit,
    word_key,
)
from cfl_excel.workbook.reading.cells.units import length_in
from cfl_excel.workbook.schema.sheets import DISTANCES, SETTINGS

_LONGEST_SEARCHED = 2_000
_WORDS = (
    r"(?:thousand|million|billion|lakh|crore)s?|tausend|tsd|millionen|mio|mrd|milliers|millones"
    r"|migliaia|milioni|milhares|milhões|duizend(?:en)?|miljoen(?:en)?|tys|mln|mld|mn|bn|тыс|млн"
)
_THOUSAND = r"1[,. ]?000(?:[,. ]?000)?s?"
_MONEY = rf"(?:{CURRENCY})(?<!try)"
# A scale after a figure, as in 'about 2 million', is part of an amount.
_SCALE = re.compile(
    rf"(?<![\w'])(?<!\d )(?:(?:in|en|em|w|в|of) (?:{_WORDS}|{_THOUSAND}|miles de|cents|pence)"
    rf"|(?:{_WORDS})\.? ?(?:(?:of|de|di) |d')?(?:{_MONEY}|units|tonnes|tons)"
    rf"|{_MONEY},? ?(?:{_WORDS}|'?000s?|[km]|mm|mil)|(?:[km] ?|t){_MONEY}|[kmt]kr"
    r"|lakhs?|crores?|tsd|тыс|млн"
    rf"|[x\u00d7*] ?{_THOUSAND}|'000s?|000'?s)(?!\w|[,.]\d)"
    rf"|(?:^|[(\[:,-] ?)(?:{_WORDS}|{_THOUSAND} ?{_MONEY})\.?(?:$|[)\]])"
    r"|[(\[](?:[km]|000)[)\]]|^(?:k|000)$|^(?:cents|pence)\b"
    r"|(?<!\d)(?:[千万萬億亿]|百万)[円元]|(?<!\d)(?:천|백만) ?원|(?:هزار|میلیون) (?:ریال|تومان)"
)


def warn_of_scales(
    grid: Grid, log: Log, rows: Collection[int] = (), columns: Collection[int] = ()
) -> None:
    """Warn of each scale in the sheet's titles, units, notes and comments.

    The data is passed over. It lies where `rows` cross `columns`.
    """
    states_scale = cache(lambda text: bool(_SCALE.search(name_key(text[:_LONGEST_SEARCHED]))))
    sheet_key = word_key(split_unit(grid.name)[0])
    holds_distances = sheet_key in (word_key(DISTANCES.name), word_key(SETTINGS.name))

    @cache
    def matters(text: str) -> bool:
        return states_scale(text) or (holds_distances and bool(length_in(text)))

    for place, text in _remarks(grid, rows, columns, matters):
        if states_scale(text):
            warn_of_scale(grid.name, place, text, log)
        elif holds_distances and (length := length_in(text)):
            unit = StatedUnit("length", length, grid.name)
            log.units.setdefault(unit, Mention(place, quoted(text)))


def _remarks(
    grid: Grid, rows: Collection[int], columns: Collection[int], matters: Callable[[str], bool]
) -> Iterator[tuple[str, str]]:
    """The address and the text of each remark.

    Remarks are the sheet's name, its comments, and any cell outside the data whose text `matters`.
    """
    beside_data = sorted(set(range(grid.width)) - set(columns))
    for row, cells in enumerate(grid.rows):
        for column in beside_data if row in rows else range(grid.width):
            if (cell := cells[column]) and isinstance(cell, str) and matters(cell):
                yield address(row, column), cell
    yield from grid.annotations
    yield "", grid.name


def warn_of_scale(sheet: str, place: str, text: str, log: Log) -> None:
    """Say that the scale in this text was not applied."""
    found = "A heading or a remark gives a scale, but figures are read as they stand"
    remedy = "Check that costs, budgets and profits are all on the same scale."
    log.warnings.add(sheet, place, found, remedy, quoted(as_text(text)))
