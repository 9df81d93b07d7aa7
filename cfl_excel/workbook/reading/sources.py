"""Where each part of a problem came from, so that a later check can name the cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import lower_first
from cfl_excel.workbook.reading.figures import Matrix
from cfl_excel.workbook.reading.lists import Lists
from cfl_excel.workbook.reading.log import Item, Log
from cfl_excel.workbook.reading.non_data import has_numbers
from cfl_excel.workbook.reading.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.tables import ListTable, Record
from cfl_excel.workbook.reading.text import quoted
from cfl_excel.workbook.reading.workbook import InputSheets
from cfl_excel.workbook.schema.setting_rows import FIELDS, NEW_SETTINGS
from cfl_excel.workbook.schema.sheets import DECISION, OPEN_SITES


@dataclass(frozen=True)
class Sources:
    """The tables and matrices that a problem was read from."""

    log: Log
    sheets: InputSheets
    settings: SettingsSheet
    lists: Lists
    profits: Mapping[Firm, Matrix | None]
    distances: Matrix | None
    scenarios: ListTable

    @property
    def is_format_2(self) -> bool:
        """Whether it has the mark or a new setting. In Scenarios, only figures make one."""
        table = self.scenarios
        return self.sheets.marked_format > 1 or any(
            setting in self.settings.filled
            or has_numbers(table.cell(record, setting) for record in table.records)
            for setting in NEW_SETTINGS
        )

    def setting_cells(self, *attributes: str) -> list[str]:
        """The Value cell of each setting; empty for one that has no row."""
        return [self.settings.cells.get(attribute, "") for attribute in attributes]

    def settings_readable(self, *attributes: str) -> bool:
        """Whether all of these settings could be read."""
        return self.log.readable(*(FIELDS[attribute] for attribute in attributes))


@dataclass(frozen=True)
class CheckedCase:
    """The base problem or one scenario of it, under check.

    A scenario's faults point to its own row, and are left out where the base has them too.
    """

    problem: Problem
    sources: Sources
    scenario: Record | None = None
    base_faults: set[str] = field(default_factory=set)

    def is_news(self, check: str) -> bool:
        """Whether to report a failed check: not for a scenario, if the base case failed it."""
        if self.scenario is None:
            self.base_faults.add(check)
            return True
        return check not in self.base_faults

    def fault(self, sheet: str, cells: list[str], found: str, remedy: str, item: Item = "") -> None:
        """A fault in the data, which the base case or only this scenario brings to light."""
        if self.scenario is not None:
            found = f"In scenario '{self.scenario.name}', {lower_first(found)}"
        self.sources.log.faults.add(sheet, cells, found, remedy, item)

    def dc_fault(self, dcs: Sequence[int], column: str, found: str, remedy: str) -> None:
        """A fault of these DCs, if any, in their `column`. A scenario brings it by its rule."""
        if dcs and self.scenario is not None:
            self.setting_fault(("customer_choice",), found, remedy)
        elif dcs and self.is_news(remedy):
            for table, record in map(self.sources.lists.dc_entry, dcs):
                field = next(field for field in table.sheet.columns if field.name == column)
                cell = table.address(record, field)
                self.fault(table.title, [cell], found, remedy, quoted(record.name))

    def opening_cells(self, sites: Sequence[int]) -> tuple[str, list[str]]:
        """The sheet and, for each of these sites, the cell that opens it."""
        if self.scenario is not None:
            table = self.sources.scenarios
            return table.title, [table.address(self.scenario, OPEN_SITES)] * len(sites)
        table = self.sources.lists.site_table
        return table.title, [table.address(table.records[at], DECISION) for at in sites]

    def setting_fault(self, attributes: tuple[str, ...], found: str, remedy: str) -> None:
        """A fault in these settings, or in the scenario's values for them."""
        sources, row = self.sources, self.scenario
        if not sources.settings_readable(*attributes) or not self.is_news(remedy):
            return
        if row is None:
            self.fault(sources.settings.title, sources.setting_cells(*attributes), found, remedy)
        else:
            table, settings = sources.scenarios, [FIELDS[name] for name in attributes]
            cells = [table.address(row, s) for s in settings if not table.is_blank(row, s)]
            self.fault(table.title, cells or [table.address(row)], found, remedy)
