"""Branch and bound over the leader's plans, under the planes of the value-function cuts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.best_first import BestFirst
from cfl_excel.solvers.bilevel.cuts import Planes, ValueFunctionCuts
from cfl_excel.solvers.bilevel.joint import Spending
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective

# Taking the highest bound first lowers the bound fastest, but meets no whole plans; dives do.
_NODES_BETWEEN_DIVES = 200

_NODES_BETWEEN_REPLIES = 10
# What the open nodes may take, and about what one takes beside its prices.
_MOST_BYTES, _NODE_BYTES = 500_000_000, 2_000
# Rounds of fictitious play (Brown, 1951) in which planes are mixed, and how often one is kept.
_MIXING_ROUNDS, _ROUNDS_A_MIX = 9, 3
_NO_SITES = np.empty(0, dtype=np.intp)


class _Node(NamedTuple):
    """A plan, and its branches: branch i adds `sites[i]` and may add only the sites after it.

    With no branches `waiting` it stands for the plan itself, which is next to be played once it has
    `bounds`, one for each game.
    """

    plan: Plan
    prices: list[Floats | None]
    sites: Ints = _NO_SITES
    bounds: Floats = np.empty(0)
    waiting: list[int] | None = None  # the highest bound last


class BranchAndBound(BestFirst[_Node]):
    """Its nodes are cheap and its bound falls steadily, so it finishes most proofs."""

    def __init__(self, objective: Objective, cuts: Sequence[ValueFunctionCuts]) -> None:
        """There are cuts for each of the objective's games."""
        prices = sum(each.joint.ours.shape[1] for each in cuts if each.rate)
        super().__init__(objective, _MOST_BYTES // (_NODE_BYTES + 8 * prices))
        self._cuts, self._nodes = cuts, 0
        self._queue(_Node(objective.choices.required, [None] * len(cuts)), math.inf)

    def _is_below_cutoff(self, plan: Plan, clock: Clock) -> bool:
        cutoff = self._objective.incumbent.cutoff
        return self._objective.is_profit and self._cuts[0].joint.rules_out(plan, cutoff, clock)

    def _start(self, root: _Node, clock: Clock) -> None:
        for cuts in self._cuts:
            game = cuts.joint.game
            # With capacities, a reply is of use only with deliveries that suit the plan at hand.
            known = (
                cuts.case is not Spending.UNSPENT and not game.market.follower.network.capacitated
            )
            for reply in game.pool.replies if known else ():
                if not clock.expired:
                    cuts.add(reply, self._objective.incumbent.plan)
            cuts.find_reply(self._objective.incumbent.plan, clock)
        self._open(root, self._objective.choices.optional, math.inf)

    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        if not self._nodes:
            self._start(node, clock)
            return
        dive = bool(node.waiting) and self._nodes % _NODES_BETWEEN_DIVES == 2
        while node.waiting:
            branch = node.waiting.pop()
            if node.waiting:
                self._queue(node, node.bounds[node.waiting[-1]])
            child = _Node(as_plan((*node.plan, node.sites[branch])), node.prices)
            bound = float(node.bounds[branch])
            node = self._open(child, node.sites[branch + 1 :], bound, queue=not dive)
            if self._nodes % _NODES_BETWEEN_REPLIES == 0:
                # Replies to whole plans serve best, so the node's is filled up in its own order.
                likely = self._objective.choices.filled(node.plan, node.sites)
                for cuts in self._cuts:
                    cuts.find_reply(likely, clock)
            if not dive:
                return
        self._settle(node, bound, clock, dive)

    def _open(self, node: _Node, sites: Ints, bound: float, queue: bool = True) -> _Node:
        """Queue the plan itself, and bound each way of extending it with `sites`."""
        self._nodes += 1
        choices, combine, plan = self._objective.choices, self._objective.combine, node.plan
        money, sites = choices.budget - choices.spend(plan), choices.addable(plan, sites)
        planes = self._planes(node, sites)
        node = node._replace(prices=[p.prices for p in planes])
        self._queue(node, min(bound, float(combine([p.heights.min() for p in planes]))))
        if not len(sites):
            return node

        setup, new = choices.setup[sites], choices.new[sites]
        affordable = int((np.sort(setup).cumsum() <= money).sum())
        most = min(affordable, choices.new_sites_left(plan) + int((new == 0).sum()))
        planes = [_mixed(p, most) for p in planes]
        # Sites that do most against the tightest plane go first, so later branches lack them.
        tightest = [p.rises[_highest(p, most).argmin()] for p in planes]
        order = np.lexsort((-np.sum(tightest, axis=0), new))
        by_game = []
        for heights, rises, _ in planes:
            gains = np.maximum(rises[:, order], 0.0)
            rest = _best_of_later(gains, setup[order], money - setup[order], most - 1)
            by_game.append((heights[:, None] + rises[:, order] + rest).min(axis=0))
        bounds = np.minimum(combine(by_game), bound)
        hopeful = self._may_keep_promise(plan, sites[order], money, most)
        alive = np.flatnonzero(hopeful & (bounds >= self._objective.incumbent.cutoff))
        waiting = alive[np.argsort(bounds[alive], kind="stable")].tolist()
        node = node._replace(sites=sites[order], bounds=bounds, waiting=waiting)
        if queue and waiting:
            self._queue(node, bounds[waiting[-1]])
        return node

    def _may_keep_promise(self, plan: Plan, sites: Ints, money: float, most: int) -> Bools:
        """For each branch, whether its site and up to `most` - 1 later ones could keep the promise.

        Coverage is submodular, so it lies under a plane too.
        """
        hopeful = np.ones(len(sites), dtype=bool)
        setup = self._objective.choices.setup[sites]
        for cuts in self._cuts if self._objective.problem.has_promise else ():
            coverage = cuts.joint.game.coverage
            rises = coverage.rises(plan)[sites]
            later = _best_of_later(rises[None], setup, money - setup, most - 1)[0]
            hopeful &= coverage.share(plan) + rises + later >= coverage.least
        return hopeful

    def _planes(self, node: _Node, sites: Ints, exact: bool = False) -> list[Planes]:
        self.work += 1
        pairs = zip(self._cuts, node.prices, strict=True)
        return [cuts.planes(node.plan, sites, prices, exact) for cuts, prices in pairs]

    def _settle(self, node: _Node, bound: float, clock: Clock, dive: bool) -> None:
        """Rule the plan out by the known replies, then by a new one, or else play it."""
        objective, bounds = self._objective, node.bounds
        if not objective.may_keep_promise(node.plan):
            return
        played = objective.has_played(node.plan)
        if played or (node.waiting is None and len(bounds)):
            bounds = np.full(len(self._cuts), np.inf) if played else bounds
            self._play(node.plan, bounds, bound, clock)
            return
        for fresh in range(1 + any(cuts.rate for cuts in self._cuts)):
            for cuts in self._cuts if fresh else ():
                cuts.find_reply(node.plan, clock)
            bounds = np.array([p.heights.min() for p in self._planes(node, _NO_SITES, exact=True)])
            if (
                tighter := min(bound, float(objective.combine(bounds)))
            ) < objective.incumbent.cutoff:
                return
        if dive:
            self._play(node.plan, bounds, tighter, clock)
        else:
            self._queue(_Node(node.plan, [], bounds=bounds), tighter)


def _highest(planes: Planes, most: int) -> Floats:
    """How high each plane gets with up to `most` sites."""
    return np.asarray(
        planes.heights + np.sort(np.maximum(planes.rises, 0.0))[:, -most:].sum(axis=1)
    )


def _mixed(planes: Planes, most: int) -> Planes:
    """With mixtures added, which are as valid, and lower where no sites can beat all replies."""
    if most < 2 or len(planes.heights) < 3:
        return planes
    gains = np.maximum(planes.rises, 0.0)
    weights, opened = np.zeros(len(gains)), np.zeros(gains.shape[1])
    weights[_highest(planes, most).argmin()] = 1.0
    mixtures = []
    for done in range(1, _MIXING_ROUNDS + 1):
        opened[np.argpartition(-(weights @ gains), most - 1)[:most]] += 1
        weights[(planes.heights + gains @ opened / done).argmin()] += 1
        if done % _ROUNDS_A_MIX == 0:
            mixtures.append(weights / (done + 1))
    mix = np.array(mixtures)
    heights = np.append(planes.heights, mix @ planes.heights)
    return Planes(heights, np.vstack([planes.rises, mix @ planes.rises]))


def _best_of_later(gains: Floats, setup: Floats, money: Floats, most: int) -> Floats:
    """For each plane and site, a bound on what up to `most` of the sites after it can add."""

    def after(values: Floats) -> Floats:
        best = np.zeros_like(values)
        best[:, :-1] = np.maximum.accumulate(values[:, :0:-1], axis=1)[:, ::-1]
        return best

    # The best k sites after i are some later site j and the best k - 1 after that.
    total = np.zeros_like(gains)
    affordable = np.sort(setup).cumsum()
    result = total
    for count in range(most):
        total = after(gains + total)
        result = np.where(affordable[count] <= money, total, result)
    return result
