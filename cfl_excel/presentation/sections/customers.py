"""Customers: who serves each, and how that differs from today."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import decimals_for, in_full, in_short
from cfl_excel.presentation.section import KeyFigure, PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, counted, estimate_mark, paragraph


class _Change(NamedTuple):
    """A kind of change, from the leader's side. None stands for nobody."""

    name: str
    owner_today: Owner | None = None
    owner: Owner | None = None


def _kinds_of_change(terms: Terms) -> list[_Change]:
    """In the order of the table."""
    if terms.result.problem.choice.splits_demand:
        return [_Change(f"Buys {how} from {terms.leader}") for how in ("more", "the same", "less")]
    ours, theirs, rival = Firm.LEADER, Firm.FOLLOWER, terms.follower
    return [
        _Change("Kept", ours, ours),
        _Change(f"Won from {rival}", theirs, ours),
        _Change("Won from other firms", OTHER, ours),
        _Change("Won, unserved today", None, ours),
        _Change(f"Lost to {rival}", ours, theirs),
        _Change("Lost to other firms", ours, OTHER),
        _Change("Lost, now unserved", ours, None),
        _Change(f"Stays with {rival}", theirs, theirs),
        _Change(f"From other firms to {rival}", OTHER, theirs),
        _Change(f"New to {rival}", None, theirs),
        _Change(f"From {rival} to other firms", theirs, OTHER),
        _Change(f"Dropped by {rival}", theirs, None),
        _Change("Stays with other firms", OTHER, OTHER),
        _Change("New to other firms", None, OTHER),
        _Change("Leaves other firms, unserved", OTHER, None),
        _Change("Still unserved", None, None),
    ]


def _change_of_each_customer(terms: Terms) -> list[_Change]:
    """Empty for a result with no comparisons."""
    result, today, kinds = terms.result, terms.today, _kinds_of_change(terms)
    if today is None:
        return []
    if result.problem.choice.splits_demand:
        by_sign = dict(zip((1, 0, -1), kinds, strict=True))
        return [by_sign[sign] for sign in np.sign(market.share_changes(result, today)).tolist()]
    by_owners = {(kind.owner_today, kind.owner): kind for kind in kinds}
    before = market.owners(result.problem, today)
    after = market.owners(result.problem, result.outcome)
    return [by_owners[owners] for owners in zip(before, after, strict=True)]


class _Service(NamedTuple):
    """What one firm does for one customer. The most profitable DC comes first."""

    dcs: tuple[str, ...] | None = None
    profit: float = 0.0
    shortest: float | None = None


def _services(problem: Problem, plan: FirmPlan) -> list[_Service]:
    count, customers = len(problem.customers), plan.link_customers
    dcs: list[list[str]] = [[] for _ in range(count)]
    order = np.argsort(-plan.link_profits, kind="stable")
    for dc, customer in zip(plan.link_dcs[order].tolist(), customers[order].tolist(), strict=True):
        dcs[customer].append(problem.dc_names[dc])
    profits = np.zeros(count)
    np.add.at(profits, customers, plan.link_profits)
    shortest = np.full(count, np.nan)
    np.fmin.at(shortest, customers, market.link_distances(problem, plan))
    rows = zip(dcs, profits.tolist(), market.blanks_as_none(shortest), strict=True)
    return [_Service(tuple(names) or None, profit, length) for names, profit, length in rows]


def _roles(owners: list[Owner | None]) -> list[str | None]:
    return [None if owner is None else str(owner) for owner in owners]


