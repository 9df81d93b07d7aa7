"""Each bound on its own, against every plan: a search can be right by luck with a wrong bound."""

import math
import threading

import numpy as np
import pytest
from pytest import approx

from cfl_excel.generators import paper_market, region_market
from cfl_excel.model.audit import audit
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Rule
from cfl_excel.solvers import highs
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.choices import as_plan, as_table
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.single_level import branch_and_bound, claim_search, milp
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.knapsack import fill_dcs, fill_sites
from cfl_excel.solvers.single_level.lagrangian import relax
from tests.brute_force import LEADER, BruteForce
from tests.markets import random_market, random_study

NO_LIMIT = Clock.start(math.inf)
contested = pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED])


def incumbent_of(location):
    return Incumbent(location.choices, location.network.resolution)


def market_of(problem):
    return Market(problem, NO_LIMIT)


def allowed(brute, choices):
    return [plan for plan in brute.plans(LEADER) if choices.allows(plan)]


@pytest.mark.parametrize("seed", range(25))
def test_the_catalogue_lists_every_plan_once(seed):
    problem = random_study(seed, Rule.NEAREST, sites=7)
    choices = market_of(problem).leader.choices
    possible = {*choices.required, *choices.optional}
    expected = [plan for plan in BruteForce(problem).plans(LEADER) if set(plan) <= possible]
    assert sorted(map(as_plan, choices.catalogue)) == sorted(expected)


@pytest.mark.parametrize("seed", range(25))
def test_the_knapsack_bounds_every_plan_and_so_do_its_reduced_costs(seed):
    problem = random_study(seed, Rule.NEAREST, sites=7)
    choices = market_of(problem).leader.choices
    worth = np.random.default_rng(seed).normal(1, 2, len(choices.optional))
    total, taken, reduced = fill_sites(worth, choices)
    assert total == approx(taken @ worth)
    for plan in allowed(BruteForce(problem), choices):
        held = np.isin(choices.optional, plan)
        against_the_grain = np.abs(reduced)[held != (reduced > 0)].sum()
        assert worth[held].sum() <= total - against_the_grain + 1e-9


def test_a_dc_takes_its_best_links_per_unit_and_prices_the_first_that_it_refuses():
    gain, load = np.array([[6.0, 4, 3, -1], [1, 0, 1, 0]]), np.array([[3.0, 1, 3, 1], [1, 1, 1, 1]])
    extents, duals = fill_dcs(gain, load, np.array([2.5, np.inf]))
    assert extents.tolist() == [[0.5, 1, 0, 0], [1, 0, 1, 0]]
    assert duals.tolist() == [2, 0]


@contested
@pytest.mark.parametrize("seed", range(20))
def test_the_lagrangian_bound_holds_at_any_multipliers_and_its_steps_lower_it(rule, seed):
    problem = random_study(seed, rule).with_settings(dcs_per_customer=1)
    brute, location = BruteForce(problem), market_of(problem).with_passive_follower(NO_LIMIT)
    choices = location.choices
    best = max(brute.profits(plan, ())[0] for plan in allowed(brute, choices))
    search = branch_and_bound._Search(location, incumbent_of(location), NO_LIMIT)
    subproblem = search._subproblem(choices)[0]
    if not len(subproblem.choices.optional):
        assert location.value(choices.required) == approx(best)
        return
    start = np.random.default_rng(seed).random(subproblem.lowest.shape) * 8
    revenue = best + choices.charge(choices.required)
    first, last = (relax(subproblem, start, revenue - 1, n, NO_LIMIT).bound for n in (1, 50))
    assert first >= last >= revenue - 1e-6


@contested
@pytest.mark.parametrize("seed", range(20))
def test_the_shortlist_keeps_every_plan_that_reaches_the_cutoff(rule, seed):
    problem = random_study(seed, rule)
    brute, location = BruteForce(problem), market_of(problem).with_passive_follower(NO_LIMIT)
    profits = {plan: brute.profits(plan, ())[0] for plan in allowed(brute, location.choices)}
    cutoff, good = np.quantile([*profits.values()], 0.7), max(profits, key=profits.get)
    kept = set(map(as_plan, location.shortlist(location.choices.catalogue, good, cutoff)))
    assert {plan for plan, profit in profits.items() if profit >= cutoff + 1e-9} <= kept


def test_the_shortlist_drops_most_plans():
    location = market_of(region_market(20, 60)).with_passive_follower(NO_LIMIT)
    best, plans = best_plan(location, NO_LIMIT), location.choices.catalogue
    assert 0 < len(location.shortlist(plans, best.plan, best.value)) < len(plans) / 10


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(20))
def test_upper_bounds_hold_at_any_duals(rule, seed):
    problem = random_study(seed, rule)
    brute, location = BruteForce(problem), market_of(problem).with_passive_follower(NO_LIMIT)
    plans = allowed(brute, location.choices)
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
    brute, location = BruteForce(problem), market_of(problem).without_follower(NO_LIMIT)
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
    problem = random_study(seed, rule, capacity=False).with_settings(
        leader_budget=9.0, leader_max_new_sites=3
    )
    location = market_of(problem).without_follower(NO_LIMIT)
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

    location = market_of(paper_market(14, 30, seed=1)).without_follower(NO_LIMIT)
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

    location = market_of(paper_market(14, 30, seed=1)).without_follower(NO_LIMIT)
    incumbent = incumbent_of(location)
    milp.solve_milp(location, incumbent, Clock.start(3600, pressed_once_highs_asks))
    assert heard
    assert not incumbent.proven


def test_assignments_fall_back_to_a_feasible_estimate_when_out_of_time():
    problem, late = paper_market(10, 600), Clock.start(-10)
    game, schedule = OnePhaseGame(problem, late), Schedule.of(problem.dc_names[:2])
    outcome = game.outcome(schedule, late)
    audit(problem, outcome)
    exact = market_of(problem).without_follower(NO_LIMIT).value((0, 1))
    assert not outcome.proven
    assert 0.9 * exact < outcome.leader.profit <= exact <= game.upper_bound(schedule, late)


def test_a_deadline_that_has_passed_does_not_bind_a_later_call():
    problem, late = paper_market(10, 600), Clock.start(-10)
    game, schedule = OnePhaseGame(problem, late), Schedule.of(problem.dc_names[:2])
    exact = market_of(problem).without_follower(NO_LIMIT).value((0, 1))
    assert not game.outcome(schedule, late).proven
    assert game.profit(schedule, NO_LIMIT) == (approx(exact), True)
    assert game.play_schedule(schedule, Clock.start(0.2, overtime=1e9)).profit == approx(exact)
