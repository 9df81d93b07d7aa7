"""One firm's problem under `first claim`."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.claim_deliveries import assign_claims
from cfl_excel.solvers.single_level.links import (
    Assignment,
    OpenLinks,
    best_total,
    best_totals,
    weakest_used,
    with_one_more,
)
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Network


class ClaimProblem(LocationProblem):
    """Existing DCs claim among the `free` customers, and new DCs serve the claimed ones.

    These are constraints 6 and 15 of Yousefi Yegane et al. (2016).
    `claims` holds the existing DCs' link profits, losses included, and minus infinity for no link.
    """

    def __init__(
        self, network: Network, choices: Choices, clock: Clock, claims: Floats, free: Bools
    ) -> None:
        super().__init__(network, choices, clock)
        has_room = network.capacity[network.fixed] > 0
        self.claims = np.where(free & has_room[:, None], claims, -np.inf)
        self.claimable = np.isfinite(self.claims).any(axis=0)

    @cached_property
    def usable_profit(self) -> Floats:
        """The profit of the links to customers that can be claimed."""
        return self.network.profit * self.claimable

    @property
    def additive(self) -> bool:
        """Whether each new site adds its own profit at a customer, whatever else is open."""
        network, choices = self.network, self.choices
        capacity = network.capacity[[*choices.required, *choices.optional]]
        most_sites = len(choices.required) + choices.most_added
        return bool(np.isinf(capacity).all()) and network.per_customer >= most_sites

    def claim_values(self, duals: Floats) -> Floats:
        """The most that the existing DCs earn from claiming each customer, capacity paid for."""
        net = self.claims - duals[self.network.fixed, None]
        # Where every link loses money, a claim still needs one of them.
        loss = np.minimum(net.max(axis=0, initial=-np.inf), 0.0)
        return np.asarray(best_total(net, self.network.per_customer) + loss)

    def _open_links(self, dcs: Ints) -> tuple[Floats, Floats]:
        sites = dcs[len(self.claims) :]
        return np.vstack([self.claims, self.usable_profit[sites]]), self.load[dcs]

    def _assign(self, links: OpenLinks) -> Assignment:
        return assign_claims(links, len(self.claims), self.network.per_customer, self._solver)

    def _priced_revenues(self, plans: Ints, priced: Floats, duals: Floats) -> Floats:
        worth = best_totals(priced, plans, priced[:0], self.network.per_customer)
        return self._claimed_total(worth, duals)

    def _revenues_with_one_more(
        self, plan: Plan, sites: Ints, priced: Floats, duals: Floats
    ) -> Floats:
        worth = with_one_more(priced[list(plan)], priced[sites], self.network.per_customer)
        return self._claimed_total(worth, duals)

    def _claimed_total(self, worth: Floats, duals: Floats) -> Floats:
        """Each row's total, given what its new sites earn. Only customers that pay are claimed."""
        worth += self.claim_values(duals)
        return np.asarray(np.maximum(worth, 0.0, out=worth).sum(axis=1))

    def _link_gains(self, plan: Plan, sites: Ints) -> Floats:
        network = self.network
        held = network.profit[list(plan)]
        best_claim = self.claims.max(axis=0, initial=-np.inf)
        worth = best_claim + best_total(held, network.per_customer)
        # Guess that the existing DCs fill up with the customers that are worth the most.
        room = int(min(network.capacity[network.fixed].sum(), self.claimable.sum()))
        claimed = np.zeros(len(worth), dtype=bool)
        claimed[np.argsort(-worth, kind="stable")[:room]] = True
        to_beat = np.where(claimed, weakest_used(held, network.per_customer), np.inf)
        return np.asarray(np.maximum(network.profit[sites] - to_beat, 0.0))
