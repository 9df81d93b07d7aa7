"""What every kind of one-firm location problem offers to the searches."""

import copy
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Self

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Choices, Plan, as_plan, as_table, row_sums
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import ArraySolver
from cfl_excel.solvers.single_level.deliveries import (
    Assignment,
    assign,
    assign_unsplit,
    best_total,
    rough_duals,
    weakest_used,
)
from cfl_excel.solvers.single_level.knapsack import fill_dcs, fill_sites
from cfl_excel.solvers.single_level.network import Deliveries, Network

# Tables of plans are scored in slices of about this many cells, to stay in the processor's cache.
_SLICE_CELLS = 100_000
_REMEMBERED = 200


class LocationProblem(ABC):
    """Choose a plan and its deliveries while the other firm stays as it is.

    Most bounds here relax the capacities (Geoffrion and McBride, 1978): at any duals of 0 or more,
    a firm that pays for the load of each link and is paid for its whole capacity earns no less.
    """

    def __init__(self, network: Network, choices: Choices, clock: Clock) -> None:
        """Deliveries are worked out exactly until the clock's overtime ends."""
        self.network = network
        self.choices = choices
        self._solver = ArraySolver(clock.overtime)
        self._relaxed: dict[Plan, Deliveries] = {}
        self._delivered: dict[Plan, Deliveries] = {}
        self._unsplit_by = (clock.overtime, time_shares.ASSIGNMENT)
        self._guessed: tuple[Plan | None, Floats] = (None, np.zeros(0))

    @property
    def overtime(self) -> Clock:
        """The deadline for deliveries, and for a first plan."""
        return self._solver.clock

    @property
    def tolerance(self) -> float:
        """Profits that differ by no more than this are equal."""
        return self.network.tolerance

    def until(self, clock: Clock) -> Self:
        """This problem under another call's deadline. Earlier estimates are then made anew."""
        if clock.overtime is not self.overtime:
            self._solver.clock = clock.overtime
            self._unsplit_by = (clock.overtime, time_shares.ASSIGNMENT)
            self._relaxed = {plan: d for plan, d in self._relaxed.items() if d.exact}
            self._delivered = {plan: d for plan, d in self._delivered.items() if d.exact}
        return self

    def with_choices(self, choices: Choices) -> Self:
        """This problem over other plans at the same charges. Known deliveries are shared."""
        other = copy.copy(self)
        other.choices = choices
        vars(other).pop("usable_profit", None)  # it depends on the choices
        return other

    @abstractmethod
    def _open_links(self, dcs: Ints) -> tuple[Floats, Floats]:
        """The profits and loads of the links that these DCs can use if just they are open."""

    @abstractmethod
    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        """What each plan earns with no capacities, from links whose profits are `priced`."""

    @abstractmethod
    def _revenues_with_one_more(
        self, plan: Plan, sites: Ints, priced: Floats, duals: Floats
    ) -> Floats:
        """As `_priced_revenues`, for the plan with each of `sites` added in turn."""

    @abstractmethod
    def _link_gains(self, plan: Plan, sites: Ints) -> Floats:
        """A guess of what each of `sites` would add to the plan at each customer."""

    @property
    @abstractmethod
    def usable_profit(self) -> Floats:
        """The profit of the links that some plan could use."""

    @cached_property
    def profit(self) -> Floats:
        """What each link earns if it is used in full."""
        return self.network.profit

    @cached_property
    def load(self) -> Floats:
        """The capacity used by each link."""
        return self.network.load

    def priced(self, duals: Floats) -> Floats:
        """The links' profits once capacity is paid for."""
        if not duals.any():
            return self.profit
        priced, rows = self.profit.copy(), np.flatnonzero(duals)
        priced[rows] = np.maximum(priced[rows] - duals[rows, None] * self.load[rows], 0.0)
        return priced

    def open_priced(self, plan: Plan) -> Floats:
        """The rows of the plan's open DCs, priced at its own duals or at a guess of them."""
        dcs = self.network.open_dcs(plan)
        if not self.network.capacitated:
            return self.profit[dcs]
        duals = self._open_duals(plan, exact=False)[dcs, None]
        return np.asarray(np.maximum(self.profit[dcs] - duals * self.load[dcs], 0.0))

    def _open_duals(self, plan: Plan, exact: bool) -> Floats:
        if exact or plan in self._relaxed or self.network.per_customer > 1:
            return self.relaxed(plan).duals.copy()
        if plan != self._guessed[0]:
            dcs, duals = self.network.open_dcs(plan), np.zeros(len(self.network.capacity))
            duals[dcs] = rough_duals(*self._open_links(dcs), self.network.capacity[dcs])
            self._guessed = (plan, duals)
        return self._guessed[1].copy()

    def _assign(self, profit: Floats, load: Floats, capacity: Floats) -> Assignment:
        return assign(profit, load, capacity, self.network.per_customer, self._solver)

    def with_unsplit_deadline(self, clock: Clock) -> Self:
        """This problem, in which deliveries that cannot be split may take a share of the clock."""
        self._unsplit_by = (clock, time_shares.ASSIGNMENT_IN_REPLY)
        return self

    def relaxed(self, plan: Plan) -> Deliveries:
        """The plan's best deliveries if they may be split, with capacity pooled over the years."""
        if plan not in self._relaxed:
            dcs = self.network.open_dcs(plan)
            profit, load = self._open_links(dcs)
            assignment = self._assign(profit, load, self.network.capacity[dcs])
            self._remember(self._relaxed, plan, profit, assignment)
        return self._relaxed[plan]

    def deliver(self, plan: Plan) -> Deliveries:
        """The plan's best deliveries."""
        if self.network.is_linear:
            return self.relaxed(plan)
        if plan not in self._delivered:
            dcs = self.network.open_dcs(plan)
            profit, load = self._open_links(dcs)
            duals = self.relaxed(plan).duals[dcs]
            if self.network.periods:
                assignment = over_all_periods(self.network, self.by_period(plan), duals)
            else:
                assignment = self._whole(profit, load, self.network.capacity[dcs], duals)
            self._remember(self._delivered, plan, profit, assignment)
        return self._delivered[plan]

    def by_period(self, plan: Plan) -> list[Assignment]:
        """The plan's best deliveries in each of the network's periods."""
        dcs = self.network.open_dcs(plan)
        open_links = self._open_links(dcs)
        assignments = []
        for period in self.network.periods:
            profit, load, capacity = self.network.in_period(period, dcs, *open_links)
            assignment = self._assign(profit, load, capacity)
            if self.network.unsplit:
                assignment = self._whole(profit, load, capacity, assignment.duals)
            assignments.append(assignment)
        return assignments

    def _whole(self, profit: Floats, load: Floats, capacity: Floats, duals: Floats) -> Assignment:
        clock, share = self._unsplit_by
        return assign_unsplit(profit, load, capacity, duals, self._solver, clock.share(share))

    def _remember(
        self, known: dict[Plan, Deliveries], plan: Plan, profit: Floats, assignment: Assignment
    ) -> None:
        if len(known) >= _REMEMBERED:
            # The worst go: once time is up, the best could not be worked out again.
            for worse in sorted(known.values(), key=lambda d: d.profit)[: _REMEMBERED // 2]:
                del known[worse.plan]
        dcs, duals = self.network.open_dcs(plan), np.zeros(len(self.network.profit))
        duals[dcs] = assignment.duals
        rows, customers = np.nonzero(assignment.extents)
        earned = profit[rows, customers] * assignment.extents[rows, customers]
        net = float(earned.sum()) - self.choices.charge(plan)
        known[plan] = Deliveries(plan, net, dcs[rows], customers, earned, duals, assignment.exact)

    def value(self, plan: Plan) -> float:
        """What the plan earns."""
        return self.deliver(plan).profit

    def estimate(self, plan: Plan) -> float:
        """As `value`, but by the relaxation where the true deliveries are slow to find."""
        return self.value(plan) if self.network.is_linear else self.relaxed(plan).profit

    def is_exact(self, plan: Plan) -> bool:
        """False if time ran out before the plan's best deliveries were found."""
        return not self.network.capacitated or self.deliver(plan).exact

    def upper_bound(self, plan: Plan) -> float:
        """The plan's profit, or a bound on it where its best deliveries are not known."""
        if self.is_exact(plan):
            return self.value(plan)
        return float(self.upper_bounds(as_table([plan]), self.relaxed(plan).duals)[0])

    def gains(self, plan: Plan) -> Floats:
        """A quick guess of what each row would add to the plan, before its charge."""
        rows = np.arange(len(self.network.profit))
        return self.within_capacity(self._link_gains(plan, rows), rows)[0]

    def duals_near(self, plan: Plan, sites: Ints | None = None, exact: bool = True) -> Floats:
        """Duals that make `upper_bounds` tight at the plan, and with one of `sites` added."""
        if not self.network.capacitated:
            return np.zeros(len(self.network.profit))
        duals = self._open_duals(plan, exact)
        limited = np.isfinite(self.network.capacity)
        limited[list(plan)] = False
        sites = self.choices.optional if sites is None else sites
        if len(sites := sites[limited[sites]]):
            duals[sites] = self.within_capacity(self._link_gains(plan, sites), sites)[1]
        return duals

    def upper_bounds(self, plans: Ints, duals: Floats) -> Floats:
        """An upper bound on each plan's profit, valid at any duals; exact with no capacities."""
        priced = self.priced(duals)
        size = max(16, _SLICE_CELLS // priced.shape[1])
        revenues = [
            self._priced_revenues(plans[start : start + size], priced, duals)
            for start in range(0, len(plans), size)
        ]
        constant, per_site = self.fixed_terms(duals)
        return np.asarray(np.concatenate([[], *revenues]) + row_sums(per_site, plans) + constant)

    def fixed_terms(self, duals: Floats) -> tuple[float, Floats]:
        """The worth of capacity less the charges: for the empty plan, and for each site."""
        worth = self.network.capacity_value(duals)
        constant = float(worth[self.network.fixed].sum()) - self.choices.overhead
        return constant, worth - self.choices.cost

    def shortlist(self, plans: Ints, good: Plan, cutoff: float) -> Ints:
        """The plans that may earn `cutoff`, by a bound that is quicker than `upper_bounds`."""
        return plans

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """An optimistic change of profit for each leaving site (rows) and entering one."""
        duals = self.duals_near(plan)
        priced, (constant, per_site) = self.priced(duals), self.fixed_terms(duals)
        revenues = [
            self._revenues_with_one_more(as_plan(set(plan) - {site}), entering, priced, duals)
            for site in leaving.tolist()
        ]
        constant += per_site[list(plan)].sum() - self.estimate(plan)
        return np.asarray(
            np.array(revenues) + per_site[entering] - per_site[leaving, None] + constant
        )

    def rough_bound(self, duals: Floats) -> float:
        """A bound on every plan that costs next to nothing: by DC, or else with every site free."""
        choices, network = self.choices, self.network
        alone = self.within_capacity(self.usable_profit, np.arange(len(duals)))[0]
        cost = choices.cost[choices.optional]
        by_dc = alone[network.open_dcs(choices.required)].sum()
        by_dc += fill_sites(alone[choices.optional] - cost, choices)[0]

        every = as_plan((*choices.required, *choices.optional))
        of_fixed = duals * np.isin(np.arange(len(duals)), network.fixed)
        all_free = self.upper_bounds(as_table([every]), of_fixed)[0] + np.maximum(cost, 0.0).sum()
        return float(min(by_dc - choices.charge(choices.required), all_free))

    def within_capacity(self, gain: Floats, dcs: Ints) -> tuple[Floats, Floats]:
        """The most that each of `dcs` can take of its row of `gain`, and its dual if it does."""
        capacity = self.network.capacity[dcs]
        if np.isinf(capacity).all():
            return gain.sum(axis=1), np.zeros(len(dcs))
        extents, duals = fill_dcs(gain, self.load[dcs], capacity)
        return np.einsum("rc,rc->r", gain, extents), duals


def over_all_periods(network: Network, assignments: list[Assignment], duals: Floats) -> Assignment:
    """Deliveries by period as one assignment, in which each period counts by its part."""
    extents = np.zeros((len(duals), network.profit.shape[1]))
    for period, assignment in zip(network.periods, assignments, strict=True):
        extents[:, period.columns] += period.part * assignment.extents
    return Assignment(extents, duals, all(assignment.exact for assignment in assignments))


def worth_above(profit: Floats, prices: Floats) -> Floats:
    """What each row earns above a price on each customer."""
    return np.asarray(np.maximum(profit, prices).sum(axis=1) - prices.sum())


def best_totals(profit: Floats, plans: Ints, given: Floats, per_customer: int) -> Floats:
    """`best_total` for each plan, over its sites' rows of `profit` and the `given` rows."""
    shape = (len(plans), profit.shape[1])
    if per_customer >= plans.shape[1] + len(given):
        member = np.zeros((len(plans), len(profit)))
        member[np.arange(len(plans))[:, None], plans] = 1.0
        return np.asarray(member @ profit + given.sum(axis=0))
    # The best links so far, best first; each site's link sinks to its place.
    top = [
        np.broadcast_to(weakest_used(given, place + 1), shape).copy()
        for place in range(per_customer)
    ]
    for column in plans.T:
        sinking = profit[column]
        for place in range(per_customer - 1):
            top[place], sinking = np.maximum(top[place], sinking), np.minimum(top[place], sinking)
        np.maximum(top[-1], sinking, out=top[-1])
    return sum(top[1:], top[0])


def with_one_more(held: Floats, offered: Floats, per_customer: int) -> Floats:
    """`best_total` of the `held` rows with each of the `offered` rows added in turn."""
    weakest = weakest_used(held, per_customer)
    totals: Floats = np.maximum(offered, weakest)
    totals += best_total(held, per_customer) - weakest
    return totals
