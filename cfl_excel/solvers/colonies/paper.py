"""Algorithms 1 to 3 of Yousefi Yegane, Nakhai Kamalabadi and Farughi (2016), and nothing more."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.result import ColonyFigures
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import (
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


def run_paper(
    market: Market, rng: np.random.Generator, clock: Clock, progress: ProgressLog
) -> tuple[Deliveries, ColonyRun]:
    """The leader's sites and deliveries as its ants chose them, and the run's figures."""
    rounds = market.problem.settings.colony_iterations or _DEFAULT_ITERATIONS
    leader, follower = (
        _FirmAnts(market, model, firm, rng, clock)
        for model, firm in ((market.leader, Firm.LEADER), (market.follower, Firm.FOLLOWER))
    )
    # Algorithm 1. The leader's best sites are tabu to the follower's ants.
    plan: Plan = ()
    reply: Plan = ()
    site_rounds, site_clock = 0, clock.share(time_shares.PAPER_SITES)
    while site_rounds < rounds and not (site_rounds and site_clock.expired):
        better = leader.choose_sites(tabu=())
        if better is not None:
            plan, follower.best_estimate = better, -np.inf
        better = follower.choose_sites(tabu=plan)
        reply = reply if better is None else better
        site_rounds += 1

    # Algorithm 3. The leader's best customers are banned to the follower's ants.
    everyone = np.ones(len(market.problem.customers), dtype=bool)
    ours, theirs, customer_rounds = None, None, 0
    while ours is None or theirs is None or (customer_rounds < rounds and not clock.expired):
        best = leader.choose_customers(plan, everyone, ours, clock)
        if best is not ours:
            ours, theirs = best, None
            progress.record(best.profit, np.inf)
        free = everyone.copy()
        free[best.customers] = False
        theirs = follower.choose_customers(reply, free, theirs, clock)
        customer_rounds += 1
    finished = site_rounds == customer_rounds == rounds
    figures = ColonyFigures(ours.profit, theirs.profit, site_rounds + customer_rounds)
    return ours, ColonyRun(figures, "iterations" if finished else "time limit")


class _FirmAnts:
    """One firm's two colonies: one chooses sites, the other customers."""

    def __init__(
        self, market: Market, model: FirmModel, firm: Firm, rng: np.random.Generator, clock: Clock
    ) -> None:
        problem, sites = market.problem, len(market.problem.sites)
        self.best_estimate = -np.inf
        self._market, self._model, self._rng = market, model, rng
        self._parameters = ColonyParameters.of(problem.settings, firm)
        self._colony = Colony(self._parameters, sites, rng)

        # Before customers are assigned, a site is judged by those that the firm could claim.
        location = model.claiming(np.ones(len(problem.customers), dtype=bool), clock)
        self._benefit = location.gains(())[:sites]
        linked = np.isfinite(model.links)
        distance = (
            None if problem.distances is None else np.where(linked, problem.distances, np.nan)
        )
        site_distance = None
        if distance is not None:
            known = np.isfinite(distance[:sites]).sum(axis=1)
            site_distance = np.nansum(distance[:sites], axis=1) / np.where(known, known, np.nan)
        worthwhile = self._benefit > model.choices.cost[:sites]
        self._site_eta = heuristic(self._benefit, site_distance) * worthwhile
        # A claim at a loss keeps a small chance, since new DCs may make up for it.
        eta = np.maximum(heuristic(model.network.profit[:-1], distance), 1e-9)
        self._link_appeal = linked * eta**self._parameters.beta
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
        services: list[Deliveries] = []
        while len(services) < self._parameters.ants and not (services and clock.expired):
            services.append(ant := self._deliveries(plan, free))
            tau[ant.dcs, ant.customers] += rho * (TAU0 - tau[ant.dcs, ant.customers])  # [26]
        services.sort(key=lambda deliveries: deliveries.profit)
        if best is None or services[-1].profit > best.profit:
            best = services[-1]
        share = np.zeros(tau.shape)
        for ant in services:
            share[ant.dcs, ant.customers] = relative(ant.profit, best.profit)
        tau += rho * (TAU0 * share - tau)  # [27]
        np.maximum(tau, 1e-6 * TAU0, out=tau)
        return best

    def _deliveries(self, plan: Plan, free: Bools) -> Deliveries:
        model, network = self._model, self._model.network
        used = np.zeros(model.links.shape, dtype=bool)
        sites = np.array(plan, dtype=np.intp)
        bonus: Floats = network.profit[sites].sum(axis=0)
        # Existing DCs first; then new DCs, among the customers that those chose.
        for group in (network.fixed, sites):
            suppliers = np.zeros(len(free), dtype=int)
            for dc in self._rng.permutation(group):
                pays = model.links[dc] + bonus * (suppliers == 0) > 0
                open_to = np.flatnonzero(free & pays & (suppliers < network.per_customer))
                weight = self._link_pheromone[dc, open_to] * self._link_appeal[dc, open_to]
                count = int(np.minimum(network.capacity[dc], len(open_to)))
                chosen = open_to[pick(weight, count, self._parameters.q0, self._rng)]
                used[dc, chosen] = True
                suppliers[chosen] += 1
            free, bonus = suppliers > 0, bonus * 0
        dcs, customers = np.nonzero(used)
        earned, duals = model.links[dcs, customers], np.zeros(len(network.profit))
        profit = float(earned.sum()) - model.choices.charge(plan)
        return Deliveries(plan, profit, dcs, customers, earned, duals, exact=True)
