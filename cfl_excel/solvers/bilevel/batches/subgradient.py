"""The Lagrangian bound on what both firms earn together, for a batch of plans.

With the leader's plan fixed, that is a location problem of the follower's. Prices on the customers
and duals on the capacities bound it, whatever their values, as in `single_level/lagrangian.py`.
"""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools
from cfl_excel.solvers.bilevel.batches.deliveries import DualSteps, OpenLinks, Singles
from cfl_excel.solvers.bilevel.batches.reply_limits import ReplyLimits

# None of these bears on validity. The share of the last direction that is kept, against zigzags:
_DEFLECTION = 0.25
# Steps lengthen after one that lowered the bound, and shorten after one that did not.
_LONGER, _SHORTER = np.float32(1.1), np.float32(0.7)
# No step moves a price by more than about this share of its range.
_LONGEST = 0.5


class JointProblem(NamedTuple):
    """The links have a row for each site, then one for serving nobody, then the fixed DCs'."""

    links: OpenLinks
    # For each plan and site: what opening it costs, and whether the plan leaves it open.
    charges: Singles
    available: Bools
    limits: ReplyLimits
    # A value that each plan's problem is known to reach, at which the steps aim.
    target: Singles


class Relaxed(NamedTuple):
    """Each plan's bound, and the sites and duals that gave it."""

    bound: Singles
    taken: Singles
    # What each site adds to the bound if it is taken.
    worth: Singles
    duals: Singles


class Subgradient:
    """Deflected subgradient steps (Camerini, Fratta and Maffioli, 1975) of Polyak's length."""

    def __init__(self, problem: JointProblem, prices: Singles, duals: DualSteps) -> None:
        self._problem, self._prices, self._duals = problem, prices, duals
        self._count = problem.charges.shape[1]
        self._direction = np.zeros_like(prices)
        self._pace: Singles = np.ones_like(problem.target)

    def lowest(self, steps: int) -> Relaxed:
        """The lowest bound for each plan, from the start and after each of so many steps."""
        best = last = self._relaxed()
        reach = self._gains.max(axis=1) + self._prices - self._in_hand if steps else self._prices
        for _ in range(steps):
            self._step(last, reach)
            last = self._relaxed()
            lower = last.bound < best.bound
            self._pace *= np.where(lower, _LONGER, _SHORTER)
            for kept, found in zip(best, last, strict=True):
                kept[lower] = found[lower]
        return best

    def _relaxed(self) -> Relaxed:
        problem, duals, count = self._problem, self._duals.duals, self._count
        self._net = problem.links.priced(duals)
        self._in_hand = self._net[:, count:].max(axis=1)
        self._prices = prices = np.maximum(self._prices, self._in_hand)
        self._gains = gains = self._net[:, :count]
        np.maximum(gains, prices[:, None], out=gains)
        gains -= prices[:, None]
        credit = duals * problem.links.capacity
        worth = gains @ np.ones(gains.shape[2], np.float32) + credit[:, :count] - problem.charges
        taken = problem.limits.best_sites(np.maximum(worth, 0) * problem.available)
        bound = prices.sum(axis=1) + credit[:, count:].sum(axis=1) + (taken * worth).sum(axis=1)
        return Relaxed(bound, taken, worth, duals.copy())

    def _step(self, last: Relaxed, reach: Singles) -> None:
        """Raise the prices of the customers that several sites serve, and lower those of none."""
        links, used = self._problem.links, self._net
        np.greater(self._gains, 0, out=self._gains, casting="unsafe")
        served = (last.taken[:, None] @ self._gains)[:, 0]
        if self._duals.moving:
            fixed = used[:, self._count :]
            fixed[:] = (fixed == self._in_hand[:, None]) * np.maximum(1 - served, 0)[:, None]
            self._duals.move(np.einsum("pdc,pdc->pd", used, links.load) - links.capacity)
        excess = served - 1
        excess *= (excess > 0) | (self._prices > self._in_hand)
        self._direction = excess + _DEFLECTION * self._direction
        move = self._direction * reach
        length = np.einsum("pc,pc->p", self._direction, move) + 1e-9
        stride = self._pace * (last.bound - self._problem.target) / length
        self._prices = self._prices + np.clip(stride, 0, _LONGEST)[:, None] * move
