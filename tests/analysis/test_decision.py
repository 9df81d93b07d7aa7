"""What a meeting asks, against the brute force: gains, why-nots, options and timing."""

from dataclasses import replace
from functools import cache

import pytest
from pytest import approx

from cfl_excel import InputError, evaluate, read_workbook, solve, with_overrides
from cfl_excel.analysis import evaluating
from cfl_excel.generators import region_market
from cfl_excel.model.records import Phase, Scenario
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Rule
from cfl_excel.workbook.schema.setting_rows import FIELDS
from tests.brute_force import LEADER, BruteForce
from tests.brute_schedules import BruteSchedules
from tests.markets import random_study
from tests.markets_over_years import random_figures, random_years

RULES = [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED]
each_case = pytest.mark.parametrize("seed", range(18))


@cache
def solved(seed):
    """A third of the cases have phases, futures and a promise each, in every mix."""
    options = {"phases": seed % 2 == 1, "futures": seed // 3 % 3 == 1, "promise": seed // 6 == 2}
    for attempt in range(100 + seed, 10_000, 18):
        problem = random_years(attempt, RULES[seed % 3], **options)
        brute = BruteSchedules(problem)
        if brute.best_objective() is not None:
            break
    return brute, solve(problem, method="exact")


def steps(outcome):
    return frozenset(outcome.leader.schedule)


def headline_gain(brute, result, schedule):
    if result.problem.plan_for == "base case":
        return brute.gain(schedule)
    if deciding := result.deciding_future:
        market = brute.in_scenario(deciding.scenario) if deciding.scenario else brute
        return market.gain(schedule)
    return sum(likelihood * future.gain(schedule) for likelihood, future in brute.futures)


@each_case
def test_each_gain_is_against_doing_nothing_in_the_same_market(seed):
    brute, result = solved(seed)
    plan = steps(result.outcome)
    assert result.base_gain.value == approx(brute.gain(plan), abs=1e-6)
    assert result.headline_gain.value == approx(headline_gain(brute, result, plan), abs=1e-6)
    for future in result.futures:
        market = brute.in_scenario(future.scenario) if future.scenario else brute
        assert (future.gain.value, future.gain.proven) == (
            approx(market.gain(plan), abs=1e-6),
            True,
        )
    for row in result.scenarios:
        expected = brute.in_scenario(row.scenario).gain(plan)
        assert row.base_plan_gain.value == approx(expected, abs=1e-6)
    assert result.analysis.stress_tests
    for test in result.analysis.stress_tests:
        changed = BruteSchedules(result.problem.with_settings(**test.settings))
        assert (test.gain.value, test.gain.proven) == (approx(changed.gain(plan), abs=1e-6), True)


@pytest.mark.parametrize("rule", Rule)
def test_each_stress_test_equals_two_evaluations_with_that_setting(rule, monkeypatch):
    problem = random_figures(3, rule)
    result = solve(problem, method="exact")
    # The evaluations need no stress tests of their own.
    monkeypatch.setattr(evaluating, "analyse", lambda markets, result, analysis, *_: analysis)
    for test in result.analysis.stress_tests:
        changed = with_overrides(problem, {FIELDS[key].name: v for key, v in test.settings.items()})
        plan = evaluate(changed, result.leader.sites, close=result.leader.closed).leader.profit
        idle = evaluate(changed, []).leader.profit
        assert (test.profit, test.gain.value) == approx((plan, plan - idle), abs=1e-6)


def never_loses(brute, schedule, name):
    return all(
        name in {step[0] for step in market.schedule(ours)}
        for market in brute.planned_for
        for ours, _ in market.endings(schedule)
    )


@each_case
def test_why_not_gives_the_best_schedule_with_each_step_left_out(seed):
    brute, result = solved(seed)
    best = {}
    for schedule in filter(brute.keeps_promise_in_all, brute.schedules()):
        for name, _, _ in schedule:
            if not result.problem.phases or never_loses(brute, schedule, name):
                best[name] = max(best.get(name, -1e99), brute.objective(schedule))
    rows = {row.name: row for row in result.analysis.why_not}
    left_out = best.keys() - {step.name for step in result.leader.schedule}
    # A site that the follower has announced can be listed, but never built.
    if result.problem.settings.follower_open_sites is None:
        assert rows.keys() == left_out
    assert rows.keys() <= left_out
    for name, row in rows.items():
        assert (row.proven, row.objective) == (True, approx(best[name], abs=1e-6))
        assert brute.objective(steps(row.outcome)) == approx(row.objective, abs=1e-6)
        assert row.cost.value == approx(result.objective - row.objective, abs=1e-6)


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(200, 203))
def test_why_not_in_a_single_period(rule, seed, each_search, without_stress_tests):
    problem = random_study(seed, rule)
    brute, result = BruteForce(problem), solve(problem, method="exact")
    chosen, best = brute.plan_of(result.leader), {}
    for plan in brute.plans(LEADER):
        opened = [dc for dc in plan if dc in brute.sites and dc not in chosen]
        closed = [dc for dc in brute.may_close if dc in chosen and dc not in plan]
        for name in (brute.names[dc] for dc in (*opened, *closed)):
            best[name] = max(best.get(name, -1e99), brute.after_reply(plan)[0])
    rows = result.analysis.why_not
    assert {row.name: row.objective for row in rows} == approx(best, abs=1e-6)
    assert all(row.proven for row in rows)


