"""Market share and loads in each year, where the years differ."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.charts import Axis, Chart, Line, LineChart
from cfl_excel.presentation.numbers import finite, percent
from cfl_excel.presentation.palette import BLUE, MUTED, ORANGE
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.sections.loads import FULL
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import estimate_mark, named, possessive

# The width of a page holds this many years as columns.
MOST_COLUMNS = 10


def _differing_years(problem: Problem) -> range:
    """All years, or none where the same DCs meet the same demand in each."""
    return range(0) if problem.horizon.trade_is_level else problem.horizon.years_from(1)


class ShareByYear(TableSection):
    """A row for each year."""

    key = "share_by_year"
    sheet = "Share by year"
    about = "Demand and market share in each year."
    heading = "Market share by year"

    def build_table(self) -> ResultTable:
        problem, terms, outcome = self.problem, self.terms, self.result.outcome
        years = _differing_years(problem) if np.nansum(problem.demand) else range(0)
        loads = [market.load(problem, self._shown_in(outcome, year).leader) for year in years]
        theirs = self._shares(outcome, Firm.FOLLOWER, years)
        idle = self._shares(terms.do_nothing, Firm.LEADER, years)
        columns = [
            col.count("year", "Year", list(years)),
            col.demand(
                "demand", "All demand", [float(np.nansum(problem.demand_in(y))) for y in years]
            ),
            col.demand("load", "Delivered under the plan", loads),
            col.share("share", "Under the plan", self._shares(outcome, Firm.LEADER, years)),
            col.share("share_do_nothing", "After doing nothing", idle),
            col.share("follower_share", terms.about_competitor("{}, under the plan"), theirs),
            col.proven("proven", "Figures", [terms.proven_with(terms.do_nothing)] * len(years)),
        ]
        note = f"What {terms.leader} delivers, and its share of all demand{terms.in_base_case}."
        return ResultTable("Market share by year", note, columns)

    def _shown_in(self, outcome: Outcome, year: int) -> Outcome:
        return outcome.in_year(self.problem, year)

    def _shares(self, outcome: Outcome | None, firm: Firm, years: range) -> list[float | None]:
        if outcome is None:
            return [None] * len(years)
        plans = [self._shown_in(outcome, year).plan(firm) for year in years]
        return [market.market_share(self.problem, plan) for plan in plans]

    def sentences(self) -> list[str]:
        if not len(self.table) or None in self.table["share"]:
            return []
        rows = self.table.records()
        first, last = rows[0], rows[-1]
        estimated = "" if last["proven"] else "an estimated "
        said = (
            f"Under the plan {self.terms.leader} delivers {estimated}{percent(first['share'])} of "
            f"all demand in year 1 and {percent(last['share'])} in year {last['year']}."
        )
        if last["share_do_nothing"] is None:
            return [said]
        return [f"{said} If it does nothing, it ends with {percent(last['share_do_nothing'])}."]

    def charts(self) -> list[Chart]:
        colours = {"share_do_nothing": MUTED, "follower_share": ORANGE, "share": BLUE}
        lines = [self._line(key, colour) for key, colour in colours.items() if any(self.table[key])]
        if not lines:
            return []
        title = "Market share by year" + estimate_mark(all(self.table["proven"]))
        across, up = Axis("Year", whole_numbers=True), Axis("Share of all demand", "%", (0,))
        return [LineChart(title, across, up, lines)]

    def _line(self, key: str, colour: str) -> Line:
        column = self.table.column(key)
        percentages = [100 * (share or 0.0) for share in column.values]
        dashed = key == "share_do_nothing"
        return Line(column.header, colour, self.table["year"], percentages, dashed, column=key)

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)


@dataclass(frozen=True)
class _Load:
    dc: int
    year: int
    load: float
    capacity: float | None

    @property
    def utilisation(self) -> float | None:
        return self.load / self.capacity if self.capacity else None


class LoadsByYear(TableSection):
    """A row for each of the leader's DCs in each year in which it is open."""

    key = "loads_by_year"
    sheet = "Loads by year"
    about = "The load of each DC in each year."
    heading = "Loads by year"

    def build_table(self) -> ResultTable:
        rows = [row for year in _differing_years(self.problem) for row in self._loads(year)]
        rows.sort(key=lambda row: row.dc)
        amount = col.demand if self._counts_demand else col.number
        columns = [
            col.text("dc", "DC", [self.problem.dc_names[row.dc] for row in rows]),
            col.count("year", "Year", [row.year for row in rows]),
            amount("load", "Load", [row.load for row in rows]),
            amount("capacity", "Capacity", [row.capacity for row in rows]),
            col.share("utilisation", "Used", [row.utilisation for row in rows]),
            col.proven("proven", "Figures", [bool(self.result.outcome.proven)] * len(rows)),
        ]
        unit = "units of demand" if self._counts_demand else "customers"
        note = f"{possessive(self.terms.leader)} open DCs{self.terms.in_base_case}, in {unit}."
        return ResultTable("Loads by year", note, columns)

    @property
    def _counts_demand(self) -> bool:
        """Whether loads are in units of demand. They have the unit of the DCs' limits."""
        problem = self.problem
        limited_in_customers = np.isfinite(problem.max_customers).any()
        return problem.has_capacity or not (limited_in_customers or np.isnan(problem.demand).any())

    def _loads(self, year: int) -> list[_Load]:
        """For each DC that is open in that year."""
        problem = self.problem
        plan = self.result.leader.in_year(problem, Firm.LEADER, year)
        weights = plan.link_loads(problem) if self._counts_demand else None
        loads = np.bincount(plan.link_dcs, weights, len(problem.dcs))
        opened = np.flatnonzero(plan.open_dcs(problem, Firm.LEADER)).tolist()
        facilities = problem.facilities[Firm.LEADER]
        return [_Load(dc, year, float(loads[dc]), finite(facilities[dc].capacity)) for dc in opened]

    def first_full(self) -> dict[str, int]:
        """For each DC that is ever full, the first such year; the earliest first."""
        full = [row for row in self.table.records() if (row["utilisation"] or 0) >= FULL]
        years: dict[str, int] = {}
        for row in sorted(full, key=lambda row: row["year"]):
            years.setdefault(row["dc"], row["year"])
        return years

    def when_full(self) -> str:
        """The sentence on which DCs fill up, and when; '' if none does."""
        full = list(self.first_full().items())
        if not full:
            return ""
        (first, its_year), *others = full
        later = [f"{dc} in year {year}" for dc, year in others]
        said = named([f"{first} is first full in year {its_year}", *later], 5)
        return f"{said}." if self.result.outcome.proven else f"By estimate, {said}."

    def sentences(self) -> list[str]:
        if not any(self.table["capacity"]):
            return []
        return [self.when_full() or "No DC is full in any year."]

    def page_table(self) -> PageTable | None:
        """A row for each DC and a column for each year, or for some that are evenly spaced."""
        table = self.table
        if not len(table):
            return None
        by_share = all(table["capacity"])
        cells = table.column("utilisation" if by_share else "load")
        cell_at = dict(zip(zip(table["dc"], table["year"], strict=True), cells.values, strict=True))
        dcs, full = list(dict.fromkeys(table["dc"])), self.first_full()
        last_year = self.problem.horizon.last_year
        years = np.linspace(1, last_year, min(last_year, MOST_COLUMNS)).round().astype(int).tolist()
        make = col.share if by_share else col.number
        columns = [
            col.text("dc", "DC", dcs),
            *(make(f"year_{y}", f"Year {y}", [cell_at.get((dc, y)) for dc in dcs]) for y in years),
            col.count("first_full", "First full in year", [full.get(dc) for dc in dcs]),
        ]
        note = "The share of each DC's capacity that is used." if by_share else table.note
        if not self.result.outcome.proven:
            note += " These figures are estimates."
        return PageTable(
            ResultTable(table.title, f"{note} A blank is a DC that is not open.", columns)
        )
