"""Depth-first branch and bound on the Lagrangian bound, with reduced-cost fixing."""

import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.solvers.choices import Choices, Plan, Ties, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.enumeration import settle
from cfl_excel.solvers.single_level.lagrangian import Subproblem, relax
from cfl_excel.solvers.single_level.local_search import improve
from cfl_excel.solvers.single_level.location import LocationProblem

_ROOT_STEPS = 200
_NODE_STEPS = 20
# A rounded plan gets a local search if it is short of the best by less than this share.
_PROMISING = 0.01


@dataclass(frozen=True)
class _Node:
    choices: Choices
    multipliers: Floats
    bound: float


def branch_and_bound(location: LocationProblem, incumbent: Incumbent, clock: Clock) -> None:
    """Search a problem with one DC a customer, under a contested rule."""
    _Search(location, incumbent, clock).run()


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
        location, incumbent = self._location, self._incumbent
        offered = location.open_priced(incumbent.plan).max(axis=0, initial=0.0)
        start = np.array([offered * self._won(incumbent.plan), offered])
        if not self._network.capacitated:
            start = 0.8 * start + 0.2 * self._in_hand(())
        stack = [_Node(location.choices, start, math.inf)]
        while stack and not self._clock.expired:
            node = stack.pop()
            if node.bound >= incumbent.cutoff:
                stack += self._branch(node)
            incumbent.tighten_upper_bound(max([self._unsettled, *(node.bound for node in stack)]))

    def _won(self, plan: Plan) -> Bools:
        if self._captures is None:
            return np.ones(self._network.profit.shape[1], dtype=bool)
        return np.asarray(self._captures[self._network.open_dcs(plan)].any(axis=0))

    def _in_hand(self, plan: Plan) -> Floats:
        """What the plan's DCs without a limit earn from each customer, and would once it is won."""
        dcs = self._network.open_dcs(plan)
        best = self._location.profit[dcs[self._unlimited[dcs]]].max(axis=0, initial=0.0)
        return np.array([best * self._won(plan), best])

    def _subproblem(self, choices: Choices) -> tuple[Subproblem, Floats]:
        """The node without the sites that cannot pay, and the most that each other can add."""
        location, network, chosen = self._location, self._network, choices.required
        lowest = self._in_hand(chosen)
        offered = lowest[1]
        dcs, sites = network.open_dcs(chosen), choices.optional
        rows = np.append(sites, dcs[~self._unlimited[dcs]])
        profit, unwon = location.usable_profit[rows], ~self._won(chosen)
        gains = np.maximum(profit[: len(sites)] - offered, 0.0).sum(axis=1)
        if self._captures is not None:
            at_best = np.maximum(offered, profit.max(axis=0, initial=0.0))
            gains += self._captures[sites] @ (unwon * at_best)

        # A site that cannot pay in the best of company is in no best plan. If it just breaks even
        # it makes a tie, which is harmless under `any DC` unless it wins a customer.
        harmless = (gains <= 0) & network.any_dc & (self._incumbent.ties is not Ties.ALL)
        harms = self._incumbent.keep_ties & ~harmless
        pays = gains - choices.cost[sites] > np.where(harms, -network.tolerance, 0.0)
        if not pays.all():
            kept = np.append(pays, np.ones(len(rows) - len(sites), dtype=bool))
            choices, rows, profit = choices.narrowed(chosen, sites[pays]), rows[kept], profit[kept]
        capturing = None
        if self._captures is not None and unwon.any():
            captures = self._captures[rows] & unwon
            serving = profit * (unwon & ~captures)
            profit, capturing = profit - serving, (serving, captures.astype(float))
        limits = (location.load[rows], network.capacity[rows]) if network.capacitated else None
        return Subproblem(choices, lowest, profit, capturing, limits), gains[pays]

    def _branch(self, node: _Node) -> list[_Node]:
        incumbent, chosen = self._incumbent, node.choices.required
        problem, gains = self._subproblem(node.choices)
        choices, sites = problem.choices, problem.choices.optional
        if not len(sites):
            self._unsettled = max(self._unsettled, settle(self._location, chosen, incumbent))
            return []

        steps = _ROOT_STEPS if node.bound == math.inf else _NODE_STEPS
        charge = choices.charge(chosen)
        relaxed = relax(problem, node.multipliers, incumbent.cutoff + charge, steps, self._clock)
        bound = min(node.bound, relaxed.bound - charge)
        if bound < incumbent.cutoff:
            return []
        self._round(choices, relaxed.taken)

        if (spare := relaxed.bound - charge - incumbent.cutoff) < 0:
            return []
        must, may = relaxed.net_worth > spare, relaxed.net_worth >= -spare
        options = [(sites[must], sites[may & ~must])]
        if may.any() and not must.any():
            doubt = relaxed.taken * (1.2 - relaxed.taken) * gains
            pick = np.arange(len(sites)) == np.where(may, doubt, -1.0).argmax()
            options = [(sites[:0], sites[may & ~pick]), (sites[pick], sites[may & ~pick])]
        plans = [(as_plan((*chosen, *added)), rest) for added, rest in options]
        return [
            _Node(choices.narrowed(plan, rest), relaxed.multipliers, bound)
            for plan, rest in plans
            if choices.fits(plan)
        ]

    def _round(self, choices: Choices, taken: Floats) -> None:
        """Make a plan of the sites that the relaxation favours, and improve it if it is close."""
        location, incumbent = self._location, self._incumbent
        opened = np.zeros(len(choices.cost))
        opened[choices.optional] = taken
        if (plan := choices.rounded(opened)) not in self._rounded:
            self._rounded.add(plan)
            if location.estimate(plan) > incumbent.value - _PROMISING * abs(incumbent.value):
                settle(location, improve(location, plan, self._clock), incumbent)
