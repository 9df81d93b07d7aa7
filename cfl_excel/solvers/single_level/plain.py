"""Facility location proper: what a link earns does not depend on the firm's other DCs."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan, row_sums, rows_where
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.links import (
    best_total,
    best_totals,
    weakest_used,
    with_one_more,
)
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Network

# For some rows, the share of its customer that each of their links gets.
Shares = Callable[[Ints | slice], Floats | Bools]


class PlainProblem(LocationProblem):
    """Each link has its own share of its customer.

    Valuing one plan needs only its own rows, so the whole matrix of shares is made on demand.
    """

    def __init__(self, network: Network, choices: Choices, clock: Clock, shares: Shares) -> None:
        super().__init__(network, choices, clock)
        self._shares = shares

    def _open_links(self, dcs: Ints | slice) -> tuple[Floats, Floats]:
        if "_all_links" in vars(self):  # the whole matrix has been made already
            return self.profit[dcs], self.load[dcs]
        network, shares = self.network, self._shares(dcs)
        profit = network.profit[dcs] * shares
        if network.by_volume and shares.dtype != bool:
            # A part of a customer takes only that part of its demand.
            return profit, np.asarray(network.column_load * shares)
        return profit, network.load[dcs]

    @cached_property
    def _all_links(self) -> tuple[Floats, Floats]:
        return self._open_links(slice(None))

    @cached_property
    def profit(self) -> Floats:
        """What each link earns at its share."""
        return self._all_links[0]

    @cached_property
    def load(self) -> Floats:
        """The capacity used by each link, at its share."""
        return self._all_links[1]

    @property
    def usable_profit(self) -> Floats:
        """Any link can be used."""
        return self.profit

    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        worth = best_totals(priced, plans, priced[self.network.fixed], self.network.per_customer)
        return np.asarray(worth.sum(axis=1))

    def _revenues_with_one_more(
        self, plan: Plan, sites: Ints, priced: Floats, duals: Floats
    ) -> Floats:
        held = priced[self.network.open_dcs(plan)]
        worth = with_one_more(held, priced[sites], self.network.per_customer)
        return np.asarray(worth.sum(axis=1))

    def _link_gains(self, plan: Plan, sites: Ints) -> Floats:
        to_beat = weakest_used(self.open_priced(plan), self.network.per_customer)
        return np.asarray(np.maximum(self.profit[sites] - to_beat, 0.0))

    def shortlist(self, plans: Ints, good: Plan, cutoff: float) -> Ints:
        """By submodularity, no site adds more to a plan than to the required sites alone."""
        required, cost = self.choices.required, self.choices.cost
        duals = self._open_duals(required, exact=False)
        constant, per_site = self.fixed_terms(duals)
        revenue = best_total(self.open_priced(required), self.network.per_customer).sum()
        worth = self.gains(required) - cost
        worth[list(required)] = per_site[list(required)]
        needed = cutoff - revenue - constant - self.network.tolerance
        return rows_where(plans, row_sums(worth, plans) >= needed)
