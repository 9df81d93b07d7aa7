"""One firm's problem where any of its DCs may serve a customer that one of them has won."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.links import (
    best_total,
    best_totals,
    weakest_used,
    with_one_more,
)
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Network


class CaptureProblem(LocationProblem):
    """`captures` (DCs x customers) says which DCs would win which customers if they were open."""

    def __init__(self, network: Network, choices: Choices, clock: Clock, captures: Bools) -> None:
        super().__init__(network, choices, clock)
        self.captures = captures

    def won(self, plan: Plan) -> Bools:
        """The customers that the plan wins."""
        return np.asarray(self.captures[self.network.open_dcs(plan)].any(axis=0))

    @cached_property
    def usable_profit(self) -> Floats:
        """The profit of the links that some plan could use."""
        network = self.network
        dcs = network.open_dcs((*self.choices.required, *self.choices.optional))
        profit = network.profit * self.captures[dcs].any(axis=0)
        if network.per_customer == 1 and not network.capacitated:
            # Whichever DC wins a customer can also serve it, so worse links are never used.
            winners_profit = np.where(self.captures[dcs], profit[dcs], np.inf)
            assured = winners_profit.min(axis=0, initial=np.inf)
            profit[(profit <= assured) & ~self.captures] = 0.0
        return np.asarray(profit)

    def _open_links(self, dcs: Ints) -> tuple[Floats, Floats]:
        won = self.captures[dcs].any(axis=0)
        return self.profit[dcs] * won, self.load[dcs]

    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        worth = best_totals(priced, plans, priced[self.network.fixed], self.network.per_customer)
        won = np.tile(self.won(()), (len(plans), 1))
        for sites in plans.T:
            won |= self.captures[sites]
        return np.asarray(np.einsum("pc,pc->p", worth, won))

    def _revenues_with_one_more(
        self, plan: Plan, sites: Ints, priced: Floats, duals: Floats
    ) -> Floats:
        held = priced[self.network.open_dcs(plan)]
        worth = with_one_more(held, priced[sites], self.network.per_customer)
        return np.asarray(np.einsum("pc,pc->p", worth, self.captures[sites] | self.won(plan)))

    def _link_gains(self, plan: Plan, sites: Ints) -> Floats:
        per_customer = self.network.per_customer
        held, won = self.open_priced(plan), self.won(plan)
        better = np.maximum(self.profit[sites] - weakest_used(held, per_customer), 0.0)
        if_newly_won = best_total(held, per_customer) * ~won
        return np.asarray((better + if_newly_won) * (won | self.captures[sites]))
