"""What every kind of one-firm location problem offers to the searches."""

import copy
from abc import ABC, abstractmethod
from functools import cached_property, partial
from typing import Self

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Choices, Plan, as_plan, as_table, row_sums
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import ArraySolver
from cfl_excel.solvers.single_level.deliveries import assign, assign_unsplit
from cfl_excel.solvers.single_level.knapsack import fill_dcs, fill_sites
from cfl_excel.solvers.single_level.links import Assignment, OpenLinks
from cfl_excel.solvers.single_level.network import Deliveries, Network
from cfl_excel.solvers.single_level.rough_duals import rough_duals

# Tables of plans are scored in slices of about this many cells, to stay in the processor's cache.
_SLICE_CELLS = 100_000
_FEWEST_PLANS_A_SLICE = 16
# The most plans whose deliveries are kept.
_REMEMBERED = 200


class LocationProblem(ABC):
    """Choose a plan and its deliveries while the other firm stays as it is.

    Most bounds here relax the capacities (Geoffrion and McBride, 1978). Give each DC's capacity a
    price of 0 or more, its dual. Let the firm pay for the load of each link that it uses, and be
    paid for its whole capacity. Deliveries that fit then earn no less than before, so the best
    deliveries with no limits give an upper bound.
    """

    def __init__(self, network: Network, choices: Choices, clock: Clock) -> None:
        """Deliveries are worked out exactly until the clock's overtime ends."""
        self.network = network
        self.choices = choices
        self._solver = ArraySolver(clock.overtime)
        # The answers of `relaxed` and `deliver` so far.
        self._relaxed: dict[Plan, Deliveries] = {}
        self._delivered: dict[Plan, Deliveries] = {}
        # One assignment that cannot be split may take this share of what is left on this clock.
        self._unsplit_clock = clock.overtime
        self._unsplit_share = time_shares.ASSIGNMENT
        # The last plan whose duals were guessed, and the guess.
        self._guessed_plan: Plan | None = None
        self._guessed_duals = np.zeros(0)

    @property
    def overtime(self) -> Clock:
        """The deadline for deliveries, and for a first plan."""
        return self._solver.clock

    @property
    def tolerance(self) -> float:
        """Profits that differ by no more than this are equal."""
        return self.network.tolerance

    def until(self, clock: Clock) -> Self:
        """Give this problem another deadline, and forget the estimates made under the last one."""
        if clock.overtime is not self.overtime:
            self._solver.clock = clock.overtime
            self._unsplit_clock = clock.overtime
            self._unsplit_share = time_shares.ASSIGNMENT
            self._relaxed = _only_exact(self._relaxed)
            self._delivered = _only_exact(self._delivered)
        return self

    def with_unsplit_deadline(self, clock: Clock) -> Self:
        """Let each assignment that cannot be split take only a share of this clock."""
        self._unsplit_clock = clock
        self._unsplit_share = time_shares.ASSIGNMENT_IN_REPLY
        return self

    def with_choices(self, choices: Choices) -> Self:
        """A copy of this problem with other plans at the same charges. It shares the deliveries."""
        other = copy.copy(self)
        other.choices = choices
        vars(other).pop("usable_profit", None)  # it depends on the choices
        return other

    # What each kind of problem defines

    @abstractmethod
    def _open_links(self, dcs: Ints) -> tuple[Floats, Floats]:
        """The profits and loads of the links that these DCs can use if no other DC is open."""

    @abstractmethod
    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        """What each plan earns with no capacities, if its links earn the `priced` profits."""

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

    def _assign(self, links: OpenLinks) -> Assignment:
        """The best use of these links, if they may be used in part."""
        return assign(*links, self.network.per_customer, self._solver, self.network.known_split)

    # One plan's deliveries and profit

    def relaxed(self, plan: Plan) -> Deliveries:
        """The plan's best deliveries if they may be split, with capacity pooled over the years."""
        if plan not in self._relaxed:
            dcs = self.network.open_dcs(plan)
            links = self._links_of(dcs)
            deliveries = self._deliveries(plan, dcs, links, self._assign(links))
            _remember(self._relaxed, deliveries)
        return self._relaxed[plan]

    def deliver(self, plan: Plan) -> Deliveries:
        """The plan's best deliveries."""
        if self.network.is_linear:
            return self.relaxed(plan)
        if plan not in self._delivered:
            dcs = self.network.open_dcs(plan)
            links = self._links_of(dcs)
            duals = self.relaxed(plan).duals[dcs]
            if self.network.periods:
                assignment = over_all_periods(self.network, self.by_period(plan), duals)
            else:
                assignment = self._assign_unsplit(links, duals)
            _remember(self._delivered, self._deliveries(plan, dcs, links, assignment))
        return self._delivered[plan]

    def by_period(self, plan: Plan) -> list[Assignment]:
        """The plan's best deliveries in each of the network's periods."""
        dcs = self.network.open_dcs(plan)
        profit, load = self._open_links(dcs)
        assignments = []
        for period in self.network.periods:
            links = self.network.in_period(period, dcs, profit, load)
            assignment = self._assign(links)
            if self.network.unsplit:
                assignment = self._assign_unsplit(links, assignment.duals)
            assignments.append(assignment)
        return assignments

    def _links_of(self, dcs: Ints) -> OpenLinks:
        profit, load = self._open_links(dcs)
        return OpenLinks(profit, load, self.network.capacity[dcs])

    def _assign_unsplit(self, links: OpenLinks, duals: Floats) -> Assignment:
        clock = self._unsplit_clock.share(self._unsplit_share)
        solve = partial(assign_unsplit, links, duals, self._solver, clock)
        return self.network.known_unsplit.recall(links, solve)

    def _deliveries(
        self, plan: Plan, dcs: Ints, links: OpenLinks, assignment: Assignment
    ) -> Deliveries:
        """An assignment among the plan's open DCs, in terms of the whole network."""
        duals = np.zeros(len(self.network.profit))
        duals[dcs] = assignment.duals
        rows, customers = assignment.extents.nonzero()
        earned = links.profit[rows, customers] * assignment.extents[rows, customers]
        profit = float(earned.sum()) - self.choices.charge(plan)
        return Deliveries(plan, profit, dcs[rows], customers, earned, duals, assignment.exact)

    def value(self, plan: Plan) -> float:
        """What the plan earns."""
        return self.deliver(plan).profit

    def estimate(self, plan: Plan) -> float:
        """As `value`, but from the relaxation where the true deliveries are slow to find."""
        return self.value(plan) if self.network.is_linear else self.relaxed(plan).profit

    def is_exact(self, plan: Plan) -> bool:
        """False if time ran out before the plan's best deliveries were found."""
        return not self.network.capacitated or self.deliver(plan).exact

    # Prices on capacity

    def priced(self, duals: Floats) -> Floats:
        """The links' profits once capacity is paid for. A link that would lose money earns 0."""
        if not duals.any():
            return self.profit
        priced = self.profit.copy()
        full = duals.nonzero()[0]
        priced[full] = np.maximum(priced[full] - duals[full, None] * self.load[full], 0.0)
        return priced

    def open_priced(self, plan: Plan) -> Floats:
        """As `priced` for just the plan's open DCs, at its own duals or at a guess of them."""
        dcs = self.network.open_dcs(plan)
        if not self.network.capacitated:
            return self.profit[dcs]
        duals = self._open_duals(plan, exact=False)[dcs, None]
        return np.asarray(np.maximum(self.profit[dcs] - duals * self.load[dcs], 0.0))

    def _open_duals(self, plan: Plan, exact: bool) -> Floats:
        """The duals of the plan's open DCs, or unless `exact` a guess. Other rows get 0."""
        if exact or plan in self._relaxed or self.network.per_customer > 1:
            return self.relaxed(plan).duals.copy()
        if plan != self._guessed_plan:
            dcs = self.network.open_dcs(plan)
            duals = np.zeros(len(self.network.capacity))
            duals[dcs] = rough_duals(self._links_of(dcs))
            self._guessed_plan, self._guessed_duals = plan, duals
        return self._guessed_duals.copy()

    def duals_near(self, plan: Plan, sites: Ints | None = None, exact: bool = True) -> Floats:
        """Duals that make `upper_bounds` tight at the plan, and with one of `sites` added."""
        if not self.network.capacitated:
            return np.zeros(len(self.network.profit))
        duals = self._open_duals(plan, exact)
        if sites is None:
            sites = self.choices.optional
        needs_a_dual = np.isfinite(self.network.capacity)
        needs_a_dual[list(plan)] = False
        sites = sites[needs_a_dual[sites]]
        if len(sites):
            _, duals[sites] = self.within_capacity(self._link_gains(plan, sites), sites)
        return duals

    def within_capacity(self, gain: Floats, dcs: Ints) -> tuple[Floats, Floats]:
        """The most that each of `dcs` can take of its row of `gain`, and its dual if it does."""
        capacity = self.network.capacity[dcs]
        if np.isinf(capacity).all():
            return gain.sum(axis=1), np.zeros(len(dcs))
        extents, duals = fill_dcs(gain, self.load[dcs], capacity)
        return np.einsum("rc,rc->r", gain, extents), duals

    def fixed_terms(self, duals: Floats) -> tuple[float, Floats]:
        """The worth of capacity less the charges: for the empty plan, and for each site."""
        worth = self.network.capacity_value(duals)
        constant = float(worth[self.network.fixed].sum()) - self.choices.overhead
        return constant, worth - self.choices.cost

    # Bounds

    def upper_bound(self, plan: Plan) -> float:
        """The plan's profit, or a bound on it where its best deliveries are not known."""
        if self.is_exact(plan):
            return self.value(plan)
        return float(self.upper_bounds(as_table([plan]), self.relaxed(plan).duals)[0])

    def upper_bounds(self, plans: Ints, duals: Floats) -> Floats:
        """An upper bound on each plan's profit, valid at any duals; exact with no capacities."""
        priced = self.priced(duals)
        size = max(_FEWEST_PLANS_A_SLICE, _SLICE_CELLS // priced.shape[1])
        revenues = np.empty(len(plans))
        for start in range(0, len(plans), size):
            part = slice(start, start + size)
            revenues[part] = self._priced_revenues(plans[part], priced, duals)
        constant, per_site = self.fixed_terms(duals)
        return np.asarray(revenues + row_sums(per_site, plans) + constant)

    def shortlist(self, plans: Ints, good: Plan, cutoff: float) -> Ints:
        """The plans that may earn `cutoff`, by a bound that is quicker than `upper_bounds`.

        `good` is a plan that is known to earn much. By default there is no such bound.
        """
        return plans

    def rough_bound(self, duals: Floats) -> float:
        """A weak bound on every plan, which takes next to no time."""
        return min(self._bound_without_overlap(), self._bound_with_free_sites(duals))

    def _bound_without_overlap(self) -> float:
        """No DC earns more beside others than it would if it had all the customers to itself."""
        choices = self.choices
        alone, _ = self.within_capacity(self.usable_profit, np.arange(len(self.network.profit)))
        always_open = alone[self.network.open_dcs(choices.required)].sum()
        net_worth = alone[choices.optional] - choices.cost[choices.optional]
        added = fill_sites(net_worth, choices).total
        return float(always_open + added - choices.charge(choices.required))

    def _bound_with_free_sites(self, duals: Floats) -> float:
        """No plan earns more than all sites together, if they cost nothing and have no limits."""
        choices = self.choices
        every_site = as_plan((*choices.required, *choices.optional))
        duals_of_fixed = np.zeros(len(duals))
        duals_of_fixed[self.network.fixed] = duals[self.network.fixed]
        refund = np.maximum(choices.cost[choices.optional], 0.0).sum()
        return float(self.upper_bounds(as_table([every_site]), duals_of_fixed)[0] + refund)

    # What steers a local search

    def gains(self, plan: Plan) -> Floats:
        """A quick guess of what each row would add to the plan, before its charge."""
        rows = np.arange(len(self.network.profit))
        gains, _ = self.within_capacity(self._link_gains(plan, rows), rows)
        return gains

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """An optimistic change of profit for each leaving site (rows) and entering one."""
        duals = self.duals_near(plan)
        priced = self.priced(duals)
        revenues = np.empty((len(leaving), len(entering)))
        for row, leaver in enumerate(leaving.tolist()):
            rest = tuple(site for site in plan if site != leaver)
            revenues[row] = self._revenues_with_one_more(rest, entering, priced, duals)
        constant, per_site = self.fixed_terms(duals)
        constant += per_site[list(plan)].sum() - self.estimate(plan)
        return np.asarray(revenues + per_site[entering] - per_site[leaving, None] + constant)


def _only_exact(known: dict[Plan, Deliveries]) -> dict[Plan, Deliveries]:
    return {plan: deliveries for plan, deliveries in known.items() if deliveries.exact}


def _remember(known: dict[Plan, Deliveries], deliveries: Deliveries) -> None:
    if len(known) >= _REMEMBERED:
        # The better half stays, because once time is up it could not be worked out again.
        worst_first = sorted(known, key=lambda plan: known[plan].profit)
        for plan in worst_first[: _REMEMBERED // 2]:
            del known[plan]
    known[deliveries.plan] = deliveries


def over_all_periods(network: Network, assignments: list[Assignment], duals: Floats) -> Assignment:
    """Deliveries by period as one assignment, in which each period counts by its part."""
    extents = np.zeros((len(duals), network.profit.shape[1]))
    for period, assignment in zip(network.periods, assignments, strict=True):
        extents[:, period.columns] += period.part * assignment.extents
    return Assignment(extents, duals, all(assignment.exact for assignment in assignments))
