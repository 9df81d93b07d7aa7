"""Columns that are not input, but that qualify what is: a unit of measure, or a status."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cfl_excel.workbook.files.grid import Cell, Grid, address
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted, word_key
from cfl_excel.workbook.reading.cells.units import is_unit_name, note_units

_UNIT_HEADING = re.compile("currency|ccy|uom|units?(ofmeasure)?")
# Under these, only cells that are a unit and no more count, as 'Business unit' fits too.
_LOOSE_UNIT_HEADING = re.compile(
    r"^$|unit|uom|^u?[mo]e?$|measure|curr|ccy|period|basis|^per$|einheit|währung|waehrung|devise"
    r"|unidad|moneda|moeda|valuta|eenheid|enhet|jednost|zeitraum|période|meins|waers"
)
_LEAVE_OUT = (
    r"exclu(?:de|ded|e?|ir|id[oa])|excluíd[oa]|esclus[oa]|escludere|exclure|inactive?|inacti[fv][oa]?"
    r"|inaktiv|inativ[oa]|inattiv[oa]|inactief"
    r"|do ?n[o']?t (?:use|include|consider)|ignored?|omit(?:ted)?"
    r"|not (?:in scope|included|active|available|viable|in use|used)|out of scope|unavailable"
    r"|deleted?|removed?|obsolete|cancell?ed|rejected|dropped|ruled out|withdrawn|disabled|blocked"
    r"|discontinued|terminated|churned|lost|closed|sold|duplicate|deactivated|archived|no[ -]go"
    r"|ausschlie(?:ß|ss)en|ausgeschlossen|gesperrt|gelöscht|geschlossen|verworfen|gestrichen"
    r"|nicht (?:verwenden|berücksichtigen)|fermée?|supprimée?|annulée?|abandonnée?|rejetée?"
    r"|cerrad[oa]|eliminad[oa]|descartad[oa]|cancelad[oa]|fechad[oa]|chius[oa]|uitsluiten"
    r"|uitgesloten|gesloten|vervallen|nieaktywn[ya]|wyklucz\w*|исключить|除外|排除"
)
# What a routing service says of a route that it could not find.
_FAILED = r"zero.results|not.found|no.?route(?: found)?|failed|error|unreachable|over.query.limit"
# The word must be all that the cell says, or be set off from a reason that follows.
_STATUS = re.compile(
    rf"(?:to be )?(?:{_LEAVE_OUT}|{_FAILED})(?: ?[-:,;.(!].*| (?:in |since )?\d.*)?"
)
_EXCLUDING_HEADING = re.compile(
    rf"(?:is|to)?(?:{_LEAVE_OUT}|skip|löschkennzeichen)(?:flag|yn|from\w+)?"
)
_INCLUDING_HEADING = re.compile(
    r"(?:is)?(?:include[ds]?|active|use[d]?|inuse|inscope|enabled|valid|keep|consider|available"
    r"|selected|shortlist(?:ed)?|aktiv|actif|activ[oa]|ativ[oa]|attiv[oa]|actief|inclure|incluir"
    r"|verwenden|berücksichtigen)(?:flag|yn|in\w+|site|customer)?"
)
_YES = {"yes", "y", "true", "1", "x", "ja", "j", "oui", "si", "sí", "sì", "sim", "tak", "wahr", "✓"}
_NO = {"no", "n", "false", "0", "nein", "non", "não", "nee", "nej", "nie", "falsch", "faux"}
_LONGEST_STATUS = 80


@dataclass(frozen=True)
class ExtraColumn:
    """A column that is not read, beside the rows that are."""

    grid: Grid
    index: int
    heading: Cell
    # The rows that are read, and the columns that hold their names.
    rows: Sequence[int]
    name_columns: Sequence[int]
    log: Log

    @cached_property
    def _values(self) -> set[Cell]:
        """The different values in those rows."""
        rows, index = self.grid.rows, self.index
        return {rows[row][index] for row in self.rows} - {""}

    def _rows_with(self, values: set[Cell]) -> list[int]:
        rows, index = self.grid.rows, self.index
        return [row for row in self.rows if rows[row][index] in values] if values else []

    def note_units(self) -> None:
        """Log the units that the column names, if it is a column of units."""
        unlogged = self._unit_cells()
        for row in self._rows_with(unlogged):
            cell = self.grid.rows[row][self.index]
            if cell in unlogged:
                unlogged.remove(cell)
                unit = "metres" if cell_key(cell) == "m" else cell_key(cell)
                place = self.grid.name, address(row, self.index)
                note_units(unit, place, as_text(cell), None, self.log)

    def _unit_cells(self) -> set[Cell]:
        heading = word_key(self.heading)
        if not _LOOSE_UNIT_HEADING.search(heading):
            return set()
        texts: set[Cell] = {cell for cell in self._values if isinstance(cell, str)}
        if _UNIT_HEADING.fullmatch(heading):
            return texts
        return {cell for cell in texts if cell_key(cell) == "m" or is_unit_name(cell_key(cell))}

    def excluded_rows(self) -> list[int]:
        """The rows that the column marks as not to be used."""
        heading = word_key(self.heading)
        if heading.startswith("note"):
            return []
        marks: set[Cell] = {cell for cell in self._values if _is_status(cell)}
        if _EXCLUDING_HEADING.fullmatch(heading):
            marks |= {cell for cell in self._values if cell_key(cell) in _YES}
        elif _INCLUDING_HEADING.fullmatch(heading):
            marks |= {cell for cell in self._values if cell_key(cell) in _NO}
        return self._rows_with(marks)

    def warn_of_excluded(self, rows: list[int], remedy: str) -> None:
        """Say that these rows were read, whatever the column says."""
        heading = as_text(self.heading)
        column = f"The column {quoted(heading)}" if heading else "A column without a heading"
        found = f"{column} is not input, so rows were used in spite of what it says"
        remedy += " If they are to be used, start the column's heading with 'Note'."
        for row in rows:
            cells = self.grid.rows[row]
            names = " to ".join(quoted(as_text(cells[at])) for at in self.name_columns)
            item = f"{quoted(as_text(cells[self.index]))} for {names}"
            self.log.warnings.add(self.grid.name, address(row, self.index), found, remedy, item)


def _is_status(cell: Cell) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_STATUS:
        return False
    return bool(_STATUS.fullmatch(cell.strip().lower()))
