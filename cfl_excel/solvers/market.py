"""A problem in the solvers' terms: each firm's network and choices, and who can win whom."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats, Ints
from cfl_excel.model.choice import NO_LINK, preference_ranks
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FirmPlan
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.capture import CaptureProblem
from cfl_excel.solvers.single_level.claim import ClaimProblem
from cfl_excel.solvers.single_level.location import Deliveries, LocationProblem, Network
from cfl_excel.solvers.single_level.uncapacitated import UncapacitatedProblem

_OVERTIME_SECONDS = 0.6


class Side:
    """One firm's part of the market."""

    def __init__(self, problem: Problem, firm: Firm, ranks: Ints | None, clock: Clock) -> None:
        self.links = problem.links[firm]
        self.choices = _choices(problem, firm)
        profit = np.zeros((len(self.links) + 1, len(problem.customers)))
        np.fmax(self.links, 0.0, out=profit[:-1])
        capacity = np.append(problem.max_customers, np.inf)
        capacity[capacity >= np.append(np.isfinite(self.links).sum(axis=1), 0)] = np.inf
        self.network = Network(
            profit=profit,
            existing=np.flatnonzero(problem.owns(firm)),
            capacity=capacity,
            per_customer=problem.dcs_per_customer or len(profit),
            tolerance=problem.tolerance or PRECISION * float(self.choices.cost.max()) or PRECISION,
            step=_common_step(np.append(self.links[np.isfinite(self.links)], self.choices.cost)),
            overtime=clock,
        )
        self.ranks: Ints = np.full(profit.shape, NO_LINK, dtype=np.int16)
        if ranks is not None:
            self.ranks[:-1] = ranks

    def rank_of(self, plan: Plan) -> Ints:
        """Each customer's rank of the best link that the firm offers it under the plan."""
        return np.asarray(self.ranks[self.network.open_dcs(plan)].min(axis=0, initial=NO_LINK))

    @cached_property
    def aligned(self) -> bool:
        """Whether one DC serves a customer, and the one it prefers is also the most profitable."""
        if self.network.per_customer > 1:
            return False
        profit, ranks = self.network.profit.T, self.ranks.T
        order = np.argsort(np.ascontiguousarray(ranks), kind="stable")
        profit, ranks = np.take_along_axis(profit, order, 1), np.take_along_axis(ranks, order, 1)
        # Wherever the rank changes, no later link may beat an earlier one.
        least_before = np.minimum.accumulate(profit, axis=1)[:, :-1]
        most_after = np.maximum.accumulate(profit[:, ::-1], axis=1)[:, -2::-1]
        return not ((ranks[:, 1:] > ranks[:, :-1]) & (most_after > least_before)).any()

    def capturing(self, captures: Bools, choices: Choices, aligned: bool) -> CaptureProblem:
        kind = UncapacitatedProblem if aligned and not self.network.capacitated else CaptureProblem
        return kind(self.network, choices, captures)

    def claiming(self, free: Bools, choices: Choices) -> ClaimProblem:
        claims = self.links[self.network.existing]
        return ClaimProblem(
            self.network, choices, np.where(np.isnan(claims), -np.inf, claims), free
        )


