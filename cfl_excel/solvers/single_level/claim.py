"""One firm's problem under `first claim`."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.single_level.deliveries import (
    Assignment,
    assign_claims,
    best_total,
    weakest_used,
)
from cfl_excel.solvers.single_level.location import (
    LocationProblem,
    Network,
    best_totals,
    with_one_more,
)


class ClaimProblem(LocationProblem):
    """Existing DCs claim among the `free` customers, and new DCs serve the claimed ones [6, 15].

    `claims` holds the existing DCs' link profits, losses included, and minus infinity for no link.
    """

    def __init__(self, network: Network, choices: Choices, claims: Floats, free: Bools) -> None:
        super().__init__(network, choices)
        able = network.capacity[network.existing] > 0
        self.claims = np.where(free & able[:, None], claims, -np.inf)
        self.claimable = np.isfinite(self.claims).any(axis=0)

    @cached_property
    def usable_profit(self) -> Floats:
        return self.network.profit * self.claimable

    @property
    def additive(self) -> bool:
        """Whether each new site adds its own profit at a customer, whatever else is open."""
        network, choices = self.network, self.choices
        unlimited = np.isinf(network.capacity[: choices.site_count]).all()
        return (
            bool(unlimited) and network.per_customer >= len(choices.required) + choices.most_added
        )

    def claim_values(self, duals: Floats) -> Floats:
        """The most that the existing DCs earn from claiming each customer, capacity paid for."""
        net = self.claims - duals[self.network.existing, None]
        loss = np.minimum(net.max(axis=0, initial=-np.inf), 0.0)
        return np.asarray(best_total(net, self.network.per_customer) + loss)

    def _assign(self, dcs: Ints) -> tuple[Floats, Assignment]:
        network, existing = self.network, len(self.claims)
        profit = np.vstack([self.claims, self.usable_profit[dcs[existing:]]])
        return profit, assign_claims(
            profit, network.capacity[dcs], existing, network.per_customer, self._solver
        )

    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        worth = best_totals(priced, plans, priced[:0], self.network.per_customer)
        return self._claimed_total(worth, duals)

    def _revenues_with_one_more(
        self, plan: Plan, sites: Ints, priced: Floats, duals: Floats
    ) -> Floats:
        worth = with_one_more(priced[list(plan)], priced[sites], self.network.per_customer)
        return self._claimed_total(worth, duals)

    def _claimed_total(self, worth: Floats, duals: Floats) -> Floats:
        worth += self.claim_values(duals)
        return np.asarray(np.maximum(worth, 0.0, out=worth).sum(axis=1))

    def _link_gains(self, plan: Plan) -> Floats:
        network = self.network
        open_links = network.profit[list(plan)]
        worth = self.claims.max(axis=0, initial=-np.inf) + best_total(
            open_links, network.per_customer
        )
        most_added = int(min(network.capacity[network.existing].sum(), self.claimable.sum()))
        likely = np.zeros(len(worth), dtype=bool)
        likely[np.argsort(-worth, kind="stable")[:most_added]] = True
        to_beat = np.where(likely, weakest_used(open_links, network.per_customer), np.inf)
        return np.asarray(np.maximum(network.profit[: self.choices.site_count] - to_beat, 0.0))
