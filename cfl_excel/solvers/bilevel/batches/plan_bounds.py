"""A bound on the leader's profit under each plan of a batch, in one game.

A round takes a good reply to every plan, prices the leader's capacities against that reply, and
then draws the bound of `joint_bound.py`. Where `no_site_pays.py` holds, that is the first round.

Two threads each take a slice of the plans, since NumPy lets them work at once on arrays this large.
All that they both write is which known replies were used, and in either order that comes out the
same. So the bounds do not depend on which thread is quicker.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import partial
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import Singles
from cfl_excel.solvers.bilevel.batches.joint_bound import JointBound
from cfl_excel.solvers.bilevel.batches.known_replies import KnownReplies
from cfl_excel.solvers.bilevel.batches.leader_side import LeaderSide
from cfl_excel.solvers.bilevel.batches.no_site_pays import NoSitePays
from cfl_excel.solvers.bilevel.batches.reply_limits import ReplyLimits
from cfl_excel.solvers.bilevel.batches.reply_search import ReplySearch
from cfl_excel.solvers.bilevel.batches.tables import ShareTables, table_size
from cfl_excel.solvers.choices import Plan, as_plan, joined_tables
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.network import Deliveries

# A slice has at most this many links, to stay in the processor's cache. With under a third of
# that, threads would mostly wait for each other.
_SLICE_LINKS = 900_000
# The most entries that a table of shares may have.
_MOST_SHARES = 16_000_000
_MOST_STORED = 200_000
# A slice adds few of its replies to the known ones. Each takes about as long as bounding a plan,
# and pushes an older one out.
_PLANS_PER_KEPT_REPLY, _MOST_KEPT_REPLIES = 12, 6


class Effort(NamedTuple):
    """How hard one round works on each plan."""

    # The exchange rate, as a multiple of the even one.
    rate: float
    # The rounds of the local search for a reply.
    exchanges: int
    # The first step of a capacity dual as a share of the margin, and the number of steps.
    first_step: float
    dual_steps: int
    # The subgradient steps on the joint problem.
    price_steps: int
    # Where the replies can be listed, this many of the leading ones are bounded one by one.
    replies_checked: int = 0


# A low rate forgives a rough reply. A high one gives the lower bound once the reply is the best.
_FIRST_ROUND = Effort(1.3, exchanges=0, first_step=0.15, dual_steps=3, price_steps=1)
# Where a customer goes to one firm, listed replies can be told apart from the start.
_FIRST_ROUND_WITH_WHOLE_CUSTOMERS = _FIRST_ROUND._replace(price_steps=3, replies_checked=4)
_ROUNDS_WITH_LISTED_REPLIES = (
    Effort(1.8, exchanges=1, first_step=0.08, dual_steps=5, price_steps=4, replies_checked=16),
    Effort(3.0, exchanges=2, first_step=0.04, dual_steps=8, price_steps=16, replies_checked=48),
)
_ROUNDS = (
    Effort(1.5, exchanges=1, first_step=0.05, dual_steps=3, price_steps=8),
    Effort(2.5, exchanges=2, first_step=0.03, dual_steps=6, price_steps=16),
    Effort(3.5, exchanges=6, first_step=0.02, dual_steps=10, price_steps=40),
)
# Playing a plan is slow where the replies are too many to list, or deliveries cannot be split.
_ROUND_BEFORE_SLOW_PLAY = Effort(
    5.0, exchanges=8, first_step=0.01, dual_steps=16, price_steps=100, replies_checked=64
)


@dataclass
class Batch:
    """Some plans, and what the rounds so far have found for each."""

    plans: Ints
    bound: Floats
    # The leader's profit against the known reply, roughly. It never prunes.
    estimate: Floats
    # The known reply, and the duals that suit it.
    reply: Bools
    our_duals: Singles
    their_duals: Singles

    def __getitem__(self, plans: Ints) -> "Batch":
        return Batch(*(getattr(self, field.name)[plans] for field in fields(self)))

    def __setitem__(self, plans: Ints, part: "Batch") -> None:
        for field in fields(self):
            getattr(self, field.name)[plans] = getattr(part, field.name)

    @classmethod
    def joined(cls, parts: list["Batch"]) -> "Batch":
        """All the plans of these batches."""
        plans = joined_tables([part.plans for part in parts])
        others = ([getattr(part, field.name) for part in parts] for field in fields(cls)[1:])
        return cls(plans, *map(np.concatenate, others))


class Round(NamedTuple):
    """One way to lower the bounds of a batch of plans."""

    tighten: Callable[[Batch], None]
    # Whether it finds new replies, from which later plans can start.
    finds_replies: bool = False


class PlanBounds:
    """Bounds batches of plans, and learns good replies as it does so."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._tables = tables = ShareTables(market)
        self._limits = ReplyLimits(market.replying.choices, market.bars)
        self._even_rate = _even_rate(tables)
        self._known = known = KnownReplies(tables, market.problem.choice.splits_demand)
        # The empty reply is known from the start.
        known.add(known.sites[0], known.their_duals[0], known.our_duals[0])
        self.rounds = self._rounds()
        # The bounds so far. Every search of this game can use them.
        self._found: dict[Plan, float] = {}
        self._last_played: Plan | None = None
        self._last_replies: dict[Plan, Plan] = {}
        # Each listed reply takes about as much room as a link.
        links = tables.follower.profit.size + len(self._limits.listed)
        self.slice_size = max(1, _SLICE_LINKS // links)

    def _rounds(self) -> list[Round]:
        is_listed = len(self._limits.listed) > 0
        efforts = list(_ROUNDS_WITH_LISTED_REPLIES if is_listed else _ROUNDS)
        if not is_listed or self._tables.follower.unsplit:
            efforts.append(_ROUND_BEFORE_SLOW_PLAY)
        return [self._first_round(), *map(self.joint_round, efforts)]

    def _first_round(self) -> Round:
        market = self._market
        if NoSitePays.holds_in(market):
            return Round(partial(self._by_no_site_pays, NoSitePays(market, self._tables)))
        if market.problem.choice.splits_demand:
            return self.joint_round(_FIRST_ROUND)
        return self.joint_round(_FIRST_ROUND_WITH_WHOLE_CUSTOMERS)

    def joint_round(self, effort: Effort) -> Round:
        """A round that draws the joint bound. With `exchanges`, it first improves each reply."""
        return Round(partial(self._by_joint_bound, effort), finds_replies=effort.exchanges > 0)

    @staticmethod
    def hold_in(market: Market) -> bool:
        """Whether these bounds are valid in the market, and their tables fit in memory."""
        follower = market.replying
        if not market.reply_matters or follower.network.per_customer > 1:
            return False
        return table_size(market) <= _MOST_SHARES and follower.serves_what_it_wins

    def store_bounds(self, plans: list[Plan], bounds: Floats) -> None:
        """Keep those of the plans' bounds that are finite, while there is room."""
        if len(self._found) < _MOST_STORED:
            for at in np.flatnonzero(bounds < np.inf).tolist():
                self._found[plans[at]] = min(float(bounds[at]), self._found.get(plans[at], np.inf))

    def stored_bounds(self, plans: list[Plan]) -> Floats:
        """The bounds that have been found for these plans, or infinity."""
        return np.array([self._found.get(plan, np.inf) for plan in plans])

    def store_replies(self, plans: list[Plan], batch: Batch) -> None:
        """Store the batch's replies while there is room, since its plans may have to be played."""
        if len(self._last_replies) < _MOST_STORED:
            for plan, reply in zip(plans, batch.reply, strict=True):
                self._last_replies[plan] = as_plan(self._tables.sites[reply])

    def stored_reply(self, plan: Plan) -> Plan | None:
        """The reply that was last stored for the plan, if any."""
        return self._last_replies.get(plan)

    def add_played_reply(self, leader: Deliveries, reply: Plan, clock: Clock) -> None:
        """Take note of the reply in a play, with duals for both firms that suit it."""
        if leader.plan != self._last_played:
            tables, self._last_played = self._tables, leader.plan
            location = self._market.follower_against(leader.plan, clock)
            theirs = location.duals_near(reply, exact=False)
            duals = (tables.follower.scaled(theirs), tables.leader.scaled(leader.duals))
            self._known.add(np.isin(tables.sites, reply), *duals)

    def batch(self, plans: Ints) -> Batch:
        """The plans, with nothing known about them."""
        known, count = self._known, len(plans)
        return Batch(
            plans,
            bound=np.full(count, np.inf),
            estimate=np.full(count, np.inf),
            reply=np.zeros((count, known.sites.shape[1]), dtype=bool),
            our_duals=np.zeros((count, known.our_duals.shape[1]), dtype=np.float32),
            their_duals=np.zeros((count, known.their_duals.shape[1]), dtype=np.float32),
        )

    def tighten(self, batch: Batch, plans: Ints, a_round: Round, clock: Clock) -> None:
        """Put these plans of the batch through a round."""
        with ThreadPoolExecutor(1) as second_thread:
            for slices in self._pairs_of_slices(plans):
                if clock.expired:
                    return
                parts = [batch[some] for some in slices]
                others = second_thread.map(a_round.tighten, parts[1:])
                a_round.tighten(parts[0])
                list(others)  # waits for the second thread, and raises any error of its own
                for some, part in zip(slices, parts, strict=True):
                    batch[some] = part
                    if a_round.finds_replies:
                        self._add_batch_replies(part)

    def _pairs_of_slices(self, plans: Ints) -> list[list[Ints]]:
        """Even slices, in pairs that run at the same time. A few plans make a single slice."""
        if len(plans) <= max(1, 2 * self.slice_size // 3):
            return [[plans]] if len(plans) else []
        pairs = np.array_split(plans, math.ceil(len(plans) / (2 * self.slice_size)))
        return [np.array_split(pair, min(2, len(pair))) for pair in pairs]

    def _by_no_site_pays(self, no_site_pays: NoSitePays, batch: Batch) -> None:
        leader = LeaderSide(self._market.leader, self._tables, batch.plans)
        earned, rest = leader.unopposed()
        revenue = no_site_pays.revenue(leader.strongest, earned, self._limits.open_to(batch.plans))
        np.minimum(batch.bound, (rest + revenue) * self._tables.unit, out=batch.bound)

    def _by_joint_bound(self, effort: Effort, batch: Batch) -> None:
        tables, limits = self._tables, self._limits
        leader = LeaderSide(self._market.leader, tables, batch.plans)
        available, links = limits.open_to(batch.plans), tables.follower_links(leader.strongest)
        if np.isinf(batch.estimate).all():  # no reply is known yet
            self._recall_replies(batch, leader.strongest, available)
        dual_steps = (effort.first_step * tables.follower.margin, effort.dual_steps)
        search = ReplySearch(tables, links, batch.reply, batch.their_duals, dual_steps)
        search.exchange(limits, available, effort.exchanges)

        ours = leader.revenue(batch.reply, batch.our_duals, effort.first_step, effort.dual_steps)
        batch.estimate[:] = (ours.rest + ours.kept.sum(axis=1)) * tables.unit
        joint = JointBound(tables, limits, links, available, ours, effort.rate * self._even_rate)
        reply = joint.relax(batch.reply, batch.their_duals, dual_steps[0], effort.price_steps)
        if effort.exchanges:
            other = np.flatnonzero((reply != batch.reply).any(axis=1) & limits.allows(reply))
            search.consider(other, reply[other])
        # Replies that tie with the best are within the tolerance of it.
        tolerance = self._market.replying.network.tolerance / tables.unit
        revenue = joint.leader_revenue(search.assured_profit() - tolerance, effort.replies_checked)
        np.minimum(batch.bound, (ours.rest + revenue) * tables.unit, out=batch.bound)

    def _recall_replies(self, batch: Batch, strongest: Ints, available: Bools) -> None:
        known = self._known
        slots = known.best(strongest, available)
        batch.reply[:] = known.sites[slots] & available
        batch.our_duals[:], batch.their_duals[:] = known.our_duals[slots], known.their_duals[slots]

    def _add_batch_replies(self, batch: Batch) -> None:
        wanted = min(math.ceil(len(batch.plans) / _PLANS_PER_KEPT_REPLY), _MOST_KEPT_REPLIES)
        for at in range(len(batch.plans)):
            wanted -= self._known.add(batch.reply[at], batch.their_duals[at], batch.our_duals[at])
            if not wanted:
                return


def _even_rate(tables: ShareTables) -> float:
    """The exchange rate at which both firms value the contested customers alike."""
    ours = tables.leader.profit.max(axis=0)[tables.late]
    theirs = tables.follower.profit.max(axis=0)
    both = (ours > 0) & (theirs > 0)
    return float(ours[both].sum() / theirs[both].sum()) if both.any() else 1.0
