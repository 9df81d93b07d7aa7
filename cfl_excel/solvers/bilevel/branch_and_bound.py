"""Branch and bound over the leader's plans, under the planes of the value-function cuts.

The plans that the planes do not rule out go to a shortlist. They are bounded in batches from there,
and only those that are still not ruled out are played.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.best_first import BestFirst
from cfl_excel.solvers.bilevel.batches.screen import Candidates, Screen
from cfl_excel.solvers.bilevel.branches import Room, branch_bounds, branching_order, with_mixtures
from cfl_excel.solvers.bilevel.cuts import Planes, ValueFunctionCuts
from cfl_excel.solvers.bilevel.joint import Spending
from cfl_excel.solvers.bilevel.shortlist import Shortlist, Survivors
from cfl_excel.solvers.choices import Plan, as_plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective

# Taking the highest bound first lowers the bound fastest, but meets no whole plans. Dives do.
_NODES_BETWEEN_DIVES = 200
_NODES_BETWEEN_REPLIES = 7
# What the open nodes may take, and about what one takes beside its prices.
_MOST_BYTES, _NODE_BYTES = 500_000_000, 2_000
# Where the planes are loose, a node with no more plans than this lists them all.
_LISTED_PLANS = 5_000
# Listed plans are bounded at this many sets of capacity duals.
_LISTING_PASSES = 2
# A batch waits for more plans during this many steps.
_STEPS_TO_FILL = 60
# A batch's gap runs from the cutoff to its highest bound. Unless that gap is narrow, the plans in
# this lower part of it wait.
_WAITING_BELOW, _NARROW_GAP = 0.8, 0.03
# The later rounds take longer, so their batches are this many times smaller.
_LATER_BATCH_DIVISOR = 4
_NO_SITES = np.empty(0, dtype=np.intp)

# For each game, the prices on the customers from which a node's planes are drawn.
_Prices = list[Floats | None]


class _Branches(NamedTuple):
    """Ways to extend a plan. Branch i adds `sites[i]`, and may add only the sites after it."""

    plan: Plan
    prices: _Prices
    sites: Ints
    bounds: Floats
    # The branches that are still to be opened, with the highest bound last.
    waiting: list[int]


class _Leaf(NamedTuple):
    """A plan with nothing added."""

    plan: Plan
    prices: _Prices


class _ToPlay(NamedTuple):
    """A plan that no bound rules out, and the bound on its profit in each game."""

    plan: Plan
    by_game: Floats


class _Marker(NamedTuple):
    """Stands in the queue for the root, or for the highest plan of the shortlist."""

    name: str


_ROOT, _SHORTLIST = _Marker("root"), _Marker("shortlist")
_Node = _Branches | _Leaf | _ToPlay | Survivors | _Marker


class BranchAndBound(BestFirst[_Node]):
    """Its nodes are cheap and its bound falls steadily, so it finishes most proofs."""

    def __init__(
        self, objective: Objective, cuts: Sequence[ValueFunctionCuts], screen: Screen, lists: bool
    ) -> None:
        """There are cuts for each game. If it `lists`, small nodes go to the shortlist whole."""
        prices = sum(each.joint.ours.shape[1] for each in cuts if each.rate)
        super().__init__(objective, _MOST_BYTES // (_NODE_BYTES + 8 * prices))
        self._cuts, self._screen, self._lists = cuts, screen, lists and screen.applies
        self._choices = objective.choices
        self._shortlist = Shortlist()
        # Entry k holds the plans that have had k rounds. It is queued at their highest bound.
        self._survivors = [Survivors() for _ in range(screen.rounds)]
        self._nodes, self._filling = 0, False
        self._queue(_ROOT, math.inf)

    def _is_below_cutoff(self, plan: Plan, clock: Clock) -> bool:
        return False  # the screen has had the plan already

    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        if isinstance(node, _Branches):
            self._open_branch(node, clock)
        elif isinstance(node, _Leaf):
            self._bound_leaf(node, bound, clock)
        elif isinstance(node, _ToPlay):
            self._play(node.plan, node.by_game, bound, clock)
        elif isinstance(node, Survivors):
            self._resume_rounds(node, bound, clock)
        elif node is _ROOT:
            self._open_root(clock)
        elif bound <= self._shortlist.highest and not self._filling:
            self._fill_shortlist(clock)
            self._screen_batch(clock)

    # The tree

    def _open_root(self, clock: Clock) -> None:
        best = self._objective.incumbent.plan
        for cuts in self._cuts:
            game = cuts.joint.game
            # With capacities, a reply is of use only with deliveries that suit the plan at hand.
            if cuts.case is not Spending.UNSPENT and not game.market.follower.network.capacitated:
                for reply in game.pool.replies:
                    if not clock.expired:
                        cuts.add(reply, best)
            cuts.find_reply(best, clock)
        root = _Leaf(self._choices.required, [None] * len(self._cuts))
        self._queue_branches(self._open(root, self._choices.optional, math.inf))

    def _open_branch(self, node: _Branches, clock: Clock) -> None:
        """Open the highest branch. A dive goes on to that one's highest, until a whole plan."""
        dives = self._nodes % _NODES_BETWEEN_DIVES == 2 and not self._lists
        while True:
            branch = node.waiting.pop()
            self._queue_branches(node)
            child = _Leaf(as_plan((*node.plan, node.sites[branch])), node.prices)
            bound = float(node.bounds[branch])
            node = self._open(child, node.sites[branch + 1 :], bound)
            if self._nodes % _NODES_BETWEEN_REPLIES == 0:
                # Replies to whole plans serve best, so the node's is filled up in its own order.
                self._find_replies(self._choices.filled(node.plan, node.sites), clock)
            if not (dives and node.waiting):
                break
        self._queue_branches(node)
        if dives:
            self._bound_leaf(_Leaf(node.plan, node.prices), bound, clock, at_once=True)

    def _queue_branches(self, node: _Branches) -> None:
        if node.waiting:
            self._queue(node, node.bounds[node.waiting[-1]])

    def _open(self, node: _Leaf, sites: Ints, bound: float) -> _Branches:
        """Queue the plan itself, and bound each way of extending it with `sites`."""
        self._nodes += 1
        plan, sites = node.plan, self._choices.addable(node.plan, sites)
        planes = self._planes(node, sites)
        prices = [each.prices for each in planes]
        no_branches = _Branches(plan, prices, sites, np.empty(0), [])
        if self._lists and self._list(plan, sites, planes, bound):
            return no_branches
        own = float(self._objective.combine([each.heights.min() for each in planes]))
        self._queue(_Leaf(plan, prices), min(bound, own))
        if not len(sites):
            return no_branches
        sites, bounds = self._branches(plan, sites, planes)
        bounds = np.minimum(bounds, bound)
        alive = np.flatnonzero((bounds >= self._objective.incumbent.cutoff) & (bounds > -math.inf))
        waiting = alive[np.argsort(bounds[alive], kind="stable")].tolist()
        return _Branches(plan, prices, sites, bounds, waiting)

    def _branches(self, plan: Plan, sites: Ints, planes: list[Planes]) -> tuple[Ints, Floats]:
        """The sites in the order of their branches, and a bound on each branch."""
        room = Room.after(plan, sites, self._choices)
        planes = [with_mixtures(each, room.most) for each in planes]
        order = branching_order(planes, self._choices.new[sites], room)
        sites, setup = sites[order], self._choices.setup[sites[order]]
        by_game = [branch_bounds(p.heights, p.rises[:, order], setup, room) for p in planes]
        hopeful = self._may_keep_promise(plan, sites, room)
        return sites, np.where(hopeful, self._objective.combine(by_game), -math.inf)

    def _may_keep_promise(self, plan: Plan, sites: Ints, room: Room) -> Bools:
        """Whether each branch could keep the promise. Coverage lies under a plane too."""
        hopeful = np.ones(len(sites), dtype=bool)
        for cuts in self._cuts if self._objective.problem.has_promise else ():
            coverage = cuts.joint.game.coverage
            share, rises = np.array([coverage.share(plan)]), coverage.rises(plan)[None, sites]
            hopeful &= (
                branch_bounds(share, rises, self._choices.setup[sites], room) >= coverage.least
            )
        return hopeful

    def _planes(self, node: _Leaf, sites: Ints, exact: bool = False) -> list[Planes]:
        self.work += 1
        pairs = zip(self._cuts, node.prices, strict=True)
        return [cuts.planes(node.plan, sites, prices, exact) for cuts, prices in pairs]

    def _find_replies(self, plan: Plan, clock: Clock) -> None:
        for cuts in self._cuts:
            cuts.find_reply(plan, clock)

    # Whole plans

    def _bound_leaf(self, leaf: _Leaf, bound: float, clock: Clock, at_once: bool = False) -> None:
        """Rule the plan out by the known replies or by a new one, or else pass it on."""
        objective, plan = self._objective, leaf.plan
        if not objective.may_keep_promise(plan):
            return
        if objective.has_played(plan):
            self._play(plan, np.full(len(self._cuts), np.inf), bound, clock)
            return
        by_game = self._leaf_bounds(leaf, clock)
        bound = min(bound, float(objective.combine(by_game)))
        if bound < objective.incumbent.cutoff:
            return
        if self._screen.applies:
            self._add_to_shortlist(as_table([plan]), by_game[:, None], bound)
        elif at_once:
            self._play(plan, by_game, bound, clock)
        else:
            self._queue(_ToPlay(plan, by_game), bound)

    def _leaf_bounds(self, leaf: _Leaf, clock: Clock) -> Floats:
        def heights() -> Floats:
            return np.array([p.heights.min() for p in self._planes(leaf, _NO_SITES, exact=True)])

        objective, by_game = self._objective, heights()
        ruled_out = objective.combine(by_game) < objective.incumbent.cutoff
        if ruled_out or not any(cuts.rate for cuts in self._cuts):
            return by_game
        self._find_replies(leaf.plan, clock)
        return heights()

    def _list(self, plan: Plan, sites: Ints, planes: list[Planes], bound: float) -> bool:
        """Send the node's plans to the shortlist, but for those ruled out. False if too many."""
        choices = self._choices.narrowed(plan, self._choices.optional[:0]).among(sites)
        if choices.plan_count > _LISTED_PLANS or (plans := choices.catalogue) is None:
            return False
        added = np.zeros((len(choices.cost), len(plans)))
        added[plans, np.arange(len(plans))[:, None]] = 1.0
        by_game = np.array(
            [(p.heights[:, None] + p.rises @ added[sites]).min(axis=0) for p in planes]
        )
        # The planes count a customer for each site that would gain it. These bounds count it once.
        for _ in range(_LISTING_PASSES):
            bounds = self._objective.combine(by_game)
            alive = np.flatnonzero(bounds >= self._objective.incumbent.cutoff)
            if not len(alive):
                return True
            plans, by_game = plans[alive], by_game[:, alive]
            highest = as_plan(plans[bounds[alive].argmax()])
            for cuts, profits in zip(self._cuts, by_game, strict=True):
                unopposed = cuts.joint.unopposed
                duals = unopposed.duals_near(highest, sites, exact=False)
                np.minimum(profits, unopposed.upper_bounds(plans, duals), out=profits)
        self._add_to_shortlist(plans, by_game, bound)
        return True

    def _add_to_shortlist(self, plans: Ints, by_game: Floats, bound: Floats | float) -> None:
        bounds, before = (
            np.minimum(self._objective.combine(by_game), bound),
            self._shortlist.highest,
        )
        alive = bounds >= self._objective.incumbent.cutoff
        self._shortlist.add(plans[alive], by_game[:, alive], bounds[alive])
        if self._shortlist.highest > before:
            self._queue(_SHORTLIST, self._shortlist.highest)

    def _fill_shortlist(self, clock: Clock) -> None:
        """Go on with the nodes that would come next, since a large batch costs least for each."""
        self._filling = True
        for _ in range(_STEPS_TO_FILL):
            if (
                self._shortlist.size >= self._screen.batch_size
                or clock.expired
                or not self.can_go_on
            ):
                break
            self.step(clock)
        self._filling = False

    def _screen_batch(self, clock: Clock) -> None:
        objective, size = self._objective, self._screen.batch_size
        plans, by_game, bounds = self._shortlist.take(size, objective.incumbent.cutoff)
        batch = self._screen.candidates(plans, by_game, bounds, clock)
        self._queue(_SHORTLIST, self._shortlist.highest)
        if objective.problem.has_promise:
            batch = batch.where(np.array([objective.may_keep_promise(p) for p in batch.plans]))
        self.work += len(batch.plans)
        self._go_through_rounds(batch, clock)

    def _resume_rounds(self, survivors: Survivors, bound: float, clock: Clock) -> None:
        # An entry in the queue with a higher bound is stale: its plan has already been taken.
        if bound <= survivors.highest:
            size = max(1, self._screen.batch_size // _LATER_BATCH_DIVISOR)
            batch = survivors.take(size, self._objective.incumbent.cutoff)
            self._queue(survivors, survivors.highest)
            self.work += len(batch.plans)
            self._go_through_rounds(batch, clock)

    def _go_through_rounds(self, batch: Candidates, clock: Clock) -> None:
        """Plans that fall well below the batch's highest bound wait, to save time for others.

        The most promising go on in any case, since a better incumbent rules out more plans.
        """
        incumbent = self._objective.incumbent
        gap = float(batch.bounds.max(initial=-math.inf)) - incumbent.cutoff
        is_wide = math.inf > gap > _NARROW_GAP * self._objective.profit_scale(incumbent.plan)
        waits_below = incumbent.cutoff + _WAITING_BELOW * gap if is_wide else -math.inf
        while batch.plans and batch.rounds_done < self._screen.rounds and not clock.expired:
            batch = self._screen.next_round(batch, clock)
            goes_on = (batch.bounds >= waits_below) | self._screen.most_promising(batch)
            self._queue_batch(batch.where(~goes_on))
            batch = batch.where(goes_on)
        self._queue_batch(batch)

    def _queue_batch(self, batch: Candidates) -> None:
        if batch.rounds_done < self._screen.rounds:
            survivors = self._survivors[batch.rounds_done]
            before = survivors.highest
            survivors.add(batch)
            if survivors.highest > before:
                self._queue(survivors, survivors.highest)
            return
        for plan, by_game, bound in zip(batch.plans, batch.by_game.T, batch.bounds, strict=True):
            self._queue(_ToPlay(plan, by_game), bound)
