"""One firm's problem under `first claim`."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.claim_deliveries import assign_claims
from cfl_excel.solvers.single_level.deliveries import Assignment, best_total, weakest_used
from cfl_excel.solvers.single_level.location import LocationProblem, best_totals, with_one_more
from cfl_excel.solvers.single_level.network import Network


class ClaimProblem(LocationProblem):
    """Existing DCs claim among the `free` customers, and new DCs serve the claimed ones [6, 15].

    `claims` holds the existing DCs' link profits, losses included, and minus infinity for no link.
    """

    def __init__(
        self, network: Network, choices: Choices, clock: Clock, claims: Floats, free: Bools
    ) -> None:
        super().__init__(network, choices, clock)
        able = network.capacity[network.fixed] > 0
        self.claims = np.where(free & able[:, None], claims, -np.inf)
        self.claimable = np.isfinite(self.claims).any(axis=0)

    @cached_property
    def usable_profit(self) -> Floats:
        """The profit of the links to customers that can be claimed."""
        return self.network.profit * self.claimable

    @property
    def additive(self) -> bool:
        """Whether each new site adds its own profit at a customer, whatever else is open."""
        network, choices = self.network, self.choices
        unlimited = np.isinf(network.capacity[[*choices.required, *choices.optional]]).all()
        return (
            bool(unlimited) and network.per_customer >= len(choices.required) + choices.most_added
        )

    def claim_values(self, duals: Floats) -> Floats:
        """The most that the existing DCs earn from claiming each customer, capacity paid for."""
        net = self.claims - duals[self.network.fixed, None]
        loss = np.minimum(net.max(axis=0, initial=-np.inf), 0.0)
        return np.asarray(best_total(net, self.network.per_customer) + loss)

    def _open_links(self, dcs: Ints) -> tuple[Floats, Floats]:
        return np.vstack([self.claims, self.usable_profit[dcs[len(self.claims) :]]]), self.load[dcs]

    def _assign(self, profit: Floats, load: Floats, capacity: Floats) -> Assignment:
        existing, per_customer = len(self.claims), self.network.per_customer
        return assign_claims(profit, capacity, existing, per_customer, self._solver)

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

    def _link_gains(self, plan: Plan, sites: Ints) -> Floats:
        network = self.network
        open_links = network.profit[list(plan)]
        worth = self.claims.max(axis=0, initial=-np.inf) + best_total(
            open_links, network.per_customer
        )
        room = int(min(network.capacity[network.fixed].sum(), self.claimable.sum()))
        likely = np.zeros(len(worth), dtype=bool)
        likely[np.argsort(-worth, kind="stable")[:room]] = True
        to_beat = np.where(likely, weakest_used(open_links, network.per_customer), np.inf)
        return np.asarray(np.maximum(network.profit[sites] - to_beat, 0.0))
