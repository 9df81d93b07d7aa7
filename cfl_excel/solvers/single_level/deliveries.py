"""Which open DC serves which customer. Matrices here have a row for each open DC."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import ArraySolver, Rows

# The first linear programme decides this many customers for each DC, and each later one more.
_FIRST_UNDECIDED = 12
_GROWTH = 3
# Sweeps of coordinate descent, and one more for so many customers, whose programmes are dearer.
_SWEEPS, _CUSTOMERS_A_SWEEP = 2, 1_500


@dataclass(frozen=True)
class Assignment:
    """The extent to which each link is used."""

    extents: Floats | Bools
    # What one more unit of capacity would be worth at each DC.
    duals: Floats
    # False for the stand-in that is used when time runs out.
    exact: bool = True


def best_links(profit: Floats, per_customer: int) -> Bools:
    """Each customer's most profitable links, as many as allowed, with no regard to capacity."""
    used = profit > 0
    if per_customer == 1 < len(profit):
        used &= np.arange(len(profit))[:, None] == profit.argmax(axis=0)
    elif per_customer < len(profit):
        np.put_along_axis(used, np.argsort(-profit, axis=0, kind="stable")[per_customer:], False, 0)
    return used


def best_total(profit: Floats, per_customer: int) -> Floats:
    """What `best_links` earns from each customer."""
    if per_customer == 1:
        return np.asarray(profit.max(axis=0, initial=0.0))
    if per_customer < len(profit):
        profit = np.partition(profit, -per_customer, axis=0)[-per_customer:]
    return np.asarray(np.maximum(profit, 0.0).sum(axis=0))


def weakest_used(profit: Floats, per_customer: int) -> Floats:
    """For each customer, the profit that a further link would have to beat."""
    if per_customer == 1:
        return best_total(profit, 1)
    if per_customer > len(profit):
        return np.zeros(profit.shape[1])
    return np.asarray(np.maximum(np.partition(profit, -per_customer, axis=0)[-per_customer], 0.0))


def assign(
    profit: Floats, load: Floats, capacity: Floats, per_customer: int, solver: ArraySolver
) -> Assignment:
    """The most profitable extents within both limits: a transportation problem.

    Where every load is 1, its vertices and so the extents are whole.
    """
    used = best_links(profit, per_customer)
    if ((load * used).sum(axis=1) <= capacity).all():
        return Assignment(used, np.zeros(len(profit)))
    if per_customer == 1 and profit.shape[1] > 2 * _FIRST_UNDECIDED * len(profit):
        return _by_sifting(profit, load, capacity, solver)
    solved = _solve(profit, load, capacity, per_customer, solver)
    return solved or _stand_in(profit, load, capacity, per_customer, np.zeros(len(profit)))


def assign_unsplit(
    profit: Floats, load: Floats, capacity: Floats, duals: Floats, solver: ArraySolver, clock: Clock
) -> Assignment:
    """As `assign` with whole extents, given its duals: a generalised assignment problem."""
    profit = profit * (load <= capacity[:, None] * (1 + 1e-9))
    if not profit.any():
        return Assignment(profit > 0, duals)
    solved = _solve(profit, load, capacity, 1, solver, clock)
    if solved and solved.exact:
        return Assignment(solved.extents, duals)
    found = [_stand_in(profit, load, capacity, 1, duals), *filter(None, [solved])]
    return Assignment(max(found, key=lambda a: (a.extents * profit).sum()).extents, duals, False)


def _by_sifting(profit: Floats, load: Floats, capacity: Floats, solver: ArraySolver) -> Assignment:
    """Solve for the customers that rough duals leave in doubt, and give the rest their best link.

    That is optimal once the programme's own duals agree with every such link.
    """
    duals, sweeps = np.zeros(len(profit)), _SWEEPS + profit.shape[1] // _CUSTOMERS_A_SWEEP
    customers, undecided = np.arange(profit.shape[1]), _FIRST_UNDECIDED * len(profit)
    unit = np.maximum(load.max(axis=0), 1e-300)
    while True:
        duals = rough_duals(profit, load, capacity, duals, sweeps)
        # The last row is for staying unserved.
        net = np.vstack(
            [np.where(profit > 0, profit - duals[:, None] * load, -np.inf), 0 * customers]
        )
        choice = net.argmax(axis=0)
        shortfall = (net[choice, customers] - net) / unit
        shortfall[choice, customers] = np.inf
        margin = shortfall.min(axis=0)
        doubtful = np.argsort(margin)[: min(undecided, int(np.isfinite(margin).sum()))]
        extents = (np.arange(len(profit))[:, None] == choice).astype(float)
        links = extents[:, doubtful] + (shortfall[:-1, doubtful] <= margin[doubtful[-1]])
        extents[:, doubtful] = 0.0
        left = capacity - (extents * load).sum(axis=1)
        complete, undecided = len(doubtful) < undecided, undecided * _GROWTH
        if (left < 0).any():
            continue
        solved = _solve(
            profit[:, doubtful] * (complete | (links > 0)), load[:, doubtful], left, 1, solver
        )
        if solved is None:
            return _stand_in(profit, load, capacity, 1, duals)
        extents[:, doubtful] = solved.extents
        value, bound = (
            float((extents * profit).sum()),
            _dual_value(profit, load, capacity, solved.duals),
        )
        if complete or bound - value <= 1e-13 * bound:
            return Assignment(extents, solved.duals)
        if bound < _dual_value(profit, load, capacity, duals):
            duals = solved.duals


