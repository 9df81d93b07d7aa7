"""Why a good reply to a plan bounds what the leader earns under that plan.

The follower's best reply earns at least what the known reply is assured of. So at any exchange rate
r >= 0, with L the leader's revenue and F the follower's profit,

    L  <=  (the most that L + r F can be, over all replies)  -  r x (the known reply's profit).

A high rate leaves only the replies that are nearly as good as the known one. In that maximum, a
site that serves a customer is worth r times its own profit, plus what the leader keeps against it.
The leader keeps no more than that, since the follower's strongest site is at least as strong.

The bound holds with budgets, groups, announced sites and ties, and with capacities, which are
priced. The maximum may split deliveries and pool capacities over the years, since that only raises
it. The known reply may do neither. The bound does not hold with several DCs a customer, nor where
one DC of the follower's wins a customer for another to serve.
"""

import functools
import itertools

import numpy as np

from cfl_excel.model.arrays import Bools, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import ROUNDING, DualSteps, OpenLinks, Singles
from cfl_excel.solvers.bilevel.batches.leader_side import LeaderRevenue
from cfl_excel.solvers.bilevel.batches.reply_limits import ReplyLimits
from cfl_excel.solvers.bilevel.batches.subgradient import JointProblem, Subgradient
from cfl_excel.solvers.bilevel.batches.tables import ShareTables, singles

# A price starts this far from a customer's worth with no reply to its worth with the known one.
_FIRST_PRICE = 0.3
# Duals take steps of this size here, as a share of those that they take for a single reply.
_DUAL_STEP = 0.6


