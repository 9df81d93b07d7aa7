"""Small markets for the tests: random ones that mix every setting, and changes to them."""

import itertools
from dataclasses import replace

import numpy as np

from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Customer, ExistingDC, Scenario, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from tests.brute_force import BruteForce


def random_market(seed, rule, sites=5, customers=6, plain=False, owners=None):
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
    if owners is None:
        ours = rng.integers(rule is Rule.FIRST_CLAIM, 3)
        owners = [Firm.LEADER] * ours + [Firm.FOLLOWER] * rng.integers(3)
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
    if rule == "shared":
        settings = replace(settings, dcs_per_customer=1, halving_distance=grid / 4)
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


class Dice:
    def __init__(self, seed):
        self.rng = np.random.default_rng([seed, 2])

    def chance(self, chance):
        return bool(self.rng.random() < chance)

    def pick(self, *values):
        return values[self.rng.integers(len(values))]

    def sometimes(self, chance, *values):
        return self.pick(*values) if self.chance(chance) else None

    def column(self, chance, count, *values):
        """A column that is wholly blank, or by `chance` holds some of the values."""
        filled = self.chance(chance)
        return [self.pick(*values) if filled else None for _ in range(count)]


def random_study(seed, rule, sites=5, customers=6, futures=False, capacity=None, rates=None):
    """A random market with a valid mix of a whole study's options, and ties aplenty.

    `capacity` and `rates` force `Capacity` and profits from rates on or off. `futures` adds
    scenarios, most of them with a likelihood, and a `Plan for`.
    """
    dice, contested = Dice(seed), rule != "first claim"
    capacity = contested and (dice.chance(0.5) if capacity is None else capacity)
    rates = contested and (dice.chance(0.5) if rates is None else rates)
    others = dice.pick(0, 0, 1, 2) if rule in ("nearest", "shared") else 0
    owners = [Firm.LEADER] * dice.pick(int(not contested), 1, 2, 2)
    owners += [Firm.FOLLOWER] * dice.pick(0, 1, 1, 2) + [OTHER] * others
    for attempt in itertools.count(seed * 100):
        market = random_market(attempt, rule, sites, customers, capacity, owners)
        if rates or market.profit_sheets:
            break
    if rates:
        margin = max(5, sites) + 0.5
        market = replace(market, profit_sheets=None).with_settings(
            dcs_per_customer=None,
            leader_margin=margin,
            leader_transport_cost=dice.pick(1.0, 1.0, 0.5, 0.0),
            follower_margin=dice.sometimes(0.4, margin - 1, margin + 1),
        )
    study = _with_study_columns(market, dice, rule, capacity)
    years = dice.sometimes(0.5, 1, 2, 4, 10)
    study = study.with_settings(
        years=years,
        discount_rate=years and dice.sometimes(0.5, 0.0, 0.08, 0.25),
        follower_builds_beside=dice.sometimes(0.5, "yes", "yes", "no"),
        distance_unit=dice.sometimes(0.3, "km", "miles"),
        road_factor=dice.sometimes(0.25, 1.25, 1.5),
        demand_factor=dice.sometimes(0.25, 0.5, 1.1, 2.0),
        deliver_from=dice.sometimes(0.5 * contested, "any DC", "winning DCs"),
        split_deliveries=dice.sometimes(0.6 * contested, "yes", "no", "no"),
        # Other rules must ignore these.
        **(_decay(dice) if rule == "shared" or dice.chance(0.1) else {}),
    )
    if futures:
        study = _with_scenarios(study, dice, rule)
    return calibrated(study, dice.pick(0.2, 0.5, 0.8)) if dice.chance(0.5) else study


def _with_study_columns(market, dice, rule, capacity):
    contested, rates = rule != "first claim", market.profit_sheets is None
    sites, count = len(market.sites), len(market.sites) + len(market.existing)
    volume = sum(customer.demand for customer in market.customers)
    sizes = [float(max(1, round(volume * part))) for part in (0.1, 0.2, 0.3, 0.5)]
    common = {
        "handling_cost": dice.column(0.6 * rates, count, None, 0.0, 0.5, 1.0, 2.0),
        "capacity": dice.column(capacity, count, None, 2.5, *sizes),
        "appeal": dice.column(0.5 if rule == "shared" else 0.1, count, None, 0.5, 1.0, 2.0, 3.0),
    }
    if capacity:
        common["capacity"][0] = sizes[1]
    running = dice.column(0.7, count, None, 0.0, 0.5, 1.0, 1.0, 2.0, 4.0)
    rivals = dice.column(0.4, sites, 0.0, 0.5, 1.0, 2.0)
    groups = dice.column(0.5 * contested, sites, None, "North", "North", "South")
    listed = [
        replace(
            site,
            leader_running_cost=running[i],
            follower_running_cost=running[i] if rivals[i] is None else rivals[i],
            group=groups[i],
            **{name: column[i] for name, column in common.items()},
        )
        for i, site in enumerate(market.sites)
    ]

    def existing(i, dc):
        if dc.owner == OTHER:
            return ExistingDC(dc.name, OTHER, appeal=common["appeal"][i])
        dc = replace(dc, running_cost=running[i], **{k: cells[i] for k, cells in common.items()})
        if dc.owner != Firm.LEADER:
            return dc
        # Under `first claim` the leader needs a DC to claim from.
        choices = ["may close"] * 4 * contested + ["closed"] * (contested or i > sites)
        closing = dice.sometimes(0.7, 0.0, 1.0, 2.0, -1.0, -4.0)
        return replace(dc, decision=dice.pick(None, "open", *choices), closing_cost=closing)

    dcs = tuple(existing(i, dc) for i, dc in enumerate(market.existing, sites))
    return replace(market, sites=tuple(listed), existing=dcs)


