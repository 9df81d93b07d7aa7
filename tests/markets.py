"""Small markets for the tests: random ones that mix every setting, and changes to them."""

from dataclasses import replace

import numpy as np

from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Rule, Settings


def random_market(seed, rule, sites=5, customers=6, plain=False):
    """Few distinct values, so that ties abound. `plain` is one DC a customer and no capacities."""
    rng = np.random.default_rng(seed)

    def sometimes(chance, *values):
        return values[rng.integers(len(values))] if rng.random() < chance else None

    def cost():
        return None if rng.random() < 0.06 else float(rng.integers(0, 5)) * cost_unit

    cost_unit, limited = rng.choice([0, 1, 2, 2, 3]), 0 if plain else rng.choice([0, 0.3, 0.6])
    listed = [Site(f"S{i}", cost(), cost(), sometimes(limited, 0, 1, 2, 3)) for i in range(sites)]
    listed[-1] = replace(listed[-1], decision=sometimes(0.2, "closed"))
    if listed[0].leader_cost is not None:
        listed[0] = replace(listed[0], decision=sometimes(0.2, "open"))
    forced = listed[0].decision == "open"
    owners = [Firm.LEADER] * rng.integers(rule is Rule.FIRST_CLAIM, 3) + [
        Firm.FOLLOWER
    ] * rng.integers(3)
    existing = [
        ExistingDC(f"E{i}", firm, sometimes(limited, 1, 2, 3)) for i, firm in enumerate(owners)
    ]
    shape = (sites + len(existing), customers)

    grid = max(5, sites)
    places = [rng.integers(0, grid, (count, 2)).astype(float) for count in shape]
    source = rng.choice(["plane", "plane", "globe", "sheet"])
    if source == "globe":
        places = [50 + 0.01 * (p + rng.random(p.shape)) for p in places]
    geography = Geography(source == "globe", *places)
    table = rng.integers(0, grid + 2, shape).astype(float) if source == "sheet" else None
    style = rng.choice(
        ["random", "random", "falling", "equal", "derived"],
        p=[0.05, 0.05, 0.3, 0.3, 0.3] if plain else None,
    )
    derived = style == "derived" and rule is not Rule.FIRST_CLAIM
    distances = geography.distances() if table is None else table
    demand = rng.integers(1, 4, customers)

    sheets = {}
    for firm in Firm:
        sheet = rng.integers(-2, 8, shape) + rng.random(shape) * (seed % 3 == 0)
        if style == "falling":
            sheet = demand * np.round(grid + rng.integers(3) - distances.round(6))
        elif style == "equal":
            sheet = np.broadcast_to(demand, shape).astype(float)
        sheet[rng.random(shape) < rng.choice([0, 0.2])] = np.nan
        sheet[[False] * sites + [owner is not firm for owner in owners]] = np.nan
        sheets[firm] = sheet

    budget = sometimes(0.7, 0.0, 3.0, 5.0, 7.0, 9.0)
    settings = Settings(
        leader_budget=max(budget, listed[0].leader_cost)
        if forced and budget is not None
        else budget,
        follower_budget=sometimes(0.7, 0.0, 3.0, 5.0, 7.0, 9.0),
        leader_max_new_sites=sometimes(0.4 + (sites > 6), int(forced), 1, 2, 2, 3, 3),
        follower_max_new_sites=sometimes(0.4 + (sites > 6), 0, 1, 2, 2, 3, 3),
        customer_choice=rule,
        customers_per_existing_dc=sometimes(limited * 1.5, 1, 2, 4),
        dcs_per_customer=1 if plain or derived else sometimes(0.7, 1, 2, "all"),
        minimum_link_profit=sometimes(0.2, "auto", 2.0, -1.0),
        max_delivery_distance=sometimes(0.2, 3.0, 4.0),
        leader_margin=grid + 0.5 if derived else None,
        leader_transport_cost=1.0 if derived else None,
        follower_margin=sometimes(0.5 * derived, grid - 0.5),
        follower_transport_cost=sometimes(0.5 * derived, 0.75),
        seed=seed,
    )
    buyers = [Customer(f"C{j}", sometimes(0.1, *Firm), float(demand[j])) for j in range(customers)]
    return Problem(
        settings,
        tuple(listed),
        tuple(existing),
        tuple(buyers),
        None if derived else sheets,
        table,
        geography,
    )


def in_other_money(problem, factor):
    def scaled(amount):
        return amount * factor if isinstance(amount, float | int) else amount

    money = ["budget", "margin", "transport_cost"]
    fields = ["minimum_link_profit", *(f"{f.lower()}_{name}" for f in Firm for name in money)]
    sheets = problem.profit_sheets
    return replace(
        problem.with_settings(**{f: scaled(getattr(problem.settings, f)) for f in fields}),
        sites=tuple(
            replace(s, leader_cost=scaled(s.leader_cost), follower_cost=scaled(s.follower_cost))
            for s in problem.sites
        ),
        profit_sheets=sheets and {firm: sheet * factor for firm, sheet in sheets.items()},
    )


def reordered(problem, seed):
    rng = np.random.default_rng(seed)
    lists = (problem.sites, problem.existing, problem.customers)
    orders = [rng.permutation(len(items)) for items in lists]
    sites, existing, customers = (
        tuple(items[i] for i in order) for items, order in zip(lists, orders, strict=True)
    )
    rows, columns = np.append(orders[0], orders[1] + len(sites)), orders[2]
    sheets, table, places = problem.profit_sheets, problem.distance_sheet, problem.geography
    return Problem(
        problem.settings,
        sites,
        existing,
        customers,
        sheets and {firm: sheet[rows][:, columns] for firm, sheet in sheets.items()},
        None if table is None else table[rows][:, columns],
        Geography(places.on_globe, places.dcs[rows], places.customers[columns]),
    )
