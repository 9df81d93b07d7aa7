"""Value-function cuts at a node of the branch and bound, as planes over the sites that it may add.

What the firms earn together is bounded by pricing customers (see `single_level/lagrangian.py`).
The bound has three parts: the prices, what the follower's budget buys above them, and what each of
the leader's sites earns above them.

That bound less a reply's guarantee is submodular in the leader's sites (Nemhauser, Wolsey and
Fisher, 1978): no site adds more to a larger plan than to the node's. So the height at the node,
plus each added site's rise, lies above every plan that extends the node's.

The leader's capacities are priced, and any duals give a valid bound. The follower's are left out,
which only raises it.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.bilevel.guarantees import guarantee
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.bilevel.lru import LruSlots
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.knapsack import fill_sites
from cfl_excel.solvers.single_level.links import best_total, weakest_used, worth_above
from cfl_excel.solvers.single_level.local_search import greedy, improve

# The replies' guarantees may take this much memory, and be this many.
_STORED_BYTES = 80_000_000
_MOST_STORED = 600
# Planes are drawn for this many of the replies that earn most against the sites so far.
_ACTIVE = 16
# Subgradient steps on the prices: from scratch, and from those of a node's parent.
_FIRST_STEPS, _STEPS = 40, 3
# A step moves a price by this share of the customer's worth. From scratch, steps start longer.
_STRIDE, _FIRST_LONGER = 0.012, 4
# Rises are summed in single precision, which errs by at most this share for each customer.
_ROUNDING = 2.4e-7


class Planes(NamedTuple):
    """Each plane's height at the node and rise for each site, and the prices behind them."""

    heights: Floats
    rises: Floats
    prices: Floats | None = None


