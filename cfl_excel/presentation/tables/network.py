"""Tables of the two networks: firms, open DCs, candidate sites and assignments."""

import numpy as np

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms


def firms_table(result: Result) -> ResultTable:
    """A row for each firm in the market."""
    problem, firms = result.problem, Terms(result).firms
    plans = [result.outcome.plan(firm) for firm in firms]
    demands = market.demands(problem)
    demand = [market.known_total(demands, market.served(problem, plan)) for plan in plans]
    reach = [market.average_and_longest(market.link_distances(problem, plan)) for plan in plans]
    earned = [float(plan.link_profits.sum()) for plan in plans]
    columns = [
        col.text("role", "", [firm.value for firm in firms]),
        col.text("firm", "Firm", [problem.settings.name(firm) for firm in firms]),
        col.money("profit", "Profit", [finite(plan.profit) for plan in plans]),
        col.money("delivery_profit", "Delivery profit", earned),
        col.money("setup_cost", "Setup cost", [finite(p.setup_cost) for p in plans]),
        col.money("budget", "Budget", [problem.settings.budget(f) for f in firms]),
        col.names("sites", "New sites", [plan.sites for plan in plans]),
        col.count("customers", "Customers", [market.customer_count(p) for p in plans]),
        col.number("demand", "Demand", demand),
        col.distance("average_distance", "Average delivery", [r[0] for r in reach]),
        col.distance("longest_distance", "Longest delivery", [r[1] for r in reach]),
        col.proven("proven", "Figures", [bool(result.outcome.proven)] * len(firms)),
    ]
    note = "Profit is what deliveries earn, less the setup costs of new sites."
    return ResultTable("Firms", note, columns)


def dcs_table(result: Result) -> ResultTable:
    """A row for each open DC."""
    problem, demands = result.problem, market.demands(result.problem)
    dcs = [(firm, dc) for firm in Firm for dc in market.open_dcs(problem, result.outcome, firm)]
    used = [market.links_from(result.outcome.plan(firm), dc) for firm, dc in dcs]
    reach = [market.average_and_longest(market.link_distances(problem, links)) for links in used]
    sites, limits = len(problem.sites), [finite(problem.max_customers[dc]) for _, dc in dcs]
    setup = [finite(problem.sites[dc].cost(firm)) if dc < sites else None for firm, dc in dcs]
    columns = [
        col.text("role", "", [firm.value for firm, _ in dcs]),
        col.text("dc", "DC", [problem.dc_names[dc] for _, dc in dcs]),
        col.text("firm", "Firm", [problem.settings.name(firm) for firm, _ in dcs]),
        col.text("type", "Type", ["New" if dc < sites else "Existing" for _, dc in dcs]),
        col.count("customers", "Customers", [len(links.link_dcs) for links in used]),
        col.count(
            "max_customers", "Max customers", [None if n is None else int(n) for n in limits]
        ),
        col.number(
            "demand", "Demand", [market.known_total(demands, u.link_customers) for u in used]
        ),
        col.money(
            "delivery_profit", "Delivery profit", [float(u.link_profits.sum()) for u in used]
        ),
        col.money("setup_cost", "Setup cost", setup),
        col.distance("average_distance", "Average delivery", [r[0] for r in reach]),
        col.distance("longest_distance", "Longest delivery", [r[1] for r in reach]),
    ]
    note = "Every distribution centre (DC) that is open under the plan. "
    note += "Delivery profit is before setup cost."
    return ResultTable("Distribution centres", note, columns)


def sites_table(result: Result) -> ResultTable:
    """A row for each candidate site."""
    terms, sites = Terms(result), result.problem.sites
    name = result.problem.settings.name
    opener = {site: name(firm) for firm in Firm for site in result.outcome.plan(firm).sites}
    rule = {"open": "Must open", "closed": "Must not open", None: None}
    columns = [
        col.text("site", "Site", [site.name for site in sites]),
        col.text("opened_by", "Opened by", [opener.get(site.name) for site in sites]),
        col.money(
            "leader_setup_cost",
            f"Setup cost for {terms.leader}",
            [finite(site.leader_cost) for site in sites],
        ),
        col.money(
            "follower_setup_cost",
            terms.about_competitor(f"Setup cost for {terms.follower}"),
            [finite(site.follower_cost) for site in sites],
        ),
        col.text(
            "decision",
            "" if terms.evaluated else "Decided beforehand",
            [rule[site.decision] for site in sites],
        ),
    ]
    note = "Every site that was considered. A firm with no setup cost for a site cannot open it."
    return ResultTable("Candidate sites", note, columns)


def assignments_table(result: Result) -> ResultTable:
    """A row for each link that is used."""
    problem, plans = result.problem, (result.leader, result.follower)
    firms = [firm for firm in Firm for _ in range(len(result.outcome.plan(firm).link_dcs))]
    dcs = np.concatenate([plan.link_dcs for plan in plans])
    customers = np.concatenate([plan.link_customers for plan in plans])
    # Sorting within each firm leaves `firms` in step.
    order = np.lexsort((customers, dcs, np.arange(len(dcs)) >= len(result.leader.link_dcs)))
    profits = np.concatenate([plan.link_profits for plan in plans])[order]
    distances = np.concatenate([market.link_distances(problem, plan) for plan in plans])[order]
    customer_names = [problem.customers[index].name for index in customers[order].tolist()]
    columns = [
        col.text("role", "", [str(firm) for firm in firms]),
        col.text("firm", "Firm", [problem.settings.name(firm) for firm in firms]),
        col.text("dc", "DC", [problem.dc_names[dc] for dc in dcs[order].tolist()]),
        col.text("customer", "Customer", customer_names),
        col.money("profit", "Profit", market.blanks_as_none(profits)),
        col.distance("distance", "Distance", market.blanks_as_none(distances)),
    ]
    note = "One row for each DC that delivers to a customer."
    return ResultTable("Assignments", note, columns)
