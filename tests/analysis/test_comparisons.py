import pytest
from pytest import approx

from cfl_excel import InputError, evaluate, solve
from cfl_excel.analysis import plan_analysis
from cfl_excel.model.settings import Rule
from cfl_excel.samples import tiny
from tests.brute_force import LEADER, BruteForce
from tests.markets import random_study


def figures(outcome):
    return outcome.leader.profit, outcome.follower.profit


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(100, 110))
def test_every_comparison_agrees_with_brute_force(rule, seed, without_stress_tests):
    problem = random_study(seed, rule).with_settings(colony_iterations=1)
    brute, result = BruteForce(problem), solve(problem)
    analysis, leader = result.analysis, result.leader

    claimed = set(analysis.today.leader.link_customers.tolist())
    assert figures(analysis.today) == approx(brute.today(claimed))
    assert (analysis.do_nothing.leader.sites, analysis.do_nothing.leader.closed) == ((), ())
    assert analysis.naive_promised.leader.profit == approx(brute.unopposed())
    assert analysis.naive_promised.leader.sites == analysis.naive_real.leader.sites
    for outcome in (analysis.do_nothing, analysis.naive_real, *analysis.alternatives):
        assert outcome.proven
        assert figures(outcome) == approx(brute.expected(outcome))

    by_choice = [dc.name for dc in problem.existing if dc.decision == "may close"]
    assert [value.site for value in analysis.site_values] == list(leader.sites)
    assert {value.site for value in analysis.closure_values} == {*leader.closed} & {*by_choice}
    for value in (*analysis.site_values, *analysis.closure_values):
        other = value.without.leader
        assert {*other.sites, *other.closed} == {*leader.sites, *leader.closed} - {value.site}
        assert value.proven
        lost = leader.profit - brute.expected(value.without)[0]
        assert value.profit_lost == approx(lost, abs=1e-6)

    others = [brute.plan_of(outcome.leader) for outcome in analysis.alternatives]
    profits = [outcome.leader.profit for outcome in (result.outcome, *analysis.alternatives)]
    assert len({brute.plan_of(leader), *others}) == len(others) + 1
    assert set(others) <= set(brute.plans(LEADER))
    assert profits == approx(sorted(profits, reverse=True))


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(120, 132))
def test_evaluate_scores_any_sites_and_closures_whatever_the_limits_say(
    rule, seed, without_stress_tests
):
    problem = random_study(seed, rule, futures=seed % 4 == 0)
    problem = problem.with_settings(colony_iterations=1)
    sites = [
        s.name for i, s in enumerate(problem.sites) if s.leader_cost is not None and seed >> i & 1
    ]
    closed = [dc.name for dc in problem.existing if dc.owner == LEADER][: seed % 3]
    brute, result = BruteForce(problem), evaluate(problem, sites, close=closed)
    assert (list(result.leader.sites), list(result.leader.closed)) == (sites, closed)
    assert figures(result.outcome) == approx(brute.expected(result.outcome))
    assert (result.status, result.upper_bound) == ("optimal", result.objective)
    plan, shut = brute.plan_of(result.leader), brute.closed_of(result.leader)
    assert result.objective == approx(brute.objective(plan, shut), abs=1e-6)
    assert result.no_follower_bound == approx(brute.profit(LEADER, plan, closed=shut))
    if floor := result.analysis.floor:
        assert floor.profit == approx(brute.floor(plan, shut), abs=1e-6)


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(140, 148))
def test_each_stress_test_is_the_plan_in_the_changed_workbook(rule, seed, monkeypatch):
    monkeypatch.setattr(plan_analysis, "break_evens", lambda *_: ())
    problem = random_study(seed, rule)
    result = solve(problem, method="exact")
    tests, alternatives = result.analysis.stress_tests, result.analysis.alternatives
    worst = min(tests, key=lambda test: test.gain.value)
    for test in tests:
        brute = BruteForce(problem.with_settings(**test.settings))
        plans = [result.leader, *(other.leader for other in alternatives if test is worst)]
        earned = [brute.after_reply(brute.plan_of(plan))[0] for plan in plans]
        assert test.proven
        assert [test.profit, *test.alternative_profits] == approx(earned, abs=1e-6)
        gains = [gain.value for gain in (test.gain, *test.alternative_gains)]
        assert gains == approx([profit - brute.do_nothing()[0] for profit in earned], abs=1e-6)


def test_the_guesses_that_are_stressed():
    problem = random_study(1, Rule.SHARED, rates=True).with_settings(
        follower_budget=8.0,
        follower_max_new_sites=None,
        follower_builds_beside=None,
        halving_distance=2.0,
        distance_exponent=None,
        leader_share_today=None,
        demand_factor=None,
        leader_transport_cost=1.0,
        follower_transport_cost=None,
    )
    site = next(site.name for site in problem.sites if site.leader_cost)
    tests = evaluate(problem, site).analysis.stress_tests
    assert [(test.guess, *test.settings.items()) for test in tests] == [
        ("budget", ("follower_budget", 6)),
        ("budget", ("follower_budget", 10)),
        ("beside", ("follower_builds_beside", "yes")),
        ("demand", ("demand_factor", 0.9)),
        ("demand", ("demand_factor", 1.1)),
        ("sensitivity", ("halving_distance", 4)),
        ("sensitivity", ("halving_distance", 1)),
        ("transport", ("leader_transport_cost", 0.8)),
        ("transport", ("leader_transport_cost", 1.2)),
        ("margin", ("margin_factor", 0.9)),
        ("margin", ("margin_factor", 1.1)),
        ("setup", ("setup_cost_factor", 0.8)),
        ("setup", ("setup_cost_factor", 1.2)),
        ("running", ("running_cost_factor", 0.9)),
        ("running", ("running_cost_factor", 1.1)),
    ]
    tests = solve(tiny.problem()).analysis.stress_tests
    assert {test.guess for test in tests} == {"demand", "setup"}


def test_evaluate_closes_only_the_leaders_dcs():
    with pytest.raises(InputError, match=r"no existing DC 'Our depo' to close\. Did you mean 'Our"):
        evaluate(tiny.problem(), [], close=["Our depo"])


def test_evaluate_says_by_how_much_a_plan_is_over_budget():
    result = evaluate(tiny.problem(), ["north", " South "])
    assert result.leader.sites == ("North", "South")
    assert "EUR 700 over the budget of EUR 1,500" in result.warnings[0]


def test_evaluate_names_every_unknown_site_with_a_remedy():
    with pytest.raises(InputError) as raised:
        evaluate(tiny.problem(), ["Nort", "Our depot"])
    assert "Did you mean 'North'?" in str(raised.value)
    assert "existing DC" in str(raised.value)
