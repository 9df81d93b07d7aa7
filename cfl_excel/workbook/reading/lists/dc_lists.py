"""A cell that lists DCs, such as 'Lyon; Le Mans'."""

import re
from functools import partial

from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import as_text, with_hint, word_key
from cfl_excel.workbook.reading.lists.names import Names

_MEANS_NONE = ("", "-", "none", "na")
# Semicolons and commas: Latin, Arabic, full-width, ideographic and small.
_SEPARATOR = re.compile("([;,\n\u060c\u061b\uff1b\uff0c\u3001\uff64\ufe50\ufe51\ufe54])")


def read_dc_list(text: str, dcs: Names, sheet: str, address: str, log: Log) -> tuple[str, ...]:
    """The DCs that the text names, as their list spells them. An unknown name is a fault."""
    # Every second piece is a separator, which is kept because a name may itself hold a comma.
    pieces = _SEPARATOR.split(text)
    most_separators = max((len(_SEPARATOR.findall(name)) for name in dcs.names), default=0)
    named, start = [], 0
    while start < len(pieces):
        name, length = _longest_name(pieces[start : start + 2 * most_separators + 1], dcs)
        if name is not None:
            named.append(name)
        elif word_key(pieces[start]) not in _MEANS_NONE and dcs.is_complete:
            remedy = f"Use names from {dcs.sheets}, separated by semicolons."
            hint = partial(with_hint, as_text(pieces[start]), dcs.names)
            log.faults.add(sheet, address, f"No {dcs.noun} has this name", remedy, hint)
        start += length + 1
    return tuple(dict.fromkeys(named))


def _longest_name(pieces: list[str], dcs: Names) -> tuple[str | None, int]:
    """The longest name that the pieces start with, if any, and how many pieces to pass over."""
    for length in range(len(pieces), 0, -2):
        position = dcs.find("".join(pieces[:length]))
        if position is not None:
            return dcs.names[position], length
    return None, 1


def read_follower_sites(
    text: str, sites: Names, sheet: str, address: str, log: Log
) -> tuple[str, ...] | None:
    """The value of `Follower open sites`. A word such as 'none' gives a blank."""
    return read_dc_list(text, sites, sheet, address, log) or None
