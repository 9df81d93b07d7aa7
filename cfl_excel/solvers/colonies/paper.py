"""Algorithms 1 to 3 of Yousefi Yegane, Nakhai Kamalabadi and Farughi (2016), as published.

Numbers in brackets are the paper's equations.
"""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.model.result import ColonyFigures
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import (
    LEAST_PHEROMONE,
    TAU0,
    Colony,
    ColonyParameters,
    ColonyRun,
    heuristic,
    pick,
    relative,
)
from cfl_excel.solvers.firm_model import FirmModel
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.single_level.network import Deliveries

_DEFAULT_ITERATIONS = 50


class _Sites(NamedTuple):
    """What Algorithm 1 ends with."""

    plan: Plan
    reply: Plan
    rounds: int


class _Customers(NamedTuple):
    """What Algorithm 3 ends with."""

    leader: Deliveries
    follower: Deliveries
    rounds: int


def run_paper(
    market: Market, rng: np.random.Generator, clock: Clock, progress: ProgressLog
) -> tuple[Deliveries, ColonyRun]:
    """The leader's sites and deliveries as its ants chose them, and the run's figures."""
    algorithms = _Algorithms(market, rng, clock)
    sites = algorithms.choose_sites(clock.share(time_shares.PAPER_SITES))
    served = algorithms.choose_customers(sites, clock, progress)
    finished = sites.rounds == served.rounds == algorithms.most_rounds
    rounds = sites.rounds + served.rounds
    figures = ColonyFigures(served.leader.profit, served.follower.profit, rounds)
    return served.leader, ColonyRun(figures, "iterations" if finished else "time limit")


class _Algorithms:
    """Both firms' ants, which take turns. Each algorithm runs at least one round."""

    def __init__(self, market: Market, rng: np.random.Generator, clock: Clock) -> None:
        self.most_rounds = market.problem.settings.colony_iterations or _DEFAULT_ITERATIONS
        self._leader = _FirmAnts(market, market.leader, Firm.LEADER, rng, clock)
        self._follower = _FirmAnts(market, market.follower, Firm.FOLLOWER, rng, clock)
        self._everyone = np.ones(len(market.problem.customers), dtype=bool)

    def choose_sites(self, clock: Clock) -> _Sites:
        """Algorithm 1. The leader's best sites are tabu to the follower's ants."""
        plan: Plan = ()
        reply: Plan = ()
        rounds = 0
        while True:
            if (better := self._leader.choose_sites(tabu=())) is not None:
                plan = better
                # The follower's best so far may hold a site that is now tabu.
                self._follower.best_estimate = -np.inf
            if (better := self._follower.choose_sites(tabu=plan)) is not None:
                reply = better
            rounds += 1
            if rounds >= self.most_rounds or clock.expired:
                return _Sites(plan, reply, rounds)

    def choose_customers(self, sites: _Sites, clock: Clock, progress: ProgressLog) -> _Customers:
        """Algorithm 3. The leader's best customers are banned to the follower's ants."""
        ours: Deliveries | None = None
        theirs: Deliveries | None = None
        rounds = 0
        while True:
            best = self._leader.choose_customers(sites.plan, self._everyone, ours, clock)
            if best is not ours:
                ours = best
                # The follower's best so far may serve a customer that is now banned.
                theirs = None
                progress.record(best.profit, np.inf)
            free = self._everyone.copy()
            free[best.customers] = False
            theirs = self._follower.choose_customers(sites.reply, free, theirs, clock)
            rounds += 1
            if rounds >= self.most_rounds or clock.expired:
                return _Customers(best, theirs, rounds)


