"""Third-party instances as markets, and their published optima.

A few are in `benchmarks/data`, with their credit. `../shared/public` adds the rest, where present.
"""

import csv
import math
from pathlib import Path

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, Site
from cfl_excel.model.settings import Firm, Rule, Settings

SHARED = Path(__file__).resolve().parents[2] / "shared"
_FOLDERS = (Path(__file__).parent / "data", SHARED / "public")
# What a unit of demand sells for in a capacitated instance: enough to make all of it worth serving.
_UNIT_PRICE = 10_000


def published(table: str) -> list[dict[str, str]]:
    """The rows of a table of optima, such as 'guo/optima.csv', for the instances at hand."""
    fullest = next(folder / table for folder in _FOLDERS[::-1] if (folder / table).exists())
    return list(csv.DictReader(fullest.read_text().splitlines()))


def sobolev(name: str) -> Problem:
    """An (r|p)-centroid instance of the Sobolev Institute's library, with p = r = 5."""
    distances = np.array([line.split()[2:] for line in _lines("sobolev", name)[2:]], dtype=float)
    return Problem(
        Settings(customer_choice=Rule.NEAREST, leader_max_new_sites=5, follower_max_new_sites=5),
        sites=_sites([0.0] * len(distances)),
        existing=(),
        customers=_customers([None] * distances.shape[1]),
        profit_sheets={firm: np.ones(distances.shape) for firm in Firm},
        distance_sheet=distances,
    )


def orlib(name: str) -> tuple[Problem, float]:
    """One of Beasley's uncapacitated instances, and the revenue that turns profit into cost."""
    setup, demand, cost = _orlib_figures(name)
    price = float(np.ceil(cost.max() + sum(setup))) + 1
    problem = _without_follower(_sites(setup), _customers([None] * len(demand)), price - cost)
    return problem, price * len(demand)


def orlib_capacitated(name: str) -> tuple[Problem, float]:
    """The same with a capacity at every site and split deliveries, such as 'cap41'."""
    row = next(row for row in published("orlib/capacitated.csv") if row["instance"] == name)
    setup, demand, cost = _orlib_figures(row["file"])
    sites, revenue = _sites(setup, float(row["capacity"])), _UNIT_PRICE * demand
    problem = _without_follower(sites, _customers(demand.tolist()), revenue - cost)
    return problem, float(revenue.sum())


def guo(instance: str, leader_sites: int, follower_sites: int) -> Problem:
    """An instance of Guo, Wang, Chen and Dai: both firms share customers, and nothing costs."""
    lines = _lines("guo", instance)
    if "," in lines[0]:
        rows, count = [line.split(",") for line in lines[1:]], int(lines[0].split(",")[0])
        customers, sites = np.array(rows[:count], dtype=float), np.array(rows[count:], dtype=float)
        decay = {"halving_distance": 10 * math.log(2)}
    else:
        customers = np.array([line.split()[1:] for line in lines[4:]], dtype=float)
        sites, decay = customers, {"distance_exponent": 1.0}
    return Problem(
        Settings(
            customer_choice=Rule.SHARED,
            leader_max_new_sites=leader_sites,
            follower_max_new_sites=follower_sites,
            follower_builds_beside="yes",
            leader_margin=1.0,
            leader_transport_cost=0.0,
            **decay,
        ),
        sites=_sites([0.0] * len(sites)),
        existing=(),
        customers=_customers(customers[:, 2].tolist()),
        profit_sheets=None,
        geography=Geography(on_globe=False, dcs=sites[:, :2], customers=customers[:, :2]),
    )


def _lines(library: str, name: str) -> list[str]:
    for folder in _FOLDERS:
        for path in (folder / library).glob(f"{name}.*"):
            return [line for line in path.read_text().splitlines() if line.strip()]
    raise FileNotFoundError(f"{library}/{name} is in neither {_FOLDERS[0]} nor {_FOLDERS[1]}")


def _orlib_figures(name: str) -> tuple[list[float], Floats, Floats]:
    """Setup costs, demands, and each site's cost of serving each customer's whole demand."""
    words = " ".join(_lines("orlib", name)).split()
    sites, customers = int(words[0]), int(words[1])
    setup = [float(word) for word in words[3 : 2 + 2 * sites : 2]]
    rows = np.array(words[2 + 2 * sites :], dtype=float).reshape(customers, sites + 1)
    return setup, rows[:, 0], rows[:, 1:].T


def _sites(costs: list[float], capacity: float | None = None) -> tuple[Site, ...]:
    return tuple(Site(f"S{n}", cost, cost, capacity=capacity) for n, cost in enumerate(costs, 1))


def _customers(demands: list[float | None]) -> tuple[Customer, ...]:
    return tuple(Customer(f"C{n}", demand=demand) for n, demand in enumerate(demands, 1))


def _without_follower(
    sites: tuple[Site, ...], customers: tuple[Customer, ...], profits: Floats
) -> Problem:
    settings = Settings(customer_choice=Rule.BEST_OFFER, follower_max_new_sites=0)
    return Problem(settings, sites, (), customers, dict.fromkeys(Firm, profits))
