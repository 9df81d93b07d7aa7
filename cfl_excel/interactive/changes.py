"""What a planner has changed in the workbook's figures, and the problem that results."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.wording import figure
from cfl_excel.workbook.reading.changed_problems import with_overrides
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.setting_rows import FIELDS


class AddedSite(NamedTuple):
    """A candidate that the workbook does not list."""

    site: Site
    longitude: float
    latitude: float
    # The site whose figures it took.
    like: str


@dataclass(frozen=True)
class Changes:
    """With none, the problem is the workbook's."""

    # Values that have been read already, by the attribute of `Settings`.
    settings: Mapping[str, Any] = field(default_factory=dict)
    # The same by a DC's name and its record's attribute. Pins and bans are its `decision`.
    cells: Mapping[tuple[str, str], Any] = field(default_factory=dict)
    added: tuple[AddedSite, ...] = ()
    # The row of Scenarios that applies on top of the rest.
    scenario: str | None = None

    def applied_to(self, problem: Problem) -> Problem:
        """The changed problem, whose overrides name each change. Raises `InputError`."""
        changed = self.written_into(problem)
        said = [(label, value) for label, value in self.listed(problem) if label not in _SETTINGS]
        changed = replace(changed, overrides=(*changed.overrides, *said))
        scenario = next((s for s in changed.scenarios if s.name == self.scenario), None)
        return changed.in_scenario(scenario) if scenario else changed

    def written_into(self, problem: Problem) -> Problem:
        """The problem of a workbook that holds the changes. The scenario is no part of that."""
        for added in self.added:
            problem = _with_site(problem, added)
        decisions = {key: value for key, value in self.cells.items() if key[1] == "decision"}
        figures = {key: value for key, value in self.cells.items() if key not in decisions}
        problem = _with_cells(problem, figures)
        if self.settings or figures or self.added:  # this also runs the reader's checks
            typed = {FIELDS[name].name: value for name, value in self.settings.items()}
            problem = with_overrides(problem, typed)
        # Pins come last, as a plan can be scored even where no plan could follow them.
        return _with_cells(problem, decisions)

    def listed(self, problem: Problem) -> Iterator[tuple[str, str]]:
        """Each change as a label and a value, such as ('Capacity of Lyon', '80,000')."""
        for name, value in self.settings.items():
            yield FIELDS[name].name, _as_text(value)
        for added in self.added:
            yield f"New site {added.site.name}", f"like {added.like}"
        existing = {dc.name for dc in problem.existing}
        for (name, attribute), value in self.cells.items():
            column = column_of(attribute, is_site=name not in existing)
            yield f"{column.name} of {name}", _as_text(value)
        if self.scenario:
            yield "Scenario", self.scenario


_SETTINGS = {setting.name for setting in FIELDS.values()}


def column_of(attribute: str, *, is_site: bool) -> Field:
    """The column of Sites or of Existing DCs that fills this attribute."""
    sheet = schema.SITES if is_site else schema.EXISTING
    return next(column for column in sheet.columns if column.attribute == attribute)


def _as_text(value: object) -> str:
    if isinstance(value, tuple):
        return "; ".join(value)
    return figure(value) if isinstance(value, int | float) else str(value or "blank")


def _with_cells(problem: Problem, cells: Mapping[tuple[str, str], Any]) -> Problem:
    if not cells:
        return problem
    dcs: list[Site | ExistingDC] = list(problem.dcs)
    for (name, attribute), value in cells.items():
        row = problem.dc_rows[name]
        dcs[row] = replace(dcs[row], **{attribute: value})
    sites = tuple(dc for dc in dcs if isinstance(dc, Site))
    existing = tuple(dc for dc in dcs if isinstance(dc, ExistingDC))
    return replace(problem, sites=sites, existing=existing)


def _with_site(problem: Problem, added: AddedSite) -> Problem:
    assert problem.geography is not None
    row, sheet = len(problem.sites), problem.distance_sheet
    points = np.insert(problem.geography.dcs, row, (added.longitude, added.latitude), axis=0)
    return replace(
        problem,
        sites=(*problem.sites, added.site),
        geography=replace(problem.geography, dcs=points),
        distance_sheet=None if sheet is None else np.insert(sheet, row, np.nan, axis=0),
    )
