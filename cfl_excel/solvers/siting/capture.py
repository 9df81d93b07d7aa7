"""One firm's problem under `nearest` and `best offer`."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.siting.assignment import Assignment, assign, best_total, weakest_used
from cfl_excel.solvers.siting.base import Network, Siting, best_totals
from cfl_excel.solvers.siting.choices import Choices, Plan


class CaptureSiting(Siting):
    """A customer is won by any open DC that `captures` it, and may then be served from any."""

    def __init__(self, network: Network, choices: Choices, captures: Bools) -> None:
        super().__init__(network, choices)
        self.captures = captures

    def won(self, plan: Plan) -> Bools:
        return np.asarray(self.captures[self.network.open_dcs(plan)].any(axis=0))

    @cached_property
    def usable_profit(self) -> Floats:
        return self.network.profit * self.won((*self.choices.required, *self.choices.optional))

    def _assign(self, dcs: Ints) -> tuple[Floats, Assignment]:
        network = self.network
        profit = network.profit[dcs] * self.captures[dcs].any(axis=0)
        return profit, assign(
            profit, network.capacity[dcs], network.per_customer, network.assignment_clock
        )

    def _priced_revenues(self, plans: Ints, priced: Floats, prices: Floats) -> Floats:
        worth = best_totals(priced, plans, priced[self.network.existing], self.network.per_customer)
        won = np.tile(self.won(()), (len(plans), 1))
        for column in plans.T:
            won |= self.captures[column]
        return np.asarray(np.einsum("pc,pc->p", worth, won))

    def _link_gains(self, plan: Plan) -> Floats:
        network, sites = self.network, self.choices.site_count
        open_links, won = network.profit[network.open_dcs(plan)], self.won(plan)
        better = np.maximum(
            network.profit[:sites] - weakest_used(open_links, network.per_customer), 0
        )
        newly_won = best_total(open_links, network.per_customer) * ~won
        return np.asarray((better + newly_won) * (won | self.captures[:sites]))
