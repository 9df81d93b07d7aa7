"""One firm's problem under `nearest` and `best offer`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.single_level.deliveries import Assignment, assign, best_total, weakest_used
from cfl_excel.solvers.single_level.location import (
    LocationProblem,
    Network,
    best_totals,
    with_one_more,
)


@dataclass(frozen=True)
class Links:
    """Some links of sites, as parallel arrays. Few links matter, so lists beat matrices."""

    site: Ints
    customer: Ints
    profit: Floats

    @classmethod
    def of(cls, wanted: Bools, profit: Floats) -> "Links":
        cells = np.flatnonzero(wanted)
        site = cells // wanted.shape[1]
        return cls(site, cells - site * wanted.shape[1], profit.ravel()[cells])

    def where(self, keep: Bools) -> "Links":
        kept = np.flatnonzero(keep)
        return Links(self.site[kept], self.customer[kept], self.profit[kept])

    def per_site(self, amounts: Floats, sites: int) -> Floats:
        return np.bincount(self.site, amounts, sites).astype(float, copy=False)


class CaptureProblem(LocationProblem):
    """A customer is won by any open DC that `captures` it, and may then be served from any."""

    def __init__(self, network: Network, choices: Choices, captures: Bools) -> None:
        super().__init__(network, choices)
        self.captures = captures

    def won(self, plan: Plan) -> Bools:
        return np.asarray(self.captures[self.network.open_dcs(plan)].any(axis=0))

    @cached_property
    def usable_profit(self) -> Floats:
        network = self.network
        dcs = network.open_dcs((*self.choices.required, *self.choices.optional))
        profit = network.profit * self.captures[dcs].any(axis=0)
        if network.uncapacitated_single_source:
            # Whichever DC wins a customer can also serve it, so worse links are never used.
            assured = np.where(self.captures[dcs], profit[dcs], np.inf).min(axis=0, initial=np.inf)
            profit[(profit <= assured) & ~self.captures] = 0.0
        return np.asarray(profit)

    def _assign(self, dcs: Ints) -> tuple[Floats, Assignment]:
        network = self.network
        profit = network.profit[dcs] * self.captures[dcs].any(axis=0)
        return profit, assign(profit, network.capacity[dcs], network.per_customer, self._solver)

    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        worth = best_totals(priced, plans, priced[self.network.existing], self.network.per_customer)
        won = np.tile(self.won(()), (len(plans), 1))
        for column in plans.T:
            won |= self.captures[column]
        return np.asarray(np.einsum("pc,pc->p", worth, won))

    def _revenues_with_one_more(
        self, plan: Plan, sites: Ints, priced: Floats, duals: Floats
    ) -> Floats:
        held = priced[self.network.open_dcs(plan)]
        worth = with_one_more(held, priced[sites], self.network.per_customer)
        return np.asarray(np.einsum("pc,pc->p", worth, self.captures[sites] | self.won(plan)))

    def _link_gains(self, plan: Plan) -> Floats:
        network, sites = self.network, self.choices.site_count
        open_links, won = network.profit[network.open_dcs(plan)], self.won(plan)
        better = np.maximum(
            network.profit[:sites] - weakest_used(open_links, network.per_customer), 0
        )
        newly_won = best_total(open_links, network.per_customer) * ~won
        return np.asarray((better + newly_won) * (won | self.captures[:sites]))