class Customers(TableSection):
    """A row for each customer."""

    key = "customers"
    sheet = "Customers"
    about = "Who serves each customer, today and with the plan."
    shows_one_year = True

    def build_table(self) -> ResultTable:
        problem, split = self.problem, self.problem.choice.splits_demand
        owners = market.owners(problem, self.result.outcome)
        services = {firm: _services(problem, self.result.outcome.plan(firm)) for firm in Firm}
        main = [
            services[owner][customer] if isinstance(owner, Firm) else _Service()
            for customer, owner in enumerate(owners)
        ]
        several = any(len(service.dcs or ()) > 1 for service in main)
        firms = list(map(self.terms.name, owners))
        columns = [
            col.text("role", "", _roles(owners)),
            col.text("customer", "Customer", [customer.name for customer in problem.customers]),
            col.text("firm", "Buys most from" if split else "Served by", firms),
            *self._service_columns(main, several),
            *self._change_columns(),
            *self._share_columns(),
            *self._leader_columns(services[Firm.LEADER]),
        ]
        return ResultTable("Customers", self._note(several), columns)

    @property
    def _demand(self) -> Floats:
        return self.problem.demand_in(self.result.outcome.year)

    def _note(self, several_dcs: bool) -> str:
        if self.problem.choice.splits_demand:
            return "Every customer, with the share of its demand that each firm delivers."
        note = "Every customer, served or not. Profit goes to the firm that serves it"
        return f"{note}, and adds up over its DCs." if several_dcs else f"{note}."

    def _service_columns(self, main: list[_Service], several_dcs: bool) -> list[col.Column]:
        whole = not self.problem.choice.splits_demand
        distance = "Shortest delivery" if several_dcs else "Distance"
        return [
            col.names("dcs", "From", [service.dcs for service in main]).shown_if(whole),
            col.yearly("profit", "Profit", [service.profit for service in main]).shown_if(whole),
            col.demand("demand", "Demand", market.blanks_as_none(self._demand)),
            col.distance("distance", distance, [s.shortest for s in main]).shown_if(whole),
        ]

    def _change_columns(self) -> list[col.Column]:
        terms, whole = self.terms, not self.problem.choice.splits_demand
        firms: list[str | None] = [None] * len(self.problem.customers)
        changes = firms
        if terms.today:
            firms = list(map(terms.name, market.owners(self.problem, terms.today)))
            changes = [change.name for change in _change_of_each_customer(terms)]
        return [
            col.text("firm_today", "Today", firms).shown_if(whole),
            col.text("change", "Change", changes).shown_if(whole),
        ]

    def _share_columns(self) -> list[col.Column]:
        """Shown where customers divide their demand, or for a firm that serves some in part."""
        terms, problem, split = self.terms, self.problem, self.problem.choice.splits_demand
        before = change = np.full(len(problem.customers), np.nan)
        if terms.today:
            before = market.delivered(problem, terms.today.leader)
            change = market.share_changes(self.result, terms.today) * self._demand

        def share(key: str, header: str, values: Floats) -> col.Column:
            shown = values.any() if split else (values.round(6) % 1 > 0).any()
            return col.share(key, header, market.blanks_as_none(values)).shown_if(shown)

        columns = [
            share(f"{owner.lower()}_share", f"{terms.name(owner)} share", shares)
            for owner, shares in market.delivered_shares(problem, self.result.outcome).items()
        ]
        gained = market.blanks_as_none(change)
        return [
            *columns,
            share("leader_share_today", f"{terms.leader} share today", before).shown_if(split),
            col.demand("demand_change", "Demand gained", gained).shown_if(split),
        ]

    def _leader_columns(self, services: list[_Service]) -> list[col.Column]:
        leader, split = self.terms.leader, self.problem.choice.splits_demand
        profits = [service.profit for service in services]
        return [
            col.names("leader_dcs", f"DCs of {leader}", [s.dcs for s in services]).shown_if(split),
            col.yearly("leader_profit", f"{leader} earns", profits).shown_if(split),
        ]

    def page_table(self) -> PageTable:
        return PageTable(self.table.without("firm_today"), filtered=True)


