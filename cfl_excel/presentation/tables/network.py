"""Tables of the two networks: firms, open DCs, candidate sites and assignments."""

from typing import Any

import numpy as np

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables.table import Column, Content, ResultTable
from cfl_excel.presentation.terms import Terms


def firms_table(result: Result) -> ResultTable:
    problem, firms = result.problem, Terms(result).firms
    plans = [result.outcome.plan(firm) for firm in firms]
    demands = market.demands(problem)
    demand = [market.known_total(demands, market.served(problem, plan)) for plan in plans]
    reach = [market.average_and_longest(market.link_distances(problem, plan)) for plan in plans]
    earned = [float(plan.link_profits.sum()) for plan in plans]
    return ResultTable(
        "Firms",
        "Profit is what deliveries earn, less the setup costs of new sites.",
        (
            Column("role", "", Content.TEXT, [firm.value for firm in firms]),
            Column("firm", "Firm", Content.TEXT, [problem.settings.name(firm) for firm in firms]),
            Column("profit", "Profit", Content.MONEY, [finite(plan.profit) for plan in plans]),
            Column("delivery_profit", "Delivery profit", Content.MONEY, earned),
            Column(
                "setup_cost", "Setup cost", Content.MONEY, [finite(p.setup_cost) for p in plans]
            ),
            Column("budget", "Budget", Content.MONEY, [problem.settings.budget(f) for f in firms]),
            Column("sites", "New sites", Content.NAMES, [plan.sites for plan in plans]),
            Column(
                "customers", "Customers", Content.COUNT, [market.customer_count(p) for p in plans]
            ),
            Column("demand", "Demand", Content.NUMBER, demand),
            Column("average_distance", "Average delivery", Content.DISTANCE, [r[0] for r in reach]),
            Column("longest_distance", "Longest delivery", Content.DISTANCE, [r[1] for r in reach]),
            Column("proven", "Figures", Content.PROVEN, [bool(result.outcome.proven)] * len(firms)),
        ),
    )


def dcs_table(result: Result) -> ResultTable:
    rows = [row for firm in Firm for row in _dc_rows(result, firm)]

    def column(key: str, header: str, kind: Content) -> Column:
        return Column(key, header, kind, [row[key] for row in rows])

    return ResultTable(
        "Distribution centres",
        "Every distribution centre (DC) that is open under the plan. "
        "Delivery profit is before setup cost.",
        (
            column("role", "", Content.TEXT),
            column("dc", "DC", Content.TEXT),
            column("firm", "Firm", Content.TEXT),
            column("type", "Type", Content.TEXT),
            column("customers", "Customers", Content.COUNT),
            column("max_customers", "Max customers", Content.COUNT),
            column("demand", "Demand", Content.NUMBER),
            column("delivery_profit", "Delivery profit", Content.MONEY),
            column("setup_cost", "Setup cost", Content.MONEY),
            column("average_distance", "Average delivery", Content.DISTANCE),
            column("longest_distance", "Longest delivery", Content.DISTANCE),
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


def sites_table(result: Result) -> ResultTable:
    terms, sites = Terms(result), result.problem.sites
    name = result.problem.settings.name
    opener = {site: name(firm) for firm in Firm for site in result.outcome.plan(firm).sites}
    rule = {"open": "Must open", "closed": "Must not open", None: None}
    return ResultTable(
        "Candidate sites",
        "Every site that was considered. A firm with no setup cost for a site cannot open it.",
        (
            Column("site", "Site", Content.TEXT, [site.name for site in sites]),
            Column(
                "opened_by", "Opened by", Content.TEXT, [opener.get(site.name) for site in sites]
            ),
            Column(
                "leader_setup_cost",
                f"Setup cost for {terms.leader}",
                Content.MONEY,
                [finite(site.leader_cost) for site in sites],
            ),
            Column(
                "follower_setup_cost",
                terms.about_competitor(f"Setup cost for {terms.follower}"),
                Content.MONEY,
                [finite(site.follower_cost) for site in sites],
            ),
            Column(
                "decision",
                "" if terms.evaluated else "Decided beforehand",
                Content.TEXT,
                [rule[site.decision] for site in sites],
            ),
        ),
    )


def assignments_table(result: Result) -> ResultTable:
    problem, plans = result.problem, (result.leader, result.follower)
    firms = [firm for firm in Firm for _ in range(len(result.outcome.plan(firm).link_dcs))]
    dcs = np.concatenate([plan.link_dcs for plan in plans])
    customers = np.concatenate([plan.link_customers for plan in plans])
    # Sorting within each firm leaves `firms` in step.
    order = np.lexsort((customers, dcs, np.arange(len(dcs)) >= len(result.leader.link_dcs)))
    profits = np.concatenate([plan.link_profits for plan in plans])[order]
    distances = np.concatenate([market.link_distances(problem, plan) for plan in plans])[order]
    customer_names = [problem.customers[index].name for index in customers[order].tolist()]
    return ResultTable(
        "Assignments",
        "One row for each DC that delivers to a customer.",
        (
            Column("role", "", Content.TEXT, [str(firm) for firm in firms]),
            Column("firm", "Firm", Content.TEXT, [problem.settings.name(firm) for firm in firms]),
            Column("dc", "DC", Content.TEXT, [problem.dc_names[dc] for dc in dcs[order].tolist()]),
            Column("customer", "Customer", Content.TEXT, customer_names),
            Column("profit", "Profit", Content.MONEY, market.blanks_as_none(profits)),
            Column("distance", "Distance", Content.DISTANCE, market.blanks_as_none(distances)),
        ),
    )