@each_case
def test_the_steps_add_up_and_the_options_have_their_gains(seed):
    brute, result = solved(seed)
    taken, total = set(), 0.0
    assert len(result.analysis.steps) == len(result.leader.steps)
    for value in result.analysis.steps:
        taken.add(value.step)
        total += value.added.value
        assert total == approx(headline_gain(brute, result, frozenset(taken)), abs=1e-6)
    markets = [brute, *(future for _, future in brute.futures)]
    tests = result.analysis.stress_tests
    markets += [BruteSchedules(result.problem.with_settings(**test.settings)) for test in tests]
    assert result.analysis.options[-1].kind == "recommended"
    for option in result.analysis.options:
        plan = steps(option.outcome)
        assert option.gain.value == approx(headline_gain(brute, result, plan), abs=1e-6)
        assert option.worst_gain.value == approx(min(m.gain(plan) for m in markets), abs=1e-6)


def test_a_break_even_is_where_the_gain_ends():
    crossings = 0
    for brute, result in map(solved, range(18)):
        for found in result.analysis.break_evens:
            changed = BruteSchedules(brute.problem.with_settings(**found.settings))
            gain = changed.gain(steps(result.outcome))
            assert gain > 0 if found.factor is None else gain <= 1e-6
            crossings += found.factor is not None
    assert crossings >= 5


def test_a_break_even_in_setup_costs_is_found_closely():
    result = solve(region_market(6, 20, 1).with_settings(years=1, demand_factor=0.4))
    (found,) = (each for each in result.analysis.break_evens if each.guess == "setup")
    assert found.factor == approx(1 + result.base_gain.value / result.leader.setup_cost, rel=0.003)


def test_the_promise_costs_what_the_best_plan_without_it_earns_more():
    costs = []
    for brute, result in map(solved, range(12, 18)):
        free, service = BruteSchedules(brute.problem.without_promise()), result.analysis.service
        assert service.cost.value == approx(free.best_objective() - result.objective, abs=1e-6)
        assert service.share_by_year[-1] == service.share
        assert service.share >= brute.service_share(steps(result.outcome)) - 1e-9
        costs.append(service.cost.value)
    assert max(costs) > 0


@pytest.fixture(scope="module")
def phased():
    """Growth makes a site worth while only later, and the follower has money from the start."""
    problem = region_market(4, 10, 1).with_settings(years=6, demand_growth=1.0, discount_rate=0.2)
    sites = [replace(site, leader_running_cost=50000.0) for site in problem.sites]
    problem = replace(problem, sites=tuple(sites), phases=(Phase(4, 0.0, 0.0),))
    return problem.with_settings(leader_budget=None, leader_max_new_sites=None)


