"""A plan as the planner types it: `SITE`, or `SITE@YEAR` for a later phase."""

import re
from collections.abc import Iterable

from cfl_excel.model.errors import Fault, InputError
from cfl_excel.model.names import closest, name_key
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed

_WITH_YEAR = re.compile(r"(?P<name>.+)@\s*(?P<year>\d{1,9})\s*", re.DOTALL)


def schedule_from_text(problem: Problem, sites: Iterable[str], closed: Iterable[str]) -> Schedule:
    """The schedule that opens and closes these, spelt as in the workbook. Raises InputError."""
    reader = _StepReader(problem)
    for text in _each(sites):
        reader.read(text, closes=False)
    for text in _each(closed):
        reader.read(text, closes=True)
    if reader.faults:
        raise InputError(reader.faults)
    return Schedule(tuple(reader.steps.values()))


def _each(typed: Iterable[str]) -> list[str]:
    return [typed] if isinstance(typed, str) else [str(name) for name in typed]


class _StepReader:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._sites = {name_key(site.name): site for site in problem.sites}
        self._existing = {name_key(dc.name): dc for dc in problem.existing}
        self.steps: dict[str, Step] = {}
        self.faults: list[Fault] = []

    def read(self, text: str, closes: bool) -> None:
        typed, year = self._name_and_year(text)
        name = self._dc_to_close(typed) if closes else self._site_to_open(typed)
        if name is None:
            return
        years = self._problem.horizon.phase_years
        if year not in years:
            remedy = f"Choose year {listed([str(y) for y in years], last=' or ')}"
            found = f"'{text}' is decided in year {year}, which has no phase."
            self.faults.append(Fault(found, f"{remedy}, or add that year to the sheet 'Phases'."))
        elif self.steps.setdefault(name, Step(name, year, closes)).year != year:
            self.faults.append(Fault(f"'{name}' is given for two years.", "Keep one of them."))

    def _name_and_year(self, text: str) -> tuple[str, int]:
        """A name that itself holds an @ comes first."""
        is_name = name_key(text) in self._sites or name_key(text) in self._existing
        match = None if is_name else _WITH_YEAR.fullmatch(text)
        return (match["name"].strip(), int(match["year"])) if match else (text, 1)

    def _site_to_open(self, typed: str) -> str | None:
        site = self._sites.get(name_key(typed))
        if site is None:
            names = (site.name for site in self._problem.sites)
            remedy = _suggest(typed, names, "Name a site from the sheet 'Sites'.")
            if name_key(typed) in self._existing:
                remedy = "It is an existing DC, which stays open unless you close it: leave it out."
            self.faults.append(Fault(f"There is no site '{typed}'.", remedy))
            return None
        if site.leader_cost is None:
            found = f"'{site.name}' has no setup cost for {self._problem.settings.leader_name}."
            remedy = "Replace its n/a with a cost, or leave it out."
            self.faults.append(Fault(found, remedy, "Sites"))
            return None
        return site.name

    def _dc_to_close(self, typed: str) -> str | None:
        dc = self._existing.get(name_key(typed))
        if dc is not None and dc.owner == Firm.LEADER:
            return dc.name
        found = f"{self._problem.settings.leader_name} has no existing DC '{typed}' to close."
        own = (dc.name for dc in self._problem.existing if dc.owner == Firm.LEADER)
        self.faults.append(
            Fault(found, _suggest(typed, own, "Name one of yours from 'Existing DCs'."))
        )
        return None


def _suggest(name: str, among: Iterable[str], otherwise: str) -> str:
    similar = closest(name, among)
    return f"Did you mean '{similar}'?" if similar else otherwise
