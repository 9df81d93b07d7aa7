"""PySAL spopt beside ours on a p-median, which has no competitor. It needs `pip install spopt`."""

from importlib.metadata import version
from importlib.util import find_spec
from time import perf_counter

import numpy as np
import pulp

from benchmarks.table import Cells, Table, Trial
from cfl_excel import Problem, solve
from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import Geography
from cfl_excel.model.records import Customer, Site
from cfl_excel.model.settings import Settings

_SITES, _CUSTOMERS, _MEDIANS, _MAP_SIDE = 100, 1000, 10, 1000


def tables() -> dict[str, Table]:
    """The table `p-median`."""
    about = f"The {_MEDIANS} best of {_SITES} sites for {_CUSTOMERS:,} customers, solving alone."
    cases = {f"generated/p-median-{_SITES}x{_CUSTOMERS}": _row}
    return {"p-median": Table(about, ("Ours", "PySAL spopt on HiGHS"), cases)}


def _row(trial: Trial) -> Cells:
    rng = np.random.default_rng(trial.seed)
    places = Geography(False, *(rng.uniform(0, _MAP_SIDE, (n, 2)) for n in (_SITES, _CUSTOMERS)))
    demand = rng.integers(1, 101, _CUSTOMERS).astype(float)
    # Above every distance, so that each customer is served and profit mirrors cost.
    margin = 2.0 * _MAP_SIDE
    problem = Problem(
        Settings(
            leader_max_new_sites=_MEDIANS,
            follower_max_new_sites=0,
            leader_margin=margin,
            leader_transport_cost=1.0,
        ),
        sites=tuple(Site(f"S{n + 1}", 0.0, 0.0) for n in range(_SITES)),
        existing=(),
        customers=tuple(Customer(f"C{n + 1}", demand=d) for n, d in enumerate(demand.tolist())),
        profit_sheets=None,
        geography=places,
    )
    ours = solve(problem, seed=trial.seed, time_limit=trial.limit(60))
    cost = margin * demand.sum() - ours.leader.profit
    theirs = _spopt(places.distances(), demand) if find_spec("spopt") else "not installed"
    return f"cost {cost:,.0f}, {ours.status}, {ours.seconds:.1f} s", theirs


def _spopt(distances: Floats, demand: Floats) -> str:
    from spopt.locate import PMedian

    started = perf_counter()
    model = PMedian.from_cost_matrix(distances.T, demand, p_facilities=_MEDIANS)
    model.solve(pulp.HiGHS(msg=False, gapRel=0), results=False)
    cost, seconds = model.problem.objective.value(), perf_counter() - started
    return f"cost {cost:,.0f}, optimal, {seconds:.1f} s (version {version('spopt')})"
