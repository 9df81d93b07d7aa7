"""The paper's model on an invented dairy market of 20 sites and 60 stores."""

import itertools

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Rule, Settings

ABOUT = (
    "Two dairies supply 60 supermarkets under yearly contracts, so a store stays with the dairy "
    "that signs it first: the rule 'first claim'. Each existing depot can hold 12 contracts.",
    "A depot delivers a store's milk. A new chilled DC adds yoghurt and cheese to a store that is "
    "already under contract, and earns less the farther away it is. Profits and setup costs are "
    "pounds a year; X and Y are kilometres. Firms, places and figures are invented.",
)

_STEMS = ("Ash", "Brack", "Cold", "Elm", "Fern", "Gold", "Hazel", "Marl", "Oak", "Thorn")
_ENDINGS = ("bury", "combe", "field", "ford", "stead", "wick")
_SITES = 20
# Each has its X and Y.
_DEPOTS = {
    ExistingDC("West Creamery", Firm.LEADER): (35, 45),
    ExistingDC("Central Creamery", Firm.LEADER): (105, 100),
    ExistingDC("South Creamery", Firm.LEADER): (160, 25),
    ExistingDC("Hill Depot", Firm.FOLLOWER): (45, 120),
    ExistingDC("Coast Depot", Firm.FOLLOWER): (210, 95),
}
_EFFICIENCY = {Firm.LEADER: 1.0, Firm.FOLLOWER: 0.95}


def problem() -> Problem:
    """The market as its workbook holds it."""
    # This generator's stream is frozen, so the sample is the same under every NumPy.
    rng = np.random.RandomState(4)
    towns = [stem + ending for stem, ending in itertools.product(_STEMS, _ENDINGS)]
    # One store lies in each square of a grid, and each site lies near the store of its host town.
    squares = np.array(list(itertools.product(range(10), range(6))))[rng.permutation(len(towns))]
    stores = ((squares + rng.uniform(0.1, 0.9, squares.shape)) * 24).round()
    hosts = np.sort(rng.permutation(len(towns))[:_SITES])
    sites = stores[hosts] + rng.randint(-4, 5, (_SITES, 2))
    dcs = np.vstack([sites, list(_DEPOTS.values())])
    geography = Geography(on_globe=False, dcs=dcs, customers=stores)

    crates = (rng.lognormal(0, 0.5, len(towns)) * 40_000).round(-2)
    costs = rng.randint(24, 44, _SITES) * 5_000.0
    return Problem(
        settings=Settings(
            leader_name="Meadowmere Dairy",
            follower_name="Highfold Milk",
            currency="GBP",
            leader_budget=600_000,
            follower_budget=450_000,
            customer_choice=Rule.FIRST_CLAIM,
            customers_per_existing_dc=12,
            dcs_per_customer=1,
        ),
        sites=tuple(
            Site(f"{towns[host]} Park", cost, cost + 10_000)
            for host, cost in zip(hosts, costs.tolist(), strict=True)
        ),
        existing=tuple(_DEPOTS),
        customers=tuple(
            Customer(town, demand=demand)
            for town, demand in zip(towns, crates.tolist(), strict=True)
        ),
        profit_sheets={firm: _profit_sheet(firm, crates, geography.distances()) for firm in Firm},
        geography=geography,
    )


def _profit_sheet(firm: Firm, crates: Floats, distances: Floats) -> Floats:
    """Blank where a delivery would lose money, and for the other firm's depots."""
    is_site = (np.arange(len(distances)) < _SITES)[:, None]
    per_crate = np.where(is_site, 1.5 - 0.016 * distances, 1.6 - 0.009 * distances)
    profit = (crates * per_crate * _EFFICIENCY[firm]).round(-1)
    usable = np.array([True] * _SITES + [depot.owner is firm for depot in _DEPOTS])
    return np.where(usable[:, None] & (profit > 0), profit, np.nan)
