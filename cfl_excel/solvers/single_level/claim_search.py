"""Branch and bound under `first claim`, over plans of one size at a time."""

import heapq
import itertools
import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import NO_SITE, Choices, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.enumeration import enumerate_plans
from cfl_excel.solvers.single_level.knapsack import best_of_exactly
from cfl_excel.solvers.single_level.links import best_total, weakest_used

# A node with no more plans than this is enumerated.
_LEAF_PLANS = 1_000


@dataclass(frozen=True)
class _Node:
    """The plans that add exactly `count` of the optional sites."""

    choices: Choices
    count: int
    bound: float
    site_to_branch_on: int


def search_claims(location: ClaimProblem, incumbent: Incumbent, clock: Clock) -> None:
    """Always split the node with the highest bound, so that the bound falls as time passes."""
    _Search(location, incumbent, clock).run()


class _Search:
    def __init__(self, location: ClaimProblem, incumbent: Incumbent, clock: Clock) -> None:
        self._location, self._incumbent, self._clock = location, incumbent, clock
        # The highest bound comes first, and among equals the oldest node.
        self._heap: list[tuple[float, int, _Node]] = []
        self._ages = itertools.count()

    def run(self) -> None:
        location, incumbent = self._location, self._incumbent
        rough = location.rough_bound(location.duals_near(incumbent.plan))
        for count in range(location.choices.most_added, -1, -1):
            self._push(location.choices, count, rough)
        while self._heap and not self._clock.expired:
            _, _, node = heapq.heappop(self._heap)
            if node.bound < incumbent.cutoff:
                self._heap.clear()
            elif not self._expand(node):
                incumbent.tighten_upper_bound(node.bound)
                return
            incumbent.tighten_upper_bound(self._highest_bound())
        incumbent.tighten_upper_bound(self._highest_bound())

    def _highest_bound(self) -> float:
        return self._heap[0][-1].bound if self._heap else -math.inf

    def _expand(self, node: _Node) -> bool:
        """Enumerate the node, or split it. False if time ran out on some of its plans."""
        choices, site = node.choices, node.site_to_branch_on
        plans = choices.plans_adding(node.count, _LEAF_PLANS)
        if plans is not None:
            return enumerate_plans(self._location, plans, self._incumbent, self._clock) == -math.inf
        others = choices.left_out_of((site,))
        with_site = choices.narrowed(as_plan((*choices.required, site)), others)
        self._push(with_site, node.count - 1, node.bound)
        self._push(choices.narrowed(choices.required, others), node.count, node.bound)
        return True

    def _push(self, choices: Choices, count: int, parents_bound: float) -> None:
        if count > choices.most_added:
            return
        bound, site = parents_bound, NO_SITE
        if count and not self._clock.expired:
            duals = self._location.duals_near(self._incumbent.plan)
            bound, site = _bound(self._location, choices, count, duals)
        if bound >= self._incumbent.cutoff:
            node = _Node(choices, count, min(bound, parents_bound), site)
            heapq.heappush(self._heap, (-node.bound, next(self._ages), node))


def _bound(
    location: ClaimProblem, choices: Choices, count: int, duals: Floats
) -> tuple[float, int]:
    """A bound on the plans with exactly `count` optional sites, and a site to branch on.

    With capacity paid for, a customer yields max(0, t), where t adds up over the sites. That is
    just t for a customer that pays under any plan, and 0 for one that never does. The others get a
    quadratic bound. All this gives each site a worth, which leaves a knapsack.
    """
    network = location.network
    sites = _affordable_sites(choices, count)
    base, adds = _yields(location, choices, sites, duals)
    ranked = np.sort(adds, axis=0)
    always_pay = base + ranked[:count].sum(axis=0) >= 0
    may_pay = ~always_pay & (base + ranked[-count:].sum(axis=0) > 0)
    constant, worth = _quadratic_bound(base[may_pay], adds[:, may_pay], count, network.tolerance)

    capacity_value = network.capacity_value(duals)
    worth += adds @ always_pay + capacity_value[sites] - choices.cost[sites]
    constant += base[always_pay].sum() + capacity_value[network.open_dcs(choices.required)].sum()
    constant -= choices.charge(choices.required)
    added = best_of_exactly(worth, choices.setup[sites], choices.money_left, count)
    return float(constant) + added, int(sites[worth.argmax()])


def _affordable_sites(choices: Choices, count: int) -> Ints:
    """The optional sites that fit the budget together with the `count` - 1 cheapest."""
    setup = choices.setup[choices.optional]
    least_spent = setup + setup[: count - 1].sum()
    return np.compress(least_spent <= choices.money_left * (1 + 1e-12), choices.optional)


def _yields(
    location: ClaimProblem, choices: Choices, sites: Ints, duals: Floats
) -> tuple[Floats, Floats]:
    """What each claimable customer yields with the required sites, and the most each site adds."""
    network, claimable = location.network, location.claimable

    def priced(rows: list[int] | Ints) -> Floats:
        return np.asarray(np.maximum(network.profit[rows][:, claimable] - duals[rows, None], 0))

    held = priced(list(choices.required))
    base = location.claim_values(duals)[claimable] + best_total(held, network.per_customer)
    adds = np.maximum(priced(sites) - weakest_used(held, network.per_customer), 0.0)
    return base, adds


def _quadratic_bound(
    base: Floats, adds: Floats, count: int, tolerance: float
) -> tuple[float, Floats]:
    """A constant and a worth for each site. For any `count` sites, they bound the sum of max(0, t).

    For any s > 0, max(0, t) is at most (t + s)^2 / 4s, so the sum over customers is at most a
    quadratic in the sites. The parabola touches the line at t = s and the axis at t = -s, and its
    mean height is least where s is the root mean square of t. Giving each site its best partners
    (Gilmore, 1962; Lawler, 1963) makes the quadratic linear.
    """
    site_count = len(adds)
    mean = adds.mean(axis=0)
    deviation = adds - mean
    # The mean and the variance of t over all sets of `count` sites.
    centre = base + count * mean
    variance = count * (1 - count / site_count) * (deviation**2).mean(axis=0)
    s = np.sqrt(centre**2 + variance) + tolerance

    pairs = (deviation / (4 * s)) @ deviation.T
    with_itself = pairs.diagonal().copy()
    np.fill_diagonal(pairs, -np.inf)
    with_best_partners = np.sort(pairs, axis=1)[:, site_count - count + 1 :].sum(axis=1)
    linear = deviation @ ((centre + s) / (2 * s))
    constant = ((centre + s) ** 2 / (4 * s)).sum()
    return float(constant), linear + with_itself + with_best_partners
