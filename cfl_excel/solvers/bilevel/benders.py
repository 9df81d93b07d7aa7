"""Value-function cuts that are tight at fractional plans, for the branch and cut.

Each term of the bound in `joint.py` is what some open sites earn from each customer. At any prices
on the customers, that is at most the prices plus what each open site earns above them: a Benders
cut. It is tight where each price is that of the customer's critical site (Fischetti, Ljubic and
Sinnl, 2017). Guo, Wang, Chen and Dai (2026) draw such cuts for each reply in zero-sum markets.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.bilevel.guarantees import Guarantee, guarantee
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.choices import NO_SITE, Plan, as_plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.knapsack import fill_dcs
from cfl_excel.solvers.single_level.links import worth_above
from cfl_excel.solvers.single_level.local_search import greedy, improve
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem

# The exchange rates at which cuts are drawn, as shares of the even one.
_RATES = (0.75, 0.95, 1.08)
# The replies that are kept to start from, and those that give a cut in each round.
_KEPT_REPLIES, _CUTS_A_ROUND = 100, 2
# Where customers divide their demand, the leader's strengths are merged into this many levels.
_MOST_LEVELS = 5
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Cut:
    """`ours` x leader's revenue + `theirs` x follower's <= constant + the open sites' terms."""

    ours: float
    theirs: float
    constant: float
    per_our_site: Floats
    per_their_site: Floats


class Separator:
    """Finds cuts, in one of the follower's cases or regardless of them. One DC serves a customer.

    Fractional plans give each row's share of being open, and 0 for the fixed DCs.
    """

    def __init__(self, joint: JointMarket, case: Spending, replies: list[Plan]) -> None:
        self._joint, self._market, self._case = joint, joint.market, case
        self._replies = [(), *(replies[-_KEPT_REPLIES:] if case is not Spending.UNSPENT else [])]
        networks = (joint.market.leader.network, joint.market.follower.network)
        self._capacity = np.concatenate([network.capacity for network in networks])
        self._fixed = np.append(networks[0].fixed, networks[1].fixed + len(joint.ours))
        load = networks[0 if networks[0].by_volume else 1].load[0]
        self._load = np.broadcast_to(load, (len(self._capacity), len(load)))
        # The last duals at each rate, from which the next are found.
        self._duals: dict[float, Floats] = {}

    def joint_cuts(self, ours: Floats, theirs: Floats) -> list[Cut]:
        """Bounds on the leader's revenue against no reply, and on both firms' together."""
        joint, no_sites = self._joint, np.zeros(len(ours))
        if self._market.zero_sum:
            whole_market = float(np.maximum(joint.ours, joint.theirs).max(axis=0).sum())
            return [Cut(1.0, 1.0, whole_market, no_sites, no_sites)]
        # Both firms' rows in one array, with the leader's first.
        opened = np.append(ours, theirs)
        opened[self._fixed] = 1.0
        unopposed = joint.unopposed
        prices, worth = self._priced(
            0.0, unopposed.usable_profit, unopposed.load, opened[: len(ours)]
        )
        cuts = [self._joint_cut(0.0, prices, np.append(worth, no_sites))]
        for rate in (joint.even_rate * share for share in _RATES):
            profit = np.vstack([joint.ours, rate * joint.theirs])
            cuts.append(self._joint_cut(rate, *self._priced(rate, profit, self._load, opened)))
        return cuts

    def _joint_cut(self, rate: float, prices: float, worth: Floats) -> Cut:
        ours, theirs = np.split(worth, 2)
        return Cut(1.0, rate, prices + worth[self._fixed].sum(), ours, theirs)

    def _priced(
        self, rate: float, profit: Floats, load: Floats, opened: Floats
    ) -> tuple[float, Floats]:
        """The sum of good prices, and what each row earns above them within its capacity."""
        capacity = self._capacity[: len(profit)]
        if np.isinf(capacity).all():
            prices = _critical(profit, opened)
            return float(prices.sum()), worth_above(profit, prices)
        # Prices and duals are found from each other in turn. Only open rows bear on the prices.
        rows = np.flatnonzero(opened > _NEGLIGIBLE)
        earned, used, duals = profit[rows], load[rows], self._duals.get(rate, np.zeros(len(profit)))
        prices = _critical(earned - duals[rows, None] * used, opened[rows])
        duals = fill_dcs(earned - prices, used, capacity[rows])[1]
        prices = _critical(earned - duals[:, None] * used, opened[rows])
        extents, self._duals[rate] = fill_dcs(gain := profit - prices, load, capacity)
        return float(prices.sum()), np.einsum("rc,rc->r", gain, extents)

    def guarantee_cuts(self, ours: Floats, violated_above: float, clock: Clock) -> list[Cut]:
        """Lower bounds on the follower's revenue, from good replies to a fractional plan.

        The search for them goes further while none earns more than `violated_above`.
        """
        whole = as_plan(np.flatnonzero(ours > 1 - _NEGLIGIBLE))
        levels, odds = self._strongest(ours, whole)
        if self._market.problem.choice.splits_demand and len(levels) > _MOST_LEVELS:
            levels, odds = _fewer_levels(levels, odds)
        expected = partial(self._expected_shares, levels, odds)
        finder = self._joint.reply_finder(whole, self._left_open(ours, expected), self._case)
        extras = self._case is Spending.UNSPENT
        sure = (
            guarantee(self._market, reply, whole, clock, extras, expected)
            for reply in self._good_replies(finder, violated_above, clock)
        )
        return [self._guarantee_cut(each, ours) for each in sure]

    def _expected_shares(self, levels: Floats, odds: Floats, own: Floats) -> Floats:
        """The mean shares of links of strength `own`, given the odds of the leader's strengths."""
        follower = self._market.follower
        shares, by_customer = np.zeros(own.shape[::-1]), np.ascontiguousarray(own.T)
        for level, chance in zip(levels, odds, strict=True):
            at = np.flatnonzero(chance > _NEGLIGIBLE)
            shares[at] += (follower.link_shares(by_customer[at].T, level, at) * chance[at]).T
        return shares.T

    def _left_open(self, ours: Floats, expected: Callable[[Floats], Floats]) -> Floats:
        """Each link's expected share, but no more than the odds that its site is not barred."""
        follower = self._market.follower
        shares = np.ascontiguousarray(expected(follower.strength))
        if self._market.bars:
            group = follower.choices.group
            not_barred = np.maximum(1 - np.bincount(group, ours), 0.0)
            np.minimum(shares, not_barred[group, None], out=shares)
        return shares

    def _good_replies(
        self, finder: UncapacitatedProblem, violated_above: float, clock: Clock
    ) -> list[Plan]:
        """The best of the kept replies and of those that a local search makes of them."""
        table = as_table(self._replies)
        table[~np.isin(table, finder.choices.optional)] = NO_SITE
        order = np.argsort(-finder.upper_bounds(table, np.zeros(len(finder.choices.cost))))
        found = [as_plan(table[at]) for at in order[:_CUTS_A_ROUND]]
        found.insert(0, improve(finder, found[0], clock))
        if finder.value(found[0]) + finder.choices.overhead <= violated_above:
            found.insert(0, improve(finder, greedy(finder), clock))
        found = sorted(dict.fromkeys(found), key=finder.value, reverse=True)[:_CUTS_A_ROUND]
        self._replies = [*dict.fromkeys([*found, *self._replies])][:_KEPT_REPLIES]
        return found

    def _guarantee_cut(self, sure: Guarantee, ours: Floats) -> Cut:
        lost = sure.worth * sure.lost
        # The last row stands for the leader's fixed DCs, and so is open.
        prices = _critical(lost, np.append(ours[:-1], 1.0))
        constant = float(prices.sum() - sure.worth.sum()) + sure.charge
        charges = self._market.follower.choices.cost * (self._case is not Spending.UNSPENT)
        return Cut(0.0, -1.0, constant, worth_above(lost, prices) - sure.refund, -charges)

    def _strongest(self, ours: Floats, whole: Plan) -> tuple[Floats, Floats]:
        """For each customer, the leader's strengths from the top, and how much each is open."""
        leader, least = self._market.leader, self._market.leader.strongest(whole)
        rows = np.flatnonzero((ours > _NEGLIGIBLE) & (ours <= 1 - _NEGLIGIBLE))
        strengths = np.maximum(leader.strength[rows], least)
        order = np.argsort(-strengths, axis=0)
        levels = np.take_along_axis(strengths, order, 0)
        reached = np.minimum((ours[rows][order] * (levels > least)).cumsum(axis=0), 1.0)
        return np.vstack([levels, least]), np.diff(reached, axis=0, prepend=0.0, append=1.0)