class Market:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem = problem
        self.first_claim = problem.rule is Rule.FIRST_CLAIM
        ranks = {} if self.first_claim else preference_ranks(problem)
        grace = clock.with_grace(_OVERTIME_SECONDS)
        self.leader, self.follower = (Side(problem, firm, ranks.get(firm), grace) for firm in Firm)

    @property
    def contested(self) -> bool:
        """Whether the follower's reply can change the leader's profit."""
        return not self.first_claim and self.follower.choices.most_added > 0

    @cached_property
    def leader_alone(self) -> LocationProblem:
        """The problem of the no-follower bound [28-36]."""
        leader = self.leader
        if self.first_claim:
            return leader.claiming(np.ones(len(self.problem.customers), dtype=bool), leader.choices)
        single = leader.network.per_customer == 1
        return leader.capturing(leader.ranks < NO_LINK, leader.choices, single)

    @cached_property
    def leader_unopposed(self) -> LocationProblem:
        """The leader's problem if the follower keeps its DCs and builds none."""
        if self.first_claim or not len(self.follower.network.existing):
            return self.leader_alone
        return self.leader_against(())

    def leader_against(self, reply: Plan) -> CaptureProblem:
        leader = self.leader
        to_match = np.minimum(self.follower.rank_of(reply), NO_LINK - 1)
        return leader.capturing(leader.ranks <= to_match, leader.choices, leader.aligned)

    def follower_against(self, plan: Plan) -> CaptureProblem:
        follower = self.follower
        captures = follower.ranks < self.leader.rank_of(plan)
        return follower.capturing(captures, follower.choices.without(plan), follower.aligned)

    def follower_after(self, leader: Deliveries) -> LocationProblem:
        """The follower's problem once the leader has built and, under `first claim`, claimed."""
        if not self.first_claim:
            return self.follower_against(leader.plan)
        free = np.ones(len(self.problem.customers), dtype=bool)
        free[leader.customers] = False
        return self.follower.claiming(free, self.follower.choices.without(leader.plan))

    def ties_matter(self, plan: Plan) -> bool:
        """Whether replies that earn the follower the same can differ for the leader."""
        reached = self.leader.rank_of(plan) < NO_LINK
        return bool(reached.any()) and not (self.zero_sum and reached.all())

    @cached_property
    def zero_sum(self) -> bool:
        """Whether each customer is worth the same to either firm, and the follower builds free."""
        sides = (self.leader, self.follower)
        if self.follower.choices.cost.any() or any(
            side.network.capacitated or side.network.per_customer > 1 for side in sides
        ):
            return False
        links = np.vstack([side.links for side in sides])
        return not (np.fmax.reduce(links) > np.fmin.reduce(links)).any()

    def describe(self, side: Side, deliveries: Deliveries) -> FirmPlan:
        return FirmPlan(
            sites=tuple(self.problem.dc_names[site] for site in deliveries.plan),
            profit=deliveries.profit,
            setup_cost=side.choices.spend(deliveries.plan),
            link_dcs=deliveries.dcs,
            link_customers=deliveries.customers,
            link_profits=side.links[deliveries.dcs, deliveries.customers],
        )


def _choices(problem: Problem, firm: Firm) -> Choices:
    decisions = [site.decision if firm is Firm.LEADER else None for site in problem.sites]
    costs = [site.cost(firm) for site in problem.sites]
    cost = np.array([*(c or 0.0 for c in costs), 0.0], dtype=float)
    useful = (problem.links[firm] > 0).sum(axis=1)
    if firm is Firm.LEADER and problem.rule is not Rule.FIRST_CLAIM:
        # A site that earns the leader nothing may be worth denying to the follower.
        useful += (problem.links[Firm.FOLLOWER] > 0).sum(axis=1)
    optional = [
        site
        for site, decision in enumerate(decisions)
        if decision is None and useful[site] and costs[site] is not None
    ]
    required = tuple(i for i, decision in enumerate(decisions) if decision == "open")
    budget, most = problem.settings.budget(firm), problem.settings.max_new_sites(firm)
    cheapest_first = np.array(sorted(optional, key=lambda site: cost[site]), dtype=np.intp)
    limit = math.inf if budget is None else budget * (1 + PRECISION)
    choices = Choices(cost, required, cheapest_first, limit, len(costs) if most is None else most)
    return choices.narrowed(required, cheapest_first)


def _common_step(amounts: Floats, finest: int = 100_000) -> float:
    """A unit of which every amount is a whole multiple, or 0 if there is no useful one."""
    largest = float(np.abs(amounts).max())
    if largest == 0:
        return 0.0
    parts = 1
    for batch in np.array_split(amounts, 1 + len(amounts) // 50_000):
        shares = batch / largest
        while (stray := np.abs(shares * parts - np.rint(shares * parts)) > 1e-14 * parts).any():
            fraction = Fraction(float(shares[stray.argmax()])).limit_denominator(finest)
            finer = math.lcm(parts, fraction.denominator)
            if finer == parts or finer > finest:
                return 0.0
            parts = finer
    return largest / parts
