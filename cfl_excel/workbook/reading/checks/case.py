"""The base case or one scenario, while it is checked for errors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.wording import lower_first
from cfl_excel.workbook.reading.cells.log import Item, Log
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import DECISION, OPEN_SITES


class _ListCell(NamedTuple):
    table: ListTable
    record: Record
    column: Field


@dataclass(frozen=True)
class Case:
    """One case under check.

    A scenario's faults point to its own row, and are left out if the base case has them too.
    """

    problem: Problem
    base: Problem
    sources: Sources
    # The scenario and its row. Both are None for the base case.
    scenario: Scenario | None = None
    row: Record | None = None
    # The keys of the base case's faults. All cases of a workbook share this set.
    base_faults: set[str] = field(default_factory=set)

    @property
    def log(self) -> Log:
        """The workbook's log."""
        return self.sources.log

    @property
    def is_base(self) -> bool:
        """Whether this is the base case."""
        return self.scenario is None

    def not_already_reported(self, key: str) -> bool:
        """Whether to report the fault with this key. A scenario does not repeat the base case's."""
        if self.is_base:
            self.base_faults.add(key)
            return True
        return key not in self.base_faults

    def fault(self, sheet: str, cells: list[str], found: str, remedy: str, item: Item = "") -> None:
        """Log a fault. In a scenario, the message names that scenario."""
        if self.scenario is not None:
            found = f"In scenario '{self.scenario.name}', {lower_first(found)}"
        self.log.faults.add(sheet, cells, found, remedy, item)

    def setting_fault(self, attributes: Sequence[str], found: str, remedy: str) -> None:
        """Log a fault in these settings, or in the scenario's values for them."""
        sources, row = self.sources, self.row
        if not sources.settings_readable(*attributes) or not self.not_already_reported(remedy):
            return
        if row is None:
            self.fault(sources.settings.title, sources.setting_cells(*attributes), found, remedy)
            return
        table = sources.scenarios
        changed = [FIELDS[name] for name in attributes if not table.is_blank(row, FIELDS[name])]
        cells = [table.address(row, column) for column in changed]
        cells = cells or [table.address(row)]
        self.fault(table.title, [*cells, *sources.overrides_of(*attributes)], found, remedy)

    def dc_fault(self, dcs: Sequence[int], column: Field, found: str, remedy: str) -> None:
        """Log a fault at each of these DCs, in the column of that name on the DC's own list."""
        cells = []
        for table, record in map(self.sources.lists.dc_entry, dcs):
            own_column = next(own for own in table.sheet.columns if own.name == column.name)
            cells.append(_ListCell(table, record, own_column))
        self._list_fault(cells, found, remedy, cause="customer_choice")

    def customer_fault(
        self,
        customers: Sequence[int],
        column: Field,
        found: str,
        remedy: str,
        cause: str = "customer_choice",
    ) -> None:
        """Log a fault at each of these customers. `cause` is the setting that it clashes with."""
        table = self.sources.lists.customer_table
        cells = [_ListCell(table, table.records[at], column) for at in customers]
        self._list_fault(cells, found, remedy, cause)

    def phase_fault(
        self, phases: Sequence[int], found: str, remedy: str, cause: str = "customer_choice"
    ) -> None:
        """Log a fault at each of these phases. `cause` is the setting that it clashes with."""
        table = self.sources.phases
        cells = [_ListCell(table, table.records[at], table.sheet.key) for at in phases]
        self._list_fault(cells, found, remedy, cause)

    def _list_fault(self, cells: Sequence[_ListCell], found: str, remedy: str, cause: str) -> None:
        """A scenario cannot change a list, so its fault points to the setting that is the cause."""
        if cells and not self.is_base:
            self.setting_fault([cause], found, remedy)
        elif cells and self.not_already_reported(remedy):
            for table, record, column in cells:
                addresses = [table.address(record, column), *self.sources.overrides_of(cause)]
                self.fault(table.title, addresses, found, remedy, quoted(record.name))

    def opening_cells(self, sites: Sequence[int]) -> tuple[str, list[str]]:
        """The sheet that marks these sites open, and the cell for each of them."""
        if self.row is not None:
            table = self.sources.scenarios
            return table.title, [table.address(self.row, OPEN_SITES) for _ in sites]
        table = self.sources.lists.site_table
        return table.title, [table.address(table.records[at], DECISION) for at in sites]


def cases_to_check(problem: Problem, sources: Sources) -> Iterator[Case]:
    """The base case, and then each scenario."""
    base = Case(problem, problem, sources)
    yield base
    for scenario, row in zip(problem.scenarios, sources.scenarios.records, strict=True):
        yield replace(base, problem=problem.in_scenario(scenario), scenario=scenario, row=row)


def with_scenarios(problem: Problem) -> list[Problem]:
    """The problem, and then the problem under each of its scenarios."""
    return [problem, *map(problem.in_scenario, problem.scenarios)]
