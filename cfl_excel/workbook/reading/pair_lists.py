"""A profit or distance sheet with a row for each pair of DC and customer."""

import math
import re
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from cfl_excel.model.arrays import Bools, Ints
from cfl_excel.model.names import name_key
from cfl_excel.workbook.files.grid import (
    Cell,
    ErrorValue,
    Grid,
    Moment,
    Uncalculated,
    address,
    column_letters,
    is_blank,
)
from cfl_excel.workbook.reading import non_data
from cfl_excel.workbook.reading.figures import FigureReader, Matrix
from cfl_excel.workbook.reading.headings import check_unit, is_comment_heading
from cfl_excel.workbook.reading.log import Item
from cfl_excel.workbook.reading.names import Names
from cfl_excel.workbook.reading.numbers import possible_values
from cfl_excel.workbook.reading.pair_layout import PairLayout
from cfl_excel.workbook.reading.scales import warn_of_scales
from cfl_excel.workbook.reading.text import (
    as_text,
    cell_key,
    quoted,
    split_unit,
    with_hint,
    word_key,
)
from cfl_excel.workbook.reading.values import ValueReader
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.sheets import DISTANCES, LISTS, SheetSpec

# Among several columns of figures, the first of these to fit a heading decides.
_DISTANCE_HEADINGS = ("^distances?$", "dist|km|kilomet|miles|met(er|re)s|length", "value")
_PROFIT_HEADINGS = ("^profits?$", "profit", "margin|contribution", "value")
_NO_PROFIT = re.compile(
    r"^(?!.*(profit|margin)).*(cost|dist|revenue|sales|km$)"
    r"|(per|^)(unit|piece|item|pallet|case|kg|ton)"
)
_NO_DISTANCE = re.compile(r"cost|price|profit|margin|^(?!.*dist).*(time|duration)|minutes|hours")


