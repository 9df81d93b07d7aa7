"""Matching the rows, or the columns, of a matrix to the names on the lists."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from cfl_excel.model.names import closest
from cfl_excel.workbook.files.grid import Cell, ErrorValue, Moment, Uncalculated, is_blank
from cfl_excel.workbook.reading.cells.numbers import has_numbers, possible_values
from cfl_excel.workbook.reading.cells.text import as_text, cell_key, quoted, with_hint
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.reading.lists.names import Names
from cfl_excel.workbook.reading.tables import non_data
from cfl_excel.workbook.reading.tables.headings import Vocabulary, is_comment_heading
from cfl_excel.workbook.reading.tables.totals import Label, Line, adds_up, label_of
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.sheets import LISTS, REF

_LIST_COLUMNS = Vocabulary([*(column for sheet in LISTS for column in sheet.columns), REF])
# With more unknown names than this, they are mistakes and not totals, and too slow to add up.
_MOST_TOTALS = 50


@dataclass
class Axis:
    """The rows or the columns of a matrix. Each of them is called a line."""

    # 'row' or 'column'.
    word: str
    names: Names
    labels: dict[int, Cell]
    label_address: Callable[[int], str]

    def __post_init__(self) -> None:
        # The line of each name that has one, by the name's position on its list.
        self.lines: dict[int, int] = {}
        # The position and the line of each name that comes a second time.
        self.repeats: list[tuple[int, int]] = []
        # The lines whose label is on no list.
        self.unlisted: list[int] = []
        # Those of the unlisted lines that are not empty. `AxisCheck` fills this in.
        self.filled_unlisted: set[int] = set()
        for line, label in self.labels.items():
            position = self.names.find(label)
            if position is None:
                self.unlisted.append(line)
            elif self.lines.setdefault(position, line) != line:
                self.repeats.append((position, line))
        # Repeats count too: until they are settled, either line may be the one with the figures.
        self.named = [*self.lines.values(), *(line for _, line in self.repeats)]

    def absent_names(self) -> list[str]:
        """The listed names that have no line."""
        return [name for at, name in enumerate(self.names.names) if at not in self.lines]


@dataclass(frozen=True)
class AxisCheck:
    """Reports each line that repeats a name, or whose label is on no list."""

    axis: Axis
    sheet: str
    values: ValueReader
    # Gives a line's cells, where it crosses the named lines of the other axis.
    cells_of: Callable[[int], list[Cell]]

    def run(self) -> None:
        """Log a fault, a warning or a note for each such line."""
        for position, line in self.axis.repeats:
            self._settle_repeat(position, line)
        filled = [line for line in self.axis.unlisted if not self._is_empty(line)]
        self.axis.filled_unlisted.update(filled)
        for line in filled:
            self._report_unlisted(line)

    def _is_empty(self, line: int) -> bool:
        return all(map(is_blank, self.cells_of(line)))

    def _settle_repeat(self, position: int, line: int) -> None:
        """Deal with a name's second line, which may be an empty one that a template has left."""
        axis, log = self.axis, self.values.log
        first, name = axis.lines[position], quoted(axis.names.names[position])
        both = axis.label_address(first), axis.label_address(line)
        if self._is_empty(first):
            axis.lines[position] = line
        elif not self._is_empty(line):
            remedy = f"Keep one {axis.word} for each {axis.names.noun}."
            log.faults.add(self.sheet, both, "Duplicate name", remedy, name)
            return
        found = f"A name has a second, empty {axis.word}, which was ignored"
        log.warnings.add(self.sheet, both, found, "Delete it.", name, minor=True)

    def _report_unlisted(self, line: int) -> None:
        label, place = self.axis.labels[line], self.axis.label_address(line)
        if isinstance(label, ErrorValue | Uncalculated | Moment):
            self.values.read(label, kinds.TEXT, "A name", self.sheet, place)
        elif self._is_labelled_total(line):
            found = f"A {self.axis.word} of totals was skipped"
            self.values.log.notes.add(self.sheet, place, found)
        elif not (self._skips_comment(line) or self._skips_unlabelled_total(line)):
            self._report_unknown_name(line)

    def _is_labelled_total(self, line: int) -> bool:
        """Whether the line is a total that says so, or one with no label at all."""
        name, cells = self.axis.labels[line], self.cells_of(line)
        label = label_of(name)
        if label is Label.NAME:
            return False
        if label is Label.BLANK:
            return adds_up(cells, self._groups_around(line))
        if label.is_plain_total and cell_key(name) not in self.axis.names.doubtful_totals:
            return True
        # It could also be a customer that is called Total, so its figures decide.
        has_figures = any(any(possible_values(cell)) for cell in cells)
        return not has_figures or adds_up(cells, self._groups_around(line), fewest_parts=1)

    def _groups_around(self, line: int) -> Iterator[list[Line]]:
        """What the line may add up: all named lines, or a run of them before or after it."""
        unlisted, labels = self.axis.unlisted, self.axis.labels
        earlier = [at for at in unlisted if at < line]
        previous = max(earlier, default=-1)
        previous_total = max(
            (at for at in earlier if label_of(labels[at]).suggests_total), default=-1
        )
        following = min((at for at in unlisted if at > line), default=math.inf)
        spans = (-1, math.inf), (previous_total, line), (previous, line), (line, following)
        for span in dict.fromkeys(spans):
            yield self._named_lines_between(*span)

    def _named_lines_between(self, low: float, high: float) -> list[Line]:
        return [self.cells_of(at) for at in self.axis.lines.values() if low < at < high]

    def _skips_comment(self, line: int) -> bool:
        """Whether the line is a comment, or a column of a list such as Demand. If so, say that."""
        label, place = self.axis.labels[line], self.axis.label_address(line)
        log, word, text = self.values.log, self.axis.word, as_text(label)
        list_column = _LIST_COLUMNS.exact(label)
        if list_column and text != REF.name and non_data.holds_figures(self.cells_of(line), label):
            found = f"A {word} with figures was ignored, as it is read only on the lists"
            log.warnings.add(self.sheet, place, found, "Move it there, or delete it.", quoted(text))
            return True
        if list_column or is_comment_heading(label) or not self._is_meant_as_figures(line):
            found = f"A {word} that is not input was ignored"
            log.notes.add(self.sheet, place, found, item=quoted(text) if text else "")
            return True
        return False

    def _is_meant_as_figures(self, line: int) -> bool:
        text, cells = as_text(self.axis.labels[line]), self.cells_of(line)
        if has_numbers(cells) or (text and Uncalculated in map(type, cells)):
            return True
        # Cells such as '12k' or #REF! are figures if their label is nearly a missing name.
        has_spoilt_figures = any(
            isinstance(cell, ErrorValue) or any(map(str.isdigit, as_text(cell))) for cell in cells
        )
        return has_spoilt_figures and closest(text, self.axis.absent_names(), 0.8) is not None

    def _skips_unlabelled_total(self, line: int) -> bool:
        """Whether a line with any other label adds up, here or on its list. If so, warn."""
        axis, warnings = self.axis, self.values.log.warnings
        place, name = axis.label_address(line), quoted(as_text(axis.labels[line]))
        may_be_total = len(axis.filled_unlisted) <= _MOST_TOTALS
        if may_be_total and adds_up(self.cells_of(line), self._groups_around(line)):
            found = f"A {axis.word} that is the sum of others, and is on no list, was skipped"
            warnings.add(self.sheet, place, found, "If it is a total, delete it.", name, minor=True)
            return True
        if cell_key(axis.labels[line]) in axis.names.totals:
            lists = axis.names.sheets
            found = f"A {axis.word} was skipped, as it adds up others on {lists}, if not here"
            remedy = "If it is a total, delete it; if not, give it another name."
            warnings.add(self.sheet, place, found, remedy, name)
            return True
        return False

    def _report_unknown_name(self, line: int) -> None:
        axis, names, faults = self.axis, self.axis.names, self.values.log.faults
        if not names.is_complete:
            return
        place, text = axis.label_address(line), as_text(axis.labels[line])
        if text:
            remedy = f"Correct it, add it to {names.sheets}, or delete the {axis.word}."
            hint = partial(with_hint, text, axis.absent_names() or names.names)
            faults.add(self.sheet, place, f"No {names.noun} has this name", remedy, hint)
        else:
            remedy = (
                f"Type the {names.noun}'s name. If you removed it from {names.sheets}, clear the "
                f"{axis.word}, and check that the other numbers stand by the right names."
            )
            faults.add(self.sheet, place, f"A {axis.word} has numbers but no name", remedy)
