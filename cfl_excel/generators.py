"""Seeded random markets of any size."""

import math
from typing import Any

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Rule, Settings

_MAP_SIDE = 1000
# The distance at which transport uses up the leader's margin.
_REACH = 900
# Setup costs are drawn from this range, and a budget is a multiple of their mean.
_LEAST_SETUP, _MEAN_SETUP, _MOST_SETUP = 2000, 3000, 4000
# The share of a region's places that lie around a town, and how far they spread around it.
_URBAN_SHARE = 0.4
_TOWN_RADIUS = 70


def existing_per_firm(family: str, sites: int, customers: int) -> int:
    """How many existing DCs each firm has in a generated market of this size."""
    if family == "paper":
        return max(1, round(customers ** (1 / 3)))
    return max(1, round(math.sqrt(sites) / 1.8))


def paper_market(sites: int, customers: int, seed: int = 0) -> Problem:
    """A market with profits and costs drawn from the paper's ranges.

    The paper gives no budgets or numbers of DCs, so here they grow with the market. A firm's
    existing DCs have room for 60% of the customers.
    """
    rng = np.random.default_rng(seed)
    per_firm = existing_per_firm("paper", sites, customers)
    places = rng.integers(0, _MAP_SIDE + 1, (sites + 2 * per_firm + customers, 2)).astype(float)
    from_sites = rng.integers(1000, 3501, (sites, customers))
    from_existing = rng.integers(500, 2501, (2 * per_firm, customers))
    profit = np.vstack([from_sites, from_existing]).astype(float)
    return _market(
        rng,
        _geography(places, customers),
        dict.fromkeys(Firm, profit),
        per_firm,
        budget=_MEAN_SETUP * max(1, round(1.05 * math.sqrt(sites))),
        customer_choice=Rule.FIRST_CLAIM,
        customers_per_existing_dc=max(1, round(0.6 * customers / per_firm)),
    )


def region_market(sites: int, customers: int, seed: int = 0) -> Problem:
    """Towns and countryside on a map. Profit falls with distance, and the follower earns less."""
    rng = np.random.default_rng(seed)
    per_firm = existing_per_firm("region", sites, customers)
    towns = max(3, round(math.sqrt(sites)))
    places = _clustered_places(rng, sites + 2 * per_firm + customers, towns)
    geography = _geography(places, customers)

    demand = rng.lognormal(0, 0.75, customers)
    demand = np.ceil(demand * 36_000 * math.sqrt(sites) / demand.sum())
    margins = {Firm.LEADER: 1.0, Firm.FOLLOWER: 0.92}
    transport = geography.distances() / _REACH
    profits = {}
    for firm, margin in margins.items():
        profit = (demand * (margin - transport)).round()
        profits[firm] = np.where(profit > 0, profit, np.nan)
    return _market(
        rng,
        geography,
        profits,
        per_firm,
        budget=_MEAN_SETUP * max(1, round(0.8 * math.sqrt(sites))),
        demand=demand,
        customer_choice=Rule.NEAREST,
        dcs_per_customer=1,
    )


FAMILIES = {"paper": paper_market, "region": region_market}


def _clustered_places(rng: np.random.Generator, count: int, towns: int) -> Floats:
    """Points on the map, of which some lie around a few towns and the rest anywhere."""
    centres = rng.uniform(0.1, 0.9, (towns, 2)) * _MAP_SIDE
    urban = centres[rng.integers(towns, size=count)] + rng.normal(0, _TOWN_RADIUS, (count, 2))
    anywhere = rng.uniform(0, _MAP_SIDE, (count, 2))
    is_urban = rng.random((count, 1)) < _URBAN_SHARE
    return np.where(is_urban, urban, anywhere).clip(0, _MAP_SIDE).round()


def _geography(places: Floats, customers: int) -> Geography:
    return Geography(on_globe=False, dcs=places[:-customers], customers=places[-customers:])


def _market(
    rng: np.random.Generator,
    geography: Geography,
    profits: dict[Firm, Floats],
    per_firm: int,
    budget: float,
    demand: Floats | None = None,
    **settings: Any,
) -> Problem:
    """A market of these places and profits, with random setup costs."""
    sites = len(geography.dcs) - 2 * per_firm
    costs = rng.integers(_LEAST_SETUP, _MOST_SETUP + 1, (sites, 2)).astype(float).tolist()
    existing = [ExistingDC(f"{firm[0]}{n + 1}", firm) for firm in Firm for n in range(per_firm)]
    return Problem(
        settings=Settings(leader_budget=budget, follower_budget=budget, **settings),
        sites=tuple(Site(f"S{n + 1}", *cost) for n, cost in enumerate(costs)),
        existing=tuple(existing),
        customers=tuple(
            Customer(f"C{n + 1}", demand=None if demand is None else float(demand[n]))
            for n in range(len(geography.customers))
        ),
        profit_sheets={firm: _profit_sheet(firm, profits[firm], existing) for firm in Firm},
        geography=geography,
    )


def _profit_sheet(firm: Firm, profits: Floats, existing: list[ExistingDC]) -> Floats:
    """The profits, with blanks for the other firm's DCs."""
    sites = len(profits) - len(existing)
    usable = np.array([True] * sites + [dc.owner is firm for dc in existing])
    sheet = np.where(usable[:, None], profits, np.nan)
    # A workbook needs a figure for every DC, and a profit of 0 gives no link worth using.
    sheet[usable & np.isnan(sheet).all(axis=1), 0] = 0.0
    return sheet
