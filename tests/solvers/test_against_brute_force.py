from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfl_excel import solve
from cfl_excel.generators import region_market
from cfl_excel.model.settings import Rule
from tests.brute_force import BruteForce
from tests.markets import in_other_money, random_market, random_study, reordered
from tests.solvers.quick import plan_and_floor, plan_only

each_rule = pytest.mark.parametrize("rule", Rule)


def assert_solved(problem, method):
    assert_optimal(BruteForce(problem), *plan_and_floor(problem, method))


def assert_solved_and_analysed(problem, method):
    brute, result = BruteForce(problem), solve(problem, method=method)
    assert_optimal(brute, result, result.analysis.floor)
    return brute, result


def assert_optimal(brute, result, floor):
    optimum = brute.best_objective()
    assert (result.status, result.stopped_by, result.gap) == ("optimal", "proof", 0)
    assert result.objective == approx(optimum, abs=1e-6) == result.upper_bound
    assert result.no_follower_bound == approx(brute.no_follower(), abs=1e-6)
    figures = (result.leader.profit, result.follower.profit)
    assert figures == approx(brute.expected(result.outcome), abs=1e-6)
    assert all(point.bound is None or point.bound >= optimum - 1e-6 for point in result.history)
    if brute.rule == "first claim":
        assert floor is None
    else:
        assert floor.proven
        assert floor.profit == approx(brute.floor(brute.plan_of(result.leader)), abs=1e-6)


@each_rule
@pytest.mark.parametrize("seed", range(12))
def test_exact_finds_the_optimum_with_any_mix_of_settings(rule, seed, each_search):
    assert_solved(random_market(seed, rule), "exact")


@each_rule
@pytest.mark.parametrize("seed", range(20))
def test_exact_finds_the_optimum_of_a_whole_study(rule, seed, each_search):
    assert_solved(random_study(seed, rule), "exact")


@pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED])
@pytest.mark.parametrize("seed", range(8))
def test_one_plan_for_several_futures(rule, seed, without_stress_tests, without_why_not_proofs):
    problem = random_study(seed, rule, futures=True).with_settings(colony_iterations=1)
    brute, result = assert_solved_and_analysed(problem, "auto" if seed % 2 else "exact")
    plan = brute.plan_of(result.leader)
    earned = [future.after_reply(plan)[0] for _, future in brute.futures]
    ours = [future.outcome.leader.profit for future in result.futures]
    assert sorted(ours) == approx(sorted(earned), abs=1e-6)
    assert result.analysis.base_case_best.leader.profit == approx(brute.optimum(), abs=1e-6)
    for what_if in result.scenarios:
        own = brute.in_scenario(what_if.scenario).optimum()
        assert what_if.result.objective == approx(own, abs=1e-6)
    assert len(result.scenarios) == len(problem.scenarios)


@pytest.mark.parametrize("seed", range(6))
def test_a_very_short_halving_distance_gives_the_result_of_nearest(seed):
    market = region_market(7, 25, seed)
    apart = np.random.default_rng(seed).random(market.distances.shape)  # no ties
    market = replace(market, distance_sheet=market.distances + apart)
    market = market.with_settings(deliver_from="winning DCs")
    shared = market.with_settings(customer_choice=Rule.SHARED, halving_distance=1e-7)
    ours, theirs = (plan_only(problem, "exact") for problem in (shared, market))
    assert (ours.status, ours.leader.sites) == ("optimal", theirs.leader.sites)
    assert ours.leader.profit == approx(theirs.leader.profit)
    assert ours.follower.profit == approx(theirs.follower.profit)


@each_rule
@pytest.mark.parametrize("seed", range(5))
def test_exact_finds_the_optimum_among_more_sites(rule, seed, each_search):
    assert_solved(random_market(seed, rule, sites=8, customers=10, plain=True), "exact")


@each_rule
@pytest.mark.parametrize("seed", range(30, 38))
def test_auto_finds_the_optimum(rule, seed, without_stress_tests):
    assert_solved_and_analysed(random_study(seed, rule).with_settings(colony_iterations=2), "auto")


@pytest.mark.parametrize(
    ("method", "rule"), [*(("aco", rule) for rule in Rule), ("paper", Rule.FIRST_CLAIM)]
)
@pytest.mark.parametrize("seed", range(45, 50))
def test_colonies_report_an_exact_reply_and_a_valid_bound(method, rule, seed):
    problem = random_study(seed, rule).with_settings(colony_iterations=3)
    brute, result = BruteForce(problem), plan_only(problem, method)
    ours, theirs = brute.expected(result.outcome)
    assert result.follower.profit == approx(theirs)
    assert (
        result.leader.profit <= ours + 1e-6
        if method == "paper"
        else result.leader.profit == approx(ours)
    )
    assert result.upper_bound >= brute.optimum() - 1e-6
    assert result.no_follower_bound == approx(brute.no_follower())
    assert result.status == "best found" or result.leader.profit == approx(brute.optimum())


@each_rule
@pytest.mark.parametrize("seed", range(70, 74))
def test_order_of_rows_and_unit_of_money_change_no_decision(rule, seed, each_search):
    problem = random_study(seed, rule)
    brute = BruteForce(problem)
    optimum = brute.optimum()
    for factor in (1e-6, 1e6):
        result = plan_only(in_other_money(reordered(problem, seed), factor), "exact")
        assert result.status == "optimal"
        assert result.leader.profit / factor == approx(optimum, abs=1e-6)
        assert brute.after_reply(brute.plan_of(result.leader))[0] == approx(optimum)


@pytest.mark.parametrize("seed", range(370, 378))
def test_a_dc_without_room_can_serve_customers_without_demand(seed, each_search):
    problem = random_study(seed, Rule.BEST_OFFER, 4, 5, capacity=True, rates=False)
    customers = [replace(c, demand=c.demand * (n % 2)) for n, c in enumerate(problem.customers)]
    sites = [replace(s, capacity=0.0) if n % 2 else s for n, s in enumerate(problem.sites)]
    assert_solved(replace(problem, sites=tuple(sites), customers=tuple(customers)), "exact")
