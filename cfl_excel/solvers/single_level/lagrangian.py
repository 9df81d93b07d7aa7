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
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.knapsack import fill_dcs, fill_sites
from cfl_excel.solvers.single_level.links import worth_above

# The rows of a matrix of multipliers.
_PRICES, _LEVELS = 0, 1

# The figures below steer the steps. The bound is valid whatever they are.
# The share of the last direction that is kept, to damp zigzags.
_DEFLECTION = 0.6
# Steps lengthen a little after one that lowered the bound, and shorten after one that did not.
_LONGER = 1.1
_SHORTER = 0.89
_LONGEST = 2.0
# Once steps are this short, branching does more.
_SHORTEST = 0.03
# Steps aim this share of the sites' worth below the target, or they would vanish just above it.
_OVERSHOOT = 8e-3
# The weight of the latest step in the running mean of the sites taken.
_RECENCY = 0.15


@dataclass(frozen=True)
class Relaxation:
    """The lowest bound found on the revenue less the optional sites' charges."""

    bound: float
    # The row of prices and the row of levels that gave the bound.
    multipliers: Floats
    # For each optional site: its `Filling.net_worth` at those multipliers, and how much of it the
    # recent steps took.
    net_worth: Floats
    taken: Floats


class Capturing(NamedTuple):
    """What `any DC` adds to a subproblem, at the customers that are not yet won."""

    # The profits of the links that can serve such a customer, but cannot win it.
    serving: Floats
    # 1 for the links that win such a customer, and otherwise 0.
    captures: Floats


class Limits(NamedTuple):
    """Each link's load, and each row's capacity."""

    load: Floats
    capacity: Floats


@dataclass(frozen=True)
class Subproblem:
    """What is left to decide at a node.

    Matrices have a row for each optional site, and then one for each open DC that can fill up.
    """

    choices: Choices
    # The least multipliers worth trying. They stand for the open DCs that have no limit.
    lowest: Floats
    # The profits of the links that win their customer, or whose customer is won already.
    winning: Floats
    capturing: Capturing | None = None
    limits: Limits | None = None

    def highest(self) -> Floats:
        """Multipliers above these would only raise the bound."""
        highest = self.lowest.copy()
        if self.capturing is not None:
            serving, captures = self.capturing
            if self.limits is not None:
                # A DC that wins a customer may be full, and another such DC may then serve it.
                serving = np.maximum(serving, self.winning * captures)
            highest[_LEVELS] = np.maximum(highest[_LEVELS], serving.max(axis=0))
        highest[_PRICES] = np.maximum(highest[_LEVELS], self.winning.max(axis=0))
        return highest

    def price(self, multipliers: Floats) -> tuple[Floats, Floats | None]:
        """Each row's worth at these multipliers, and under capacities the extent of each link."""
        prices, levels = multipliers
        if self.capturing is None and self.limits is None:
            return worth_above(self.winning, prices), None
        gain, extents = self._gain(multipliers, slice(None)), None
        if self.limits is None:
            worth = np.maximum(gain, 0.0, out=gain).sum(axis=1)
        else:
            extents, _ = fill_dcs(gain, *self.limits)
            worth = np.einsum("rc,rc->r", gain, extents)
        if self.capturing is not None:
            worth += self.capturing.captures @ np.maximum(levels - prices, 0.0)
        return worth, extents

    def _gain(self, multipliers: Floats, rows: Ints | slice) -> Floats:
        """What each link of these rows earns above the multipliers."""
        prices, levels = multipliers
        if self.capturing is None:
            return np.asarray(self.winning[rows] - prices)
        by_winning = self.winning[rows] - np.maximum(prices, levels)
        return np.asarray(np.maximum(by_winning, self.capturing.serving[rows] - levels))

    def excess(self, multipliers: Floats, extents: Floats | None, opened: Floats) -> Floats:
        """How fast the bound falls as each multiplier rises: a subgradient, with its sign changed.

        `extents` are from `price`, and `opened` says how far each row is open.
        """
        rows = opened.nonzero()[0]
        opened = opened[rows]
        used = self._gain(multipliers, rows) > 0 if extents is None else extents[rows]
        paid = np.zeros(multipliers.shape)
        paid[_PRICES] = opened @ used
        if self.capturing is not None:
            serving, captures = self.capturing
            # A link that only serves pays the level, and not the price.
            paid[_LEVELS] = opened @ (used * (serving[rows] > 0))
            paid[_PRICES] -= paid[_LEVELS]
            # A DC that wins a customer and does not serve it is credited the level less the price.
            is_credited = multipliers[_PRICES] < multipliers[_LEVELS]
            credited = (opened @ captures[rows] - paid[_PRICES]) * is_credited
            paid[_PRICES] += credited
            paid[_LEVELS] -= credited
        # The bound itself holds each price once.
        paid[_PRICES] -= 1
        paid[(paid < 0) & (multipliers <= self.lowest)] = 0.0
        return paid


def relax(
    problem: Subproblem, multipliers: Floats, target: float, steps: int, clock: Clock
) -> Relaxation:
    """Move the multipliers until the bound is below `target`, for at most `steps` steps."""
    choices = problem.choices
    cost = choices.cost[choices.optional]
    lowest, highest = problem.lowest, problem.highest()
    # Each multiplier moves in proportion to its range, so large customers take large steps.
    reach = highest - lowest
    multipliers = np.clip(multipliers, lowest, highest)
    opened = np.ones(len(problem.winning))
    direction = np.zeros(lowest.shape)
    pace = 1.0
    best = Relaxation(np.inf, multipliers, cost, cost)
    mean_taken = cost
    for step in range(steps):
        worth, extents = problem.price(multipliers)
        _, taken, net_worth = fill_sites(worth[: len(cost)] - cost, choices)
        opened[: len(cost)] = taken
        open_worth = float(opened @ worth)
        bound = float(open_worth - taken @ cost + multipliers[_PRICES].sum())
        mean_taken = mean_taken + _RECENCY * (taken - mean_taken) if step else taken
        if bound < best.bound:
            best = Relaxation(bound, multipliers, net_worth, mean_taken)
            pace = min(pace * _LONGER, _LONGEST)
        else:
            pace *= _SHORTER
        if bound < target or pace < _SHORTEST or clock.expired:
            break

        direction = problem.excess(multipliers, extents, opened) + _DEFLECTION * direction
        move = direction * reach
        squared_length = float(np.vdot(direction, move))
        if squared_length == 0:
            break
        stride = pace * (bound - target + _OVERSHOOT * open_worth) / squared_length
        multipliers = np.minimum(np.maximum(multipliers + stride * move, lowest), highest)
    return Relaxation(best.bound, best.multipliers, best.net_worth, mean_taken)
