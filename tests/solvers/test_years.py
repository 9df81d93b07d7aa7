"""Years that differ, phases and the promise, against the brute force."""

import csv

import pytest
from pytest import approx

from cfl_excel import InputError, read_workbook
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.solving import Solver
from cfl_excel.model.finance import cash_flow, finance_of
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.solvers.phases import proof
from tests.brute_force import BruteForce
from tests.brute_schedules import BruteSchedules
from tests.markets_over_years import random_figures, random_years

contested = pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED])


def best_plan(problem, method="exact"):
    return Solver(Run(problem), method).solve_without_analysis()


def assert_solved(problem, method="exact"):
    brute = BruteSchedules(problem)
    optimum = brute.best_objective()
    if optimum is None:
        with pytest.raises(InputError, match="No plan can keep the service promise"):
            best_plan(problem, method)
        return
    result = best_plan(problem, method)
    schedule = frozenset(result.leader.schedule)
    assert (result.status, result.stopped_by) == ("optimal", "proof")
    assert result.objective == approx(optimum, abs=1e-6) == brute.objective(schedule)
    assert all(point.bound is None or point.bound >= optimum - 1e-6 for point in result.history)
    assert result.no_follower_bound >= brute.no_follower() - 1e-6
    if not problem.settings.follower_open_sites:
        assert result.no_follower_bound == approx(brute.no_follower(), abs=1e-6)
    assert any(
        result.follower.profit == approx(p, abs=1e-6) for p in brute.follower_profits(schedule)
    )
    cash = cash_flow(problem, Firm.LEADER, result.leader).net.tolist()
    assert any(cash == approx(list(each), abs=1e-6) for each in brute.cash_flows(schedule))
    if problem.phases:
        allowed = filter(brute.keeps_promise_in_all, brute.schedules())
        as_good = [other for other in allowed if brute.objective(other) >= optimum - 1e-9]
        assert len(schedule) == min(map(len, as_good))


@contested
@pytest.mark.parametrize("seed", range(12))
def test_years_that_differ(rule, seed, each_search):
    assert_solved(random_years(seed, rule, promise=seed % 3 == 0))


@contested
@pytest.mark.parametrize("seed", range(12))
def test_phases(rule, seed, each_search, request, monkeypatch):
    if "branching" in request.node.name:
        monkeypatch.setattr(proof, "_MOST_CHILDREN", 2)
    assert_solved(random_years(seed, rule, phases=True, promise=seed % 3 == 0))


@contested
@pytest.mark.parametrize("seed", range(20, 28))
def test_one_schedule_for_several_futures(rule, seed):
    problem = random_years(seed, rule, phases=seed % 2 == 0, promise=seed % 3 == 0, futures=True)
    assert_solved(problem.with_settings(colony_iterations=1), "auto" if seed % 4 < 2 else "exact")


@contested
@pytest.mark.parametrize("seed", range(30, 34))
def test_the_colonies_search_schedules(rule, seed):
    problem = random_years(seed, rule, phases=True).with_settings(colony_iterations=3)
    brute, result = BruteSchedules(problem), best_plan(problem, "aco")
    assert result.colony.leader_profit <= result.leader.profit + 1e-6
    assert result.leader.profit == approx(brute.value(frozenset(result.leader.schedule)), abs=1e-6)
    assert result.upper_bound >= brute.optimum() - 1e-6


@contested
@pytest.mark.parametrize("seed", range(40, 46))
def test_every_schedule_has_its_value(rule, seed):
    problem = random_years(seed, rule, phases=seed % 3 > 0)
    brute, run = BruteSchedules(problem), Run(problem)
    schedules = sorted(brute.schedules(), key=sorted)
    for steps in schedules[:: 1 + len(schedules) // 6]:
        outcome = run.markets.base.outcome(
            Schedule(tuple(Step(*step) for step in steps)), run.clock
        )
        assert (outcome.proven, outcome.leader.profit) == (
            True,
            approx(brute.value(steps), abs=1e-6),
        )


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(8))
def test_the_firms_own_figures(rule, seed):
    problem = random_figures(seed, rule)
    result = best_plan(problem)
    assert (result.status, result.objective) == ("optimal", approx(BruteForce(problem).optimum()))


def reference_cases(folder):
    with (folder / "expected.csv").open() as file:
        return [(folder / f"{row['case']}.xlsx", row) for row in csv.DictReader(file)]


@pytest.mark.parametrize("folder", ["years", "figures"])
def test_the_reference_cases_are_proven_at_their_values(shared, folder):
    for path, expected in reference_cases(shared / folder):
        problem = read_workbook(path)
        if expected["objective"].startswith("no plan"):
            with pytest.raises(InputError, match=r"No plan can keep.*\d% of demand"):
                best_plan(problem)
            continue
        run = Run(problem)
        result = Solver(run, "exact").solve_without_analysis()
        value = approx(float(expected["objective"]), abs=1e-3)
        assert (path.stem, result.status, result.objective) == (path.stem, "optimal", value)
        if expected.get("npv"):
            idle = run.markets.base.outcome(Schedule(), run.clock)
            npv = finance_of(problem, result.outcome, idle).npv
            assert (path.stem, npv) == (path.stem, approx(float(expected["npv"]), abs=1e-3))
