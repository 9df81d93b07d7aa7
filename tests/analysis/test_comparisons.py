import pytest
from pytest import approx

from cfl_excel import InputError, evaluate, solve
from cfl_excel.model.settings import Rule
from cfl_excel.samples import tiny
from tests.brute_force import LEADER, BruteForce
from tests.markets import random_market


def figures(outcome):
    return outcome.leader.profit, outcome.follower.profit


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(100, 120))
def test_every_comparison_agrees_with_brute_force(rule, seed):
    problem = random_market(seed, rule).with_settings(colony_iterations=2)
    brute, result = BruteForce(problem), solve(problem)
    analysis, plan = result.analysis, brute.plan_of(result.leader)

    claimed = set(analysis.today.leader.link_customers.tolist())
    assert figures(analysis.today) == approx(brute.profits((), (), claimed))
    assert analysis.do_nothing.leader.sites == ()
    assert analysis.naive_promised.leader.profit == approx(brute.unopposed())
    assert analysis.naive_promised.leader.sites == analysis.naive_real.leader.sites
    for outcome in (analysis.do_nothing, analysis.naive_real, *analysis.alternatives):
        assert outcome.proven
        assert figures(outcome) == approx(brute.expected(outcome))

    assert [value.site for value in analysis.site_values] == list(result.leader.sites)
    for site, value in zip(plan, analysis.site_values, strict=True):
        without = brute.after_reply(tuple(other for other in plan if other != site))[0]
        assert value.proven
        assert value.profit_lost == approx(result.leader.profit - without, abs=1e-6)

    others = [brute.plan_of(outcome.leader) for outcome in analysis.alternatives]
    profits = [outcome.leader.profit for outcome in (result.outcome, *analysis.alternatives)]
    assert len({plan, *others}) == len(others) + 1
    assert set(others) <= set(brute.plans(LEADER))
    assert profits == approx(sorted(profits, reverse=True))


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(120, 135))
def test_evaluate_scores_any_sites_whatever_the_limits_say(rule, seed):
    problem = random_market(seed, rule)
    plan = tuple(
        i for i, s in enumerate(problem.sites) if s.leader_cost is not None and seed >> i & 1
    )
    brute, result = BruteForce(problem), evaluate(problem, [problem.dc_names[i] for i in plan])
    assert brute.plan_of(result.leader) == plan
    assert figures(result.outcome) == approx(brute.expected(result.outcome))
    assert (result.status, result.upper_bound) == ("optimal", result.leader.profit)
    assert result.no_follower_bound == approx(brute.profit(LEADER, plan, brute.customers))


def test_evaluate_says_by_how_much_a_plan_is_over_budget():
    result = evaluate(tiny.problem(), ["north", " South "])
    assert result.leader.sites == ("North", "South")
    assert "EUR 700 over the budget of EUR 1,500" in result.warnings[0]


def test_evaluate_names_every_unknown_site_with_a_remedy():
    with pytest.raises(InputError) as raised:
        evaluate(tiny.problem(), ["Nort", "Our depot"])
    assert "Did you mean 'North'?" in str(raised.value)
    assert "existing DC" in str(raised.value)
