"""Runs under a simulated clock, which ticks at each glance and so expires at each step in turn."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfl_excel import read_workbook, solve
from cfl_excel.analysis.markets import Markets
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.scenarios import ScenarioSolver
from cfl_excel.analysis.solving import Solver
from cfl_excel.model.breaches import breaches
from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Rule
from tests.brute_force import BruteForce
from tests.markets import random_market, random_study


def limits(seed):
    return np.geomspace(1 + seed % 7, 1500 + 100 * (seed % 5), 9).round()


def assert_honest(result, brute):
    problem, analysis = result.problem, result.analysis
    assert result.upper_bound >= brute.best_objective() - 1e-6
    assert result.no_follower_bound >= brute.no_follower() - 1e-6
    if result.outcome.proven:
        figures = (result.leader.profit, result.follower.profit)
        assert figures == approx(brute.expected(result.outcome), abs=1e-6)
    if result.status == "optimal":
        assert result.objective == approx(brute.best_objective(), abs=1e-6)
    if analysis and analysis.floor and analysis.floor.proven:
        assert analysis.floor.profit == approx(brute.floor(brute.plan_of(result.leader)), abs=1e-6)
    if analysis and problem.plan_for == "base case":
        shown = [analysis.do_nothing, analysis.naive_real, *analysis.alternatives]
        shown += [value.without for value in (*analysis.site_values, *analysis.closure_values)]
        for plan in (outcome.leader for outcome in shown if outcome):
            assert breaches(problem, plan) or plan.profit <= result.leader.profit + 1e-6


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(60, 64))
def test_a_run_that_is_out_of_time_ends_and_claims_nothing_false(
    rule, seed, each_search, glances, without_stress_tests
):
    problem = random_study(seed, rule, futures=seed % 4 == 0).with_settings(colony_iterations=1)
    brute = BruteForce(problem)
    for limit, method in zip(limits(seed), itertools.cycle(["exact", "auto", "aco"])):
        run = Run(problem.with_settings(time_limit=limit), lambda: False)
        assert_honest(Solver(run, method).solve(), brute)


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(64, 67))
def test_so_does_a_run_that_is_interrupted(rule, seed, glances):
    problem = random_market(seed, rule, sites=6).with_settings(colony_iterations=1, time_limit=1e9)
    brute = BruteForce(problem)
    for limit, method in zip(limits(seed), itertools.cycle(["exact", "auto"])):
        answers = itertools.chain([False] * int(limit), itertools.repeat(True))
        run = Run(problem, answers.__next__)
        assert_honest(Solver(run, method).solve(), brute)


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(3))
def test_a_scenario_never_adopts_a_base_plan_that_it_forbids(
    rule, seed, glances, without_stress_tests
):
    problem = random_market(seed, rule, plain=True)
    free = [replace(site, leader_cost=0.0, decision=None) for site in problem.sites]
    problem = replace(problem, sites=tuple(free)).with_settings(leader_max_new_sites=3)
    base = solve(problem, method="exact", time_limit=1e9).leader
    scenario = Scenario("Fewer", {"leader_max_new_sites": 1})
    brute = BruteForce(problem).in_scenario(scenario)
    for limit in limits(seed):
        solver = ScenarioSolver(problem.with_settings(time_limit=limit), "exact", base.schedule, {})
        result = solver.solve(scenario, lambda: False).result
        assert len(result.leader.sites) <= 1
        assert_honest(result, brute)


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", [68, 147, 166])
def test_trying_the_scenarios_own_plans_claims_nothing_false(
    rule, seed, glances, without_stress_tests
):
    problem = random_study(seed, rule, futures=seed % 4 == 0).with_settings(colony_iterations=1)
    thorough = Scenario("Thorough", {"time_limit": 1e9})
    problem = replace(problem, scenarios=(*problem.scenarios, thorough))
    brute = BruteForce(problem)
    for limit in limits(seed)[3:7]:
        result = solve(problem.with_settings(time_limit=limit), method="exact")
        assert not result.failed_scenarios
        assert_honest(result, brute)
        for row in result.scenarios:
            assert row.result.upper_bound >= brute.in_scenario(row.scenario).optimum() - 1e-6
            assert row.base_plan.leader.sites == result.leader.sites


@pytest.mark.parametrize(
    ("name", "leader", "follower"),
    [
        ("claim-prohibitive-loss", 34, None),
        ("prohibitive-setup-cost", 11, None),
        ("best-offer-chained-ties", 1e9, 10),
    ],
)
def test_the_reference_faults_give_their_right_values(shared, name, leader, follower):
    result = solve(read_workbook(shared / "faults" / "runs" / f"{name}.xlsx"), method="exact")
    assert (result.status, result.leader.profit, result.upper_bound) == ("optimal", leader, leader)
    assert follower in (None, result.follower.profit)


@pytest.mark.parametrize("seed", [38, 150, 181])
def test_least_regret_calls_no_optimum_proven_that_it_fixed_too_early(seed, monkeypatch):
    monkeypatch.setattr(Markets, "base_share", lambda _, clock: clock.share(0))
    problem = random_study(seed, Rule.NEAREST, 4, 5, futures=True, capacity=False)
    run = Run(problem.with_settings(plan_for="least regret"))
    base = Solver(run, "exact").solve().futures[0]
    assert base.scenario is None
    assert base.optimum_proven <= (base.optimum == approx(BruteForce(problem).optimum()))
