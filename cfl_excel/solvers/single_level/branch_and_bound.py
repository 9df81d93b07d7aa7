"""Depth-first branch and bound on the Lagrangian bound, with reduced-cost fixing."""

import math
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.solvers.choices import Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.enumeration import settle
from cfl_excel.solvers.single_level.lagrangian import Subproblem, relax
from cfl_excel.solvers.single_level.local_search import improve
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Links

_ROOT_STEPS = 200
_NODE_STEPS = 25
# A rounded plan gets a local search if it is short of the best by less than this share.
_PROMISING = 0.02


@dataclass(frozen=True)
class _Node:
    choices: Choices
    links: Links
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
        links = Links.of(location.usable_profit > 0, location.profit)
        stack = [_Node(location.choices, links, start, math.inf)]
        while stack and not self._clock.expired:
            node = stack.pop()
            if node.bound >= incumbent.cutoff:
                stack += self._branch(node)
            incumbent.limit_rest(max([self._unsettled, *(node.bound for node in stack)]))

    def _won(self, plan: Plan) -> Bools:
        if self._captures is None:
            return np.ones(self._network.profit.shape[1], dtype=bool)
        return np.asarray(self._captures[self._network.open_dcs(plan)].any(axis=0))

    def _in_hand(self, plan: Plan) -> Floats:
        """What the plan's DCs without a limit earn from each customer, and would once it is won."""
        dcs = self._network.open_dcs(plan)
        best = self._location.profit[dcs[self._unlimited[dcs]]].max(axis=0, initial=0.0)
        return np.array([best * self._won(plan), best])

    def _subproblem(self, node: _Node) -> tuple[Subproblem, Floats]:
        """The node without the links and sites that cannot pay, and the most each site can add."""
        choices, network, chosen = node.choices, self._network, node.choices.required
        earned, offered = lowest = self._in_hand(chosen)
        dcs = network.open_dcs(chosen)
        limited = dcs[~self._unlimited[dcs]]
        present = np.zeros(len(choices.cost), dtype=bool)
        present[choices.optional] = present[limited] = True
        links = node.links.where(
            present[node.links.site] & (node.links.profit > offered[node.links.customer])
        )
        gains = links.per_site(links.profit - offered[links.customer], len(present))
        captures, slot = None, links.customer
        if self._captures is not None:
            unwon = ~self._won(chosen)
            captures = (self._captures & unwon & present[:, None]).astype(float)
            serves_only = unwon[links.customer] & ~self._captures[links.site, links.customer]
            slot = links.customer + len(unwon) * serves_only
            at_best = offered.copy()
            np.maximum.at(at_best, links.customer, links.profit)
            gains += captures @ (at_best - earned)

        # A site that cannot pay in the best of company is in no best plan. If it just breaks even
        # it makes a tie, which is harmless under `any DC` unless it wins a customer.
        harms = self._incumbent.keep_ties & ((gains > 0) | (not network.any_dc))
        pays = gains - choices.cost > np.where(harms, -network.tolerance, 0.0)
        choices = choices.narrowed(chosen, choices.optional[pays[choices.optional]])
        limits = None
        if network.capacitated:
            load = np.maximum(self._location.load[links.site, links.customer], 1e-300)
            limits = (load, network.capacity)
        return Subproblem(choices, limited, links, limits, captures, slot, lowest), gains

    def _branch(self, node: _Node) -> list[_Node]:
        incumbent, chosen = self._incumbent, node.choices.required
        problem, gains = self._subproblem(node)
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
            doubt = relaxed.taken * (1.2 - relaxed.taken) * gains[sites]
            pick = np.arange(len(sites)) == np.where(may, doubt, -1.0).argmax()
            options = [(sites[:0], sites[may & ~pick]), (sites[pick], sites[may & ~pick])]
        plans = [(as_plan((*chosen, *added)), rest) for added, rest in options]
        return [
            _Node(choices.narrowed(plan, rest), problem.links, relaxed.multipliers, bound)
            for plan, rest in plans
            if choices.fits(plan)
        ]

    def _round(self, choices: Choices, taken: Floats) -> None:
        """Make a plan of the sites that the relaxation favours, and improve it if it is close."""
        location, incumbent = self._location, self._incumbent
        plan, money = choices.required, choices.money
        count = min(int((taken > 0.05).sum()), math.ceil(taken.sum() - 0.5) + 1)
        for site in choices.optional[np.argsort(-taken, kind="stable")[:count]].tolist():
            if choices.setup[site] <= money and choices.fits(larger := (*plan, site)):
                plan, money = larger, money - choices.setup[site]
        if (plan := as_plan(plan)) not in self._rounded:
            self._rounded.add(plan)
            if location.estimate(plan) > incumbent.value - _PROMISING * abs(incumbent.value):
                settle(location, improve(location, plan, self._clock), incumbent)