class JointBound:
    """The bound for a batch of plans at one rate. `relax` comes first."""

    def __init__(
        self,
        tables: ShareTables,
        limits: ReplyLimits,
        links: OpenLinks,
        available: Bools,
        ours: LeaderRevenue,
        rate: float,
    ) -> None:
        """`links` are all the follower's, and `available` the sites that each plan leaves it."""
        self._tables, self._limits, self._links = tables, limits, links
        self._available, self._ours, self._rate = available, ours, np.float32(rate)
        self._every = np.arange(len(available))

    def relax(self, reply: Bools, duals: Singles, first_step: float, steps: int) -> Bools:
        """Bound the maximum, starting from the known reply. Returns the sites that it takes.

        The duals of the sites outside the reply are improved in place.
        """
        tables, ours, rate = self._tables, self._ours, self._rate
        rows = tables.follower_rows(reply)
        held, held_duals = self._links.of(self._every, rows), np.take_along_axis(duals, rows, 1)
        theirs = rate * held.priced(held_duals)
        reached = ours.kept + theirs.max(axis=1)
        relaxed = theirs + ours.by_site[self._every[:, None], np.minimum(rows, tables.empty)]
        excess = np.maximum(relaxed.max(axis=1) - reached, 0)
        self._paid_back = excess.sum(axis=1)

        credit = (held_duals * held.capacity).sum(axis=1) - reply @ tables.charges
        problem = self._problem(excess, target=(reached - excess).sum(axis=1) + rate * credit)
        in_hand = relaxed[:, -1 - len(tables.fixed) :].max(axis=1) - excess
        prices = in_hand + _FIRST_PRICE * (reached - in_hand)
        dual_step = float(rate) * _DUAL_STEP * first_step * tables.follower.capacitated
        self._relaxed = Subgradient(problem, prices, DualSteps(rate * duals, dual_step)).lowest(
            steps
        )
        np.copyto(
            duals[:, : tables.empty], self._relaxed.duals[:, : tables.empty] / rate, where=~reply
        )
        return np.asarray(self._relaxed.taken > 0.99)

    def _problem(self, excess: Singles, target: Singles) -> JointProblem:
        """The maximum, with the leader's revenue made exact for the known reply.

        A site draws a customer from the leader even if another DC serves it, or none does. So where
        the known reply's strongest site is open, the leader earns at most `kept`. Each customer's
        revenue is cut towards that by its `excess`, which is paid back unless that site opens.
        """
        ours, empty = self._ours, self._tables.empty
        by_site = np.maximum(ours.by_site - excess[:, None], ours.kept[:, None])
        np.minimum(by_site, ours.by_site, out=by_site)
        slots = self._every[:, None] * (empty + 1) + ours.strongest
        tolls = np.bincount(slots.ravel(), excess.ravel(), len(slots) * (empty + 1))
        charges = self._rate * self._tables.charges + singles(tolls).reshape(len(slots), -1)[:, :-1]
        profit = self._rate * self._links.profit
        profit[:, : empty + 1] += by_site
        profit[:, empty + 1 :] += by_site[:, -1:]
        links = self._links._replace(profit=profit)
        return JointProblem(links, charges, self._available, self._limits, target)

    def leader_revenue(self, assured: Singles, checked: int) -> Singles:
        """A bound on the leader's late revenue, given what the follower's best reply must earn.

        Where the replies are listed, the `checked` ones that hold the bound up are taken singly.
        """
        relaxed = self._relaxed
        rounding = ROUNDING * (
            relaxed.bound + self._paid_back + self._rate * np.abs(self._tables.charges).sum()
        )
        rounding += self._tables.leader.pricing_error
        rounding += self._rate * self._tables.follower.pricing_error
        bound = relaxed.bound + self._paid_back - self._rate * assured + rounding
        listed = self._limits.listed
        if not (checked and len(listed)):
            return np.asarray(bound)
        by_reply = self._limits.listed_worth(relaxed.worth, self._available)
        by_reply += (bound - (relaxed.taken * relaxed.worth).sum(axis=1))[:, None]
        np.minimum(by_reply, self._against_two_sites(listed) + rounding[:, None], out=by_reply)
        count = min(checked, len(listed))
        highest = np.argpartition(by_reply, -count, axis=1)[:, -count:]
        each = self._against_each(listed[highest], assured - rounding / self._rate)
        places = (self._every[:, None], highest)
        by_reply[places] = np.minimum(by_reply[places], each + rounding[:, None])
        return np.asarray(by_reply.max(axis=1))

    def _against_two_sites(self, replies: Ints) -> Singles:
        """A bound on the leader's revenue against each reply, from the two sites that take most.

        Against two sites it keeps the lesser of two amounts, which is at most their geometric mean.
        One product of matrices adds those up for all pairs of sites.
        """
        roots = np.sqrt(self._ours.by_site)
        by_pair = (roots @ roots.transpose(0, 2, 1)).reshape(len(roots), -1)
        pairs = list(itertools.combinations(replies.T, 2)) or [(replies[:, 0], replies[:, 0])]
        cells = (first * roots.shape[1] + second for first, second in pairs)
        bounds = (by_pair.take(each, axis=1) for each in cells)
        return np.asarray(functools.reduce(np.minimum, bounds))

    def _against_each(self, replies: Ints, assured: Singles) -> Singles:
        """The leader's revenue against each reply, or minus infinity if that cannot be the best."""
        tables, plans = self._tables, self._every[:, None]
        duals = self._relaxed.duals / self._rate
        priced, credit = self._links.priced(duals), duals * self._links.capacity
        net = credit[:, : tables.empty + 1] - np.append(tables.charges, np.float32(0))
        theirs, ours = (
            priced[:, tables.empty :].max(axis=1, keepdims=True),
            self._ours.by_site[:, -1:],
        )
        profit = credit[:, tables.empty :].sum(axis=1, keepdims=True)
        for sites in replies.transpose(2, 0, 1):
            theirs = np.maximum(theirs, priced[plans, sites])
            ours = np.minimum(ours, self._ours.by_site[plans, sites])
            profit = profit + net[plans, sites]
        may_be_best = profit + theirs.sum(axis=2) >= assured[:, None]
        return np.where(may_be_best, ours.sum(axis=2), np.float32(-np.inf))
