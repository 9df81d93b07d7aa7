"""Columns that are not input, but that qualify what is: a unit of measure, or a status."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cfl_excel.workbook.files.grid import Cell, Grid, address
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted, word_key
from cfl_excel.workbook.reading.cells.units import is_unchecked_mix, is_unit_name, note_units

# Under these, any word is a unit, known or not.
_UNIT_HEADING = re.compile(
    r".*(?:currency|ccy|uom|units?ofmeasure(?:ment)?|währung|waehrung|devise|moneda|moeda|valuta"
    r"|(?:mass|mengen)einheit|unidaddemedida|unitédemesure|meins|waers)(?:code)?"
    r"|(?:dist|distance|demand|qty|quantity|volume|weight|capacity)units?"
)
# Under these, the column must name a known unit, as 'Business unit' fits too.
_LOOSE_UNIT_HEADING = re.compile(
    r"^$|unit|uom|^u?[mo]e?$|measure|curr|period|basis|^per$|einheit|unidad|eenheid|enhet|jednost"
    r"|zeitraum|période|birim|единиц|单位|単位"
)
_LEAVE_OUT = (
    r"exclu(?:de|ded|e?|ir|id[oa])|excluíd[oa]|esclus[oa]|escludere|exclure|inactive?|inacti[fv][oa]?"
    r"|inaktiv|inativ[oa]|inattiv[oa]|inactief"
    r"|do ?n[o']?t (?:use|include|consider)|ignored?|omit(?:ted)?"
    r"|not (?:in scope|included|active|available|viable|in use|used|suitable|feasible|approved)"
    r"|out of scope|unavailable|unsuitable|infeasible|on hold|suspended|skip|drop|reject|dead"
    r"|deleted?|removed?|obsolete|cancell?ed|rejected|dropped|ruled out|withdrawn|disabled|blocked"
    r"|discontinued|terminated|churned|lost|closed|sold|duplicate|deactivated|archived|no[ -]go"
    r"|ausschlie(?:ß|ss)en|ausgeschlossen|gesperrt|gelöscht|geschlossen|verworfen|gestrichen"
    r"|nicht (?:verwenden|berücksichtigen)|fermée?|supprimée?|annulée?|abandonnée?|rejetée?"
    r"|cerrad[oa]|eliminad[oa]|descartad[oa]|cancelad[oa]|fechad[oa]|chius[oa]|uitsluiten"
    r"|uitgesloten|gesloten|vervallen|nieaktywn[ya]|wyklucz\w*|odrzucon[ya]|исключить"
    r"|pasif|hariç|除外|排除|停用"
)
# What a routing service says of a route that it could not find.
_FAILED = r"zero.results|not.found|no.?route(?: found)?|failed|error|unreachable|over.query.limit"
# The word must be all that the cell says, or be set off from a reason that follows.
_STATUS = re.compile(
    rf"(?:to be )?(?:{_LEAVE_OUT}|{_FAILED})(?: ?[-:,;.(!].*| (?:in |since )?\d.*)?"
)
# These count at the start or the end of a longer remark too.
_INSTRUCTION = re.compile(
    r"^(?:please )?(?:exclude|ignore|do ?n[o']?t (?:use|include)) (?:this|it|from|for now)\b"
    r"|[-:,;.] (?:please )?(?:exclude|ignore|do ?n[o']?t (?:use|include))\W*$"
)
_EXCLUDING_HEADING = re.compile(
    rf"(?:is|to)?(?:{_LEAVE_OUT}|skip|löschkennzeichen)(?:flag|yn|from\w+)?"
)
_INCLUDING_HEADING = re.compile(
    r"(?:is)?(?:include[ds]?|active|use[d]?|inuse|inscope|enabled|valid|keep|consider|available"
    r"|selected|shortlist(?:ed)?|candidate|feasible|viable|suitable|eligible|approved"
    r"|aktiv|actif|activ[oa]|ativ[oa]|attiv[oa]|actief|inclure|incluir"
    r"|verwenden|berücksichtigen)(?:flag|yn|in\w+|site|customer)?"
)
_YES = {"yes", "y", "true", "1", "x", "ja", "j", "oui", "si", "sí", "sì", "sim", "tak", "wahr", "✓"}
_NO = {"no", "n", "false", "0", "nein", "non", "não", "nee", "nej", "nie", "falsch", "faux", "out"}
_LONGEST_STATUS = 80
_MOST_UNITS = 6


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
    def _values(self) -> dict[Cell, int]:
        """The different values in those rows, each with the first row that has it."""
        rows, index = self.grid.rows, self.index
        first_rows = {rows[row][index]: row for row in reversed(self.rows)}
        first_rows.pop("", None)
        return first_rows

    def _rows_with(self, values: set[Cell]) -> list[int]:
        rows, index = self.grid.rows, self.index
        return [row for row in self.rows if rows[row][index] in values] if values else []

    def note_units(self) -> None:
        """Log the known units that the column names, for the checks to compare."""
        for unit, row in self._first_row_by_unit.items():
            place = self.grid.name, address(row, self.index)
            note_units(unit, place, as_text(self.grid.rows[row][self.index]), None, self.log)

    def warn_of_mixed_units(self) -> None:
        """Warn of different units that the checks would miss, such as unknown ones."""
        if not is_unchecked_mix(self._first_row_by_unit):
            return
        found = f"{self._title} is not input, but it names more than one unit"
        remedy = "Nothing is converted: give all the figures in one unit."
        for row in self._first_row_by_unit.values():
            item = quoted(as_text(self.grid.rows[row][self.index]))
            self.log.warnings.add(self.grid.name, address(row, self.index), found, remedy, item)

    @cached_property
    def _first_row_by_unit(self) -> dict[str, int]:
        first_rows: dict[str, int] = {}
        for row in sorted(self._values[cell] for cell in self._unit_cells()):
            unit = cell_key(self.grid.rows[row][self.index])
            first_rows.setdefault("metres" if unit == "m" else unit, row)
        return first_rows

    def _unit_cells(self) -> set[Cell]:
        """The values that are units. None are, unless this is a column of units."""
        heading = word_key(self.heading)
        is_surely_units = bool(_UNIT_HEADING.fullmatch(heading))
        if heading.startswith("note") or not (
            is_surely_units or _LOOSE_UNIT_HEADING.search(heading)
        ):
            return set()
        words: set[Cell] = set(filter(_is_word, self._values))
        if is_surely_units:
            return words
        known = set(filter(_is_known_unit, words))
        return words if heading and known and len(words) <= _MOST_UNITS else known

    @property
    def _title(self) -> str:
        heading = as_text(self.heading)
        return f"The column {quoted(heading)}" if heading else "A column without a heading"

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
        found = f"{self._title} is not input, so rows were used in spite of what it says"
        remedy += " If they are to be used, start the column's heading with 'Note'."
        for row in rows:
            cells = self.grid.rows[row]
            names = " to ".join(quoted(as_text(cells[at])) for at in self.name_columns)
            item = f"{quoted(as_text(cells[self.index]))} for {names}"
            self.log.warnings.add(self.grid.name, address(row, self.index), found, remedy, item)


def _is_word(cell: Cell) -> bool:
    """Whether the cell holds text that is no figure, and no placeholder such as '-' or 'n/a'."""
    key = cell_key(cell) if isinstance(cell, str) else ""
    return bool(key.strip("-?")) and key != "n/a" and not key[0].isdigit()


def _is_known_unit(cell: Cell) -> bool:
    return cell_key(cell) == "m" or is_unit_name(cell_key(cell))


def _is_status(cell: Cell) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_STATUS:
        return False
    text = cell.strip().lower()
    return bool(_STATUS.fullmatch(text) or _INSTRUCTION.search(text))