class PairList:
    """Reads the rows under a `PairLayout` into a matrix. A pair without a row is a blank cell."""

    def __init__(
        self,
        grid: Grid,
        layout: PairLayout,
        sheet: SheetSpec,
        names: tuple[Names, Names],
        values: ValueReader,
    ) -> None:
        self._grid, self._layout, self._sheet, self._values = grid, layout, sheet, values
        self._log = values.log
        self._dcs, self._customers = names
        # A name that is wrong in many rows is shown once.
        self._hints: dict[Cell, Item] = {}
        self._ends = layout.dcs, layout.customers
        self._headings = grid.heading_row(layout.header) if layout.header >= 0 else []

    def read(self) -> Matrix | None:
        """None if there are no figures, or if it is unclear which column holds them."""
        grid, layout, column = self._grid, self._layout, self._value_column()
        if column is None or self._sheet.cells is None:
            return None
        reader = FigureReader(grid.name, self._sheet.cells, self._values)
        shape = len(self._dcs.names), len(self._customers.names)
        figures, rows = np.full(shape, np.nan), np.full(shape, -1)
        headings: dict[int, str] = {}
        answered = set()
        for row, dc, customer, cell in self._pairs(column, rows):
            if dc not in headings:
                headings[dc] = address(row, layout.dcs)
            figure, first = reader.read(cell, row, column), rows[dc, customer]
            if first < 0 or is_blank(grid.rows[first][column]):
                figures[dc, customer], rows[dc, customer] = figure, row
            elif not is_blank(cell):
                self._check_repeat(figures[dc, customer], figure, (int(first), row), column)
            if not is_blank(cell):
                answered.add(dc)
        self._remark(rows >= 0, set(rows.ravel().tolist()), column)

        def cell_of(dc: int, customer: int) -> str:
            return address(rows[dc, customer], column) if rows[dc, customer] >= 0 else ""

        return Matrix(grid.name, figures, frozenset(answered), headings, cell_of, "rows", True)

    def _heading(self, column: int) -> tuple[str, str]:
        """The address and the text of a column's heading."""
        text = as_text(self._headings[column]) if self._headings else ""
        return address(max(self._layout.header, 0), column), text

    def _value_column(self) -> int | None:
        grid, log = self._grid, self._log
        cells = {
            column: [row[column] for row in grid.rows[self._layout.header + 1 :]]
            for column in range(grid.width)
            if column not in self._ends and not is_comment_heading(self._heading(column)[1])
        }
        filled = [column for column in cells if not all(map(is_blank, cells[column]))]
        numeric = [c for c in filled if non_data.holds_figures(cells[c], self._heading(c)[1])]
        words = _DISTANCE_HEADINGS if self._sheet is DISTANCES else _PROFIT_HEADINGS
        named = (
            [column for column in columns if re.search(word, word_key(self._heading(column)[1]))]
            for columns in (numeric, filled)
            for word in (word_key(self._sheet.name), *words)
        )
        chosen = next(filter(None, named), numeric or filled)
        wanted = "Distance" if self._sheet is DISTANCES else "Profit"
        if len(chosen) > 1:
            log.unreadable.add(self._sheet)
            found = "This list of pairs has several columns that could hold its figures"
            remedy = f"Head the right one '{wanted}', and no other."
            log.faults.add(grid.name, [self._heading(at)[0] for at in chosen], found, remedy)
        if len(chosen) != 1:
            return None
        for column in numeric:
            if column not in chosen:
                non_data.warn_of_ignored_column(grid.name, *self._heading(column), log)
        place, heading = self._heading(chosen[0])
        # An export heads the column 'Miles' or 'distance_m', without brackets.
        unit = split_unit(heading)[1] or re.split(r"[\s_]", name_key(heading))[-1]
        check_unit(heading, None, grid.name, place, log, re.sub("^met(er|re)s$", "m", unit))
        is_distance = self._sheet is DISTANCES
        if (_NO_DISTANCE if is_distance else _NO_PROFIT).search(word_key(heading)):
            meaning = "distances" if is_distance else "profits, on all of the demand"
            found = f"The column {quoted(heading)} was read as {meaning}"
            log.warnings.add(grid.name, place, found, f"If that is right, head it '{wanted}'.")
        return chosen[0]

    def _pairs(self, column: int, given: Ints) -> Iterator[tuple[int, int, int, Cell]]:
        """Each row that names a pair: its index, the DC, the customer and the value's cell.

        `given` is the row of each pair that has been yielded so far, and -1 for the others.
        """
        grid, layout = self._grid, self._layout
        find_dc, find_customer = cache(self._dcs.find), cache(self._customers.find)
        others = []
        for row in range(layout.header + 1, len(grid.rows)):
            cells = grid.rows[row]
            if row in grid.merges_by_row:
                cells = grid.body_row(row, layout.header, layout.dcs)
            one, other = cells[layout.dcs], cells[layout.customers]
            dc, customer = find_dc(one), find_customer(other)
            if dc is None and customer is None and not layout.labelled:
                # The way back, from a customer to a DC.
                dc, customer = find_dc(other), find_customer(one)
            if dc is not None and customer is not None:
                yield row, dc, customer, cells[column]
            elif not is_blank(cells[column]):
                others.append((row, cells))
        for row, cells in others:
            # With a town on both lists, a way back may also be a route between two customers.
            # It fills a gap, unless the names are numbers, which overlap by chance.
            one, other = cells[layout.dcs], cells[layout.customers]
            dc, customer = find_dc(other), find_customer(one)
            may_turn = not (layout.labelled or all(map(possible_values, (one, other))))
            if may_turn and dc is not None and customer is not None and given[dc, customer] < 0:
                yield row, dc, customer, cells[column]
            else:
                self._account_for(row, cells, cells[column])

    def _account_for(self, row: int, cells: list[Cell], value: Cell) -> None:
        """A row with a value, but without a DC and a customer."""
        title, log, sets = self._grid.name, self._log, (self._dcs, self._customers)
        labels, place = [cells[column] for column in self._ends], address(row, self._ends[0])
        listed = [[names.find(label) is not None for names in sets] for label in labels]
        if (
            not any(map(any, listed))
            and isinstance(value, str)
            and not any(map(str.isdigit, value))
        ):
            log.notes.add(title, place, "A row of headings or units was skipped")
        elif all(map(any, listed)) and not self._layout.labelled:
            found = "Rows that do not lead from a site or existing DC to a customer were ignored"
            log.warnings.add(
                title, place, found, "Check that their names are on the right lists.", minor=True
            )
        elif self._is_total(labels):
            log.notes.add(title, place, "A row of totals was skipped")
        elif log.readable(*LISTS, *(sheet.key for sheet in LISTS)):
            # Mending the name may well supply the pair, which must not be missed as well.
            log.unreadable.add(self._sheet)
            for column, label, names in zip(self._ends, labels, sets, strict=True):
                if names.find(label) is None:
                    self._report_name(label, names, address(row, column))

    def _is_total(self, labels: list[Cell]) -> bool:
        skipped = self._dcs.totals | self._customers.totals
        if any(non_data.is_total_label(label) or cell_key(label) in skipped for label in labels):
            return True
        return any(map(is_blank, labels)) and any(map(non_data.mentions_total, labels))

    def _report_name(self, label: Cell, names: Names, place: str) -> None:
        title, faults = self._grid.name, self._log.faults
        if isinstance(label, ErrorValue | Uncalculated | Moment):
            self._values.read(label, kinds.TEXT, "A name", title, place)
        elif is_blank(label):
            remedy = "Type the name in every row or, if this is a total, delete the row."
            faults.add(title, place, f"A row has a figure but no {names.noun}", remedy)
        else:
            remedy = f"Correct it, add it to {names.sheets}, or delete the row."
            hint = self._hints.setdefault(label, partial(with_hint, as_text(label), names.names))
            faults.add(title, place, f"No {names.noun} has this name", remedy, hint)

    def _check_repeat(self, one: float, other: float, rows: tuple[int, int], column: int) -> None:
        title, cells = self._grid.name, [address(row, column) for row in rows]
        if math.isclose(one, other) or (math.isnan(one) and math.isnan(other)):
            self._log.notes.add(title, cells, "A pair that is given twice was counted once")
        else:
            pair = " and ".join(quoted(as_text(self._grid.rows[rows[1]][c])) for c in self._ends)
            found = "A pair is given twice, with different figures"
            remedy = "Keep one row for each pair, and one direction of each route."
            self._log.faults.add(title, cells, found, remedy, pair)

    def _remark(self, given: Bools, rows: set[int], column: int) -> None:
        grid, log, columns = self._grid, self._log, [*self._ends, column]
        found = (
            "Read as a list of pairs, with the DCs in column {}, the customers in {} "
            "and the figures in {}"
        )
        log.notes.add(grid.name, (), found.format(*map(column_letters, columns)))
        non_data.remark_on_layout(grid, rows, columns, log)
        non_data.warn_of_rows_above(grid, self._layout.header, columns, log)
        warn_of_scales(grid, log, rows, columns)
        if self._sheet is not DISTANCES:
            for customer in np.flatnonzero(~given.any(axis=0)):
                log.warnings.add(
                    grid.name,
                    (),
                    "A customer has no row in this list, so it gives no profit for that customer",
                    "Add the rows, unless the firm cannot serve it.",
                    quoted(self._customers.names[customer]),
                )
