"""The Lagrangian bound for one DC a customer and no capacities.

Charge each customer a price for being served. A site is then worth what its links earn above
those prices, whatever else is open, and the prices plus a knapsack over the sites bound every plan.

A DC may also serve a customer that only another, nearer one can win. Each customer therefore has a
second figure, its level: a link that wins it is credited with at least the level, and a link that
cannot with what it earns above the level. Any prices and levels give a valid bound, and subgradient
steps lower it.
"""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.capture import Links
from cfl_excel.solvers.single_level.knapsack import fill


@dataclass(frozen=True)
class Relaxation:
    bound: float  # on revenue less the optional sites' costs
    multipliers: Floats  # a row of prices and a row of levels
    net_worth: Floats  # of each optional site, as from `fill`
    taken: Floats  # how much of each the recent steps took


def relax(
    choices: Choices,
    winning: Links,
    serving: Links,
    multipliers: Floats,
    lowest: Floats,
    target: float,
    steps: int,
    clock: Clock,
) -> Relaxation:
    """Move the multipliers, from no lower than `lowest`, until the bound is below `target`."""
    sites, customers = choices.optional, lowest.shape[1]
    cost, share = choices.cost[sites], np.zeros(len(choices.cost))
    setup, highest = choices.setup[sites], lowest.copy()
    np.maximum.at(highest[1], serving.customer, serving.profit)
    np.maximum.at(
        highest[0], winning.customer, np.maximum(winning.profit, highest[1, winning.customer])
    )
    # Large customers take large steps.
    reach = highest - lowest
    multipliers = np.clip(multipliers, lowest, highest)
    levels_move = bool(len(serving.site))
    credit = np.maximum(winning.profit, multipliers[1, winning.customer])
    excess, direction = np.zeros(lowest.shape), np.zeros(lowest.shape)
    best, average, pace = Relaxation(np.inf, multipliers, cost, cost), None, 1.0
    for _ in range(steps):
        prices, levels = multipliers
        if levels_move:
            credit = np.maximum(winning.profit, levels[winning.customer])
        surplus = np.maximum(credit - prices[winning.customer], 0.0)
        worth = winning.per_site(surplus, len(share))
        if levels_move:
            extra = np.maximum(serving.profit - levels[serving.customer], 0.0)
            worth += serving.per_site(extra, len(share))
        total, taken, net_worth = fill(
            worth[sites] - cost, setup, choices.money, choices.most_added
        )
        bound = total + float(prices.sum())
        average = taken if average is None else 0.85 * average + 0.15 * taken
        if bound < best.bound:
            best, pace = Relaxation(bound, multipliers, net_worth, average), min(pace * 1.1, 2.0)
        else:
            pace *= 0.85
        if bound < target or clock.expired:
            break

        share[sites] = taken
        used = share[winning.site] * (surplus > 0)
        excess[0] = np.bincount(winning.customer, used, customers) - 1
        if levels_move:
            excess[1] = np.bincount(serving.customer, share[serving.site] * (extra > 0), customers)
            excess[1] -= np.bincount(winning.customer, used * (credit > winning.profit), customers)
        excess[(excess < 0) & (multipliers <= lowest)] = 0.0
        direction = excess + 0.6 * direction
        move = direction * reach
        if (length := float(np.vdot(direction, move))) == 0:
            break
        stride = pace * (bound - target + 1e-3 * abs(bound)) / length
        multipliers = np.minimum(np.maximum(multipliers + stride * move, lowest), highest)
    return Relaxation(
        best.bound, best.multipliers, best.net_worth, best.taken if average is None else average
    )
