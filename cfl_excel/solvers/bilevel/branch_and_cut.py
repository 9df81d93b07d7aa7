"""Branch and cut: dearer nodes than the branch and bound's, but far lower bounds near the root."""

import math
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.best_first import BestFirst, LocalSearch
from cfl_excel.solvers.bilevel.batches.screen import Screen
from cfl_excel.solvers.bilevel.benders import Separator
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.bilevel.master import Master, Point
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.objective import Objective

# The rounds of cuts at a node.
_NODE_ROUNDS = 2
# The root takes rounds of cuts in batches, until one closes less than this share of its gap.
_ROOT_ROUNDS, _STALLED = 12, 0.02
# There, cuts are drawn at a point that moves this share of the way to each solution, which keeps
# them from zigzagging (the in-out method of Ben-Ameur and Neto, 2007).
_PULL = 0.3
# The node whose solution is rounded first. The spacing then doubles, up to the second number.
# The root counts as a node each time that it is taken from the queue.
_FIRST_ROUNDING, _MOST_BETWEEN_ROUNDINGS = 4, 150
# A round of cuts takes about as long as this many nodes of the branch and bound.
_ROUND_WORK = 6
_MOST_OPEN = 100_000
# A site without a charge still counts for this share of the highest one.
_LEAST_IMPORTANCE = 0.1
# A row counts as open or closed if it is within this of 1 or 0.
_WHOLE = 1e-7
# Rows that the inner point opens less than this are closed there, which makes its cuts quicker.
_BARELY_OPEN = 0.004


class _Node(NamedTuple):
    # The least and the most that each of the leader's rows may be open.
    low: Floats
    high: Floats
    is_root: bool = False


class BranchAndCut(BestFirst[_Node]):
    """Searches one game's profit, in one of the follower's cases or regardless of them."""

    def __init__(
        self,
        objective: Objective,
        joint: JointMarket,
        case: Spending,
        screen: Screen,
        local_search: LocalSearch,
    ) -> None:
        """`local_search` is given plans that are rounded from the programme's solutions."""
        super().__init__(objective, _MOST_OPEN)
        game, choices, plan = joint.game, objective.choices, objective.incumbent.plan
        self._joint, self._screen = joint, screen
        self._master = Master(joint, choices, case)
        self._separator = Separator(joint, case, game.pool.replies)
        self._local_search, self._nodes, self._next_rounding = local_search, 0, _FIRST_ROUNDING
        # Branching on a large site lowers the bound most, and its charge shows its size.
        charges = np.abs(choices.cost)
        self._importance = charges + (_LEAST_IMPORTANCE * charges.max() or 1.0)
        # The point at which the root draws its cuts: how far each row is open, for either firm.
        self._inner = np.zeros((2, len(choices.cost)))
        self._inner[0, list(plan)] = 1.0
        if play := game.played(plan):
            self._inner[1, list(play.follower.plan)] = 1.0
        low = np.isin(np.arange(len(choices.cost)), choices.required).astype(float)
        self._queue(_Node(low, np.ones(len(low)), is_root=True), math.inf)

    @staticmethod
    def suits(market: Market) -> bool:
        """It needs one DC a customer, and is weak where the follower's loads follow its shares."""
        return market.leader.network.per_customer == 1 and not market.loads_follow_shares

    def _is_below_cutoff(self, plan: Plan, clock: Clock) -> bool:
        return self._screen.rules_out([plan], clock)[0]

    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        point = self._solve_with_cuts(node, clock)
        if point is None or point.bound < self._objective.incumbent.cutoff:
            return
        self._round_if_due(point, clock)
        gap = point.bound - self._objective.incumbent.cutoff
        still_falling = node.is_root and bound - point.bound > _STALLED * gap
        children = [node] if still_falling or clock.expired else self._branch(node, point, clock)
        for child in children:
            self._queue(child, min(bound, point.bound))

    def _round_if_due(self, point: Point, clock: Clock) -> None:
        """Start a local search from the sites that the solution opens most."""
        self._nodes += 1
        if self._nodes == self._next_rounding:
            self._local_search(self._objective.choices.rounded(point.ours), clock)
            self._next_rounding += min(self._nodes, _MOST_BETWEEN_ROUNDINGS)

    def _solve_with_cuts(self, node: _Node, clock: Clock) -> Point | None:
        """The node's solution after its rounds of cuts; None if it has none."""
        self._master.fix(node.low, node.high)
        point = self._master.solve()
        for _ in range(_ROOT_ROUNDS if node.is_root else _NODE_ROUNDS):
            if point is None or point.bound < self._objective.incumbent.cutoff or clock.expired:
                break
            if not self._cut_off(point, clock, node.is_root):
                break
            point = self._master.solve()
        return point

    def _cut_off(self, point: Point, clock: Clock, at_inner_point: bool = False) -> bool:
        """Add cuts that the point violates, and say whether any were found."""
        if self._objective.problem.has_promise:
            weights, least = self._joint.game.coverage.cut(point.ours)
            if weights @ point.ours < least - _WHOLE:
                self._master.require(-weights, -least + _WHOLE / 2)
                return True
        places = [np.array([point.ours, point.theirs])]
        if at_inner_point:
            self._inner += _PULL * (places[0] - self._inner)
            self._inner[self._inner < _BARELY_OPEN] = 0.0
            places.insert(0, self._inner)
        for ours, theirs in places:
            self.work += _ROUND_WORK
            cuts = self._separator.guarantee_cuts(ours, point.their_profit, clock)
            if self._master.add_violated(cuts + self._separator.joint_cuts(ours, theirs), point):
                return True
        return False

    def _branch(self, node: _Node, point: Point, clock: Clock) -> list[_Node]:
        objective, ours = self._objective, point.ours
        # Reduced-cost fixing.
        spare = max(point.bound - objective.incumbent.cutoff, 0.0)
        free = node.low < node.high
        low = np.where(free & (point.reduced_costs > spare), 1.0, node.low)
        high = np.where(free & (point.reduced_costs < -spare), 0.0, node.high)
        doubt = ours * (1 - ours) * free
        if doubt.max() > _WHOLE:
            pick = np.arange(len(ours)) == (doubt * self._importance).argmax()
            return [_Node(low, high * ~pick), _Node(np.maximum(low, pick), high)]
        if not self._cut_off(point, clock):
            self._settle(point, clock)
        return [_Node(low, high)]

    def _settle(self, point: Point, clock: Clock) -> None:
        """Play a whole plan that no cut rules out, and bar it from the programme."""
        is_open = point.ours > 0.5
        plan = as_plan(np.flatnonzero(is_open))
        if self._objective.choices.allows(plan):
            self._play(plan, np.array([point.bound]), point.bound, clock)
        self._master.require(np.where(is_open, 1.0, -1.0), len(plan) - 1)
