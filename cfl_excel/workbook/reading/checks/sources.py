"""Where each part of a problem came from, so that a check can name the cell."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import KM_A_MILE
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reading.cells.log import Log, OverrideAddress
from cfl_excel.workbook.reading.cells.numbers import has_numbers
from cfl_excel.workbook.reading.cells.text import word_key
from cfl_excel.workbook.reading.lists.records import Lists
from cfl_excel.workbook.reading.lists.settings_sheet import SettingsSheet
from cfl_excel.workbook.reading.matrices.figures import Matrix
from cfl_excel.workbook.reading.tables.table import ListTable
from cfl_excel.workbook.schema.kinds import NO_LIMIT, Field
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import SheetSpec


@dataclass(frozen=True)
class Sources:
    """The tables and matrices that a problem was read from."""

    log: Log
    # The format that the workbook is marked with, or 0 if it has no mark.
    marked_format: int
    # Each sheet's name as the planner spelt it.
    titles: Mapping[SheetSpec, str]
    settings: SettingsSheet
    lists: Lists
    profits: Mapping[Firm, Matrix | None]
    distances: Matrix | None
    scenarios: ListTable
    phases: ListTable

    @cached_property
    def stated_format(self) -> int:
        """The latest format that the workbook is marked with, or has a setting of.

        On Scenarios only figures and 'no limit' count, because other text may be a comment.
        """
        in_scenarios = filter(self._has_value_in_scenarios, FIELDS.values())
        formats = (setting.since for setting in (*self.settings.filled, *in_scenarios))
        return max(1, self.marked_format, *formats)

    def _has_value_in_scenarios(self, setting: Field) -> bool:
        cells = [self.scenarios.cell(record, setting) for record in self.scenarios.records]
        lifts_limit = NO_LIMIT in setting.kind.words and word_key(NO_LIMIT) in map(word_key, cells)
        return lifts_limit or has_numbers(cells)

    @cached_property
    def straight_lines(self) -> Floats | None:
        """The map's distances in the Distance unit, to compare with the sheet Distances.

        None without either. They are NaN for a place whose coordinates are in doubt.
        """
        geography = self.lists.locations.geography
        if geography is None or self.distances is None:
            return None
        lines = geography.distances()
        if geography.on_globe and self.settings.settings.distance_unit == "miles":
            lines /= KM_A_MILE
        dc_count = len(lines)
        for place in self.log.misplaced:
            if place < dc_count:
                lines[place] = np.nan
            else:
                lines[:, place - dc_count] = np.nan
        return lines

    def overrides_of(self, *attributes: str) -> list[str]:
        """The address of each of these settings that is given by an override."""
        return [at for at in self.setting_cells(*attributes) if isinstance(at, OverrideAddress)]

    def setting_cells(self, *attributes: str) -> list[str]:
        """The Value cell of each setting. It is empty for a setting that has no row."""
        return [self.settings.cells.get(attribute, "") for attribute in attributes]

    def settings_readable(self, *attributes: str) -> bool:
        """Whether all of these settings could be read."""
        return self.log.readable(*(FIELDS[attribute] for attribute in attributes))

    def warn_of_setting(
        self, attribute: str, found: str, remedy: str, item: str = "", *, minor: bool = False
    ) -> None:
        """Log a warning at the Value cell of a setting."""
        cells = self.setting_cells(attribute)
        self.log.warnings.add(self.settings.title, cells, found, remedy, item, minor)

    def values_of(self, attribute: str, problem: Problem) -> Iterator[tuple[str, str, Any]]:
        """The sheet, the cell and the value wherever a setting is given, scenarios included."""
        if (value := getattr(problem.settings, attribute)) is not None:
            yield self.settings.title, self.settings.cells.get(attribute, ""), value
        table = self.scenarios
        for scenario, record in zip(problem.scenarios, table.records, strict=True):
            if (value := scenario.settings.get(attribute)) is not None:
                yield table.title, table.address(record, FIELDS[attribute]), value