def _fewer_levels(levels: Floats, odds: Floats) -> tuple[Floats, Floats]:
    """The leader's strengths, merged into bands of about equal odds. The last stays apart.

    This changes the expected shares a little. They only choose the replies, so cuts stay valid.
    """
    bands, (rows, columns) = _MOST_LEVELS - 1, np.nonzero(odds[:-1] > _NEGLIGIBLE)
    chance, middle = odds[rows, columns], (odds.cumsum(axis=0) - odds / 2)[rows, columns]
    band = np.minimum(bands * middle / odds[:-1].sum(axis=0)[columns], bands - 1).astype(np.intp)
    merged_odds, totals = np.zeros((2, bands, odds.shape[1]))
    np.add.at(merged_odds, (band, columns), chance)
    np.add.at(totals, (band, columns), chance * levels[rows, columns])
    means = totals / np.maximum(merged_odds, _NEGLIGIBLE)
    return np.vstack([means, levels[-1]]), np.vstack([merged_odds, odds[-1]])


def _critical(profit: Floats, opened: Floats) -> Floats:
    """For each customer, the profit at which its best links add up to one open DC; at least 0."""
    whole = opened > 1 - _NEGLIGIBLE
    least = profit[whole].max(axis=0, initial=0.0)
    rows = np.flatnonzero((opened > _NEGLIGIBLE) & ~whole)
    if not len(rows):
        return np.asarray(least)
    by_customer = np.ascontiguousarray(profit[rows].T)
    order, every = np.argsort(-by_customer), np.arange(len(by_customer))
    is_full = opened[rows][order].cumsum(axis=1) > 1 - _NEGLIGIBLE
    critical_row = order[every, is_full.argmax(axis=1)]
    return np.asarray(np.maximum(least, by_customer[every, critical_row] * is_full[:, -1]))
