"""Branch and bound on the paired bound. Each node fixes one more site as open or closed."""

import math
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.best_first import BestFirst
from cfl_excel.solvers.bilevel.batches.screen import Screen
from cfl_excel.solvers.bilevel.joint import JointMarket
from cfl_excel.solvers.bilevel.pairs.relaxation import Multipliers, PairedRelaxation, Solution
from cfl_excel.solvers.bilevel.pairs.replies import Assured, reply_to
from cfl_excel.solvers.bilevel.pairs.slots import depth_of
from cfl_excel.solvers.choices import Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.objective import Objective

# Beyond this many pairs, the steps are too slow to be of use.
_MOST_PAIRS = 2_000_000
# What the open nodes may take. One takes about this much for each slot.
_MOST_BYTES, _SLOT_BYTES = 400_000_000, 12
# A subgradient step takes about as long as this many nodes of the plain branch and bound.
_STEP_WORK = 2
# The share of the last direction that is kept, and the weight of a step in the running means.
_MOMENTUM, _RECENCY = 0.7, 0.12
# A capacity dual's step for an overload of a whole capacity, relative to the other steps.
_DUAL_STEP = 0.3
# The plans that are rounded from the nodes' solutions are bounded this many at a time.
_ROUNDED_BATCH = 12
# The search branches on the site that is nearest to being this far open.
_IN_DOUBT = 0.4


class _Steps(NamedTuple):
    """A run of subgradient steps. Lengths are shares of what a customer is worth."""

    number: int
    first_length: float
    last_length: float
    # A new reply is mixed in every so many steps, with this weight.
    between_replies: int
    reply_weight: float


_AT_ROOT = _Steps(120, 0.15, 0.02, between_replies=10, reply_weight=0.25)
_AT_NODE = _Steps(14, 0.035, 0.01, between_replies=14, reply_weight=0.25)


class _Node(NamedTuple):
    choices: Choices
    # What the parent's steps ended with.
    multipliers: Multipliers
    assured: Assured | None
    reply: Plan


