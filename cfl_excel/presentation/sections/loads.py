"""How full the DCs are, today and with the plan."""

import math
from typing import Any

from cfl_excel.model.market_shares import won_shares
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.charts import BarChart, Chart, LegendEntry, Series
from cfl_excel.presentation.numbers import finite, in_short, percent
from cfl_excel.presentation.palette import BLUE, FIRM_FILL, GREY, RULE
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import estimate_mark, is_or_are, named, possessive

# A DC counts as full from this share of its capacity.
FULL = 0.995
# A smaller share would read as 0.0%.
NEGLIGIBLE = 0.0005
MOST_BARS = 30


class Loads(TableSection):
    """Each open DC that has a limit, and how much of it is used."""

    key = "loads"
    sheet = "Loads"
    about = "The load of each DC against its capacity."
    shows_one_year = True
    heading = "Capacity"

    def build_table(self) -> ResultTable:
        problem = self.problem
        dcs = [
            (firm, dc)
            for firm, dc in market.all_open_dcs(problem, self.result.outcome)
            if math.isfinite(problem.facilities[firm][dc].capacity)
        ]
        columns = [
            col.text("role", "", [firm.value for firm, _ in dcs]),
            col.text("dc", "DC", [problem.dc_names[dc] for _, dc in dcs]),
            col.text("firm", "Firm", [self.terms.name(firm) for firm, _ in dcs]),
            *self._load_columns(dcs),
        ]
        unit = "units of demand" if problem.has_capacity else "customers"
        note = f"The open DCs with a limit, in {unit}."
        return ResultTable("Loads against capacity", note, columns)

    def _load_columns(self, dcs: list[tuple[Firm, int]]) -> list[col.Column]:
        loads = [self._load(self.result.outcome, firm, dc) for firm, dc in dcs]
        limits = [float(self.problem.facilities[firm][dc].capacity) for firm, dc in dcs]
        used = [load / limit if limit else None for load, limit in zip(loads, limits, strict=True)]
        amount = col.demand if self.problem.has_capacity else col.number
        return [
            amount("load", "Load", loads),
            amount("capacity", "Capacity", limits),
            col.share("utilisation", "Used", used),
            amount("load_today", "Load today", [self._load_today(firm, dc) for firm, dc in dcs]),
        ]

    def page_table(self) -> PageTable | None:
        return None

    def _load(self, outcome: Outcome, firm: Firm, dc: int) -> float:
        links = market.links_from(outcome.plan(firm), dc)
        if self.problem.has_capacity:
            return market.load(self.problem, links) or 0
        return len(links.link_dcs)

    def _load_today(self, firm: Firm, dc: int) -> float | None:
        today, is_new = self.terms.today, dc < len(self.problem.sites)
        return None if today is None or is_new else self._load(today, firm, dc)

    def _ours(self) -> list[dict[str, Any]]:
        return [row for row in self.table.where("role", Firm.LEADER).records() if row["capacity"]]

    def full_dcs(self) -> list[str]:
        """The leader's DCs that have no room left."""
        return [row["dc"] for row in self._ours() if row["utilisation"] >= FULL]

    def sentences(self) -> list[str]:
        return list(filter(None, [self._fullest(), self.turned_away()]))

    def _fullest(self) -> str:
        by_estimate = "" if self.result.outcome.proven else ", by estimate"
        when = self.terms.in_shown_year
        if full := self.full_dcs():
            return f"{named(full)} {is_or_are(full)} full{when}{by_estimate}."
        if not self._ours():
            return ""
        top = max(self._ours(), key=lambda row: row["utilisation"])
        return (
            f"None of {possessive(self.terms.leader)} DCs is full{when}{by_estimate}. "
            f"The fullest is {top['dc']}, at {percent(top['utilisation'])}."
        )

    def turned_away(self, negligible: float = NEGLIGIBLE) -> str:
        """What the leader wins but does not deliver; '' if that is a negligible share."""
        problem, outcome = self.problem, self.result.outcome
        undelivered = market.undelivered(problem, outcome, Firm.LEADER)
        short = market.demand_of(problem, undelivered, outcome.year)
        won = market.demand_of(problem, won_shares(problem, outcome)[Firm.LEADER], outcome.year)
        if not short or not won or short <= negligible * won:
            return ""
        why = ""
        if problem.has_capacity and not problem.splits_deliveries:
            why = ", as those customers do not fit whole into any DC that can serve them"
        elif self.full_dcs():
            why = ", for lack of room"
        estimated = "" if outcome.proven else "an estimated "
        when = self.terms.in_shown_year or self.terms.a_year
        return (
            f"{self.terms.leader} wins but does not deliver {estimated}{in_short(short)} units of "
            f"demand{when}, {percent(short / won)} of what it wins{why}."
        )

    def charts(self) -> list[Chart]:
        if not len(self.table):
            return []
        shown = self.table.head(MOST_BARS)
        rows = shown.records()
        colours = {position: FIRM_FILL[row["role"]] for position, row in enumerate(rows)}
        loads = Series("Load", BLUE, shown["load"], list(map(_bar_text, rows)), colours=colours)
        # A capacity typed to mean "no limit" would flatten every other bar.
        longest = 3 * max(shown["load"])
        limits = Series("Room to spare", RULE, [min(c, longest) for c in shown["capacity"]])
        firms = dict.fromkeys(LegendEntry(row["firm"], FIRM_FILL[row["role"]]) for row in rows)
        legend = [*firms, LegendEntry(limits.label, RULE)]
        return [BarChart(self._chart_title(), shown["dc"], [loads], legend, limits)]

    def _chart_title(self) -> str:
        title = "Customers against each DC's limit"
        if self.problem.has_capacity:
            title = "Load against capacity"
        title += self.terms.in_shown_year
        if len(self.table) > MOST_BARS:
            title += f", for {MOST_BARS} of {len(self.table):,} DCs"
        return title + estimate_mark(self.result.outcome.proven)

    def sheet_chart(self) -> Chart | None:
        ours = self.table.where("role", Firm.LEADER)
        if not len(ours):
            return None
        title = f"Load against capacity: {self.terms.leader}"
        if len(ours) > MOST_BARS:
            title += f", first {MOST_BARS} DCs"
        shown = ours.head(MOST_BARS)
        series = [Series.of(shown.column("load"), BLUE), Series.of(shown.column("capacity"), GREY)]
        return BarChart(title, shown["dc"], series)


