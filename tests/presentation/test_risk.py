"""Stress tests, the floor and futures: made-up figures around the road market's plan of 240."""

from dataclasses import replace

import pytest

from cfl_excel import result_json
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Floor, FutureResult, StressTest
from cfl_excel.presentation.tables.catalogue import all_tables
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.presentation.wording import cautions, findings, risk, verdict
from tests.presentation.examples import full_result, play, road_market, road_result, rows, unproven


def with_analysis(result, **changes):
    return replace(result, analysis=replace(result.analysis, **changes))


def stressed(runner_up=190.0, **settings):
    tests = (
        StressTest("demand", 0.9, {}, 213.0, ("Mill",), True),
        StressTest("demand", 1.1, {}, 267.0, ("Mill",), True),
        StressTest("budget", 1.25, {}, 150.0, ("Mill", "Dock"), True, (runner_up,)),
        StressTest("budget", 0.75, {}, 310.0, (), True),
        StressTest("beside", 1, {}, 240.0, ("Mill",), True),
    )
    floor = Floor(60.0, ("Mill", "Dock"), True)
    return with_analysis(full_result(road_market(**settings)), stress_tests=tests, floor=floor)


def with_futures(plan_for, optima=(None, None), bound=None):
    """The plan earns 240 in the base case, at 75%, and 310 against an idle rival."""
    result, idle = (
        road_result(road_market(plan_for=plan_for)),
        Scenario("Idle rival", {"follower_budget": 0.0}),
    )
    problem = result.problem
    futures = (
        FutureResult(None, 0.75, problem, result.outcome, optima[0], True),
        FutureResult(idle, 0.25, problem.in_scenario(idle), play(problem, (1,)), optima[1], True),
    )
    result = with_analysis(
        replace(result, futures=futures), base_case_best=play(problem, (1, 2), (0,))
    )
    return replace(result, upper_bound=result.objective if bound is None else bound)


def test_the_tornado_has_the_deepest_fall_on_top():
    table = all_tables(stressed())["sensitivity"]
    assert rows(table, "label", "worse_case", "worse", "better_case", "better") == [
        ("Rival's budget", "25% higher", -90, "25% lower", 70),
        ("Demand", "10% lower", -27, "10% higher", 27),
        ("Where Rival may build", None, 0, None, 0),
    ]


def test_the_guess_that_matters_most_and_the_runner_up():
    assert risk.stress_findings(stressed()) == [
        "The guess that matters most is Rival's budget: if it is 25% higher, profit falls by €90. "
        "A runner-up (Dock instead of Ford) would then earn €40 more than the plan."
    ]
    assert "no worse than its runner-up" in risk.stress_findings(stressed(runner_up=150.0))[0]
    cut_short = with_analysis(stressed(), untested=("transport",))
    assert "transport cost" in risk.stress_findings(cut_short)[1]
    assert "before it had fully tested transport cost" in risk.robustness(cut_short).sentence


def test_the_two_questions_are_answered_apart():
    best, wrong = verdict.certainty(stressed()), risk.robustness(stressed())
    assert (best.label, wrong.label) == ("Yes, proven", "Profit of €150 to €310")
    assert {best.question, wrong.question} == {
        line[: line.index("?") + 1]
        for line in terminal_summary(stressed()).splitlines()
        if "?" in line
    }
    assert risk.robustness(road_result()).label == "Not tested"


def test_the_floor_is_marked_proven_or_estimated():
    result = stressed()
    assert "floor is proven" in risk.floor_finding(result)
    assert "at least €60" in risk.floor_finding(result)
    assert "so low" not in risk.floor_finding(result)
    assert "so low because" in risk.floor_finding(stressed(follower_budget=None))
    guessed = with_analysis(result, floor=Floor(60.0, ("Mill",), False))
    assert "estimated at €60" in risk.floor_finding(guessed)
    assert "at least" not in risk.floor_finding(guessed)
    floor = {"profit": 60, "follower_sites": ["Mill"], "proven": False}
    assert result_json(guessed)["analysis"]["floor"] == floor


def test_each_future_and_the_cost_of_safety():
    # With Ford and Dock against Mill, Acme earns 90 + 90 + 90 + 100 - 60 = 310.
    result = with_futures("average")
    assert rows(all_tables(result)["futures"], "future", "changes", "best_profit", "regret") == [
        ("Base case", None, 310, 70),
        ("Idle rival", "Rival budget: 0", 310, 0),
    ]
    average, regret, safety = risk.future_findings(result)
    assert "earns €257.50 over 2 futures" in average
    assert "largest regret is €70, in 'Base case'" in regret
    assert "costs €70 in the base case" in safety
    assert "earns €240 in the base case" in verdict.headline(result)
    assert all_tables(result)["scenarios"]["changes"][2] == "Rival budget: 0"