def test_a_delay_has_its_reason_and_an_exposed_site_its_cost(phased, without_stress_tests):
    brute, result = BruteSchedules(phased), solve(phased, method="exact")
    schedule, analysis = result.leader.schedule, result.analysis
    assert analysis.delays and analysis.exposures and analysis.floor is None
    for delay in analysis.delays:
        sooner = frozenset(schedule.with_step(delay.step._replace(year=delay.affordable_in)))
        assert delay.worth.value == approx(result.objective - brute.value(sooner))
        unanswered, _ = brute.against(sooner, frozenset(result.follower.schedule))
        assert delay.reason == ("demand" if unanswered < result.objective else "rival")
    for exposure in analysis.exposures:
        taken = BruteSchedules(phased.with_settings(follower_open_sites=(exposure.step.name,)))
        assert exposure.cost.value == approx(result.objective - taken.value(frozenset(schedule)))


def test_a_delay_is_explained_where_the_rival_takes_the_site_in_one_future(
    phased, without_stress_tests
):
    rich = Scenario("Rich rival", {"follower_budget": None}, likelihood=0.01)
    dear = [replace(site, leader_running_cost=200_000.0) for site in phased.sites]
    problem = replace(phased, sites=tuple(dear), scenarios=(rich,))
    result = evaluate(problem.with_settings(follower_budget=0.0, plan_for="average"), ["S4@4"])
    assert [future.outcome.leader.sites for future in result.futures] == [("S4",), ()]
    assert [delay.reason for delay in result.analysis.delays] == ["demand"]


def test_a_site_is_exposed_through_its_group_and_with_later_money(phased, without_stress_tests):
    large, small, announced, other = phased.sites
    pair = (replace(large, group="G", follower_cost=None), replace(small, group="G"))
    money = small.follower_cost + announced.follower_cost
    phases = (Phase(2, 0.0, money), Phase(4))
    problem = replace(phased, sites=(*pair, announced, other), phases=phases).with_settings(
        follower_budget=0.0, follower_max_new_sites=None, follower_open_sites=(announced.name,)
    )
    # The follower could afford the place, but has no wish for it.
    unwilling = [replace(site, follower_running_cost=1e7) for site in problem.sites]
    result = evaluate(replace(problem, sites=tuple(unwilling)), [f"{large.name}@4"])
    (exposure,) = result.analysis.exposures
    assert (exposure.step.name, exposure.rival_can_in) == (large.name, 2)
    assert exposure.cost.value != 0


def test_evaluate_takes_years_and_warns_of_a_lost_site(phased, without_stress_tests):
    taken = evaluate(phased, []).follower.steps[0].name
    result = evaluate(phased, [f"{taken.lower()} @ 4"])
    assert (result.leader.sites, result.leader.lost) == ((), (Step(taken, 4),))
    assert f"{taken} is lost" in result.warnings[0]
    with pytest.raises(InputError, match=r"year 2, which has no phase\. Choose year 1 or 4"):
        evaluate(phased, ["S1@2"])
    with pytest.raises(InputError, match="given for two years"):
        evaluate(phased, ["S1", "S1@4"])


def test_a_name_that_holds_an_at_sign_matches_first():
    problem = region_market(3, 5)
    problem = replace(problem, sites=(replace(problem.sites[0], name="Dock@4"), *problem.sites[1:]))
    assert evaluate(problem, ["Dock@4"]).leader.decided == {"Dock@4": 1}


def test_a_given_plan_is_adopted_only_if_it_is_better(without_stress_tests):
    problem = region_market(12, 30, 1)
    best = solve(problem, method="exact").leader
    kept = solve(problem, method="exact", start_from=Schedule.of(best.sites[:1]))
    assert (kept.leader.sites, kept.given_plan.adopted) == (best.sites, False)
    assert kept.given_plan.cost.value == approx(best.profit - kept.given_plan.objective)
    gone = solve(problem, method="exact", start_from=Schedule.of(["Atlantis"])).given_plan
    assert (gone.outcome, gone.adopted) == (None, False)


def test_the_stress_tests_of_the_reference_workbook(shared):
    result = solve(read_workbook(shared / "faults/decisions/stress-points-backwards.xlsx"))
    npvs = {(test.guess, test.change): test.gain.npv for test in result.analysis.stress_tests}
    found = (result.finance.npv, npvs["sensitivity", 2], npvs["sensitivity", 0.5])
    assert found == approx((3_186_015, 10_372_077, -1_392_667), abs=1)
