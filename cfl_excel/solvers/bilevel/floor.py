"""The least that a plan earns under any reply that the follower is allowed."""

from dataclasses import replace

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.network import Deliveries
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem, uncapacitated


class FloorSearch:
    """Finds the most harmful reply.

    What the leader earns from a customer depends only on the follower's strongest link there. So
    without capacities, the worst reply solves a location problem whose profits are the harm done.

    With capacities, that problem is used twice. At the leader's duals, it points to harmful
    replies. At fixed deliveries, it bounds the harm of every reply, since the leader could always
    keep those deliveries as far as its shares allow.
    """

    def __init__(self, market: Market, leader: Deliveries, reply: Plan, clock: Clock) -> None:
        """The search starts from one reply, and the leader's deliveries against it."""
        self._market, self._plan, self._clock = market, leader.plan, clock
        allowed = market.facilities[Firm.FOLLOWER].allowed
        free = replace(allowed, cost=0 * allowed.cost, overhead=0.0)
        self._choices = market.left_by(self._plan, free)
        # The follower's strength at each customer with each one site added.
        self._rivals = np.maximum(market.follower.strength, market.follower.strongest(()))
        self._served = {reply: leader}
        self._tolerance = market.leader.network.tolerance
        self.reply = reply

    @property
    def profit(self) -> float:
        """The leader's profit under the worst reply so far."""
        return self._served[self.reply].profit

    def run(self) -> bool:
        """Search, and say whether the floor is proven."""
        clock, steered = self._clock, None
        while steered != self.reply and not clock.expired:
            steered = self.reply
            capacitated = self._market.leader.network.capacitated
            duals = self._served[steered].duals
            harm = self._harm(self._market.leader.worth_against(self._plan, self._rivals, duals))
            worst = best_plan(harm, clock.share(time_shares.FLOOR_STEERING if capacitated else 1))
            self._try(worst.plan)
            if not capacitated:
                return worst.proven
        return not clock.expired and self._prove(clock)

    def _try(self, reply: Plan) -> bool:
        if reply not in self._served:
            location = self._market.leader_against(reply, self._clock)
            self._served[reply] = location.deliver(self._plan)
        if self._served[reply].profit < self.profit - self._tolerance:
            self.reply = reply
        return self._served[reply].exact

    def _prove(self, clock: Clock) -> bool:
        replies, monotone = self._choices.catalogue, self._market.monotone
        reference = self.reply if monotone else ()
        exact = self._try(reference) and self._served[self.reply].exact
        least, harm = self._at_fixed_deliveries(reference)
        if replies is None:
            return exact and least - best_plan(harm, clock).bound >= self.profit - self._tolerance
        no_duals = np.zeros(len(self._rivals))
        bounds = least - harm.upper_bounds(replies, no_duals)
        while len(alive := np.flatnonzero(bounds < self.profit - self._tolerance)):
            replies, bounds = replies[alive], bounds[alive]
            reply = as_plan(replies[lowest := int(bounds.argmin())])
            if clock.expired or not self._try(reply):
                return False
            bounds[lowest] = np.inf
            if monotone:
                least, harm = self._at_fixed_deliveries(reply)
                bounds = np.maximum(bounds, least - harm.upper_bounds(replies, no_duals))
            if reply != self.reply:
                del self._served[reply]
        return self._served[self.reply].exact

    def _at_fixed_deliveries(self, reply: Plan) -> tuple[float, UncapacitatedProblem]:
        """The leader's profit if it kept its deliveries against `reply`, and each site's harm."""
        leader, kept = self._market.leader, self._served[reply]
        own = leader.strength[kept.dcs, kept.customers]
        if leader.network.any_dc:
            own = leader.strongest(self._plan)[kept.customers]
        sites, worth = [*self._choices.optional.tolist(), -1], np.zeros(self._rivals.shape)
        before = leader.link_shares(own, self._market.follower.strongest(reply), kept.customers)
        after = leader.link_shares(own, self._rivals[sites], kept.customers)
        earned = kept.earned * np.minimum(after / (1.0 * before), 1.0)
        for at, site in enumerate(sites):
            worth[site] = np.bincount(kept.customers, earned[at], len(worth[site]))
        return kept.profit, self._harm(worth)

    def _harm(self, worth: Floats) -> UncapacitatedProblem:
        harm, sites = np.zeros(worth.shape), self._choices.optional
        harm[sites] = np.maximum(worth[-1] - worth[sites], 0.0)
        return uncapacitated(harm, self._choices, self._tolerance, self._clock)
