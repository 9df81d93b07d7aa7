"""What to say of a list's column that is not in the schema.

Such a column is the planner's own comment, unless it looks like a mistake.
"""

from dataclasses import dataclass
from functools import cached_property

from cfl_excel.workbook.files.grid import Cell, ErrorValue, Grid, Uncalculated, address, is_blank
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import as_text, quoted, word_key
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.tables import non_data
from cfl_excel.workbook.reading.tables.headings import Vocabulary, is_comment_heading, stems
from cfl_excel.workbook.reading.tables.unknown_settings import (
    remedy_for_list_column,
    report_unknown_setting,
)
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field

# So many headings have these words that sharing one of them means nothing.
_COMMON_STEMS = {"custo", "cost", "name", "per", "unit"}
_ONLY_IF_FIGURES = (schema.GROWTH, schema.LEADER_MARGIN, schema.FOLLOWER_MARGIN, schema.SALES_TODAY)
_COMPASS = {schema.LATITUDE: ("north", "south"), schema.LONGITUDE: ("east", "west")}


@dataclass(frozen=True)
class _Column:
    index: int
    heading: Cell
    heading_address: str
    filled_cells: list[Cell]

    @property
    def text(self) -> str:
        return as_text(self.heading)


@dataclass(frozen=True)
class UnusedColumns:
    """Reports the unused columns of one list."""

    grid: Grid
    sheet: schema.SheetSpec
    header: int
    known_columns: dict[Field, int]
    vocabulary: Vocabulary
    values: ValueReader

    def report(self, index: int) -> None:
        """Log a fault, a warning or a note for the column, unless it is empty."""
        cells = (row[index] for row in self.grid.rows[self.header + 1 :])
        filled = [cell for cell in cells if not is_blank(cell)]
        if not filled:
            return
        heading = self.grid.heading_row(self.header)[index]
        column = _Column(index, heading, address(self.header, index), filled)
        if not (self._reports_fault(column) or self._warns(column)):
            self._note(column)

    @cached_property
    def _absent(self) -> list[Field]:
        """The fields that the list could have, but has not."""
        ignored = {*self.known_columns, schema.REF, schema.NOTES}
        return [field for field in self.vocabulary.fields.values() if field not in ignored]

    def _misspelt_field(self, column: _Column) -> Field | None:
        return self.vocabulary.resembles(column.text, self._absent, cutoff=0.8)

    def _reports_fault(self, column: _Column) -> bool:
        log, title, place = self.values.log, self.grid.name, column.heading_address
        meant = self._misspelt_field(column)
        is_setting = self.sheet is schema.SCENARIOS and _looks_like_setting(column)
        if isinstance(column.heading, ErrorValue | Uncalculated):
            self.values.read(column.heading, kinds.TEXT, "A heading", title, place)
        elif is_setting and remedy_for_list_column(column.text):
            report_unknown_setting(column.text, title, place, "", log)
        elif meant is not None and meant.is_input:
            log.unreadable.add(meant)
            remedy = "Correct it, or give the column a quite different heading to have it ignored."
            hint = f"{quoted(column.text)} (did you mean '{meant.name}'?)"
            log.faults.add(title, place, "Unknown heading", remedy, hint)
        elif is_setting:
            remedy = "Use a name from the Settings sheet, or head the column 'Notes'."
            report_unknown_setting(column.text, title, place, remedy, log)
        else:
            return False
        return True

    def _warns(self, column: _Column) -> bool:
        log, title, place = self.values.log, self.grid.name, column.heading_address
        is_second_name = self.vocabulary.find(column.heading) is self.sheet.key
        if self._holds_compass_letters(column):
            found = "A column of compass letters was ignored, so its places count as north and east"
            remedy = "Make south and west negative, or type the letter after the figure, as 6.26 W."
            log.warnings.add(title, place, found, remedy)
        elif meant := self._field_in_other_words(column):
            remedy = f"If it is meant as '{meant.name}', use that heading."
            log.warnings.add(title, place, f"The column {quoted(column.text)} was ignored", remedy)
        elif non_data.holds_figures(column.filled_cells, column.heading) and not is_second_name:
            non_data.warn_of_ignored_column(title, place, column.text, log)
        else:
            return False
        return True

    def _note(self, column: _Column) -> None:
        notes, title, place = self.values.log.notes, self.grid.name, column.heading_address
        if column.text:
            found = "Columns that are not input were ignored"
            notes.add(title, place, found, item=quoted(column.text))
        else:
            notes.add(title, place, "A column without a heading was ignored")

    def _holds_compass_letters(self, column: _Column) -> bool:
        """Whether a column beside a coordinate says that some of its places are south or west."""
        for axis, (usual, opposite) in _COMPASS.items():
            if self.known_columns.get(axis) not in (column.index - 1, column.index + 1):
                continue
            typed = set(map(word_key, column.filled_cells))
            not_usual = typed - {usual, usual[0]}
            if not_usual and not_usual <= {opposite, opposite[0]}:
                return True
        return False

    def _field_in_other_words(self, column: _Column) -> Field | None:
        """The absent field that 'Annual demand', or a 'Status' of open and closed, may mean."""
        if is_comment_heading(column.heading):
            return None
        if misspelt := self._misspelt_field(column):
            return misspelt
        candidates = (field for field in self._absent if field not in schema.PLACE_NAMES)
        return next((field for field in candidates if _is_related(column, field)), None)


def _is_related(column: _Column, field: Field) -> bool:
    """Whether the column holds only the field's keywords, or shares a word with its name."""
    if field.kind.form == "word":
        keywords = set(map(word_key, field.kind.words))
        if all(word_key(cell) in keywords for cell in column.filled_cells):
            return True
    if not (stems(column.text) & stems(field.name)) - _COMMON_STEMS:
        return False
    # 'Sales manager' and 'Margin class' are common comments, and hold no figures.
    return field not in _ONLY_IF_FIGURES or has_numbers(column.filled_cells)


def _looks_like_setting(column: _Column) -> bool:
    if not column.text or is_comment_heading(column.heading):
        return False
    keywords = {word_key(word) for word in (*kinds.RULE.words, *kinds.THRESHOLD.words)}
    cells = column.filled_cells
    return has_numbers(cells) or any(word_key(cell) in keywords for cell in cells)
