"""Matching headings to the columns and settings of the schema."""

import re
from collections.abc import Iterable

from cfl_excel.model.names import closest, name_key
from cfl_excel.workbook.files.grid import Cell
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.scales import warn_of_scale
from cfl_excel.workbook.reading.cells.text import (
    CURRENCY,
    as_text,
    cell_key,
    quoted,
    split_unit,
    word_key,
)
from cfl_excel.workbook.reading.cells.units import note_units
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS

_COMMENT = re.compile(r"(note|comment|remark|description|source)s?\d*")
_NOTE = re.compile(r"notes?(?![a-z])")
_SCALE = re.compile(
    rf"\b(?:000s?|0{{3}}|thousands?|millions?|billions?|mio|mn|bn|lakhs?|crores?|cents|pence)\b|%"
    rf"|(?<![a-z])(?:[kmt] ?(?:{CURRENCY})|(?:{CURRENCY}) ?(?:[km]|000s?))(?![a-z])|^[km]$|1,?000"
    r"|\b(?:hundreds?|mm|mil)\b|(?:per|/) ?10+(?!\d)|[百千万萬億亿]"
)
_SAME_STEM = {
    **dict.fromkeys(("capac", "maxim"), "max"),
    **dict.fromkeys(("compe", "rival"), "follo"),
    **dict.fromkeys(("exclu", "barre", "forbi"), "close"),
    **dict.fromkeys(("dc", "depot", "wareh"), "dcs"),
}
_NOT_SECONDS = re.compile(r"\b(?:min|mins|minutes?|h|hours?|ms)\b")


class Vocabulary:
    """The headings that a table understands."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self.fields = {field.name: field for field in fields}
        self._exact = {word_key(name): field for name, field in self.fields.items()}
        self._aliases = {
            word_key(alias): field for field in self.fields.values() for alias in field.aliases
        }

    def exact(self, cell: Cell) -> Field | None:
        """The field that the heading names, with or without a unit."""
        return self._lookup(cell, self._exact)

    def find(self, cell: Cell) -> Field | None:
        """The field that has the heading as its name or as an alias."""
        return self.exact(cell) or self._lookup(cell, self._aliases)

    def resembles(self, text: str, among: Iterable[Field], cutoff: float) -> Field | None:
        """The field whose name the text may be a misspelling of."""
        name = closest(split_unit(text)[0], (field.name for field in among), cutoff)
        # 'County' is one letter from 'Country', but is a different part of an address.
        return self.fields[name] if name and word_key(text) != "county" else None

    @staticmethod
    def _lookup(cell: Cell, fields: dict[str, Field]) -> Field | None:
        if not isinstance(cell, str) or not cell:
            return None
        return fields.get(word_key(cell)) or fields.get(word_key(split_unit(cell)[0]))


SETTING_NAMES = Vocabulary(FIELDS.values())


def is_comment_heading(cell: Cell) -> bool:
    """Whether the heading is 'Source', 'Notes' or the like, or starts with 'Note'."""
    return bool(_NOTE.match(cell_key(cell)) or _COMMENT.fullmatch(word_key(split_unit(cell)[0])))


def stems(heading: str) -> set[str]:
    """The first five letters of each word. A word such as 'rival' becomes the schema's own."""
    words = re.findall(r"[a-z]{2,}", name_key(heading).replace("current", "existing"))
    starts = (word[:5] for word in words)
    return {_SAME_STEM.get(start, start) for start in starts} - {"to", "in", "of"}


def check_unit(
    cell: Cell, field: Field | None, sheet: str, address: str, log: Log, unit: str = ""
) -> None:
    """Look at a heading's unit, which is never converted.

    `unit` is by default the one in the heading's brackets. A scale gets a warning, a time in
    minutes is a fault, and any other unit is logged.
    """
    unit, heading = unit or split_unit(cell)[1], as_text(cell)
    kind = field.kind if field else kinds.NUMBER
    if field is not None and kind is kinds.SECONDS:
        if _NOT_SECONDS.search(unit):
            found = f"{field.name} is in another unit"
            remedy = "Give it in seconds, and change the heading."
            log.faults.add(sheet, address, found, remedy, quoted(heading))
    elif _SCALE.search(unit) and not kind.is_percentage:
        warn_of_scale(sheet, address, heading, log)
    elif field is None or field.is_input:
        note_units(unit, (sheet, address), heading, field, log)
