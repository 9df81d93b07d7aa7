import itertools

import pytest
from pytest import approx

from cfl_excel import solve
from cfl_excel.analysis.run import Run
from cfl_excel.model.settings import Rule
from tests.brute_force import BruteForce
from tests.markets import in_other_money, random_market, reordered

each_rule = pytest.mark.parametrize("rule", Rule)


def assert_solved(problem, method):
    brute, result = BruteForce(problem), solve(problem, method=method)
    optimum = brute.optimum()
    assert (result.status, result.stopped_by, result.gap) == ("optimal", "proof", 0)
    assert result.leader.profit == approx(optimum) == result.upper_bound
    assert result.no_follower_bound == approx(brute.no_follower())
    assert (result.leader.profit, result.follower.profit) == approx(brute.expected(result.outcome))
    assert all(point.bound is None or point.bound >= optimum - 1e-6 for point in result.history)


@each_rule
@pytest.mark.parametrize("seed", range(30))
def test_exact_finds_the_optimum_with_any_mix_of_settings(rule, seed, each_search):
    assert_solved(random_market(seed, rule), "exact")


@each_rule
@pytest.mark.parametrize("seed", range(10))
def test_exact_finds_the_optimum_among_more_sites(rule, seed, each_search):
    assert_solved(random_market(seed, rule, sites=8, customers=10, plain=True), "exact")


@each_rule
@pytest.mark.parametrize("seed", range(30, 45))
def test_auto_finds_the_optimum(rule, seed):
    assert_solved(random_market(seed, rule).with_settings(colony_iterations=2), "auto")


@pytest.mark.parametrize(
    ("method", "rule"), [*(("aco", rule) for rule in Rule), ("paper", Rule.FIRST_CLAIM)]
)
@pytest.mark.parametrize("seed", range(45, 53))
def test_colonies_report_an_exact_reply_and_a_valid_bound(method, rule, seed):
    problem = random_market(seed, rule).with_settings(colony_iterations=3)
    brute, result = BruteForce(problem), solve(problem, method=method)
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
@pytest.mark.parametrize("seed", range(60, 68))
def test_a_run_cut_short_at_any_point_keeps_a_valid_bound(rule, seed, each_search):
    problem = random_market(seed, rule, sites=6, plain=seed % 2).with_settings(colony_iterations=1)
    brute = BruteForce(problem)
    optimum, alone = brute.optimum(), brute.no_follower()
    for glances, method in zip((0, 2, 5, 11, 23, 47, 95, 191), itertools.cycle(["exact", "auto"])):
        count = itertools.count()
        result = Run(problem, lambda: next(count) >= glances).solve(method)  # noqa: B023
        assert result.upper_bound >= optimum - 1e-6
        assert result.no_follower_bound >= alone - 1e-6
        if result.outcome.proven:
            assert (result.leader.profit, result.follower.profit) == approx(
                brute.expected(result.outcome)
            )
        if result.status == "optimal":
            assert result.leader.profit == approx(optimum)


@each_rule
@pytest.mark.parametrize("seed", range(70, 78))
def test_order_of_rows_and_unit_of_money_change_no_decision(rule, seed, each_search):
    problem = random_market(seed, rule, plain=seed % 2)
    brute = BruteForce(problem)
    optimum = brute.optimum()
    for factor in (1e-6, 1e6):
        result = solve(in_other_money(reordered(problem, seed), factor), method="exact")
        assert result.status == "optimal"
        assert result.leader.profit / factor == approx(optimum, abs=1e-6)
        assert brute.after_reply(brute.plan_of(result.leader))[0] == approx(optimum)
