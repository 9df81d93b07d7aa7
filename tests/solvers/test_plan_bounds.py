"""The bounds on batches of plans, and the proofs that use them, against brute force."""

import itertools
import math
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from cfl_excel.analysis.run import Run
from cfl_excel.analysis.solving import Solver
from cfl_excel.generators import region_market
from cfl_excel.model.settings import Rule
from cfl_excel.solvers.bilevel import branch_and_bound, cut_choice, proof
from cfl_excel.solvers.bilevel.batches import plan_bounds, reply_limits, screen
from cfl_excel.solvers.bilevel.batches.no_site_pays import NoSitePays
from cfl_excel.solvers.bilevel.batches.plan_bounds import Effort
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.bilevel.pairs import search
from cfl_excel.solvers.choices import as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.search.single_changes import SingleChanges
from cfl_excel.solvers.single_level.local_search import single_changes
from tests.brute_force import BruteForce
from tests.brute_schedules import BruteSchedules
from tests.markets import in_other_money, random_study
from tests.markets_over_years import random_years

NO_LIMIT = Clock.start(math.inf)
contested = pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED])
# The first draws its bound from rough duals and a poor reply.
EFFORTS = (
    Effort(3.0, 0, 0.1, 1, 0, 2),
    Effort(0.5, 1, 0.3, 2, 2, 0),
    Effort(2.0, 3, 0.05, 8, 16, 8),
)


def bounded(make, seed, rule, **options):
    """The first market from this seed on in which the bounds hold, and its game."""
    problems = (make(attempt, rule, **options) for attempt in itertools.count(seed, 1000))
    games = (OnePhaseGame(problem, NO_LIMIT) for problem in problems)
    return next((game.problem, game) for game in games if game.plan_bounds)


def bounds_by_round(game, chosen=None):
    """Every plan, and its bound after each round."""
    plans = game.choices.catalogue
    batch, rounds = game.plan_bounds.batch(plans), []
    for a_round in chosen or map(game.plan_bounds.joint_round, EFFORTS):
        game.plan_bounds.tighten(batch, np.arange(len(plans)), a_round, NO_LIMIT)
        rounds.append(batch.bound.copy())
    return list(map(as_plan, plans)), np.array(rounds)


@pytest.fixture(params=["replies listed", "replies unlisted"])
def each_knapsack(request, monkeypatch):
    if request.param == "replies unlisted":
        monkeypatch.setattr(reply_limits, "_LISTED_REPLIES", 0)


@contested
@pytest.mark.parametrize("seed", range(8))
def test_no_plan_earns_more_than_its_bound(rule, seed, each_knapsack):
    problem, game = bounded(random_study, seed, rule, capacity=seed % 4 > 0)
    brute, (plans, bounds) = BruteForce(problem), bounds_by_round(game)
    assert np.isfinite(bounds).all()
    assert (bounds >= np.array([brute.after_reply(plan)[0] for plan in plans]) - 1e-9).all()


@contested
@pytest.mark.parametrize("seed", range(6))
def test_the_bounds_hold_over_years_that_differ(rule, seed):
    problem, game = bounded(random_years, seed, rule)
    brute, (plans, bounds) = BruteSchedules(problem), bounds_by_round(game)
    profits = [brute.value(frozenset(game.schedule_of(plan))) for plan in plans]
    assert (bounds >= np.array(profits) - 1e-9).all()


@contested
@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_hold_where_one_customer_dwarfs_the_capacities(rule, seed):
    problem, _ = bounded(random_study, seed, rule, capacity=True, rates=True)
    *others, last = problem.customers
    problem = replace(problem, customers=(*others, replace(last, demand=1e7)))
    problem = problem.with_settings(leader_share_today=None, split_deliveries=None)
    game = OnePhaseGame(problem, NO_LIMIT)
    plans, bounds = bounds_by_round(game, game.plan_bounds.rounds)
    profits = [BruteForce(problem).after_reply(plan)[0] for plan in plans]
    assert (bounds >= np.array(profits) - game.resolution.tolerance).all()


@contested
def test_two_threads_give_valid_bounds_and_the_same_each_time(rule, monkeypatch):
    monkeypatch.setattr(plan_bounds, "_SLICE_LINKS", 80)
    problem, game = bounded(random_study, 5, rule, capacity=True)
    plans, bounds = bounds_by_round(game)
    assert len(plans) > game.plan_bounds.slice_size
    brute = BruteForce(problem)
    assert (bounds >= np.array([brute.after_reply(plan)[0] for plan in plans]) - 1e-9).all()
    assert (bounds == bounds_by_round(OnePhaseGame(problem, NO_LIMIT))[1]).all()


def without_limits(seed, rule):
    make = random_years if seed % 3 == 0 else partial(random_study, capacity=seed % 4 > 0)
    return make(seed, rule).with_settings(follower_budget=None, follower_max_new_sites=None)


@pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER])
@pytest.mark.parametrize("seed", range(12))
def test_no_further_site_pays_a_follower_without_limits(rule, seed):
    problem, game = bounded(without_limits, seed, rule)
    assert NoSitePays.holds_in(game.market)
    brute, (plans, bounds) = (
        BruteSchedules(problem),
        bounds_by_round(game, game.plan_bounds.rounds[:1] * 2),
    )
    profits = [brute.value(frozenset(game.schedule_of(plan))) for plan in plans]
    assert (bounds >= np.array(profits) - 1e-9).all()


