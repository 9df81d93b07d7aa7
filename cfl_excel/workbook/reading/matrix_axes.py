"""Matching the rows, or the columns, of a matrix to the names in the lists."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from cfl_excel.model.names import closest
from cfl_excel.workbook.files.grid import Cell, ErrorValue, Moment, Uncalculated, is_blank
from cfl_excel.workbook.reading import non_data
from cfl_excel.workbook.reading.headings import Vocabulary, is_comment_heading
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.text import as_text, cell_key, quoted, with_hint
from cfl_excel.workbook.reading.values import ValueReader
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.sheets import LISTS, REF

_LIST_COLUMNS = Vocabulary([*(column for sheet in LISTS for column in sheet.columns), REF])
# More unknown names than this are mistakes, and too slow to add up.
_MOST_TOTALS = 50


@dataclass
class Axis:
    """The rows or the columns of a matrix, each called a line."""

    word: str
    names: Names
    labels: dict[int, Cell]
    label_address: Callable[[int], str]

    def __post_init__(self) -> None:
        # The line of each name that has one, by the name's position in its list.
        self.lines: dict[int, int] = {}
        self.repeats: list[tuple[int, int]] = []
        self.unlisted: list[int] = []
        # Those that have anything across from a name, once they have been checked.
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
    """Accounts for every line that is not the one line of a listed name."""

    axis: Axis
    sheet: str
    values: ValueReader
    # A line's cells, where it crosses the named lines of the other axis.
    cells_of: Callable[[int], list[Cell]]

    def run(self) -> None:
        """Log a fault, a warning or a note for each such line."""
        for position, line in self.axis.repeats:
            self._settle_repeat(position, line)
        filled = [line for line in self.axis.unlisted if not self._is_empty(line)]
        self.axis.filled_unlisted.update(filled)
        for line in filled:
            self._account_for(
                line, self.cells_of(line), any_may_be_total=len(filled) <= _MOST_TOTALS
            )

    def _is_empty(self, line: int) -> bool:
        return all(map(is_blank, self.cells_of(line)))

    def _settle_repeat(self, position: int, line: int) -> None:
        """Typing names over some of the template's formulas can leave an empty second line."""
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

    def _account_for(self, line: int, cells: list[Cell], any_may_be_total: bool) -> None:
        axis, log = self.axis, self.values.log
        label, place, word = axis.labels[line], axis.label_address(line), axis.word
        text = as_text(label)
        has_numbers = non_data.has_numbers(cells) or (text and Uncalculated in map(type, cells))
        if isinstance(label, ErrorValue | Uncalculated | Moment):
            self.values.read(label, kinds.TEXT, "A name", self.sheet, place)
        elif self._is_total(line, cells):
            log.notes.add(self.sheet, place, f"A {word} of totals was skipped")
        elif (
            _LIST_COLUMNS.exact(label) and non_data.holds_figures(cells, label) and text != REF.name
        ):
            found = f"A {word} with figures was ignored, as it is read only on the lists"
            log.warnings.add(self.sheet, place, found, "Move it there, or delete it.", quoted(text))
        elif (
            not (has_numbers or self._is_misspelt(text, cells))
            or is_comment_heading(label)
            or _LIST_COLUMNS.exact(label)
        ):
            found = f"A {word} that is not input was ignored"
            log.notes.add(self.sheet, place, found, item=quoted(text) if text else "")
        elif any_may_be_total and self._adds_up(line, cells, least=2):
            found = f"A {word} that is the sum of others, and is on no list, was skipped"
            log.warnings.add(
                self.sheet, place, found, "If it is a total, delete it.", quoted(text), minor=True
            )
        elif cell_key(label) in axis.names.totals:
            found = (
                f"A {word} was skipped, as it adds up others on {axis.names.sheets}, if not here"
            )
            remedy = "If it is a total, delete it; if not, give it another name."
            log.warnings.add(self.sheet, place, found, remedy, quoted(text))
        elif not log.readable(*LISTS, *(sheet.key for sheet in LISTS)):
            return
        elif text:
            log.faults.add(
                self.sheet,
                place,
                f"No {axis.names.noun} has this name",
                f"Correct it, add it to {axis.names.sheets}, or delete the {word}.",
                partial(with_hint, text, axis.absent_names() or axis.names.names),
            )
        else:
            log.faults.add(
                self.sheet,
                place,
                f"A {word} has numbers but no name",
                f"Type the {axis.names.noun}'s name. If you removed it from {axis.names.sheets}, "
                f"clear the {word}, and check that the other numbers stand by the right names.",
            )

    def _is_misspelt(self, text: str, cells: list[Cell]) -> bool:
        """Cells such as '12k' or #REF! under nearly a missing name are no comments."""
        meant_as_figures = any(
            isinstance(cell, ErrorValue) or any(map(str.isdigit, as_text(cell))) for cell in cells
        )
        return meant_as_figures and closest(text, self.axis.absent_names(), 0.8) is not None

    def _is_total(self, line: int, cells: list[Cell]) -> bool:
        label = self.axis.labels[line]
        if (
            non_data.is_total_label(label)
            and cell_key(label) not in self.axis.names.doubtful_totals
        ):
            return True
        if not (is_blank(label) or non_data.mentions_total(label)):
            return False
        if not non_data.has_numbers(cells):
            return not is_blank(label)
        # Otherwise it could be a customer called Total, or one whose name is missing.
        return self._adds_up(line, cells, least=2 if is_blank(label) else 0)

    def _adds_up(self, line: int, cells: list[Cell], least: int) -> bool:
        """Whether the line is the sum of all the named ones, or of the group above or below it."""
        before = max((at for at in self.axis.unlisted if at < line), default=-1)
        after = min((at for at in self.axis.unlisted if at > line), default=math.inf)
        totals = [at for at in self.axis.unlisted if non_data.mentions_total(self.axis.labels[at])]
        last_total = max((at for at in totals if at < line), default=-1)
        for low, high in dict.fromkeys(
            [(-1, math.inf), (last_total, line), (before, line), (line, after)]
        ):
            parts = [self.cells_of(at) for at in self.axis.lines.values() if low < at < high]
            # The first few cells rule out most lines at little cost.
            if len(parts) >= least and all(non_data.sums_up(cells[:3], parts)):
                verdicts = non_data.sums_up(cells, parts)
                if all(verdicts) and (verdicts or not least):
                    return True
        return False
