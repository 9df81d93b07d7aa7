"""Tables of the two networks: firms, open DCs, candidate sites and assignments."""

from collections.abc import Sequence

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan, Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms


def distance_columns(problem: Problem, plans: Sequence[FirmPlan]) -> list[col.Column]:
    """How far each of these plans delivers."""
    found = [market.delivery_distances(problem, plan) for plan in plans]
    return [
        col.distance("average_distance", "Average delivery", [d.average for d in found]),
        col.distance("longest_distance", "Longest delivery", [d.longest for d in found]),
        col.distance("weighted_distance", "Average by demand", [d.weighted for d in found]),
    ]


def _earned(plans: Sequence[FirmPlan]) -> col.Column:
    earned = [float(plan.link_profits.sum()) for plan in plans]
    return col.yearly("delivery_profit", "Delivery profit", earned)


def firms_table(result: Result) -> ResultTable:
    """A row for each firm in the market."""
    problem, terms, firms = result.problem, Terms(result), Terms(result).firms
    plans = [result.outcome.plan(firm) for firm in firms]
    columns = [
        col.text("role", "", [firm.value for firm in firms]),
        col.text("firm", "Firm", [terms.name(firm) for firm in firms]),
        col.yearly("profit", "Profit", [finite(plan.profit) for plan in plans]),
        _earned(plans),
        col.yearly(
            "running_cost", "Running cost", [finite(p.running_cost) for p in plans]
        ).if_any(),
        col.money("setup_cost", "Setup cost", [finite(plan.setup_cost) for plan in plans]),
        col.money("closing_cost", "Closing cost", [finite(p.closing_cost) for p in plans]).if_any(),
        col.money("budget", "Budget", [problem.settings.budget(firm) for firm in firms]),
        col.names("sites", "New sites", [plan.sites for plan in plans]),
        col.names("closed", "Closes", [plan.closed for plan in plans]).if_any(),
        col.count("customers", "Customers", [market.customer_count(plan) for plan in plans]),
        col.demand("demand", "Demand", [market.load(problem, plan) for plan in plans]),
        *distance_columns(problem, plans),
        col.proven("proven", "Figures", [bool(result.outcome.proven)] * len(firms)),
    ]
    return ResultTable("Firms", f"Profit is what deliveries earn, less {terms.costs}.", columns)


def dcs_table(result: Result) -> ResultTable:
    """A row for each open DC."""
    problem = result.problem
    dcs = [(firm, dc) for firm in Firm for dc in market.open_dcs(problem, result.outcome, firm)]
    used = [market.links_from(result.outcome.plan(firm), dc) for firm, dc in dcs]
    held = [problem.facilities[firm][dc] for firm, dc in dcs]
    limits = [finite(problem.max_customers[dc]) for _, dc in dcs]
    columns = [
        col.text("role", "", [firm.value for firm, _ in dcs]),
        col.text("dc", "DC", [facility.name for facility in held]),
        col.text("firm", "Firm", [problem.settings.name(firm) for firm, _ in dcs]),
        col.text("type", "Type", ["New" if facility.is_new else "Existing" for facility in held]),
        col.count("customers", "Customers", [len(links.link_dcs) for links in used]),
        col.count("max_customers", "Max customers", [n if n is None else int(n) for n in limits]),
        col.demand("demand", "Demand", [market.load(problem, links) for links in used]),
        col.demand("capacity", "Capacity", [finite(problem.dcs[dc].capacity) for _, dc in dcs]),
        _earned(used),
        col.yearly("running_cost", "Running cost", [finite(f.running_cost) for f in held]).if_any(),
        col.money("setup_cost", "Setup cost", [f.setup_cost if f.is_new else None for f in held]),
        *distance_columns(problem, used),
    ]
    note = "Every distribution centre (DC) that is open under the plan. "
    note += "Delivery profit is before the DC's own costs."
    return ResultTable("Distribution centres", note, columns)


def sites_table(result: Result) -> ResultTable:
    """A row for each candidate site."""
    terms, sites = Terms(result), result.problem.sites
    openers = [
        " and ".join(terms.name(f) for f in Firm if site.name in result.outcome.plan(f).sites)
        for site in sites
    ]
    ours, theirs = ([finite(site.cost(firm)) for site in sites] for firm in Firm)
    running = [site.leader_running_cost for site in sites]
    rule = {"open": "Must open", "closed": "Must not open", None: None}
    decided = [rule[site.decision] for site in sites]
    columns = [
        col.text("site", "Site", [site.name for site in sites]),
        col.text("opened_by", "Opened by", [names or None for names in openers]),
        col.money("leader_setup_cost", f"Setup cost for {terms.leader}", ours),
        col.money("follower_setup_cost", terms.about_competitor("Setup cost for {}"), theirs),
        col.yearly("leader_running_cost", f"Running cost for {terms.leader}", running),
        col.demand("capacity", "Capacity", [site.capacity for site in sites]),
        col.text("group", "Either-or group", [site.group for site in sites]),
        col.text("decision", "Decided beforehand", decided).shown_if(not terms.evaluated),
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
    figures = [
        (p.link_shares, p.link_loads(problem), p.link_profits, market.link_distances(problem, p))
        for p in plans
    ]
    shares, loads, profits, distances = map(market.blanks_as_none, np.hstack(figures)[:, order])
    in_part = any(share != 1 for share in shares)
    columns = [
        col.text("role", "", [str(firm) for firm in firms]),
        col.text("firm", "Firm", [problem.settings.name(firm) for firm in firms]),
        col.text("dc", "DC", [problem.dc_names[dc] for dc in dcs[order].tolist()]),
        col.text("customer", "Customer", [problem.customers[c].name for c in customers[order]]),
        col.yearly("profit", "Profit", profits),
        col.distance("distance", "Distance", distances),
        col.share("share", "Share of the customer", shares).shown_if(in_part),
        col.demand("demand", "Demand carried", loads).shown_if(in_part),
    ]
    return ResultTable("Assignments", "One row for each DC that delivers to a customer.", columns)
