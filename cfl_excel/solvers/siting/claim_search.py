"""Branch and bound for `ClaimSiting`, over plans of one size at a time."""

import heapq
import itertools
import math

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.siting.assignment import best_total, weakest_used
from cfl_excel.solvers.siting.choices import Choices, as_plan
from cfl_excel.solvers.siting.claim import ClaimSiting
from cfl_excel.solvers.siting.knapsack import best_of_exactly
from cfl_excel.solvers.siting.podium import Podium
from cfl_excel.solvers.siting.screening import screen

# A branch is screened whole once it has no more plans than this.
_LEAF_PLANS = 1_000


def search_claims(siting: ClaimSiting, podium: Podium, clock: Clock) -> None:
    """Always split the branch with the highest bound, so that the bound falls as time passes."""
    order = itertools.count()
    heap: list[tuple[float, int, Choices, int, int]] = []

    def push(choices: Choices, count: int, inherited: float) -> None:
        if count > choices.room:
            return
        bound, site = inherited, -1
        if count and not clock.expired:
            bound, site = _bound(siting, choices, count, siting.prices_near(podium.plan))
        if bound >= podium.needed:
            heapq.heappush(heap, (-min(bound, inherited), next(order), choices, count, site))

    rough = siting.rough_bound(siting.prices_near(podium.plan))
    for count in range(siting.choices.room, -1, -1):
        push(siting.choices, count, rough)
    while heap and not clock.expired:
        negated, _, choices, count, site = heapq.heappop(heap)
        if -negated < podium.needed:
            heap.clear()
        elif (plans := choices.plans_adding(count, _LEAF_PLANS)) is not None:
            if screen(siting, plans, podium, clock) > -math.inf:
                podium.limit_rest(-negated)
                return
        else:
            rest = choices.others((site,))
            push(choices.narrowed(as_plan((*choices.required, site)), rest), count - 1, -negated)
            push(choices.narrowed(choices.required, rest), count, -negated)
        podium.limit_rest(-heap[0][0] if heap else -math.inf)
    podium.limit_rest(-heap[0][0] if heap else -math.inf)


def _bound(siting: ClaimSiting, choices: Choices, count: int, prices: Floats) -> tuple[float, int]:
    """A bound on the plans with exactly `count` optional sites, and a site to branch on.

    With capacity paid for, a customer yields max(0, t), where t adds up over the sites. For any
    s > 0 that is at most (t + s)^2 / 4s, so the sum over customers is at most a quadratic in the
    sites. Giving each site its best partners (Gilmore and Lawler) leaves a knapsack.
    """
    network, chosen = siting.network, list(choices.required)
    cost = choices.cost[choices.optional]
    sites = choices.optional[cost + cost[: count - 1].sum() <= choices.money * (1 + 1e-12)]
    cost, rent = choices.cost[sites], network.rent(prices)

    def priced(rows: list[int] | Ints) -> Floats:
        return np.asarray(
            np.maximum(network.profit[rows][:, siting.claimable] - prices[rows, None], 0)
        )

    held = priced(chosen)
    base = siting.claim_values(prices)[siting.claimable] + best_total(held, network.per_customer)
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
        adds @ always + deviation @ ((centre + s) / (2 * s)) + own + partners + rent[sites] - cost
    )

    fixed = rent[network.open_dcs(choices.required)].sum() - choices.spend(choices.required)
    fixed += base[always].sum() + ((centre + s) ** 2 / (4 * s)).sum()
    bound = float(fixed) + best_of_exactly(worth, cost, choices.money, count)
    return bound, int(sites[worth.argmax()])
