"""What the value-function cuts share, and why they are valid.

A known reply shows the least that the follower can earn. It does not bound the leader's profit,
because the follower's best reply may hurt the leader less. But demand that one firm gets, the other
does not. So at any exchange rate r >= 0, and with L and F the firms' profits,

    L + r F  <=  what both could earn together, with the follower's money counted r times.

Putting the known reply's profit in for F leaves a bound on L. That is a value-function cut, in the
high-point relaxation of Moore and Bard (1990). It is exact in a zero-sum market, with r = 1.

Firms that earn together build little, so the bound would hand the leader the follower's setup
costs. Two cases prevent that:

- The best reply has *spent* all but the price of a dear site, or is at its maximum. Its charges are
  then at least `least_charge`.
- It has *not spent*. It could then add any site up to that price, and none pays. Revenue is
  submodular in the open sites. So the reply's revenue is at least the profit of any set of such
  *extras*, whatever the budget.

The cases hold with running costs and with capacities (Nemhauser, Wolsey and Fisher, 1978), but not
if deliveries cannot be split. Under `any DC` one site can win a customer for another, which is not
submodular. So extras count only the customers that they win by themselves. A site in a group may
not be addable, and is no extra.
"""

import math
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.bilevel.pairs.slots import Pairs
from cfl_excel.solvers.choices import NO_SITE, Choices, Plan, row_sums
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.links import best_total
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem, uncapacitated

# A site counts as dear up to this multiple of a high setup cost, so that one outlier does not.
_DEAR, _HIGH_QUANTILE = 1.25, 0.8
# Up to this many replies, the least charge is found by trying them all.
_LISTED_REPLIES = 50_000


class Spending(Enum):
    """The best replies that a bound holds for."""

    ANY = auto()
    SPENT = auto()
    UNSPENT = auto()


class JointMarket:
    """What each link can earn its firm at a share of 1, and the two cases of the follower's."""

    def __init__(self, game: OnePhaseGame, plan: Plan, clock: Clock) -> None:
        """The follower's capacities are priced as they are under `plan`, to find replies by."""
        self.game, self.market, self._plan = game, game.market, plan
        # Deliveries are worked out exactly until this clock's overtime ends.
        self.clock = clock
        leader, follower = game.market.leader, game.market.follower
        # Not only this game's choices: a site that cannot pay here may do so in another future.
        self.unopposed = leader.against(follower.strongest(()), clock, game.market.leader_allowed)
        self.ours = leader.network.profit * (self.unopposed.usable_profit > 0)
        self.theirs = follower.network.profit * (self._follower_against(()).usable_profit > 0)
        per_customer = leader.network.per_customer
        totals = [float(best_total(p, per_customer).sum()) for p in (self.ours, self.theirs)]
        # The exchange rate at which both firms value the whole market alike.
        self.even_rate = 1.0 if game.market.zero_sum or not all(totals) else totals[0] / totals[1]
        self.market_worth = totals[0]

    def _follower_against(self, plan: Plan) -> LocationProblem:
        """The follower's problem over all the columns, and not just those that a reply affects."""
        market = self.market
        choices = market.left_by(plan, market.follower.choices)
        return market.follower.against(market.leader.strongest(plan), self.clock, choices)

    @cached_property
    def pairs(self) -> Pairs:
        """The tables of the paired bound."""
        return Pairs(self.market, self.even_rate)

    @cached_property
    def _dear(self) -> float:
        choices = self.market.follower.choices
        setup = choices.setup[choices.optional]
        high = np.quantile(setup, _HIGH_QUANTILE, method="higher")
        return float(setup[setup <= _DEAR * high].max())

    @cached_property
    def least_charge(self) -> float:
        """The least that a reply that has spent can be charged; 0 if the cases do not apply."""
        choices = self.market.follower.choices
        if not self.market.reply_matters or self.market.follower.network.unsplit:
            return 0.0
        if choices.plan_count <= _LISTED_REPLIES and (replies := choices.catalogue) is not None:
            has_spent = row_sums(choices.setup, replies) >= choices.budget - self._dear
            has_spent |= (replies != NO_SITE).sum(axis=1) >= choices.most
            least = float(row_sums(choices.cost, replies).min(where=has_spent, initial=math.inf))
        else:
            least = self._least_with_fractions(choices)
        return least if math.isfinite(least) else 0.0

    def _least_with_fractions(self, choices: Choices) -> float:
        """A bound on the least charge, for when the replies are too many to list."""
        setup, cost = choices.setup[choices.optional], choices.cost[choices.optional]
        at_maximum = np.sort(cost)[: choices.most].sum() if choices.most < len(cost) else math.inf
        # To spend its money at the least charge, it takes fractions of sites in this order.
        setup, cost = setup[setup > 0], cost[setup > 0]
        order = np.argsort(cost / setup)
        spent = np.append(0.0, setup[order].cumsum())
        charged = np.append(0.0, cost[order].cumsum())
        out_of_money = np.interp(choices.budget - self._dear, spent, charged, right=math.inf)
        return float(min(at_maximum, out_of_money))

    def replies_in(self, case: Spending) -> Choices:
        """The follower's choices, with less money where it has not spent."""
        choices = self.market.follower.choices
        if case is not Spending.UNSPENT:
            return choices
        fewer = replace(
            choices, budget=max(choices.budget - self._dear, 0.0), most=choices.most - 1
        )
        return fewer.narrowed((), choices.optional)

    def _extras(self, choices: Choices) -> Choices:
        """Any set of the sites that are no dearer, and in no group."""
        alone = np.bincount(choices.group)[choices.group] == 1
        sites = choices.optional[(alone & (choices.setup <= self._dear))[choices.optional]]
        return replace(choices, optional=sites, budget=math.inf, most=len(alone), wider=None)

    @cached_property
    def _priced(self) -> tuple[Floats, Floats]:
        network = self.market.follower.network
        duals = self._follower_against(self._plan).duals_near(())
        priced = np.maximum(network.profit - duals[:, None] * network.load, 0.0)
        return priced, self.market.follower.choices.cost - network.capacity_value(duals)

    def reply_finder(
        self, plan: Plan, shares: Floats | Bools, case: Spending
    ) -> UncapacitatedProblem:
        """A quick stand-in for the follower's problem at these shares, or for that of extras."""
        follower, (priced, cost) = self.market.follower, self._priced
        choices = replace(self.market.left_by(plan, follower.choices), cost=cost, wider=None)
        choices = self._extras(choices) if case is Spending.UNSPENT else choices
        network = follower.network
        return uncapacitated(priced * shares, choices, network.tolerance, self.clock, network.fixed)