class _FirmAnts:
    """One firm's two colonies: one chooses sites, the other customers."""

    def __init__(
        self, market: Market, model: FirmModel, firm: Firm, rng: np.random.Generator, clock: Clock
    ) -> None:
        problem = market.problem
        sites = len(problem.sites)
        # The highest profit that Algorithm 1 has estimated for a plan so far.
        self.best_estimate = -np.inf
        self._market, self._model, self._rng = market, model, rng
        self._parameters = ColonyParameters.of(problem.settings, firm)
        self._colony = Colony(self._parameters, sites, rng)

        linked = np.isfinite(model.links)
        link_distance = site_distance = None
        if problem.distances is not None:
            link_distance = np.where(linked, problem.distances, np.nan)
            site_distance = _mean_of_known(link_distance[:sites])

        # Before customers are assigned, a site is judged by those that the firm could claim.
        location = model.claiming(np.ones(len(problem.customers), dtype=bool), clock)
        self._benefit = location.gains(())[:sites]
        worthwhile = self._benefit > model.choices.cost[:sites]
        self._site_eta = heuristic(self._benefit, site_distance) * worthwhile

        # A claim at a loss keeps a small chance, since new DCs may make up for it.
        link_eta = np.maximum(heuristic(model.network.profit[:-1], link_distance), 1e-9)
        self._link_weight = linked * link_eta**self._parameters.beta
        self._link_pheromone = np.full(linked.shape, TAU0)

    def choose_sites(self, tabu: Plan) -> Plan | None:
        """One round of Algorithm 1. Returns its best plan if that is the best so far."""
        choices, colony = self._market.left_by(tabu, self._model.choices), self._colony
        profits: dict[Plan, float] = {}
        for _ in range(self._parameters.ants):
            plan = colony.build(choices, lambda _: self._site_eta, self._benefit)
            profits[plan] = float(self._benefit[list(plan)].sum()) - choices.charge(plan)
            colony.update_locally(plan)
        best = max(profits, key=profits.__getitem__)
        improved = profits[best] > self.best_estimate
        self.best_estimate = max(self.best_estimate, profits[best])
        colony.update_globally(profits, self.best_estimate)
        return best if improved else None

    def choose_customers(
        self, plan: Plan, free: Bools, best: Deliveries | None, clock: Clock
    ) -> Deliveries:
        """One round of Algorithm 3. Returns the better of its best deliveries and `best`."""
        tau, rho = self._link_pheromone, self._parameters.rho
        ants: list[Deliveries] = []
        for _ in range(self._parameters.ants):
            ant = self._one_ants_deliveries(plan, free)
            ants.append(ant)
            tau[ant.dcs, ant.customers] += rho * (TAU0 - tau[ant.dcs, ant.customers])  # [26]
            if clock.expired:
                break
        ants.sort(key=lambda ant: ant.profit)
        if best is None or ants[-1].profit > best.profit:
            best = ants[-1]

        # The best ant comes last, so each link ends up with the best ratio of those that use it.
        ratio = np.zeros(tau.shape)
        for ant in ants:
            ratio[ant.dcs, ant.customers] = relative(ant.profit, best.profit)
        tau += rho * (TAU0 * ratio - tau)  # [27]
        np.maximum(tau, LEAST_PHEROMONE, out=tau)
        return best

    def _one_ants_deliveries(self, plan: Plan, free: Bools) -> Deliveries:
        """The existing DCs choose first. The new ones then choose among those customers."""
        model, network = self._model, self._model.network
        sites = np.array(plan, dtype=np.intp)
        claims = self._pick_links(network.fixed, free, bonus=network.profit[sites].sum(axis=0))
        claimed = np.asarray(claims.any(axis=0))
        used = claims | self._pick_links(sites, claimed, bonus=0.0)
        dcs, customers = np.nonzero(used)
        earned = model.links[dcs, customers]
        profit = float(earned.sum()) - model.choices.charge(plan)
        duals = np.zeros(len(network.profit))
        return Deliveries(plan, profit, dcs, customers, earned, duals, exact=True)

    def _pick_links(self, dcs: Ints, free: Bools, bonus: Floats | float) -> Bools:
        """The DCs fill up with `free` customers, in random order.

        A link must pay. A customer's first link may count `bonus` towards that.
        """
        links, network = self._model.links, self._model.network
        used = np.zeros(links.shape, dtype=bool)
        suppliers = np.zeros(len(free), dtype=int)
        for dc in self._rng.permutation(dcs):
            pays = links[dc] + bonus * (suppliers == 0) > 0
            candidates = np.flatnonzero(free & pays & (suppliers < network.per_customer))
            weight = self._link_pheromone[dc, candidates] * self._link_weight[dc, candidates]
            count = int(np.minimum(network.capacity[dc], len(candidates)))
            chosen = candidates[pick(weight, count, self._parameters.q0, self._rng)]
            used[dc, chosen] = True
            suppliers[chosen] += 1
        return used


def _mean_of_known(distance: Floats) -> Floats:
    """Each row's mean over the figures that are not NaN; NaN if it has none."""
    known = np.isfinite(distance).sum(axis=1)
    return np.asarray(np.nansum(distance, axis=1) / np.where(known, known, np.nan))