@pytest.mark.parametrize(
    ("plan_for", "optima", "value", "bound", "words"),
    [
        (
            "average",
            (None, None),
            257.5,
            267.5,
            "over the futures cannot exceed €267.50, which is €10 more",
        ),
        (
            "worst case",
            (None, None),
            240,
            250.0,
            "worst future cannot exceed €250, which is €10 more",
        ),
        (
            "least regret",
            (310.0, 370.0),
            -70,
            -60.0,
            "regret cannot fall below €60, which is €10 less",
        ),
    ],
)
def test_the_gap_speaks_of_the_objective(plan_for, optima, value, bound, words):
    result = with_futures(plan_for, optima, bound)
    assert result_json(result)["objective"] == {"name": plan_for, "value": value, "proven": True}
    assert words in verdict.certainty(result).sentence


def test_an_unproven_future_makes_the_objective_an_estimate():
    result = with_futures("average")
    guess = replace(result.futures[1], outcome=replace(result.futures[1].outcome, proven=False))
    result = replace(result, futures=(result.futures[0], guess))
    assert verdict.certainty(result).label == "Not proven"
    assert "an estimated €257.50" in verdict.sites_sentence(result)
    assert "is an estimate" in cautions.doubts(result)[0]


def test_marks_of_proof_show_only_where_rows_differ():
    def marks(table):
        return [list(c.readable()) for c in table.shown_columns() if c.key == "proven"]

    exact, mixed = (all_tables(r)["comparison"] for r in (road_result(), unproven(road_result())))
    assert (marks(exact), exact.caption) == ([], exact.note)
    assert marks(mixed) == [["Exact"] * 4 + ["Estimated"]]
    assert "not that its plan is the best" in mixed.caption
    assert marks(guessed := mixed.where("case", "plan")) == []
    assert guessed.caption.endswith("These figures are estimates.")


def test_a_failed_scenario_is_reported_beside_the_others():
    result = replace(road_result(), failed_scenarios=(("Flood", "Its worker died"),))
    said = findings.scenario_findings(result)
    assert said[0].endswith("every scenario that was solved.")
    assert said[-1] == "'Flood' could not be solved: see the warnings for the planner."
    assert "'Flood' could not be solved" in all_tables(result)["scenarios"].note
    assert result_json(result)["failed_scenarios"] == [
        {"name": "Flood", "reason": "Its worker died"}
    ]


def test_only_doubts_open_the_result_and_the_terminal_keeps_every_warning():
    problem = replace(road_market(), warnings=("Untidy.", "A total."), doubts=("A total.",))
    result = road_result(problem)
    assert (cautions.doubts(result), cautions.remarks(result)) == (["A total."], ["Untidy."])
    assert terminal_summary(result).endswith("Warning: A total.\nWarning: Untidy.")


def test_why_a_scenario_failed_is_for_the_planner_and_not_for_the_opening():
    why = "Its worker\n    died"
    warnings = (f"The scenario 'Flood' could not be solved: {why}.", "Time ran out.")
    result = replace(road_result(), failed_scenarios=(("Flood", why),), warnings=warnings)
    assert cautions.doubts(result) == ["Time ran out."]
    assert cautions.remarks(result) == [
        "The scenario 'Flood' could not be solved: Its worker died."
    ]
    assert terminal_summary(result).count("Its worker died") == 1


def test_a_gap_too_small_to_show_in_the_profit_is_given_alone():
    result = replace(road_result(road_market(money=1e11)), stopped_by="time limit")
    result = replace(result, upper_bound=result.leader.profit + 90_000)
    said = verdict.certainty(result).sentence
    assert said.endswith("The profit can be at most €90,000 more (a gap of under 0.1%).")


def test_a_planners_plan_that_a_comparison_beats_is_not_called_perhaps_the_best():
    # Ford earns 240 against Mill, and with Dock 310.
    result = replace(full_result(road_market(), naive=(1, 2)), method="evaluate")
    answer = verdict.certainty(result)
    assert (answer.label, "€70 more than this one" in answer.sentence) == ("No", True)
    guessed = with_analysis(result, naive_real=replace(result.analysis.naive_real, proven=False))
    assert verdict.certainty(guessed).label == "Not searched"


def test_a_site_of_every_scenario_is_not_taken_for_part_of_the_plan():
    result = road_result()
    said = findings.scenario_findings(replace(result, scenarios=result.scenarios[:1]))[0]
    assert said.endswith("The recommended plan does not open Dock.")


def test_regret_is_explained_only_where_it_is_known():
    known = with_futures("average")
    unknown = with_analysis(replace(known, scenarios=()), base_case_best=None)
    assert "Regret" in all_tables(known)["futures"].note
    assert "Regret" not in all_tables(unknown)["futures"].note
