"""The two networks in detail: firms, open DCs, candidate sites and assignments."""

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.model.facility import Facility
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.records import Site
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import delivery_profit_column, distance_columns
from cfl_excel.presentation.tables.table import ResultTable

_DECISIONS = {"open": "Must open", "closed": "Must not open", None: None}


class Firms(TableSection):
    """A row for each firm in the market."""

    key = "summary"
    sheet = "Firms"
    about = "Each firm's profit, costs and new sites."
    shows_one_year = True

    def build_table(self) -> ResultTable:
        firms = self.terms.firms
        plans = [self.result.outcome.plan(firm) for firm in firms]
        columns = [
            col.text("role", "", [firm.value for firm in firms]),
            col.text("firm", "Firm", [self.terms.name(firm) for firm in firms]),
            *self._money_columns(plans),
            col.money("budget", "Budget", [self._budget(firm) for firm in firms]),
            col.names("sites", "New sites", [plan.sites for plan in plans]),
            col.names("closed", "Closes", [plan.closed for plan in plans]).if_any(),
            col.count("customers", "Customers", [market.customer_count(plan) for plan in plans]),
            col.demand("demand", "Demand", [market.load(self.problem, plan) for plan in plans]),
            *distance_columns(self.problem, plans),
            col.proven("proven", "Figures", [bool(self.result.outcome.proven)] * len(firms)),
        ]
        note = f"Profit is what deliveries earn, less {self.terms.costs}."
        return ResultTable("Firms", note, columns)

    def _budget(self, firm: Firm) -> float | None:
        """Of all phases together."""
        return finite(self.problem.horizon.budget(firm, self.problem.horizon.last_year))

    @staticmethod
    def _money_columns(plans: list[FirmPlan]) -> list[col.Column]:
        running = [finite(plan.running_cost) for plan in plans]
        closing = [finite(plan.closing_cost) for plan in plans]
        return [
            col.yearly("profit", "Profit", [finite(plan.profit) for plan in plans]),
            delivery_profit_column(plans),
            col.yearly("running_cost", "Running cost", running).if_any(),
            col.money("setup_cost", "Setup cost", [finite(plan.setup_cost) for plan in plans]),
            col.money("closing_cost", "Closing cost", closing).if_any(),
        ]

    def page_table(self) -> PageTable:
        distances = ("average_distance", "weighted_distance", "longest_distance")
        return PageTable(self.table.without("sites", "closed", "demand", *distances))


class OpenDcs(TableSection):
    """A row for each open DC."""

    key = "dcs"
    sheet = "DCs"
    about = "Every open DC, with its deliveries and its costs."
    totalled = ("demand", "delivery_profit", "running_cost", "setup_cost")
    shows_one_year = True
    always_written = True

    def build_table(self) -> ResultTable:
        dcs = market.all_open_dcs(self.problem, self.result.outcome)
        links = [market.links_from(self.result.outcome.plan(firm), dc) for firm, dc in dcs]
        facilities = [self.problem.facilities[firm][dc] for firm, dc in dcs]
        columns = [
            col.text("role", "", [firm.value for firm, _ in dcs]),
            col.text("dc", "DC", [facility.name for facility in facilities]),
            col.text("firm", "Firm", [self.terms.name(firm) for firm, _ in dcs]),
            col.text("type", "Type", ["New" if f.is_new else "Existing" for f in facilities]),
            *self._load_columns([dc for _, dc in dcs], links),
            delivery_profit_column(links),
            *self._cost_columns(facilities),
            *distance_columns(self.problem, links),
        ]
        note = (
            "Every distribution centre (DC) that is open under the plan. "
            "Delivery profit is before the DC's own costs."
        )
        return ResultTable("Distribution centres", note, columns)

    def _load_columns(self, dcs: list[int], links: list[FirmPlan]) -> list[col.Column]:
        problem = self.problem
        limits = [finite(problem.max_customers[dc]) for dc in dcs]
        whole_limits = [None if limit is None else int(limit) for limit in limits]
        return [
            col.count("customers", "Customers", [len(own.link_dcs) for own in links]),
            col.count("max_customers", "Max customers", whole_limits),
            col.demand("demand", "Demand", [market.load(problem, own) for own in links]),
            col.demand("capacity", "Capacity", [finite(problem.dcs[dc].capacity) for dc in dcs]),
        ]

    @staticmethod
    def _cost_columns(facilities: list[Facility]) -> list[col.Column]:
        running = [finite(facility.running_cost) for facility in facilities]
        setup = [facility.setup_cost if facility.is_new else None for facility in facilities]
        return [
            col.yearly("running_cost", "Running cost", running).if_any(),
            col.money("setup_cost", "Setup cost", setup),
        ]

    def page_table(self) -> PageTable:
        # One average distance is enough: that by demand, where there is one.
        if any(self.table["weighted_distance"]):
            return PageTable(self.table.without("average_distance"), filtered=True)
        return PageTable(self.table, filtered=True)


