"""Tables of the two networks: firms, open DCs, candidate sites and assignments."""

from typing import Any

import numpy as np

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.tables import market
from cfl_excel.tables.numbers import finite
from cfl_excel.tables.table import Column, Kind, Table
from cfl_excel.tables.terms import Terms


def firms_table(result: Result) -> Table:
    problem, firms = result.problem, Terms(result).firms
    plans = [result.outcome.plan(firm) for firm in firms]
    demands = market.demands(problem)
    demand = [market.known_total(demands, market.served(problem, plan)) for plan in plans]
    reach = [market.average_and_longest(market.link_distances(problem, plan)) for plan in plans]
    earned = [float(plan.link_profits.sum()) for plan in plans]
    return Table(
        "Firms",
        "Profit is what deliveries earn, less the setup costs of new sites.",
        (
            Column("role", "", Kind.TEXT, [firm.value for firm in firms]),
            Column("firm", "Firm", Kind.TEXT, [problem.settings.name(firm) for firm in firms]),
            Column("profit", "Profit", Kind.MONEY, [finite(plan.profit) for plan in plans]),
            Column("delivery_profit", "Delivery profit", Kind.MONEY, earned),
            Column("setup_cost", "Setup cost", Kind.MONEY, [finite(p.setup_cost) for p in plans]),
            Column("budget", "Budget", Kind.MONEY, [problem.settings.budget(f) for f in firms]),
            Column("sites", "New sites", Kind.NAMES, [plan.sites for plan in plans]),
            Column("customers", "Customers", Kind.COUNT, [market.customer_count(p) for p in plans]),
            Column("demand", "Demand", Kind.NUMBER, demand),
            Column("average_distance", "Average delivery", Kind.DISTANCE, [r[0] for r in reach]),
            Column("longest_distance", "Longest delivery", Kind.DISTANCE, [r[1] for r in reach]),
            Column("proven", "Figures", Kind.PROVEN, [bool(result.outcome.proven)] * len(firms)),
        ),
    )


def dcs_table(result: Result) -> Table:
    rows = [row for firm in Firm for row in _dc_rows(result, firm)]

    def column(key: str, header: str, kind: Kind) -> Column:
        return Column(key, header, kind, [row[key] for row in rows])

    return Table(
        "Distribution centres",
        "Every distribution centre (DC) that is open under the plan. "
        "Delivery profit is before setup cost.",
        (
            column("role", "", Kind.TEXT),
            column("dc", "DC", Kind.TEXT),
            column("firm", "Firm", Kind.TEXT),
            column("type", "Type", Kind.TEXT),
            column("customers", "Customers", Kind.COUNT),
            column("max_customers", "Max customers", Kind.COUNT),
            column("demand", "Demand", Kind.NUMBER),
            column("delivery_profit", "Delivery profit", Kind.MONEY),
            column("setup_cost", "Setup cost", Kind.MONEY),
            column("average_distance", "Average delivery", Kind.DISTANCE),
            column("longest_distance", "Longest delivery", Kind.DISTANCE),
        ),
    )


def _dc_rows(result: Result, firm: Firm) -> list[dict[str, Any]]:
    problem, plan = result.problem, result.outcome.plan(firm)
    distances, demands = market.link_distances(problem, plan), market.demands(problem)
    rows = []
    for dc in market.open_dcs(problem, result.outcome, firm):
        links, new = plan.link_dcs == dc, dc < len(problem.sites)
        average, longest = market.average_and_longest(distances[links])
        limit = problem.max_customers[dc]
        rows.append(
            {
                "role": firm.value,
                "dc": problem.dc_names[dc],
                "firm": problem.settings.name(firm),
                "type": "New" if new else "Existing",
                "customers": int(links.sum()),
                "max_customers": int(limit) if np.isfinite(limit) else None,
                "demand": market.known_total(demands, plan.link_customers[links]),
                "delivery_profit": float(plan.link_profits[links].sum()),
                "setup_cost": finite(problem.sites[dc].cost(firm)) if new else None,
                "average_distance": average,
                "longest_distance": longest,
            }
        )
    return rows


def sites_table(result: Result) -> Table:
    terms, sites = Terms(result), result.problem.sites
    name = result.problem.settings.name
    opener = {site: name(firm) for firm in Firm for site in result.outcome.plan(firm).sites}
    rule = {"open": "Must open", "closed": "Must not open", None: None}
    return Table(
        "Candidate sites",
        "Every site that was considered. A firm with no setup cost for a site cannot open it.",
        (
            Column("site", "Site", Kind.TEXT, [site.name for site in sites]),
            Column("opened_by", "Opened by", Kind.TEXT, [opener.get(site.name) for site in sites]),
            Column(
                "leader_setup_cost",
                f"Setup cost for {terms.leader}",
                Kind.MONEY,
                [finite(site.leader_cost) for site in sites],
            ),
            Column(
                "follower_setup_cost",
                terms.about_competitor(f"Setup cost for {terms.follower}"),
                Kind.MONEY,
                [finite(site.follower_cost) for site in sites],
            ),
            Column(
                "decision",
                "" if terms.evaluated else "Decided beforehand",
                Kind.TEXT,
                [rule[site.decision] for site in sites],
            ),
        ),
    )


def assignments_table(result: Result) -> Table:
    problem, plans = result.problem, (result.leader, result.follower)
    firms = [firm for firm in Firm for _ in range(len(result.outcome.plan(firm).link_dcs))]
    dcs = np.concatenate([plan.link_dcs for plan in plans])
    customers = np.concatenate([plan.link_customers for plan in plans])
    # Sorting within each firm leaves `firms` in step.
    order = np.lexsort((customers, dcs, np.arange(len(dcs)) >= len(result.leader.link_dcs)))
    profits = np.concatenate([plan.link_profits for plan in plans])[order]
    distances = np.concatenate([market.link_distances(problem, plan) for plan in plans])[order]
    customer_names = [problem.customers[index].name for index in customers[order].tolist()]
    return Table(
        "Assignments",
        "One row for each DC that delivers to a customer.",
        (
            Column("role", "", Kind.TEXT, [str(firm) for firm in firms]),
            Column("firm", "Firm", Kind.TEXT, [problem.settings.name(firm) for firm in firms]),
            Column("dc", "DC", Kind.TEXT, [problem.dc_names[dc] for dc in dcs[order].tolist()]),
            Column("customer", "Customer", Kind.TEXT, customer_names),
            Column("profit", "Profit", Kind.MONEY, market.blanks_as_none(profits)),
            Column("distance", "Distance", Kind.DISTANCE, market.blanks_as_none(distances)),
        ),
    )
