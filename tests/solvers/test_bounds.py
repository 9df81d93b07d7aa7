"""Each bound on its own, against every plan: a search can be right by luck with a wrong bound."""

import math
import threading

import numpy as np
import pytest
from pytest import approx

from cfl_excel.generators import paper_market
from cfl_excel.model.audit import audit
from cfl_excel.model.settings import Rule
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.contest.threats import Threats
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.siting import claim_search, highs, milp
from cfl_excel.solvers.siting.choices import as_table
from cfl_excel.solvers.siting.podium import Podium
from tests.brute_force import FOLLOWER, LEADER, BruteForce
from tests.markets import random_market


def market_of(problem):
    return Market(problem, Clock.start(math.inf))


@pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER])
@pytest.mark.parametrize("seed", range(40))
def test_planes_lie_above_every_plan_that_extends_their_own(rule, seed):
    problem = random_market(seed, rule).with_settings(dcs_per_customer=1 if seed % 2 else None)
    brute, market = BruteForce(problem), market_of(problem)
    plans = [plan for plan in brute.plans(LEADER) if market.leader.choices.allows(plan)]
    profits = {plan: brute.after_reply(plan)[0] for plan in plans}
    threats = Threats(market, plans[seed % len(plans)])
    for reply in brute.plans(FOLLOWER):
        threats.add(reply, plans[0])
    for plan in plans:
        heights, rises, _ = threats.planes(plan, np.arange(len(problem.sites)))
        for larger in (other for other in plans if set(plan) <= set(other)):
            added = sorted(set(larger) - set(plan))
            assert (heights + rises[:, added].sum(axis=1)).min() >= profits[larger] - 1e-6


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(20))
def test_ceilings_hold_at_any_prices(rule, seed):
    problem = random_market(seed, rule)
    brute, siting = BruteForce(problem), market_of(problem).leader_unopposed
    plans = list(brute.plans(LEADER))
    profits = np.array([brute.profits(plan, ())[0] for plan in plans])
    limited = np.isfinite(siting.network.capacity)
    for prices in (
        siting.prices_near(plans[-1]),
        np.random.default_rng(seed).random(len(limited)) * 4 * limited,
    ):
        assert (siting.ceilings(as_table(plans), prices) >= profits - 1e-6).all()
        assert siting.rough_bound(prices) >= profits.max() - 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_the_quadratic_bound_holds_for_every_size_of_plan(seed):
    problem = random_market(seed, Rule.FIRST_CLAIM, sites=6)
    brute, siting = BruteForce(problem), market_of(problem).leader_alone
    choices = siting.choices
    prices = siting.prices_near(choices.required)
    profits = {p: brute.profits(p, ())[0] for p in brute.plans(LEADER) if choices.allows(p)}
    assert max(map(len, profits)) == len(choices.required) + choices.room
    for count in range(1, choices.room + 1):
        best = max(v for plan, v in profits.items() if len(plan) == len(choices.required) + count)
        assert claim_search._bound(siting, choices, count, prices)[0] >= best - 1e-6


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(12))
def test_the_pulp_model_gives_the_no_follower_bound(rule, seed):
    problem = random_market(seed, rule).with_settings(leader_budget=9.0, leader_max_new_sites=3)
    siting = market_of(problem).leader_alone
    podium = Podium(siting.network)
    milp.solve_milp(siting, podium, Clock.start(60))
    assert podium.proven
    assert podium.bound == approx(BruteForce(problem).no_follower())


def test_highs_stopped_early_gives_its_dual_bound_and_no_proof(monkeypatch):
    def run_root_only(solver, clock):
        solver.cbMipInterrupt.subscribe(
            lambda e: e.interrupt(abs(e.data_out.mip_dual_bound) < 1e20)
        )
        solver.run()
        return True

    siting = market_of(paper_market(14, 30, seed=1)).leader_alone
    exact, early = Podium(siting.network), Podium(siting.network)
    exact.offer((), siting.value(()))
    claim_search.search_claims(siting, exact, Clock.start(60))
    monkeypatch.setattr(highs, "run", run_root_only)
    milp.solve_milp(siting, early, Clock.start(60))
    assert exact.proven
    assert not early.proven
    assert exact.profit < early.bound < math.inf


def test_a_request_to_stop_reaches_highs_in_the_middle_of_a_solve():
    heard = []

    def pressed_once_highs_asks():
        if threading.current_thread() is not threading.main_thread():
            heard.append(True)
        return bool(heard)

    siting = market_of(paper_market(14, 30, seed=1)).leader_alone
    podium = Podium(siting.network)
    milp.solve_milp(siting, podium, Clock.start(3600, pressed_once_highs_asks))
    assert heard
    assert not podium.proven


def test_assignments_fall_back_to_a_feasible_estimate_when_out_of_time():

    problem = paper_market(10, 600)
    late = Market(problem, Clock.start(-10))
    outcome = Game(late).outcome((0, 1), Clock.start(0))
    audit(problem, outcome)
    exact = market_of(problem).leader_alone.value((0, 1))
    assert not outcome.proven
    assert 0.9 * exact < outcome.leader.profit <= exact <= late.leader_alone.ceiling((0, 1))