class CandidateSites(TableSection):
    """A row for each candidate site."""

    key = "sites"
    sheet = "Candidate sites"
    about = "Every site that was considered, and who opens it."

    def build_table(self) -> ResultTable:
        sites = self.problem.sites
        decided = [_DECISIONS[site.decision] for site in sites]
        columns = [
            col.text("site", "Site", [site.name for site in sites]),
            col.text("opened_by", "Opened by", [self._opened_by(site) for site in sites]),
            *self._cost_columns(),
            col.demand("capacity", "Capacity", [site.capacity for site in sites]),
            col.text("group", "Either-or group", [site.group for site in sites]),
            col.text("decision", "Decided beforehand", decided).shown_if(not self.terms.evaluated),
        ]
        note = (
            "Every site that was considered. A firm with no setup cost for a site cannot open it."
        )
        return ResultTable("Candidate sites", note, columns)

    def _opened_by(self, site: Site) -> str | None:
        firms = [firm for firm in Firm if site.name in self.result.outcome.plan(firm).sites]
        return " and ".join(map(self.terms.name, firms)) or None

    def _cost_columns(self) -> list[col.Column]:
        terms, sites = self.terms, self.problem.sites
        ours = [finite(site.leader_cost) for site in sites]
        theirs = [finite(site.follower_cost) for site in sites]
        running = [site.leader_running_cost for site in sites]
        return [
            col.money("leader_setup_cost", f"Setup cost for {terms.leader}", ours),
            col.money("follower_setup_cost", terms.about_competitor("Setup cost for {}"), theirs),
            col.yearly("leader_running_cost", f"Running cost for {terms.leader}", running),
        ]

    def page_table(self) -> PageTable:
        return PageTable(self.table, filtered=True)


class Assignments(TableSection):
    """A row for each link that is used: the leader's first, by DC and then by customer."""

    key = "assignments"
    sheet = "Assignments"
    about = "Every delivery from a DC to a customer."
    totalled = ("profit", "demand")
    shows_one_year = True
    always_written = True

    def build_table(self) -> ResultTable:
        problem = self.problem
        plans = [self.result.outcome.plan(firm) for firm in Firm]
        firms = [firm for firm in Firm for _ in self.result.outcome.plan(firm).link_dcs]
        dcs = np.concatenate([plan.link_dcs for plan in plans])
        customers = np.concatenate([plan.link_customers for plan in plans])
        is_followers = np.arange(len(dcs)) >= len(self.result.leader.link_dcs)
        order = np.lexsort((customers, dcs, is_followers))
        customer_names = [problem.customers[c].name for c in customers[order].tolist()]
        columns = [
            col.text("role", "", [firm.value for firm in firms]),
            col.text("firm", "Firm", [self.terms.name(firm) for firm in firms]),
            col.text("dc", "DC", [problem.dc_names[dc] for dc in dcs[order].tolist()]),
            col.text("customer", "Customer", customer_names),
            *self._figure_columns(plans, order),
        ]
        note = "One row for each DC that delivers to a customer."
        return ResultTable("Assignments", note, columns)

    def _figure_columns(self, plans: list[FirmPlan], order: Ints) -> list[col.Column]:
        problem = self.problem
        figures = [
            (
                p.link_shares,
                p.link_loads(problem),
                p.link_profits,
                market.link_distances(problem, p),
            )
            for p in plans
        ]
        shares, loads, profits, distances = map(market.blanks_as_none, np.hstack(figures)[:, order])
        in_part = any(share != 1 for share in shares)
        return [
            col.yearly("profit", "Profit", profits),
            col.distance("distance", "Distance", distances),
            col.share("share", "Share of the customer", shares).shown_if(in_part),
            col.demand("demand", "Demand carried", loads).shown_if(in_part),
        ]

    def page_table(self) -> PageTable | None:
        served = sum(market.customer_count(self.result.outcome.plan(firm)) for firm in Firm)
        if self.problem.choice.splits_demand or len(self.table) > served:
            return PageTable(self.table, filtered=True)
        # Each customer has one whole delivery, which the table of customers already lists.
        return None


class Diagram(Section):
    """The place of the diagram of who serves whom, where the brief does not have it."""

    key = "diagram"
