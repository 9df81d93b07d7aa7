"""What every kind of one-firm problem offers to the searches."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import NO_SITE, Choices, Plan, as_plan, as_table, row_sums
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.deliveries import Assignment, best_total, weakest_used
from cfl_excel.solvers.single_level.highs import ArraySolver
from cfl_excel.solvers.single_level.knapsack import fill

# Tables of plans are scored in slices of about this many cells, to stay in the processor's cache.
_SLICE_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class Network:
    """A firm's DCs. Rows are those of the problem, and a last, empty one for NO_SITE."""

    profit: Floats  # 0 where there is no link or it makes a loss
    existing: Ints
    capacity: Floats  # infinite where it cannot bind
    per_customer: int
    resolution: Resolution
    # A first plan and its assignment may outlast the time limit: nothing can be reported without.
    overtime: Clock

    @property
    def tolerance(self) -> float:
        """Profits that differ by no more than this are equal."""
        return self.resolution.tolerance

    @cached_property
    def capacitated(self) -> bool:
        return bool(np.isfinite(self.capacity).any())

    @property
    def uncapacitated_single_source(self) -> bool:
        return self.per_customer == 1 and not self.capacitated

    def open_dcs(self, plan: Plan) -> Ints:
        return np.concatenate([self.existing, np.array(plan, dtype=np.intp)])

    def priced(self, duals: Floats) -> Floats:
        """The links' profits once capacity is paid for."""
        return np.maximum(self.profit - duals[:, None], 0.0) if duals.any() else self.profit

    def capacity_value(self, duals: Floats) -> Floats:
        """What each DC's whole capacity is worth at the given prices."""
        return np.asarray(np.where(duals > 0, self.capacity, 0.0) * duals)


@dataclass(frozen=True, eq=False)
class Deliveries:
    """How a plan serves its customers, and the profit after setup costs."""

    plan: Plan
    profit: float
    dcs: Ints
    customers: Ints
    duals: Floats  # of capacity, for every row of the network
    exact: bool


class LocationProblem(ABC):
    def __init__(self, network: Network, choices: Choices) -> None:
        self.network = network
        self.choices = choices
        self._solver = ArraySolver(network.overtime)
        self._delivered: dict[Plan, Deliveries] = {}

    @abstractmethod
    def _assign(self, dcs: Ints) -> tuple[Floats, Assignment]:
        """The link profits of these open DCs, and their best use."""

    @abstractmethod
    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        """What each plan earns with no capacities, from links whose profits are `priced`."""

    @abstractmethod
    def _revenues_with_one_more(
        self, plan: Plan, sites: Ints, priced: Floats, duals: Floats
    ) -> Floats:
        """As `_priced_revenues`, for the plan with each of `sites` added in turn."""

    @abstractmethod
    def _link_gains(self, plan: Plan) -> Floats:
        """A rough guess of what each site would add at each customer."""

    @property
    @abstractmethod
    def usable_profit(self) -> Floats:
        """The profit of the links that some plan could use."""

    def deliver(self, plan: Plan) -> Deliveries:
        if plan not in self._delivered:
            dcs = self.network.open_dcs(plan)
            profit, assignment = self._assign(dcs)
            duals = np.zeros(len(self.network.profit))
            duals[dcs] = assignment.duals
            rows, customers = np.nonzero(assignment.used)
            net = float(profit[rows, customers].sum()) - self.choices.charge(plan)
            if len(self._delivered) >= 200:
                # The worst goes: once time is up, the best could not be worked out again.
                del self._delivered[min(self._delivered.values(), key=lambda d: d.profit).plan]
            self._delivered[plan] = Deliveries(
                plan, net, dcs[rows], customers, duals, assignment.exact
            )
        return self._delivered[plan]

    def value(self, plan: Plan) -> float:
        return self.deliver(plan).profit

    def is_exact(self, plan: Plan) -> bool:
        """False if time ran out before the plan's best assignment was found."""
        return not self.network.capacitated or self.deliver(plan).exact

    def upper_bound(self, plan: Plan) -> float:
        """The plan's profit, or a bound on it where its best assignment is not known."""
        if self.is_exact(plan):
            return self.value(plan)
        return float(self.upper_bounds(as_table([plan]), self.duals_near(plan))[0])

    def gains(self, plan: Plan) -> Floats:
        """A quick guess of what each site would add to the plan, before its setup cost."""
        return self._within_capacity(self._link_gains(plan))

    def duals_near(self, plan: Plan) -> Floats:
        """Capacity prices that make `ceilings` tight at and around the plan."""
        if not self.network.capacitated:
            return np.zeros(len(self.network.profit))
        duals = self.deliver(plan).duals.copy()
        others = self.choices.others(plan)
        limited = others[np.isfinite(self.network.capacity[others])]
        if len(limited):
            # A site outside the plan is priced at the first customer it would turn away.
            ranked = -np.sort(-self._link_gains(plan)[limited], axis=1)
            duals[limited] = ranked[
                np.arange(len(limited)), self.network.capacity[limited].astype(int)
            ]
        return duals

    def upper_bounds(self, plans: Ints, duals: Floats) -> Floats:
        """An upper bound on each plan's profit, valid at any prices; exact with no capacities."""
        network = self.network
        capacity_value = network.capacity_value(duals)
        priced = network.priced(duals)
        size = max(16, _SLICE_CELLS // priced.shape[1])
        revenues = [
            self._priced_revenues(plans[start : start + size], priced, duals)
            for start in range(0, len(plans), size)
        ]
        fixed = row_sums(capacity_value, plans) - row_sums(self.choices.cost, plans)
        return np.asarray(
            np.concatenate([[], *revenues]) + fixed + capacity_value[network.existing].sum()
        )

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """An optimistic change of profit for each leaving site (rows) and entering one."""
        network, duals = self.network, self.duals_near(plan)
        priced, capacity_value = network.priced(duals), network.capacity_value(duals)
        revenues = [
            self._revenues_with_one_more(as_plan(set(plan) - {site}), entering, priced, duals)
            for site in leaving.tolist()
        ]
        net = capacity_value[: len(self.choices.cost)] - self.choices.cost
        net[NO_SITE] = 0.0
        fixed = (
            capacity_value[network.open_dcs(plan)].sum()
            - self.choices.charge(plan)
            - self.value(plan)
        )
        return np.asarray(np.array(revenues) + net[entering] - net[leaving, None] + fixed)

    def rough_bound(self, duals: Floats) -> float:
        """A bound on every plan that costs next to nothing: by DC, or else with every site free."""
        choices, network = self.choices, self.network
        alone = self._within_capacity(self.usable_profit)
        cost, setup = choices.cost[choices.optional], choices.setup[choices.optional]
        added = fill(alone[choices.optional] - cost, setup, choices.money, choices.most_added)[0]
        by_dc = alone[network.open_dcs(choices.required)].sum() + added

        every = as_plan((*choices.required, *choices.optional))
        of_existing = duals * (np.arange(len(duals)) >= choices.site_count)
        all_free = self.upper_bounds(as_table([every]), of_existing)[0] + choices.charge(every)
        return float(min(by_dc, all_free)) - choices.charge(choices.required)

    def _within_capacity(self, link_profit: Floats) -> Floats:
        """Each row's total over as many of its best links as its DC can serve."""
        totals: Floats = link_profit.sum(axis=1)
        capacity = self.network.capacity[: len(totals)]
        for dc in np.flatnonzero(np.isfinite(capacity)):
            totals[dc] = -np.partition(-link_profit[dc], int(capacity[dc]))[
                : int(capacity[dc])
            ].sum()
        return totals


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