class CustomerChanges(TableSection):
    """Who is kept, won, lost and unserved; or demand, where customers divide it."""

    key = "customer_changes"
    sheet = "Customer changes"
    about = "The customers that are kept, won and lost."
    shows_one_year = True
    heading = "Customers won and lost"

    def build_table(self) -> ResultTable:
        terms = self.terms
        changes = _change_of_each_customer(terms)
        present = set(changes)
        kinds = [kind for kind in _kinds_of_change(terms) if kind in present]
        members = [np.array([change == kind for change in changes]) for kind in kinds]
        columns = [
            col.text("change", "Change", [kind.name for kind in kinds]),
            col.text("role_today", "", _roles([kind.owner_today for kind in kinds])),
            col.text("role", "", _roles([kind.owner for kind in kinds])),
            *self._size_columns(members),
            col.proven("proven", "Figures", [terms.proven_with(terms.today)] * len(kinds)),
        ]
        note = f"The plan against today, as {terms.leader} sees it."
        if not self.problem.choice.splits_demand:
            note += " A customer belongs to the firm that serves it."
        return ResultTable("Customer changes", note, columns)

    def _size_columns(self, members: list[Bools]) -> list[col.Column]:
        problem, year = self.problem, self.result.outcome.year
        change = market.share_changes(self.result, self.terms.today or self.result.outcome)
        gained = [market.demand_of(problem, change * chosen, year) for chosen in members]
        demands = [market.demand_of(problem, chosen, year) for chosen in members]
        split = problem.choice.splits_demand
        return [
            col.count("customers", "Customers", [int(chosen.sum()) for chosen in members]),
            col.share("share", "Share of customers", [float(chosen.mean()) for chosen in members]),
            col.demand("demand", "Their demand", demands),
            col.demand("demand_change", "Demand gained", gained).shown_if(split),
        ]

    def page_table(self) -> PageTable:
        return PageTable(self.table.without("share"))

    def _told_as_demand(self, moved: market.Movements) -> bool:
        return self.problem.choice.splits_demand and moved.demand_kept is not None

    def figures(self) -> list[KeyFigure]:
        moved = market.movements(self.result)
        if moved is None:
            return []
        mark = estimate_mark(moved.proven)
        if self._told_as_demand(moved):
            demands = {
                "Demand kept": moved.demand_kept,
                "Demand gained": moved.demand_gained,
                "Demand lost": moved.demand_lost,
            }
            decimals, period = decimals_for(demands.values()), self.terms.a_year.strip()
            return [
                KeyFigure(label + mark, in_full(demand or 0, decimals), period)
                for label, demand in demands.items()
            ]
        counts = {
            "Kept": moved.kept,
            "Won": moved.won,
            "Lost": moved.lost,
            "Unserved": moved.unserved,
        }
        return [KeyFigure(label + mark, f"{count:,}") for label, count in counts.items()]

    def sentences(self) -> list[str]:
        moved = market.movements(self.result)
        if moved is None:
            return []
        caveat = "" if moved.proven else "These figures are estimates."
        if self._told_as_demand(moved):
            return [paragraph(self._demand_moved(moved), caveat)]
        return [paragraph(self._customers_moved(moved), self._unserved(moved), caveat)]

    def _demand_moved(self, moved: market.Movements) -> str:
        gained, lost = in_short(moved.demand_gained or 0), in_short(moved.demand_lost or 0)
        return (
            f"Against today, {self.terms.leader} gains {gained} units of demand"
            f"{self.terms.a_year} from customers that buy more from it, and loses {lost} from "
            "those that buy less."
        )

    def _customers_moved(self, moved: market.Movements) -> str:
        everyone = counted(len(self.problem.customers), "customer")
        serves = f"{self.terms.leader} serves {moved.kept + moved.won:,} of {everyone}"
        today = moved.kept + moved.lost
        if not today:
            return f"{serves}, against none today."
        said = (
            f"{serves}, against {today:,} today: it keeps {moved.kept:,}, "
            f"wins {moved.won or 'none'} and loses {moved.lost or 'none'}."
        )
        if moved.lost and not self.problem.choice.contested:
            said += " Under this rule, a lost customer is one that it chooses not to claim."
        return said

    def _unserved(self, moved: market.Movements) -> str:
        if moved.unserved:
            return f"The plan leaves {counted(moved.unserved, 'customer')} unserved by anyone."
        if moved.kept + moved.won < len(self.problem.customers):
            return "Every customer is served by one firm or another."
        return "Every customer is served."