def _dual_value(profit: Floats, load: Floats, capacity: Floats, duals: Floats) -> float:
    priced = best_total(profit - duals[:, None] * load, 1)
    return float(priced.sum() + duals[duals > 0] @ capacity[duals > 0])


def rough_duals(
    profit: Floats,
    load: Floats,
    capacity: Floats,
    start: Floats | float = 0.0,
    sweeps: int = _SWEEPS,
) -> Floats:
    """Coordinate descent: each DC in turn charges what just turns its excess away.

    Full DCs only pass customers to each other that way, so between sweeps they all move at once.
    """
    duals, customers = np.zeros(len(profit)) + start, np.arange(profit.shape[1])
    for sweep in range(sweeps):
        net = profit - duals[:, None] * load
        if sweep and (full := duals > 0).sum() > 1:
            best = np.flatnonzero(full)[net[full].argmax(axis=0)]
            least, size = duals[full].min(), load[best, customers]
            gain = net[best, customers] + least * size - best_total(net[~full], 1)
            duals[full] += _critical_ratio(gain, size, capacity[full].sum()) - least
            net = profit - duals[:, None] * load
        for dc in np.flatnonzero(np.isfinite(capacity)).tolist():
            net[dc] = 0.0  # stands for staying unserved
            duals[dc] = _critical_ratio(profit[dc] - net.max(axis=0), load[dc], capacity[dc])
            net[dc] = profit[dc] - duals[dc] * load[dc]
    return duals


def _critical_ratio(gain: Floats, load: Floats, capacity: float) -> float:
    """The gain per unit of load of the first customer that does not fit; 0 if all do."""
    wanted = np.flatnonzero((gain > 0) & (load > 0))
    size = load[wanted]
    if size.sum() <= capacity:
        return 0.0
    ratio = gain[wanted] / size
    order = np.argsort(-ratio)
    served = size[order].cumsum().searchsorted(capacity, side="right")
    return float(ratio[order[min(int(served), len(order) - 1)]])


def _solve(
    profit: Floats,
    load: Floats,
    capacity: Floats,
    per_customer: int,
    solver: ArraySolver,
    whole_by: Clock | None = None,
) -> Assignment | None:
    # A DC without a limit is always on offer, so no link worse than those can be needed.
    unlimited, useful = np.isinf(capacity), profit > 0
    if unlimited.any():
        useful = profit > weakest_used(profit[unlimited], per_customer)
        useful[unlimited] = best_links(profit[unlimited], per_customer)
    dc, customer = np.nonzero(useful)
    unit = np.maximum(load.mean(axis=1), 1e-300)
    rows = [
        Rows(dc, np.arange(len(dc)), load[dc, customer] / unit[dc], capacity / unit),
        at_most(customer, np.full(profit.shape[1], per_customer)),
    ]
    if (solved := solver.maximise(profit[dc, customer], rows, whole_by)) is None:
        return None
    extents = np.zeros(profit.shape)
    extents[dc, customer] = solved.values
    return Assignment(extents, solved.duals / unit, solved.optimal)


def at_most(group: Ints, limit: Floats) -> Rows:
    """A row for each group of columns, which limits their sum."""
    return Rows(group, np.arange(len(group)), np.ones(len(group)), limit.astype(float))


def _stand_in(
    profit: Floats, load: Floats, capacity: Floats, per_customer: int, duals: Floats
) -> Assignment:
    """Each DC takes the customers that prefer it at the duals, and then fills up with others."""
    used, left = np.zeros(profit.shape, dtype=bool), capacity.copy()
    for wanted in (
        best_links(profit - duals[:, None] * load * (1 - 1e-9), per_customer),
        profit > 0,
    ):
        for dc in range(len(profit)):
            free = np.flatnonzero(wanted[dc] & ~used[dc] & (used.sum(axis=0) < per_customer))
            free = free[load[dc, free] <= left[dc]]
            free = free[np.argsort(-profit[dc, free] / load[dc, free], kind="stable")]
            taken = free[load[dc, free].cumsum() <= left[dc]]
            used[dc, taken] = True
            left[dc] -= load[dc, taken].sum()
    return Assignment(used, duals, False)
