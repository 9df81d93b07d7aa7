"""Branch and bound for `ClaimSiting`, over plans of one size at a time."""

import heapq
import itertools
import math

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Choices, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.deliveries import best_total, weakest_used
from cfl_excel.solvers.single_level.enumeration import enumerate_plans
from cfl_excel.solvers.single_level.knapsack import best_of_exactly

# A branch is screened whole once it has no more plans than this.
_LEAF_PLANS = 1_000


def search_claims(location: ClaimProblem, incumbent: Incumbent, clock: Clock) -> None:
    """Always split the branch with the highest bound, so that the bound falls as time passes."""
    order = itertools.count()
    heap: list[tuple[float, int, Choices, int, int]] = []

    def push(choices: Choices, count: int, inherited: float) -> None:
        if count > choices.most_added:
            return
        bound, site = inherited, -1
        if count and not clock.expired:
            bound, site = _bound(location, choices, count, location.duals_near(incumbent.plan))
        if bound >= incumbent.cutoff:
            heapq.heappush(heap, (-min(bound, inherited), next(order), choices, count, site))

    rough = location.rough_bound(location.duals_near(incumbent.plan))
    for count in range(location.choices.most_added, -1, -1):
        push(location.choices, count, rough)
    while heap and not clock.expired:
        negated, _, choices, count, site = heapq.heappop(heap)
        if -negated < incumbent.cutoff:
            heap.clear()
        elif (plans := choices.plans_adding(count, _LEAF_PLANS)) is not None:
            if enumerate_plans(location, plans, incumbent, clock) > -math.inf:
                incumbent.tighten_upper_bound(-negated)
                return
        else:
            rest = choices.left_out_of((site,))
            push(choices.narrowed(as_plan((*choices.required, site)), rest), count - 1, -negated)
            push(choices.narrowed(choices.required, rest), count, -negated)
        incumbent.tighten_upper_bound(-heap[0][0] if heap else -math.inf)
    incumbent.tighten_upper_bound(-heap[0][0] if heap else -math.inf)


def _bound(
    location: ClaimProblem, choices: Choices, count: int, duals: Floats
) -> tuple[float, int]:
    """A bound on the plans with exactly `count` optional sites, and a site to branch on.

    With capacity paid for, a customer yields max(0, t), where t adds up over the sites. For any
    s > 0 that is at most (t + s)^2 / 4s, so the sum over customers is at most a quadratic in the
    sites. The parabola touches the line at t = s and the axis at t = -s, and its mean height is
    least where s is the root mean square of t. Giving each site its best partners (Gilmore, 1962;
    Lawler, 1963) leaves a knapsack.
    """
    network, chosen = location.network, list(choices.required)
    setup = choices.setup[choices.optional]
    sites = choices.optional[setup + setup[: count - 1].sum() <= choices.money_left * (1 + 1e-12)]
    cost, capacity_value = choices.cost[sites], network.capacity_value(duals)

    def priced(rows: list[int] | Ints) -> Floats:
        return np.asarray(
            np.maximum(network.profit[rows][:, location.claimable] - duals[rows, None], 0)
        )

    held = priced(chosen)
    base = location.claim_values(duals)[location.claimable] + best_total(held, network.per_customer)
    adds = np.maximum(priced(sites) - weakest_used(held, network.per_customer), 0.0)
    ranked = np.sort(adds, axis=0)
    always = base + ranked[:count].sum(axis=0) >= 0
    doubtful = ~always & (base + ranked[-count:].sum(axis=0) > 0)

    mean = adds[:, doubtful].mean(axis=0)
    deviation = adds[:, doubtful] - mean
    centre = base[doubtful] + count * mean
    variance = count * (1 - count / len(sites)) * (deviation**2).mean(axis=0)
    s = np.sqrt(centre**2 + variance) + network.tolerance
    pairs = (deviation / (4 * s)) @ deviation.T
    own = pairs.diagonal().copy()
    np.fill_diagonal(pairs, -np.inf)
    partners = np.sort(pairs, axis=1)[:, len(sites) - count + 1 :].sum(axis=1)
    worth = (
        adds @ always
        + deviation @ ((centre + s) / (2 * s))
        + own
        + partners
        + capacity_value[sites]
        - cost
    )

    fixed = capacity_value[network.open_dcs(choices.required)].sum() - choices.charge(
        choices.required
    )
    fixed += base[always].sum() + ((centre + s) ** 2 / (4 * s)).sum()
    bound = float(fixed) + best_of_exactly(worth, choices.setup[sites], choices.money_left, count)
    return bound, int(sites[worth.argmax()])
