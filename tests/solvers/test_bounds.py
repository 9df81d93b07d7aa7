"""Each bound on its own, against every plan: a search can be right by luck with a wrong bound."""

import math
import threading

import numpy as np
import pytest
from pytest import approx

from cfl_excel.generators import paper_market
from cfl_excel.model.audit import audit
from cfl_excel.model.settings import Rule
from cfl_excel.solvers import highs
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.choices import as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level import claim_search, milp
from tests.brute_force import FOLLOWER, LEADER, BruteForce
from tests.markets import random_market


def incumbent_of(location):
    return Incumbent(location.choices, location.network.resolution)


def market_of(problem):
    return Market(problem, Clock.start(math.inf))


@pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER])
@pytest.mark.parametrize("seed", range(40))
def test_planes_lie_above_every_plan_that_extends_their_own(rule, seed):
    problem = random_market(seed, rule).with_settings(dcs_per_customer=1 if seed % 2 else None)
    brute, market = BruteForce(problem), market_of(problem)
    plans = [plan for plan in brute.plans(LEADER) if market.leader.choices.allows(plan)]
    profits = {plan: brute.after_reply(plan)[0] for plan in plans}
    cuts = ValueFunctionCuts(market, plans[seed % len(plans)])
    for reply in brute.plans(FOLLOWER):
        cuts.add(reply, plans[0])
    for plan in plans:
        heights, rises = cuts.planes(plan, np.arange(len(problem.sites)))
        for larger in (other for other in plans if set(plan) <= set(other)):
            added = sorted(set(larger) - set(plan))
            assert (heights + rises[:, added].sum(axis=1)).min() >= profits[larger] - 1e-6


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(20))
def test_ceilings_hold_at_any_prices(rule, seed):
    problem = random_market(seed, rule)
    brute, location = BruteForce(problem), market_of(problem).leader_unopposed
    plans = list(brute.plans(LEADER))
    profits = np.array([brute.profits(plan, ())[0] for plan in plans])
    limited = np.isfinite(location.network.capacity)
    for duals in (
        location.duals_near(plans[-1]),
        np.random.default_rng(seed).random(len(limited)) * 4 * limited,
    ):
        assert (location.upper_bounds(as_table(plans), duals) >= profits - 1e-6).all()
        assert location.rough_bound(duals) >= profits.max() - 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_the_quadratic_bound_holds_for_every_size_of_plan(seed):
    problem = random_market(seed, Rule.FIRST_CLAIM, sites=6)
    brute, location = BruteForce(problem), market_of(problem).leader_alone
    choices = location.choices
    duals = location.duals_near(choices.required)
    profits = {p: brute.profits(p, ())[0] for p in brute.plans(LEADER) if choices.allows(p)}
    assert max(map(len, profits)) == len(choices.required) + choices.most_added
    for count in range(1, choices.most_added + 1):
        best = max(v for plan, v in profits.items() if len(plan) == len(choices.required) + count)
        assert claim_search._bound(location, choices, count, duals)[0] >= best - 1e-6


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(12))
def test_the_pulp_model_gives_the_no_follower_bound(rule, seed):
    problem = random_market(seed, rule).with_settings(leader_budget=9.0, leader_max_new_sites=3)
    location = market_of(problem).leader_alone
    incumbent = incumbent_of(location)
    milp.solve_milp(location, incumbent, Clock.start(60))
    assert incumbent.proven
    assert incumbent.bound == approx(BruteForce(problem).no_follower())


def test_highs_stopped_early_gives_its_dual_bound_and_no_proof(monkeypatch):
    def run_root_only(solver, clock):
        solver.cbMipInterrupt.subscribe(
            lambda e: e.interrupt(abs(e.data_out.mip_dual_bound) < 1e20)
        )
        solver.run()
        return True

    location = market_of(paper_market(14, 30, seed=1)).leader_alone
    exact, early = incumbent_of(location), incumbent_of(location)
    exact.offer((), location.value(()))
    claim_search.search_claims(location, exact, Clock.start(60))
    monkeypatch.setattr(highs, "run", run_root_only)
    milp.solve_milp(location, early, Clock.start(60))
    assert exact.proven
    assert not early.proven
    assert exact.value < early.bound < math.inf


def test_a_request_to_stop_reaches_highs_in_the_middle_of_a_solve():
    heard = []

    def pressed_once_highs_asks():
        if threading.current_thread() is not threading.main_thread():
            heard.append(True)
        return bool(heard)

    location = market_of(paper_market(14, 30, seed=1)).leader_alone
    incumbent = incumbent_of(location)
    milp.solve_milp(location, incumbent, Clock.start(3600, pressed_once_highs_asks))
    assert heard
    assert not incumbent.proven


def test_assignments_fall_back_to_a_feasible_estimate_when_out_of_time():

    problem = paper_market(10, 600)
    late = Market(problem, Clock.start(-10))
    game = Game(late)
    outcome = game.outcome(game.play((0, 1), Clock.start(0)))
    audit(problem, outcome)
    exact = market_of(problem).leader_alone.value((0, 1))
    assert not outcome.proven
    assert 0.9 * exact < outcome.leader.profit <= exact <= late.leader_alone.upper_bound((0, 1))
