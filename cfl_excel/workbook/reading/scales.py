"""Scales such as 'in thousands', wherever a sheet states them. No figure is ever converted."""

import re
from collections.abc import Collection
from functools import cache
from itertools import chain

from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import Grid, address
from cfl_excel.workbook.reading.log import Log, StatedUnit
from cfl_excel.workbook.reading.text import (
    CURRENCY,
    as_text,
    quoted,
    split_unit,
    word_key,
)
from cfl_excel.workbook.reading.units import length_in
from cfl_excel.workbook.schema.sheets import DISTANCES, SETTINGS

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
    """Look in titles, units, notes and comments: everywhere but where `rows` cross `columns`."""
    states_scale = cache(lambda text: bool(_SCALE.search(name_key(text[:2000]))))
    # Only these sheets hold distances, so only there is a unit of length worth noting.
    has_lengths = word_key(split_unit(grid.name)[0]) in map(
        word_key, (DISTANCES.name, SETTINGS.name)
    )
    length = cache(lambda text: has_lengths and length_in(text))
    outside = sorted(set(range(grid.width)) - set(columns))
    remarks = (
        (address(row, column), cell)
        for row, cells in enumerate(grid.rows)
        for column in (outside if row in rows else range(grid.width))
        if (cell := cells[column]) and isinstance(cell, str)
    )
    for place, text in chain(remarks, grid.annotations, [("", grid.name)]):
        if states_scale(text):
            warn_of_scale(grid.name, place, text, log)
        elif unit := length(text):
            log.units.setdefault(StatedUnit("length", unit, grid.name), (place, quoted(text)))


def warn_of_scale(sheet: str, place: str, text: str, log: Log) -> None:
    """Say that the scale in this text was not applied."""
    found = "A heading or a remark gives a scale, but figures are read as they stand"
    remedy = "Check that costs, budgets and profits are all on the same scale."
    log.warnings.add(sheet, place, found, remedy, quoted(as_text(text)))