@pytest.mark.parametrize("factor", [1e-6, 1, 1e9])
def test_the_bounds_come_close_to_the_profits_in_any_money(factor):
    problem, _ = bounded(random_study, 3, Rule.SHARED, capacity=False)
    brute = BruteForce(problem)
    plans, bounds = bounds_by_round(OnePhaseGame(in_other_money(problem, factor), NO_LIMIT))
    excess = bounds[-1] / factor - [brute.after_reply(plan)[0] for plan in plans]
    assert excess.min() >= 0
    assert np.median(excess) < 0.01


@pytest.fixture(params=["lists whole", "lists small nodes", "lists nothing", "pairs"])
def each_listing(request, monkeypatch):
    """Tiny markets are played plan by plan. This sends them through the batches, four ways."""
    monkeypatch.setattr(screen, "_LEAST_WORK", 0)
    monkeypatch.setattr(cut_choice, "_LOOSE", math.inf if "nothing" in request.param else -1.0)
    if request.param == "pairs":
        monkeypatch.setattr(proof, "_LISTABLE_PLANS", -1)
        monkeypatch.setattr(search, "_AT_ROOT", search._AT_NODE)
    if "small" in request.param:
        monkeypatch.setattr(branch_and_bound, "_LISTED_PLANS", 4)
        # Small batches, most of whose plans then have to wait for their next round.
        monkeypatch.setattr(plan_bounds, "_SLICE_LINKS", 1)
        monkeypatch.setattr(branch_and_bound, "_NARROW_GAP", 0.0)


@contested
@pytest.mark.parametrize("seed", range(4))
def test_a_proof_in_batches_finds_the_optimum_over_futures_and_years(rule, seed, each_listing):
    problem, _ = bounded(random_years, seed, rule, futures=seed > 0, promise=seed == 2)
    optimum = BruteSchedules(problem).best_objective()
    if optimum is None:
        problem = problem.with_settings(service_level=None, service_distance=None)
        optimum = BruteSchedules(problem).best_objective()
    result = Solver(Run(problem), "exact").solve_without_analysis()
    assert (result.status, result.objective) == ("optimal", approx(optimum, abs=1e-6))
    assert all(point.bound is None or point.bound >= optimum - 1e-6 for point in result.history)


@contested
@pytest.mark.parametrize("checks", [40, 70, 110, 160])
def test_the_bound_holds_wherever_the_search_is_stopped(rule, checks, monkeypatch):
    monkeypatch.setattr(screen, "_LEAST_WORK", 0)
    monkeypatch.setattr(cut_choice, "_LOOSE", -1.0)
    problem, game = bounded(random_study, 1, rule, capacity=True)
    objective, calls = Objective([game]), itertools.count()
    objective.evaluate(game.least_plan, NO_LIMIT)
    search = proof.CutProof.start(objective, lambda plan, clock: None, NO_LIMIT)
    optimum = BruteForce(problem).optimum()
    for _ in range(3):
        calls = itertools.count()
        search.run(Clock.start(math.inf, lambda calls=calls: next(calls) > checks // 10))
        assert objective.incumbent.bound >= optimum - 1e-6
    search.run(NO_LIMIT)
    assert (objective.incumbent.proven, objective.incumbent.value) == (True, approx(optimum))


def test_the_plans_with_two_more_sites_go_through_the_screen():
    game = OnePhaseGame(region_market(6, 20).with_settings(leader_budget=None), NO_LIMIT)
    objective, screened = Objective([game]), []
    objective.evaluate(game.least_plan, NO_LIMIT)

    def rules_out(plans, clock):
        screened.extend(plans)
        return [True] * len(plans)

    evaluator = BilevelEvaluator(objective, np.random.default_rng(0), NO_LIMIT)
    stand_in = SimpleNamespace(bounds_in_batches=True, rules_out=rules_out)
    SingleChanges(objective, evaluator).try_all(stand_in, NO_LIMIT)
    pairs = set(itertools.combinations(sorted(game.choices.optional.tolist()), 2))
    assert {plan for plan in screened if len(plan) == 2} == pairs != set()


@contested
@pytest.mark.parametrize("seed", range(3))
def test_no_single_change_beats_a_plan_that_is_said_to_beat_them(rule, seed, monkeypatch):
    monkeypatch.setattr(screen, "_LEAST_WORK", 0)
    monkeypatch.setattr(cut_choice, "_LOOSE", -1.0)
    problem, game = bounded(random_study, seed, rule, futures=True)
    if problem.plan_for == "least regret":
        problem = problem.with_settings(plan_for="average")
    run = Run(problem.with_settings(colony_iterations=1))
    result, brute = Solver(run, "aco").solve_without_analysis(), BruteSchedules(problem)
    changes = single_changes(game.choices, game.plan_from_names(result.leader.schedule))
    values = [brute.objective(frozenset(game.schedule_of(plan))) for plan in changes]
    assert result.single_changes_tried
    assert max(values, default=-math.inf) <= result.objective + 1e-6
