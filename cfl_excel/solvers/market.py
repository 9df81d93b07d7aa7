"""A problem with one phase in the solvers' terms: each firm's problem against the other's plan.

The firms' plans may take effect in different years. The years before either does are a constant.
The later ones are the columns of both firms' models, which the joint bounds need to be the same.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.columns import Stage, split_at
from cfl_excel.solvers.facilities import Facilities, without_announcements
from cfl_excel.solvers.firm_model import FirmModel
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.single_level.network import Deliveries
from cfl_excel.solvers.trade import Trade, trade_over


class Market:
    """Both firms. Markets that are given the same `closable` DCs mean the same by a plan."""

    def __init__(self, problem: Problem, clock: Clock, closable: Plan | None = None) -> None:
        _keep_freed_memory()
        self.problem = problem
        horizon = problem.horizon
        self._starts = {firm: horizon.takes_effect(firm, 1) for firm in Firm}
        self._years = horizon.years_from(min(self._starts.values()))
        # A DC that closes competes until it has closed. If the follower's sites open before that,
        # a second row stands for each of the leader's DCs in the years between.
        lags = self._starts[Firm.LEADER] > self._starts[Firm.FOLLOWER]
        self._twins = np.flatnonzero(problem.owns(Firm.LEADER) & lags)
        self._rows = len(problem.dcs) + len(self._twins)
        self.facilities = {
            Firm.LEADER: Facilities(problem, Firm.LEADER, self._rows, closable),
            Firm.FOLLOWER: Facilities(problem, Firm.FOLLOWER, self._rows),
        }
        early = self._early_trade(Schedule(), clock)
        # False if time ran out on the deliveries of the first years. Profits are then too high.
        self.early_years_exact = early.exact
        # Every plan of the leader's that the rules allow, even those that cannot be its best.
        self.leader_allowed = _earning(self.facilities[Firm.LEADER].allowed, early)
        self.leader = self._model(Firm.LEADER, self._years, early)
        self.follower = self._model(Firm.FOLLOWER, self._years)
        self._claims = not problem.choice.contested
        # Whether the follower's reply can change the leader's profit.
        self.reply_matters = not self._claims and self.follower.choices.most_added > 0
        # Whether the leader's sites are closed to the follower.
        self.bars = problem.sites_are_exclusive
        # Whether a stronger follower never raises the leader's profit, as it can by shrinking a
        # load that cannot be split until it fits.
        self.monotone = not (self.leader.network.unsplit and problem.choice.splits_demand)
        # Whether the capacity that a link of the follower's takes depends on its share.
        self.loads_follow_shares = problem.choice.splits_demand and self.follower.network.by_volume
        self._without_follower: LocationProblem | None = None
        self._with_passive_follower: LocationProblem | None = None

    def _early_trade(self, rival: Schedule | None, clock: Clock) -> Trade:
        """The leader's deliveries before any plan takes effect."""
        years = range(1, self._years.start)
        return trade_over(self.problem, Firm.LEADER, years, (Schedule(), rival), clock)

    def _model(self, firm: Firm, years: range, early: Trade | None = None) -> FirmModel:
        facilities, dcs = self.facilities[firm], len(self.problem.dcs)
        runs = split_at(years, list(self._starts.values()))
        stages = [Stage(run, self._trading(firm, run.start)) for run in runs]
        twins = range(dcs, self._rows) if firm is Firm.LEADER else ()
        choices = _earning(facilities.choices, early) if early else facilities.choices
        rows = np.append(np.arange(dcs), self._twins) if len(self._twins) else None
        return FirmModel(self.problem, firm, choices, [*facilities.fixed, *twins], stages, rows)

    def _trading(self, firm: Firm, year: int) -> Bools | None:
        """The firm's rows that can deliver in that year; None for all."""
        rows = np.arange(self._rows)
        is_twin = rows >= len(self.problem.dcs)
        if year >= self._starts[firm]:
            trading = ~is_twin & ~np.isin(rows, list(self.facilities[firm].lost))
        elif firm is Firm.LEADER:
            trading = is_twin
        else:
            trading = rows >= len(self.problem.sites)
        return None if trading.all() else trading

    @cached_property
    def replying(self) -> FirmModel:
        """The follower in just the years that its reply affects. They are the last columns."""
        start = self._starts[Firm.FOLLOWER]
        if start == self._years.start:
            return self.follower
        return self._model(Firm.FOLLOWER, self.problem.horizon.years_from(start))

    def strength_to_reply_to(self, plan: Plan) -> Floats:
        """The leader's strength in each column of `replying`."""
        return self.leader.strongest(plan)[-self.replying.links.shape[1] :]

    def without_follower(self, clock: Clock) -> LocationProblem:
        """The problem of the no-follower bound [28-36], in which deliveries may be split."""
        if self._without_follower is None:
            self._without_follower = self._leader_alone(clock)
        return self._without_follower.until(clock)

    def _leader_alone(self, clock: Clock) -> LocationProblem:
        leader, facilities = self.leader, self.facilities[Firm.LEADER]
        if self._claims:
            return leader.claiming(np.ones(len(self.problem.customers), dtype=bool), clock)
        if facilities.lost:
            unannounced = Market(without_announcements(self.problem), clock, facilities.closable)
            return unannounced.without_follower(clock)
        choices = _earning(facilities.choices, self._early_trade(None, clock))
        nobody = np.full(leader.links.shape[1], -np.inf)
        return leader.against(nobody, clock, choices, leader.network.with_split_deliveries())

    @property
    def passive_is_absent(self) -> bool:
        """Whether a follower that builds nothing leaves the leader the no-follower problem."""
        return self._claims or not (len(self.follower.network.fixed) or self.leader.network.unsplit)

    def with_passive_follower(self, clock: Clock) -> LocationProblem:
        """The leader's problem if the follower builds only what it has announced."""
        if self.passive_is_absent:
            return self.without_follower(clock)
        if self._with_passive_follower is None:
            self._with_passive_follower = self.leader_against((), clock)
        return self._with_passive_follower.until(clock)

    def leader_against(self, reply: Plan, clock: Clock) -> LocationProblem:
        """The leader's problem if the follower's reply were fixed."""
        return self.leader.against(self.follower.strongest(reply), clock)

    def left_by(self, plan: Plan, choices: Choices) -> Choices:
        """Those of the follower's choices that the leader's plan leaves open."""
        return choices.without(plan) if self.bars else choices

    def follower_against(self, plan: Plan, clock: Clock) -> LocationProblem:
        """The follower's problem under a contested rule, in the years that its reply affects."""
        choices = self.left_by(plan, self.replying.choices)
        return self.replying.against(self.strength_to_reply_to(plan), clock, choices)

    def follower_after(self, leader: Deliveries, clock: Clock) -> LocationProblem:
        """The follower's problem once the leader has built and, under `first claim`, claimed."""
        if not self._claims:
            return self.follower_against(leader.plan, clock)
        free = np.ones(len(self.problem.customers), dtype=bool)
        free[leader.customers] = False
        return self.follower.claiming(free, clock, self.left_by(leader.plan, self.follower.choices))

    def ties_matter(self, plan: Plan) -> bool:
        """Whether replies that earn the follower the same can differ for the leader."""
        reached = np.isfinite(self.leader.strongest(plan))
        return bool(reached.any()) and not (self.zero_sum and reached.all())

    @cached_property
    def zero_sum(self) -> bool:
        """Whether each customer is worth the same to either firm, and the follower builds free."""
        firms, choices = (self.leader, self.follower), self.follower.choices
        if choices.cost[choices.optional].any() or self.problem.owns(OTHER).any():
            return False
        if any(firm.network.capacitated or firm.network.per_customer > 1 for firm in firms):
            return False
        links = np.vstack([firm.links for firm in firms])
        return not (np.fmax.reduce(links) > np.fmin.reduce(links)).any()


def _earning(choices: Choices, early: Trade) -> Choices:
    """The choices, with the first years' revenue counted in for every plan."""
    if not early.most_revenue:
        return choices
    return replace(choices, overhead=choices.overhead - early.most_revenue)


def _keep_freed_memory() -> None:
    """Keep Linux's allocator from handing back each large array, which can double the time.

    It keeps up to twice the largest block that has been freed (see `man mallopt`).
    """
    np.empty(30_000_000, dtype=np.uint8)
