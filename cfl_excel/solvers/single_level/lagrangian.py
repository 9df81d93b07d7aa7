"""The Lagrangian bound for one DC a customer (Cornuejols, Sridharan and Thizy, 1991).

Charge each customer a price for being served. A site is then worth the most that its links earn
above those prices within its capacity, whatever else is open, and the prices plus a knapsack over
the sites bound every plan.

Under `any DC`, a DC may also serve a customer that only another can win. Each customer therefore
has a second figure, its level. Every DC that wins it is credited with the level less the price, if
that is positive, and any link earns only what is above the level. Whoever wins and whoever serves
the customer then get no less than it brings. Any prices and levels give a valid bound, and
deflected subgradient steps (Camerini, Fratta and Maffioli, 1975) of Polyak's (1969) length
lower it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.knapsack import fill_dcs, fill_sites

# None of these bears on validity. The share of the last direction that is kept, against zigzags:
_DEFLECTION = 0.6
# Steps lengthen a little after one that lowered the bound, and shorten after one that did not.
# Once they are this short, branching does more.
_LONGER, _SHORTER, _LONGEST, _SHORTEST = 1.1, 0.85, 2.0, 0.15
# They aim this share of the sites' worth below the target, or they would vanish just above it.
_OVERSHOOT = 8e-3
# The weight of the latest step in the mean of the sites taken.
_RECENCY = 0.15


@dataclass(frozen=True)
class Relaxation:
    """The lowest bound found, on revenue less the optional sites' charges."""

    bound: float
    multipliers: Floats  # a row of prices and a row of levels
    net_worth: Floats  # of each optional site, as from `fill`
    taken: Floats  # how much of each the recent steps took


@dataclass(frozen=True)
class Subproblem:
    """What is left to decide at a node.

    Matrices have a row for each optional site, and then for each open DC that can fill up. Open
    DCs without a limit are summed up in `lowest`, the least multipliers worth trying.
    """

    choices: Choices
    lowest: Floats
    # The profits of the links that win their customer, or whose customer is won already.
    winning: Floats
    # Those of the other links, and 1 where a row wins a customer not yet won; None if no matter.
    capturing: tuple[Floats, Floats] | None
    # The links' loads and the rows' capacities; None with no capacities.
    limits: tuple[Floats, Floats] | None

    def highest(self) -> Floats:
        """Multipliers above these would only raise the bound."""
        highest = self.lowest.copy()
        if self.capturing is not None:
            serving, captures = self.capturing
            served = (
                serving if self.limits is None else np.maximum(serving, self.winning * captures)
            )
            highest[1] = np.maximum(highest[1], served.max(axis=0))
        highest[0] = np.maximum(highest[1], self.winning.max(axis=0))
        return highest

    def price(self, multipliers: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
        """Each row's worth, and how often open rows would pay each multiplier."""
        prices, levels = multipliers
        to_beat = prices if self.capturing is None else np.maximum(prices, levels)
        gain = self.winning - to_beat
        if self.capturing is not None:
            gain = np.maximum(gain, self.capturing[0] - levels)
        extents = (
            np.maximum(gain, 0.0, out=gain)
            if self.limits is None
            else fill_dcs(gain, *self.limits)[0]
        )
        worth = gain.sum(axis=1) if self.limits is None else np.einsum("rc,rc->r", gain, extents)
        if self.capturing is not None:
            worth += self.capturing[1] @ (to_beat - prices)

        def payments(opened: Floats) -> Floats:
            rows = np.flatnonzero(opened)
            used = extents[rows] > 0 if self.limits is None else extents[rows]
            paid = np.zeros(multipliers.shape)
            paid[0] = opened[rows] @ used
            if self.capturing is not None:
                paid[1] = opened[rows] @ (used * (self.capturing[0][rows] > 0))
                paid[0] -= paid[1]
                idle = (opened[rows] @ self.capturing[1][rows] - paid[0]) * (prices < levels)
                paid += (idle, -idle)
            return paid

        return worth, payments


def relax(
    problem: Subproblem, multipliers: Floats, target: float, steps: int, clock: Clock
) -> Relaxation:
    """Move the multipliers until the bound is below `target`."""
    choices, lowest, highest = problem.choices, problem.lowest, problem.highest()
    cost, opened = choices.cost[choices.optional], np.ones(len(problem.winning))
    # Large customers take large steps.
    reach = highest - lowest
    multipliers, direction = np.clip(multipliers, lowest, highest), np.zeros(lowest.shape)
    best, average, pace = Relaxation(np.inf, multipliers, cost, cost), None, 1.0
    for _ in range(steps):
        worth, payments = problem.price(multipliers)
        _, taken, net_worth = fill_sites(worth[: len(cost)] - cost, choices)
        opened[: len(cost)] = taken
        bound = float((gross := opened @ worth) - taken @ cost + multipliers[0].sum())
        average = taken if average is None else average + _RECENCY * (taken - average)
        if bound < best.bound:
            best = Relaxation(bound, multipliers, net_worth, average)
            pace = min(pace * _LONGER, _LONGEST)
        else:
            pace *= _SHORTER
        if bound < target or pace < _SHORTEST or clock.expired:
            break

        excess = payments(opened)
        excess[0] -= 1
        excess[(excess < 0) & (multipliers <= lowest)] = 0.0
        direction = excess + _DEFLECTION * direction
        move = direction * reach
        if (length := float(np.vdot(direction, move))) == 0:
            break
        stride = pace * (bound - target + _OVERSHOOT * float(gross)) / length
        multipliers = np.minimum(np.maximum(multipliers + stride * move, lowest), highest)
    taken = best.taken if average is None else average
    return Relaxation(best.bound, best.multipliers, best.net_worth, taken)