def _decay(dice):
    halving = dice.sometimes(0.6, 0.5, 1.0, 1.0, 2.0, 4.0)
    exponent = None if halving else dice.pick(1.0, 2.0, 0.5)
    return {"halving_distance": halving, "distance_exponent": exponent}


def _with_scenarios(study, dice, rule):
    contested, settings = rule != "first claim", study.settings
    decay = {name: value for name, value in _decay(dice).items() if value is not None}
    changes = [
        {"follower_budget": dice.pick(0.0, 3.0, 12.0)},
        {"follower_max_new_sites": dice.pick(0, 1, 3)},
        {"follower_builds_beside": "no" if settings.follower_builds_beside == "yes" else "yes"},
        {"demand_factor": dice.pick(0.5, 1.5)},
        {"road_factor": 2.0},
        {"max_delivery_distance": dice.pick(2.0, 3.0)},
    ]
    if study.profit_sheets is None:
        changes += [{"follower_margin": 3.0}, {"leader_transport_cost": 1.5}]
    if contested:
        changes += [{"customer_choice": Rule.NEAREST}, {"deliver_from": "winning DCs"}]
        changes += [{"customer_choice": Rule.SHARED, "dcs_per_customer": 1, **decay}]
        changes += [decay] * 2 * (rule == "shared") + [{"split_deliveries": "no"}]
        if all(dc.owner != OTHER for dc in study.existing):
            changes.append({"customer_choice": Rule.BEST_OFFER})
    likelihoods = dice.pick((0.5,), (0.25, 0.25), (0.6, 0.4), (0.3, 0.0, 0.2), (0.1, 0.2, 0.7))
    scenarios = [
        Scenario(f"Future {n}", dice.pick(*changes) | dice.pick(*changes), likelihood=likelihood)
        for n, likelihood in enumerate(likelihoods, 1)
    ]
    if dice.chance(0.5):
        # What only a scenario without a likelihood may change.
        ours = [dc.name for dc in study.existing if dc.owner == Firm.LEADER and contested]
        closed = (study.sites[1].name, *ours[:1])
        what_if = {"leader_budget": 12.0, "years": 3}
        scenarios.append(Scenario("What if", what_if, tuple(ours[1:]), closed))
    aim = dice.pick("average", "worst case", "least regret") if contested else None
    return replace(study, scenarios=tuple(scenarios)).with_settings(plan_for=aim)


def calibrated(study, part):
    """With a `Leader share today` this far into its range, if every scenario can reach that."""
    if study.settings.customer_choice != "shared":
        return study
    base = BruteForce(study)
    cases = [base, *map(base.in_scenario, study.scenarios)]
    ranges = [case.reachable_shares() for case in cases if case.rule == "shared"]
    low, high = max(low for low, _ in ranges), min(high for _, high in ranges)
    share = round(low + part * (high - low), 3)
    return study.with_settings(leader_share_today=share) if high - low > 0.05 else study


def in_other_money(problem, factor):
    def scaled(amount):
        return amount * factor if isinstance(amount, float | int) else amount

    def repriced(dc):
        return replace(dc, **{k: scaled(v) for k, v in vars(dc).items() if k.endswith("_cost")})

    money = ["budget", "margin", "transport_cost"]
    fields = ["minimum_link_profit", *(f"{f.lower()}_{name}" for f in Firm for name in money)]
    sheets = problem.profit_sheets
    return replace(
        problem.with_settings(**{f: scaled(getattr(problem.settings, f)) for f in fields}),
        sites=tuple(map(repriced, problem.sites)),
        existing=tuple(map(repriced, problem.existing)),
        scenarios=tuple(
            replace(s, settings={k: scaled(v) if k in fields else v for k, v in s.settings.items()})
            for s in problem.scenarios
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
        problem.scenarios,
    )
