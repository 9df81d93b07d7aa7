"""Which open DC serves which customer. Matrices here have a row for each open DC."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import ArraySolver, Rows, without_rounding_errors
from cfl_excel.solvers.single_level.known_assignments import KnownAssignments
from cfl_excel.solvers.single_level.links import (
    Assignment,
    OpenLinks,
    best_links,
    best_total,
    weakest_used,
)
from cfl_excel.solvers.single_level.rough_duals import SWEEPS, rough_duals

# With no more links than this, one programme over all of them is quicker than sifting.
_UNSIFTED_LINKS = 500
# Sifting's first programme decides this many customers for each DC. Each later one is larger by
# the factor.
_FIRST_DOUBTFUL = 12
_GROWTH = 3
# Programmes with many customers are slow, so their duals are first guessed with more care.
_CUSTOMERS_FOR_A_FURTHER_SWEEP = 1_500
# Stands for 0 in a divisor.
_TINY = 1e-300


def at_most(group: Ints, limit: Floats) -> Rows:
    """A row for each group of columns, which limits their sum."""
    return Rows(group, np.arange(len(group)), np.ones(len(group)), limit.astype(float))


def assign(
    profit: Floats,
    load: Floats,
    capacity: Floats,
    per_customer: int,
    solver: ArraySolver,
    known: KnownAssignments | None = None,
) -> Assignment:
    """The most profitable extents within the capacities and the limit of DCs a customer.

    If every load is 1, the extents are whole, as the vertices of a transportation problem are.
    """
    links = OpenLinks(profit, load, capacity)
    used = best_links(profit, per_customer)
    overloaded = (links.capacity_left(used) < 0).nonzero()[0]
    if not len(overloaded):
        return Assignment(used, np.zeros(len(profit)))

    def solve() -> Assignment:
        return _within_capacities(links, per_customer, overloaded, solver)

    return solve() if known is None else known.recall(links, solve)


def _within_capacities(
    links: OpenLinks, per_customer: int, overloaded: Ints, solver: ArraySolver
) -> Assignment:
    """As `assign`, by the quickest method that applies. The best links overload the given DCs."""
    dc_count, customer_count = links.profit.shape
    if per_customer == 1:
        if len(overloaded) == 1 and (solved := _by_knapsack(links, int(overloaded[0]))):
            return solved
        many_customers = customer_count > 2 * _FIRST_DOUBTFUL * dc_count
        if many_customers and np.count_nonzero(links.profit) > _UNSIFTED_LINKS:
            return _by_sifting(links, solver)
    solved = _by_programme(links, per_customer, solver)
    return solved or _greedily(links, per_customer, np.zeros(dc_count))


def _by_knapsack(links: OpenLinks, full: int) -> Assignment | None:
    """The best deliveries if only the DC `full` fills up; None if another one then does too.

    That DC takes the customers at which it has the most advantage over the other DCs, per unit of
    load. This is optimal without the other DCs' limits, and so it is with them if it keeps them.
    """
    others = links.profit.copy()
    others[full] = 0.0
    advantage = links.profit[full] - best_total(others, 1)
    wanted = (advantage > 0).nonzero()[0]
    load = links.load[full, wanted]
    ratio = advantage[wanted] / load
    best_first = (-ratio).argsort(kind="stable")
    wanted, load, ratio = wanted[best_first], load[best_first], ratio[best_first]
    room = links.capacity[full] - np.append(0.0, load.cumsum()[:-1])
    taken = without_rounding_errors(np.minimum(np.maximum(room / load, 0.0), 1.0))

    extents = best_links(others, 1).astype(float)
    extents[:, wanted] *= 1 - taken
    extents[full, wanted] = taken
    room_of_others = links.capacity_left(extents)
    room_of_others[full] = 0.0
    if (room_of_others < 0).any():
        return None
    duals = np.zeros(len(others))
    duals[full] = ratio[taken < 1].max(initial=0.0)
    return Assignment(extents, duals)


def assign_unsplit(
    links: OpenLinks, duals: Floats, solver: ArraySolver, clock: Clock
) -> Assignment:
    """The best whole links, one a customer: a generalised assignment problem.

    `duals` are those that `assign` gives for the same links.
    """
    fits_alone = links.load <= links.capacity[:, None] * (1 + 1e-9)
    links = links._replace(profit=links.profit * fits_alone)
    if not links.profit.any():
        return Assignment(links.profit > 0, duals)
    solved = _by_programme(links, 1, solver, whole_by=clock)
    if solved and solved.exact:
        return Assignment(solved.extents, duals)
    extents = _greedily(links, 1, duals).extents
    if solved and links.earned(solved.extents) > links.earned(extents):
        extents = solved.extents
    return Assignment(extents, duals, exact=False)


def _by_programme(
    links: OpenLinks, per_customer: int, solver: ArraySolver, whole_by: Clock | None = None
) -> Assignment | None:
    """The extents from a programme with a column for each useful link; None if time ran out."""
    profit, load, capacity = links
    dc, customer = _useful_links(links, per_customer).nonzero()
    # HiGHS's tolerances are absolute, so each DC's row is scaled to loads of about 1.
    unit = np.maximum(load.sum(axis=1) / load.shape[1], _TINY)
    capacities = Rows(dc, np.arange(len(dc)), load[dc, customer] / unit[dc], capacity / unit)
    suppliers = at_most(customer, np.full(profit.shape[1], per_customer))
    solved = solver.maximise(profit[dc, customer], [capacities, suppliers], whole_by)
    if solved is None:
        return None
    extents = np.zeros(profit.shape)
    extents[dc, customer] = solved.values
    return Assignment(extents, solved.duals / unit, solved.optimal)


def _useful_links(links: OpenLinks, per_customer: int) -> Bools:
    """A DC without a limit is always on offer, so no link that is worse than its own is needed."""
    unlimited = np.isinf(links.capacity)
    if not unlimited.any():
        return links.profit > 0
    useful = links.profit > weakest_used(links.profit[unlimited], per_customer)
    useful[unlimited] = best_links(links.profit[unlimited], per_customer)
    return useful


def _greedily(links: OpenLinks, per_customer: int, duals: Floats) -> Assignment:
    """Whole links that fit, for when time has run out.

    Each DC takes the customers that prefer it at the duals, and then fills up with others.
    """
    profit, load, capacity = links
    used = np.zeros(profit.shape, dtype=bool)
    room = capacity.copy()
    # Slightly lower duals keep the links that just break even.
    preferred = best_links(links.priced(duals * (1 - 1e-9)), per_customer)
    for wanted in (preferred, profit > 0):
        for dc in range(len(profit)):
            available = ~used[dc] & (used.sum(axis=0) < per_customer)
            candidates = np.flatnonzero(wanted[dc] & available & (load[dc] <= room[dc]))
            profit_per_load = profit[dc, candidates] / load[dc, candidates]
            candidates = candidates[np.argsort(-profit_per_load, kind="stable")]
            taken = candidates[load[dc, candidates].cumsum() <= room[dc]]
            used[dc, taken] = True
            room[dc] -= load[dc, taken].sum()
    return Assignment(used, duals, exact=False)


# Sifting (Bixby and others, 1992), for one DC a customer


class _Sifted(NamedTuple):
    """The customers, sorted by rough duals into those that are settled and those in doubt."""

    # The settled customers' best links. The columns of the doubtful ones are empty.
    extents: Floats
    doubtful: Ints
    # The links that come close to being best (DCs x doubtful customers).
    close: Bools


def _by_sifting(links: OpenLinks, solver: ArraySolver) -> Assignment:
    """Solve for the customers that rough duals leave in doubt, and give the rest their best link.

    That is optimal once it earns as much as the bound that the programme's own duals give. Until
    then, more and more customers are left to the programme.
    """
    dc_count, customer_count = links.profit.shape
    sweeps = SWEEPS + customer_count // _CUSTOMERS_FOR_A_FURTHER_SWEEP
    duals = np.zeros(dc_count)
    most_doubtful = _FIRST_DOUBTFUL * dc_count
    while True:
        duals = rough_duals(links, duals, sweeps)
        extents, doubtful, close = _sift(links, duals, most_doubtful)
        none_settled = len(doubtful) < most_doubtful
        most_doubtful *= _GROWTH
        room = links.capacity_left(extents)
        if (room < 0).any():
            continue

        profit = links.profit[:, doubtful] * (none_settled | close)
        solved = _by_programme(OpenLinks(profit, links.load[:, doubtful], room), 1, solver)
        if solved is None:
            return _greedily(links, 1, duals)
        extents[:, doubtful] = solved.extents
        bound = _dual_bound(links, solved.duals)
        if none_settled or bound - links.earned(extents) <= 1e-13 * bound:
            return Assignment(extents, solved.duals)
        if bound < _dual_bound(links, duals):
            duals = solved.duals


def _sift(links: OpenLinks, duals: Floats, most_doubtful: int) -> _Sifted:
    """The doubtful customers are those whose best choice leads their second best by the least."""
    dc_count, customer_count = links.profit.shape
    customers = np.arange(customer_count)
    # The last row is the choice to leave the customer unserved.
    net = np.zeros((dc_count + 1, customer_count))
    net[:-1] = np.where(links.profit > 0, links.priced(duals), -np.inf)
    best = net.argmax(axis=0)
    # How far each choice is behind the best, per unit of load.
    shortfall = (net[best, customers] - net) / np.maximum(links.load.max(axis=0), _TINY)
    shortfall[best, customers] = np.inf
    lead = shortfall.min(axis=0)
    with_a_choice = int(np.isfinite(lead).sum())
    doubtful = lead.argsort()[: min(most_doubtful, with_a_choice)]

    is_best = np.arange(dc_count)[:, None] == best
    close = is_best[:, doubtful] | (shortfall[:-1, doubtful] <= lead[doubtful[-1]])
    extents = is_best.astype(float)
    extents[:, doubtful] = 0.0
    return _Sifted(extents, doubtful, close)


def _dual_bound(links: OpenLinks, duals: Floats) -> float:
    """No deliveries earn more than the best priced links and the worth of all capacity."""
    full = duals > 0
    return float(best_total(links.priced(duals), 1).sum() + duals[full] @ links.capacity[full])
