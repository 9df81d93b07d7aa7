import multiprocessing
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace

import pytest
from pytest import approx

from cfl_excel import InputError, evaluate, solve
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.scenarios import ScenarioSolver
from cfl_excel.analysis.solving import Solver
from cfl_excel.analysis.why_not import WhyNots
from cfl_excel.generators import paper_market, region_market
from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Rule
from cfl_excel.presentation.wording.cautions import warnings
from cfl_excel.presentation.wording.verdict import sites_sentence
from cfl_excel.samples import tiny
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.search.common import Search
from cfl_excel.solvers.search.single_changes import SingleChanges
from tests.brute_force import LEADER, BruteForce

SCENARIOS = (
    Scenario("Poor", {"leader_budget": 3000}),
    Scenario("Rich rival", {"follower_budget": None}),
    Scenario("Other rule", {"customer_choice": Rule.BEST_OFFER}),
    Scenario("Forced", open_sites=("S1",), closed_sites=("S2", "S3")),
)
PROBLEM = replace(region_market(6, 15, seed=2), scenarios=SCENARIOS)
EXECUTORS = {
    "none": nullcontext,
    "threads": lambda: ThreadPoolExecutor(2),
    "processes": lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
}
IN_THIS_PROCESS = [kind for kind in EXECUTORS if kind != "processes"]


@pytest.mark.parametrize(
    "kind", [*IN_THIS_PROCESS, pytest.param("processes", marks=pytest.mark.slow)]
)
def test_each_scenario_has_its_own_optimum_and_the_base_plans_profit(kind):
    with EXECUTORS[kind]() as executor:
        result = solve(PROBLEM, executor=executor)
    assert [run.name for run in result.scenarios] == [scenario.name for scenario in SCENARIOS]
    for run in result.scenarios:
        brute = BruteForce(PROBLEM.in_scenario(run.scenario))
        plan = brute.plan_of(result.leader)
        assert run.result.status == "optimal"
        assert run.result.leader.profit == approx(brute.optimum())
        assert run.base_plan.leader.profit == approx(brute.after_reply(plan)[0])
        assert bool(run.base_plan_breaches) == (plan not in brute.plans(LEADER))


def test_an_option_overrides_a_scenarios_own_setting():
    problem = replace(tiny.problem(), scenarios=(Scenario("Own seed", {"seed": 3}),))
    assert solve(problem).scenarios[0].result.problem.settings.seed == 3
    assert solve(problem, seed=5).scenarios[0].result.problem.settings.seed == 5


def test_paper_is_refused_before_solving_if_a_scenario_changes_the_rule():
    with pytest.raises(InputError, match=r"Scenarios.*Other rule.*first claim"):
        solve(replace(tiny.problem(), scenarios=SCENARIOS[2:3]), method="paper")


def test_ctrl_c_keeps_the_base_result_and_names_the_scenarios_left_out():
    pressed = []

    def press_once(progress):
        if progress.stage.startswith("Scenarios (1") and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve(PROBLEM, on_progress=press_once)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.status, result.stopped_by) == ("optimal", "interrupt")
    assert [run.name for run in result.scenarios] == ["Poor"]
    assert "Rich rival, Other rule, Forced" in result.warnings[0]


@pytest.mark.parametrize("kind", ["none", "threads"])
def test_a_scenario_that_fails_is_named_and_costs_no_other_result(kind, monkeypatch):
    solve_scenario = ScenarioSolver.solve

    def fail_one(run, scenario, *rest):
        if scenario.name == "Rich rival":
            raise MemoryError
        return solve_scenario(run, scenario, *rest)

    monkeypatch.setattr(ScenarioSolver, "solve", fail_one)
    with EXECUTORS[kind]() as executor:
        result = solve(PROBLEM, method="exact", executor=executor)
    assert result.status == "optimal"
    assert [run.name for run in result.scenarios] == ["Poor", "Other rule", "Forced"]
    assert result.failed_scenarios == (("Rich rival", "MemoryError"),)
    assert "'Rich rival' could not be solved" in result.warnings[0]


def test_an_executor_that_is_broken_leaves_the_base_result():
    with ThreadPoolExecutor(1) as executor:
        pass
    result = solve(PROBLEM, method="exact", executor=executor)
    assert (result.status, len(result.failed_scenarios)) == ("optimal", len(SCENARIOS))


def test_another_thread_can_stop_a_solve():
    stop, started = threading.Event(), threading.Event()
    problem = replace(region_market(60, 100), scenarios=SCENARIOS[:1])
    with ThreadPoolExecutor(1) as executor:
        options = {"time_limit": 3600, "stop": stop, "on_progress": lambda _: started.set()}
        solving = executor.submit(solve, problem, **options)
        started.wait()
        stop.set()
    assert (solving.result().stopped_by, solving.result().scenarios) == ("interrupt", ())


def test_a_scenario_that_counts_customers_many_times_is_named_in_a_warning():
    problem = paper_market(6, 12, 0).with_settings(customer_choice=Rule.BEST_OFFER)
    result = solve(replace(problem, scenarios=(Scenario("Blank", {"customer_choice": None}),)))
    assert any(text.startswith("In scenario 'Blank', customers are") for text in warnings(result))


@pytest.mark.parametrize("plan_for", [None, "average"])
def test_a_scenarios_own_plan_replaces_a_worse_recommendation(plan_for, monkeypatch):
    scenarios = (
        Scenario("Same", {"seed": 1}, likelihood=0.5),
        Scenario("Slump", {"demand_factor": 0.9}),
    )
    problem = replace(region_market(8, 25, 1), scenarios=scenarios)
    problem = problem.with_settings(plan_for=plan_for, colony_iterations=3)

    def only_in_the_first_scenario(kind, name):
        step = getattr(kind, name)

        def guarded(self, *arguments):
            return step(self, *arguments) if self._objective.problem.settings.seed else []

        monkeypatch.setattr(kind, name, guarded)

    only_in_the_first_scenario(Search, "_colonies")
    only_in_the_first_scenario(BilevelEvaluator, "polish")
    only_in_the_first_scenario(BilevelEvaluator, "runners_up")
    only_in_the_first_scenario(SingleChanges, "try_all")
    only_in_the_first_scenario(WhyNots, "find_first_plans")
    alone, result = Solver(Run(problem), "aco").solve(), solve(problem, method="aco")
    assert alone.objective < result.objective == approx(result.scenarios[0].result.objective)
    assert result.analysis.stress_tests
    assert {value.site for value in result.analysis.site_values} == set(result.leader.sites)
    for row in result.scenarios:
        brute = BruteForce(problem).in_scenario(row.scenario)
        earned = brute.after_reply(brute.plan_of(result.leader))[0]
        assert row.base_plan.leader.profit == approx(earned)
        assert earned - 1e-6 <= row.result.objective <= row.result.upper_bound


def test_a_plan_for_futures_is_set_against_doing_nothing_in_them():
    slump = Scenario("Slump", {"demand_factor": 0.5}, likelihood=1.0)
    problem = replace(PROBLEM, scenarios=(slump,)).with_settings(plan_for="average")
    result = solve(problem, method="exact")
    assert result.analysis.do_nothing_value == approx(evaluate(problem, []).objective)
    assert "by their likelihood. The base case has no likelihood" in sites_sentence(result)
