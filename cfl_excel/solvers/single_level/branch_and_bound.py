"""Depth-first branch and bound on the Lagrangian bound, with reduced-cost fixing."""

import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan, Ties, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.enumeration import settle
from cfl_excel.solvers.single_level.lagrangian import (
    Capturing,
    Limits,
    Relaxation,
    Subproblem,
    relax,
)
from cfl_excel.solvers.single_level.local_search import improve
from cfl_excel.solvers.single_level.location import LocationProblem

# The most subgradient steps: at the root, at any other node, and where only a good plan is wanted.
_ROOT_STEPS = 400
_NODE_STEPS = 30
_ROUGH_STEPS = 40
# A rounded plan gets a local search if it is short of the best by less than this share.
_PROMISING = 0.01


@dataclass(frozen=True)
class _Node:
    """Some of the plans, with the multipliers and the bound that their parent ended with."""

    choices: Choices
    multipliers: Floats
    bound: float


def branch_and_bound(location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
    """Search a problem with one DC a customer, under a contested rule."""
    _Search(location, incumbent, clock).run()


def rounded_plan(location: LocationProblem, good: Plan, clock: Clock) -> Plan:
    """The sites that the Lagrangian relaxation favours. Its prices start from a good plan's."""
    incumbent = Incumbent(location.choices, location.network.resolution)
    incumbent.offer(good, location.estimate(good))
    return _Search(location, incumbent, clock).rounded_root()


class _Search:
    def __init__(self, location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
        self._location, self._incumbent, self._clock = location, incumbent, clock
        self._network = location.network
        self._captures = location.captures if isinstance(location, CaptureProblem) else None
        self._unlimited = np.isinf(self._network.capacity)
        self._rounded: set[Plan] = set()
        # The highest bound among plans whose deliveries could not be proven in time.
        self._unsettled = -math.inf

    def run(self) -> None:
        stack = [_Node(self._location.choices, self._first_multipliers(), math.inf)]
        while stack and not self._clock.expired:
            node = stack.pop()
            if node.bound >= self._incumbent.cutoff:
                stack += self._branch(node)
            open_bounds = [node.bound for node in stack]
            self._incumbent.tighten_upper_bound(max([self._unsettled, *open_bounds]))

    def rounded_root(self) -> Plan:
        """The plan that is rounded from the root's relaxation."""
        problem, _ = self._subproblem(self._location.choices)
        choices = problem.choices
        if not len(choices.optional):
            return choices.required
        target = self._incumbent.cutoff + choices.charge(choices.required)
        relaxed = relax(problem, self._first_multipliers(), target, _ROUGH_STEPS, self._clock)
        return _round_sites(choices, relaxed.taken)

    def _first_multipliers(self) -> Floats:
        """About what the best plan so far earns from each customer."""
        plan = self._incumbent.plan
        best_offer = self._location.open_priced(plan).max(axis=0, initial=0.0)
        multipliers = np.array([best_offer * self._won(plan), best_offer])
        if self._network.capacitated:
            return multipliers
        return np.asarray(0.8 * multipliers + 0.2 * self._lowest_multipliers(()))

    def _lowest_multipliers(self, plan: Plan) -> Floats:
        """What the plan's DCs without a limit earn from each customer: now, and once it is won."""
        dcs = self._network.open_dcs(plan)
        best_offer = self._location.profit[dcs[self._unlimited[dcs]]].max(axis=0, initial=0.0)
        return np.array([best_offer * self._won(plan), best_offer])

    def _won(self, plan: Plan) -> Bools:
        if self._captures is None:
            return np.ones(self._network.profit.shape[1], dtype=bool)
        return np.asarray(self._captures[self._network.open_dcs(plan)].any(axis=0))

    def _subproblem(self, choices: Choices) -> tuple[Subproblem, Floats]:
        """The node without the sites that cannot pay, and the most that each other site can add."""
        location, network = self._location, self._network
        sites, dcs = choices.optional, network.open_dcs(choices.required)
        rows = np.append(sites, dcs[~self._unlimited[dcs]])
        profit = location.usable_profit[rows]
        lowest = self._lowest_multipliers(choices.required)
        unwon = ~self._won(choices.required)

        gains = self._most_gained(sites, profit, best_offer=lowest[1], unwon=unwon)
        pays = self._may_pay(gains, choices.cost[sites])
        if not pays.all():
            choices = choices.narrowed(choices.required, sites[pays])
            kept = np.append(pays, np.ones(len(rows) - len(sites), dtype=bool))
            rows, profit = rows[kept], profit[kept]

        capturing = limits = None
        if self._captures is not None and unwon.any():
            captures = self._captures[rows] & unwon
            serving = profit * (unwon & ~captures)
            capturing = Capturing(serving, captures.astype(float))
            profit = profit - serving
        if network.capacitated:
            limits = Limits(location.load[rows], network.capacity[rows])
        return Subproblem(choices, lowest, profit, capturing, limits), gains[pays]

    def _most_gained(self, sites: Ints, profit: Floats, best_offer: Floats, unwon: Bools) -> Floats:
        """The most that each site can add to any plan. The sites' rows come first in `profit`."""
        gains = np.maximum(profit[: len(sites)] - best_offer, 0.0).sum(axis=1)
        if self._captures is not None:
            at_best = np.maximum(best_offer, profit.max(axis=0, initial=0.0))
            gains += self._captures[sites] @ (unwon * at_best)
        return np.asarray(gains)

    def _may_pay(self, gains: Floats, cost: Floats) -> Bools:
        """A site that costs more than it can add is in no best plan.

        One that just breaks even makes a tie, so it stays if such ties are wanted. Under `any DC`,
        a site that adds nothing wins no customer, and so its tie cannot harm the other firm.
        """
        incumbent, network = self._incumbent, self._network
        harmless = (gains <= 0) & network.any_dc & (incumbent.ties is not Ties.ALL)
        tie_is_wanted = incumbent.keep_ties & ~harmless
        return np.asarray(gains - cost > np.where(tie_is_wanted, -network.tolerance, 0.0))

    def _branch(self, node: _Node) -> list[_Node]:
        """Bound the node, and return the children that are still to be searched."""
        incumbent, required = self._incumbent, node.choices.required
        problem, gains = self._subproblem(node.choices)
        choices = problem.choices
        if not len(choices.optional):
            self._unsettled = max(self._unsettled, settle(self._location, required, incumbent))
            return []

        steps = _ROOT_STEPS if node.bound == math.inf else _NODE_STEPS
        charge = choices.charge(required)
        relaxed = relax(problem, node.multipliers, incumbent.cutoff + charge, steps, self._clock)
        bound = min(node.bound, relaxed.bound - charge)
        if bound < incumbent.cutoff:
            return []

        # The rounded plan may raise the cutoff.
        self._try_rounded(choices, relaxed.taken)
        slack = relaxed.bound - charge - incumbent.cutoff
        if slack < 0:
            return []
        children = []
        for added, undecided in _split(choices.optional, relaxed, slack, gains):
            plan = as_plan((*required, *added))
            if choices.fits(plan):
                children.append(
                    _Node(choices.narrowed(plan, undecided), relaxed.multipliers, bound)
                )
        return children

    def _try_rounded(self, choices: Choices, taken: Floats) -> None:
        """Make a plan of the sites that the relaxation favours, and improve it if it is close."""
        location, incumbent = self._location, self._incumbent
        plan = _round_sites(choices, taken)
        if plan in self._rounded:
            return
        self._rounded.add(plan)
        if location.estimate(plan) > incumbent.value - _PROMISING * abs(incumbent.value):
            # The node has few sites left, which makes a local search among them quick.
            settle(location, improve(location.with_choices(choices), plan, self._clock), incumbent)


def _round_sites(choices: Choices, taken: Floats) -> Plan:
    opened = np.zeros(len(choices.cost))
    opened[choices.optional] = taken
    return choices.rounded(opened)


def _split(
    sites: Ints, relaxed: Relaxation, slack: float, gains: Floats
) -> list[tuple[Ints, Ints]]:
    """For each child of a node, the sites that it adds and those that it leaves undecided.

    Reduced-cost fixing: a site is decided if going against its net worth would lower the bound by
    more than `slack`. If that adds no site, the node is split on the site that is most in doubt.
    """
    needed = relaxed.net_worth > slack
    possible = relaxed.net_worth >= -slack
    if needed.any() or not possible.any():
        return [(sites[needed], sites[possible & ~needed])]
    # Highest for large sites that the relaxation took a little more than half of the time.
    doubt = relaxed.taken * (1.2 - relaxed.taken) * gains
    picked = np.arange(len(sites)) == np.where(possible, doubt, -1.0).argmax()
    undecided = sites[possible & ~picked]
    return [(sites[:0], undecided), (sites[picked], undecided)]
