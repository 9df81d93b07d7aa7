"""Years, phases and the promise under the simulated clock, which expires at each step in turn."""

import itertools

import numpy as np
import pytest
from pytest import approx

from cfl_excel import InputError
from cfl_excel.analysis.evaluating import evaluate_plan
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.solving import Solver
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Rule
from tests.brute_schedules import BruteSchedules
from tests.markets_over_years import random_years

RULES = [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED]


def market(seed):
    options = {"phases": seed % 2 == 1, "futures": seed % 5 == 0, "promise": seed % 4 > 1}
    return random_years(seed, RULES[seed % 3], **options).with_settings(colony_iterations=1)


def limits(seed):
    return np.geomspace(1 + seed % 7, 1500 + 200 * (seed % 5), 7).round()


def assert_proven_figures_are_true(result, brute):
    schedule, analysis = frozenset(result.leader.schedule), result.analysis
    if result.outcome.proven:
        assert result.leader.profit == approx(brute.value(schedule), abs=1e-6)
    if result.base_gain and result.base_gain.proven:
        assert result.base_gain.value == approx(brute.gain(schedule), abs=1e-6)
    for test in analysis.stress_tests[:2]:
        if test.gain.proven:
            changed = BruteSchedules(brute.problem.with_settings(**test.settings))
            assert test.gain.value == approx(changed.gain(schedule), abs=1e-6)
    for row in analysis.why_not:
        if row.proven:
            plan = frozenset(row.outcome.leader.schedule)
            assert row.objective == approx(brute.objective(plan), abs=1e-6)


@pytest.mark.parametrize("seed", range(300, 312))
def test_a_search_that_is_out_of_time_claims_nothing_false(seed, glances):
    problem = market(seed)
    brute = BruteSchedules(problem)
    optimum = brute.best_objective()
    for limit, method in zip(limits(seed), itertools.cycle(["exact", "auto", "aco"])):
        try:
            result = Solver(Run(problem.with_settings(time_limit=limit)), method).solve()
        except InputError as error:
            assert optimum is None or "was found in time" in str(error)
            continue
        assert_proven_figures_are_true(result, brute)
        assert result.no_follower_bound >= brute.no_follower() - 1e-6
        if result.status == "optimal":
            assert result.objective == approx(optimum, abs=1e-6)
        if optimum is not None:
            assert result.upper_bound >= optimum - 1e-6


@pytest.mark.parametrize("seed", range(312, 318))
def test_nor_does_the_score_of_a_given_schedule(seed, glances):
    problem = market(seed)
    brute = BruteSchedules(problem)
    steps = max(sorted(brute.schedules(), key=sorted), key=len)
    schedule = Schedule(tuple(Step(*step) for step in steps))
    for limit in limits(seed)[:5]:
        result = evaluate_plan(Run(problem.with_settings(time_limit=limit)), schedule)
        assert_proven_figures_are_true(result, brute)
        if problem.plan_for == "base case":
            assert result.upper_bound >= brute.value(steps) - 1e-6