class PairedSearch(BestFirst[_Node]):
    """Searches one game's profit. Its nodes are dear, but it needs no limit on the follower."""

    def __init__(self, objective: Objective, joint: JointMarket, screen: Screen) -> None:
        self._joint, self._screen, self._pairs = joint, screen, joint.pairs
        ours, theirs = self._pairs.ours, self._pairs.theirs
        node_bytes = _SLOT_BYTES * (ours.rows.size + theirs.rows.size)
        super().__init__(objective, _MOST_BYTES // node_bytes)
        # Large customers take long steps. So do the duals of small DCs.
        worth = np.maximum(ours.profit.max(axis=0), joint.even_rate * theirs.profit.max(axis=0))
        their_step, our_step = (_DUAL_STEP / np.maximum(f.capacity, 1e-3) for f in (theirs, ours))
        self._scales = Multipliers(worth, worth, worth, their_step / joint.even_rate, our_step)
        shapes = (theirs.rows, ours.rows, ours.rows, theirs.capacity, ours.capacity)
        zeros = Multipliers(*(np.zeros(array.shape) for array in shapes))
        self._rounded: set[Plan] = set()
        self._to_screen: list[Plan] = []
        self._queue(_Node(objective.choices, zeros, None, ()), math.inf)

    @staticmethod
    def suits(market: Market) -> bool:
        """Whether the paired bound is valid in the market, and quick enough."""
        leader, follower = market.leader, market.follower
        if follower.network.per_customer > 1 or follower.network.unsplit:
            return False
        pairs = depth_of(leader) * depth_of(follower) * leader.strength.shape[1]
        return pairs <= _MOST_PAIRS and leader.serves_what_it_wins and follower.serves_what_it_wins

    def _is_below_cutoff(self, plan: Plan, clock: Clock) -> bool:
        return self._screen.rules_out([plan], clock)[0]

    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        choices = node.choices
        if not len(choices.optional):
            self._play(choices.required, np.array([bound]), bound, clock)
            return
        node, lowest, opened = self._descend(node, clock)
        spare = lowest.bound - self._objective.incumbent.cutoff
        if spare >= 0:
            for child in _branches(choices, lowest.net_worth, spare, opened):
                self._queue(node._replace(choices=child), min(bound, lowest.bound))
            mostly_open = choices.optional[opened[choices.optional] > 0.5]
            self._try_rounded(choices.filled(choices.required, mostly_open), clock)

    def _descend(self, node: _Node, clock: Clock) -> tuple[_Node, Solution, Floats]:
        """Take the steps. Returns the node after them, their lowest bound and their mean plan."""
        market, plan = self._joint.market, node.choices.required
        steps = _AT_NODE if node.assured else _AT_ROOT
        replies = market.left_by(plan, market.follower.choices)
        relaxation = PairedRelaxation(self._pairs, node.choices, replies)
        multipliers = relaxation.undecided(node.multipliers)
        reply, assured = node.reply, node.assured
        if assured is None:
            odds = self._pairs.ours.strongest_slots(self._objective.incumbent.plan)
            reply, assured = reply_to(self._joint, self._pairs, plan, odds, reply, clock)
        lowest = solution = relaxation.solve(multipliers, assured)
        # Running means of the solutions, and of their violations.
        odds, opened = solution.strongest, solution.opened
        direction = solution.violations.times(1 - _MOMENTUM)
        lengths = np.geomspace(steps.first_length, steps.last_length, steps.number)
        for step, length in enumerate(lengths, 1):
            if clock.expired or lowest.bound < self._objective.incumbent.cutoff:
                break
            if step % steps.between_replies == steps.between_replies // 2:
                reply, newest = reply_to(self._joint, self._pairs, plan, odds, reply, clock)
                assured = assured.mixed_with(newest, steps.reply_weight)
            multipliers = multipliers.moved(direction, self._scales.times(length))
            solution = relaxation.solve(multipliers, assured)
            lowest = min(lowest, solution, key=lambda each: each.bound)
            direction = direction.mixed_with(solution.violations, 1 - _MOMENTUM)
            recency = max(_RECENCY, 1 / (step + 1))
            odds = odds + recency * (solution.strongest - odds)
            opened = opened + recency * (solution.opened - opened)
            self.work += _STEP_WORK
        return _Node(node.choices, multipliers, assured, reply), lowest, opened

    def _try_rounded(self, plan: Plan, clock: Clock) -> None:
        """The screen plays any of these plans that seems to beat the incumbent."""
        if plan not in self._rounded and self._objective.may_keep_promise(plan):
            self._rounded.add(plan)
            self._to_screen.append(plan)
        if len(self._to_screen) >= min(_ROUNDED_BATCH, 1 + len(self._rounded) // 2):
            self._screen.rules_out(self._to_screen, clock)
            self._to_screen = []


def _branches(choices: Choices, net_worth: Floats, spare: float, opened: Floats) -> list[Choices]:
    """Fix sites by their reduced costs, and branch on the one that is most in doubt."""
    sites = choices.optional
    must, may = net_worth > spare, net_worth >= -spare
    free = may & ~must
    options = [(must, free)]
    if free.any():
        # Among sites that are as far open, a small reduced cost shows more doubt.
        doubt = -np.abs(opened[sites] - _IN_DOUBT) - 1e-6 * np.abs(net_worth) / (spare + 1e-100)
        pick = np.arange(len(sites)) == np.where(free, doubt, -np.inf).argmax()
        options = [(must, free & ~pick), (must | pick, free & ~pick)]
    plans = [(as_plan((*choices.required, *sites[added])), sites[rest]) for added, rest in options]
    return [choices.narrowed(plan, rest) for plan, rest in plans if choices.fits(plan)]