class ValueFunctionCuts:
    """Planes above the leader's profit, in one of the follower's cases or regardless of them."""

    def __init__(
        self,
        joint: JointMarket,
        rate: float,
        case: Spending = Spending.ANY,
        most_stored: int = _MOST_STORED,
    ) -> None:
        """With a `rate` of 0 the only plane is that of a follower that builds nothing."""
        self.joint, self.market, self.rate, self.case = joint, joint.market, rate, case
        self._choices = joint.replies_in(case)
        rows, customers = joint.ours.shape
        # Where a customer goes to one firm, it is lost whole or not at all.
        dtype = np.dtype(np.float32 if self.market.problem.choice.splits_demand else bool)
        size = _STORED_BYTES // (rows * customers * dtype.itemsize)
        size = min(most_stored, max(_ACTIVE, size)) if rate else 0
        self._lost = np.zeros((rows, size, customers), dtype=dtype)
        self._worth, self._charge = np.zeros((size, customers)), np.zeros(size)
        # Replies are ranked in single precision, for speed.
        self._rough_worth, self._whole_worth = self._worth.astype(np.float32), np.zeros(size)
        self._refund = np.zeros((size, rows))
        self._replies = LruSlots(size)
        self._best_reply: Plan = ()
        self._last_prices: Floats | None = None
        self.add((), ())

    def add(self, reply: Plan, plan: Plan) -> None:
        """Keep the reply, with the deliveries that it would make against the plan."""
        if self.rate and (slot := self._replies.place(reply)) is not None:
            extras = self.case is Spending.UNSPENT
            sure = guarantee(self.market, reply, plan, self.joint.clock, extras)
            self._lost[:, slot] = sure.lost if sure.lost.dtype == bool else sure.lost + _ROUNDING
            self._worth[slot], self._charge[slot] = sure.worth, sure.charge
            self._refund[slot], self._rough_worth[slot] = sure.refund, sure.worth
            self._whole_worth[slot] = sure.worth.sum()

    def find_reply(self, plan: Plan, clock: Clock) -> None:
        """Add a good reply to the plan, by local search from the one that was last strongest."""
        if self.rate and self.market.reply_matters:
            follower = self.market.follower
            shares = follower.shares(follower.strength, self.market.leader.strongest(plan))
            finder = self.joint.reply_finder(plan, shares, self.case)
            start = tuple(site for site in self._best_reply if site in finder.choices.optional)
            self.add(improve(finder, start or greedy(finder), clock), plan)

    def height(self, plan: Plan, rough: bool = False) -> float:
        """A bound on the plan's own profit. A `rough` one starts from the last plan's prices."""
        start = self._last_prices if rough else None
        planes = self.planes(plan, np.empty(0, dtype=np.intp), start)
        self._last_prices = planes.prices
        return float(planes.heights.min())

    def planes(
        self, plan: Plan, sites: Ints, prices: Floats | None = None, exact: bool = True
    ) -> Planes:
        """The planes at a node, from the prices of its parent and `exact` or rough duals."""
        unopposed, network = self.joint.unopposed, self.market.leader.network
        dcs, per_customer = network.open_dcs(plan), network.per_customer
        duals = unopposed.duals_near(plan, sites, exact)
        constant, per_site = unopposed.fixed_terms(duals)
        constant, per_site = constant + per_site[list(plan)].sum(), per_site[sites]

        def priced(profit: Floats, load: Floats, rows: Ints) -> Floats:
            if not network.capacitated:
                return profit[rows]
            return np.asarray(np.maximum(profit[rows] - duals[rows, None] * load[rows], 0.0))

        held, offered = (priced(unopposed.usable_profit, unopposed.load, r) for r in (dcs, sites))
        # The first plane is that of a follower that builds nothing.
        heights = best_total(held, per_customer).sum(keepdims=True)
        rises = worth_above(offered, weakest_used(held, per_customer))[None]
        if self.rate:
            if self.market.problem.choice.splits_demand:
                held, offered = (priced(self.joint.ours, network.load, r) for r in (dcs, sites))
            prices, together = self._prices(best_total(held, per_customer), prices)
            assured, taken = self._assured(plan, sites)
            to_beat = prices if per_customer == 1 else weakest_used(held, per_customer)
            heights = np.append(heights, prices.sum() + together - assured)
            rises = np.vstack([rises, worth_above(offered, to_beat) + taken])
        return Planes(heights + constant, rises + per_site, prices)

    def _assured(self, plan: Plan, sites: Ints) -> tuple[Floats, Floats]:
        """What the best replies are assured of, in the leader's money, and what each site takes."""
        count = len(self._replies.plans)
        lost = self._lost[-1, :count].copy()
        for row in plan:
            np.maximum(lost, self._lost[row, :count], out=lost)
        charge = self._charge[:count] - self._refund[:count, list(plan)].sum(axis=1)
        left = self._whole_worth[:count] - np.einsum("rc,rc->r", self._rough_worth[:count], lost)
        active = np.argsort(charge - left)[:_ACTIVE]
        self._replies.touch(active)
        self._best_reply = self._replies.plans[active[0]]

        lost, worth = lost[active], self.rate * self._worth[active]
        assured = (worth * (1.0 - lost)).sum(axis=1) - self.rate * charge[active]
        more = self._lost[sites, active[:, None]]
        if more.dtype == bool:
            more, worth = more.astype(np.float32), worth * ~lost
        else:
            more = np.maximum(more, lost[:, None], out=more) - lost[:, None]
        taken = np.matmul(more, worth.astype(np.float32)[..., None])[..., 0].astype(float)
        taken *= 1 + _ROUNDING * worth.shape[1]
        return assured, taken - self.rate * self._refund[active[:, None], sites]

    def _prices(self, ours: Floats, start: Floats | None) -> tuple[Floats, float]:
        """Prices of at least the leader's worth, and the most that a reply earns above them."""
        follower, theirs, rate = self.market.follower, self.joint.theirs, self.rate
        per_customer, sites = follower.network.per_customer, self._choices.optional
        if per_customer > 1 or self.market.zero_sum:
            prices = np.maximum(ours, rate * best_total(theirs, per_customer))
            return prices, self._best_sites(np.zeros(len(sites)))[0]
        least = np.maximum(ours, rate * best_total(theirs[follower.network.fixed], 1))
        offered, stride = self._offered, _STRIDE * self._offered.max(axis=0, initial=0.0)
        prices = least if start is None else np.maximum(least, start)
        steps = _FIRST_STEPS if start is None else _STEPS
        best = (math.inf, prices, 0.0)
        for step in range(steps + 1):
            together, taken = self._best_sites(worth_above(offered, prices))
            if (bound := together + prices.sum()) < best[0]:
                best = (bound, prices, together)
            used = np.flatnonzero(taken)
            excess = taken[used] @ (offered[used] > prices) - 1
            longer = 1 + _FIRST_LONGER * (1 - step / steps) if start is None else 1
            moved = np.maximum(least, prices + longer * stride * excess)
            if np.array_equal(moved, prices):
                break
            prices = moved
        return best[1:]

    @cached_property
    def _offered(self) -> Floats:
        return self.rate * self.joint.theirs[self._choices.optional]

    def _best_sites(self, worth: Floats) -> tuple[float, Floats]:
        """The most that a reply makes of sites of this worth, and the sites that it takes.

        Where it has not spent, the guarantee is of its revenue, and so nothing is charged. Where it
        has, any part of its charges may be replaced by that part of the least charge. The best part
        is where the sites that pay just reach it.
        """
        cost = self.rate * self._choices.cost[self._choices.optional]
        least, part = 0.0, float(self.case is Spending.ANY)
        if self.case is Spending.SPENT:
            least, ratio = self.rate * self.joint.least_charge, worth / np.maximum(cost, 1e-100)
            order = np.argsort(-ratio)
            last = min(int(cost[order].cumsum().searchsorted(least)), len(order) - 1)
            part = min(1.0, 0.999999 * float(ratio[order[last]]))
        total, taken, _ = fill_sites(worth - part * cost, self._choices)
        return total - (1 - part) * least, taken
