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

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.knapsack import fill, fill_dcs
from cfl_excel.solvers.single_level.network import Links

# None of these bears on validity. The share of the last direction that is kept, against zigzags:
_DEFLECTION = 0.6
# Steps lengthen a little after one that lowered the bound, and shorten after one that did not.
_LONGER, _SHORTER, _LONGEST = 1.1, 0.85, 2.0
# They aim this share of the sites' worth below the target, or they would vanish just above it.
_OVERSHOOT = 4e-3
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
    """What is left to decide at a node. Open DCs without a limit are summed up in `lowest`."""

    choices: Choices
    # The open DCs that can fill up, and the links of those and of the optional sites.
    limited: Ints
    links: Links
    # Their loads and every row's capacity; None with no capacities.
    limits: tuple[Floats, Floats] | None
    # Which rows win the customers that are not won yet; None if each link wins its own.
    captures: Floats | None
    # For each link, the place of its multiplier: the price if it wins, and otherwise the level.
    slot: Ints
    lowest: Floats

    def highest(self) -> Floats:
        """Multipliers above these would only raise the bound."""
        highest = self.lowest.copy()
        np.maximum.at(highest.ravel(), self.slot, self.links.profit)
        highest[0] = highest.max(axis=0)
        if self.limits is not None and self.captures is not None:
            highest[1] = np.where(self.captures.any(axis=0), highest[0], highest[1])
        return highest


def relax(
    problem: Subproblem, multipliers: Floats, target: float, steps: int, clock: Clock
) -> Relaxation:
    """Move the multipliers until the bound is below `target`."""
    choices, lowest, highest = problem.choices, problem.lowest, problem.highest()
    sites, cost = choices.optional, choices.cost[choices.optional]
    opened = np.zeros(len(choices.cost))
    opened[problem.limited] = 1.0
    # Large customers take large steps.
    reach = highest - lowest
    multipliers, direction = np.clip(multipliers, lowest, highest), np.zeros(lowest.shape)
    best, average, pace = Relaxation(np.inf, multipliers, cost, cost), None, 1.0
    for _ in range(steps):
        worth, site, slot, extents = _site_worth(problem, multipliers)
        total, taken, net_worth = fill(worth[sites] - cost, choices)
        opened[sites] = taken
        bound = total + float(multipliers[0].sum() + worth[problem.limited].sum())
        average = taken if average is None else average + _RECENCY * (taken - average)
        if bound < best.bound:
            best = Relaxation(bound, multipliers, net_worth, average)
            pace = min(pace * _LONGER, _LONGEST)
        else:
            pace *= _SHORTER
        if bound < target or clock.expired:
            break

        excess = np.bincount(slot, opened[site] * extents, lowest.size).astype(float, copy=False)
        excess = excess.reshape(lowest.shape)
        if problem.captures is not None:
            idle = (opened @ problem.captures - excess[0]) * (multipliers[0] < multipliers[1])
            excess += (idle, -idle)
        excess[0] -= 1
        excess[(excess < 0) & (multipliers <= lowest)] = 0.0
        direction = excess + _DEFLECTION * direction
        move = direction * reach
        if (length := float(np.vdot(direction, move))) == 0:
            break
        stride = pace * (bound - target + _OVERSHOOT * float(opened @ worth)) / length
        multipliers = np.minimum(np.maximum(multipliers + stride * move, lowest), highest)
    taken = best.taken if average is None else average
    return Relaxation(best.bound, best.multipliers, best.net_worth, taken)


def _site_worth(
    problem: Subproblem, multipliers: Floats
) -> tuple[Floats, Ints, Ints, Floats | float]:
    """Each row's worth, and the site, the slot and the extent of each link that adds to it."""
    links, (prices, levels) = problem.links, multipliers
    to_beat = prices if problem.captures is None else np.append(np.maximum(prices, levels), levels)
    gain = links.profit - to_beat.take(problem.slot)
    active = np.flatnonzero(gain > 0)
    site, gain = links.site.take(active), gain.take(active)
    extents: Floats | float = 1.0
    if problem.limits is not None:
        extents = fill_dcs(site, gain, problem.limits[0].take(active), problem.limits[1])[0]
    worth = np.bincount(site, gain * extents, len(problem.choices.cost)).astype(float, copy=False)
    if problem.captures is not None:
        worth += problem.captures @ np.maximum(levels - prices, 0.0)
    return worth, site, problem.slot.take(active), extents
