"""Seeded whole studies of any size, to measure on other markets than the reference workbooks."""

from dataclasses import replace

import numpy as np

from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Phase, Site
from cfl_excel.model.settings import Firm, Rule, Settings

_MAP = np.array([2400, 1600])
_TOTAL_DEMAND = 800_000
_OWNERS = (Firm.LEADER,) * 3 + (Firm.FOLLOWER,) * 4


def distributor_study(rule: str, sites: int, customers: int, seed: int = 0) -> Problem:
    """Ten years, capacities, running and handling costs, and a DC that may close."""
    rng = np.random.default_rng(seed)
    count = sites + len(_OWNERS)
    cities = rng.uniform(0, _MAP, (12, 2))
    places = cities[rng.integers(len(cities), size=count + customers)]
    places = (places + rng.normal(0, 150, places.shape)).round()
    demand = rng.lognormal(0, 1, customers)
    demand = np.ceil(demand * _TOTAL_DEMAND / demand.sum())
    setup = (rng.integers(40, 76, sites) * 1e5).tolist()
    running = (rng.integers(70, 141, count) * 1e4).tolist()
    depots = [
        {"handling_cost": float(rng.integers(14, 25)), "capacity": float(size)}
        for size in rng.choice([60_000, 80_000, 110_000], count)
    ]
    closable = {"decision": "may close", "closing_cost": 900_000.0}
    shared = {"halving_distance": 100.0, "follower_builds_beside": "yes"}
    return Problem(
        Settings(
            customer_choice=Rule(rule),
            leader_budget=20e6,
            follower_budget=11e6,
            leader_margin=150.0,
            leader_transport_cost=0.11,
            years=10,
            discount_rate=0.09,
            road_factor=1.2,
            **(shared if rule == "shared" else {}),
        ),
        sites=tuple(
            Site(f"S{i + 1}", cost, cost, None, None, running[i], running[i], **depots[i])
            for i, cost in enumerate(setup)
        ),
        existing=tuple(
            ExistingDC(
                f"D{i + 1}",
                owner,
                running_cost=running[sites + i],
                **depots[sites + i],
                **(closable if i == 0 else {}),
            )
            for i, owner in enumerate(_OWNERS)
        ),
        customers=tuple(Customer(f"C{j + 1}", demand=d) for j, d in enumerate(demand.tolist())),
        profit_sheets=None,
        geography=Geography(on_globe=False, dcs=places[:count], customers=places[count:]),
    )


def over_years(rule: str, sites: int, customers: int, seed: int = 0) -> Problem:
    """The same study with growth, building times and tax."""
    return distributor_study(rule, sites, customers, seed).with_settings(
        demand_growth=0.02,
        leader_build_years=1,
        follower_build_years=2,
        tax_rate=0.25,
        asset_life=25,
    )


def in_phases(rule: str, sites: int, customers: int, seed: int = 0) -> Problem:
    """The study over years, with both firms' money released in parts."""
    problem = over_years(rule, sites, customers, seed)
    problem = replace(problem, phases=(Phase(3, 6e6, 5e6), Phase(5, 6e6, None)))
    return problem.with_settings(leader_budget=8e6, follower_budget=6e6)