class LoadsBeforeAndAfter(Section):
    """Each of the leader's DCs, with or without a limit, that is open today or under the plan."""

    key = "loads_before_and_after"

    def page_table(self) -> PageTable | None:
        terms, problem, plan = self.terms, self.problem, self.result.leader
        if terms.today is None:
            return None
        facilities = problem.facilities[Firm.LEADER]
        dcs = [dc for dc, own in facilities.items() if not own.is_new or own.name in plan.sites]
        names = [facilities[dc].name for dc in dcs]
        steps = dict.fromkeys(plan.sites, "Opens") | dict.fromkeys(plan.closed, "Closes")
        capacities = [finite(problem.dcs[dc].capacity) for dc in dcs]
        columns = [
            col.text("dc", "DC", names),
            col.text("step", "Under the plan", [steps.get(name, "Stays") for name in names]),
            *self._load_columns("today", terms.today.leader, dcs),
            *self._load_columns("with the plan", plan, dcs),
            col.demand("capacity", "Capacity", capacities),
            col.proven("proven", "Figures", [terms.proven_with(terms.today)] * len(dcs)),
        ]
        note = f"What each DC delivers today, and with the plan{terms.in_shown_year}."
        return PageTable(ResultTable("Loads today and with the plan", note, columns))

    def _load_columns(self, when: str, plan: FirmPlan, dcs: list[int]) -> list[col.Column]:
        links = [market.links_from(plan, dc) for dc in dcs]
        loads = [market.load(self.problem, own) for own in links]
        return [
            col.count(f"customers {when}", f"Customers {when}", [len(o.link_dcs) for o in links]),
            col.demand(f"load {when}", f"Load {when}", loads),
        ]


def _bar_text(row: dict[str, Any]) -> str:
    capacity = in_short(row["capacity"])
    return capacity if row["utilisation"] is None else f"{row['utilisation']:.0%} of {capacity}"
