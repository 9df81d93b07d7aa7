"""Stress tests, the floor and futures: made-up figures around the road market's plan.

The plan earns 240, and doing nothing 90. So it gains 150.
"""

from dataclasses import replace

import pytest

from cfl_excel import result_json
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import BreakEven, Floor, StressTest
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import FutureResult
from cfl_excel.presentation.sections.catalogue import all_tables
from cfl_excel.presentation.sections.decision import Decision, MainPoints
from cfl_excel.presentation.sections.futures import Futures
from cfl_excel.presentation.sections.guesses import Guesses
from cfl_excel.presentation.sections.rival import RivalMoves
from cfl_excel.presentation.sections.scenarios import Scenarios, ScenarioSites
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.presentation.terms import Terms
from cfl_excel.presentation.wording import cautions, verdict
from cfl_excel.presentation.wording.certainty import certainty
from cfl_excel.presentation.wording.downside import risk_summary
from tests.presentation.examples import (
    full_result,
    play,
    road_market,
    road_result,
    rows,
    unproven,
    with_analysis,
)


def gain(value, proven=True):
    return Gain(value, None, proven)


def stressed(runner_up=gain(10.0), **settings):  # noqa: B008
    """The budget that raises the profit most is the one under which the plan loses money."""
    tests = (
        StressTest("demand", 0.9, {}, 213.0, ("Mill",), True, gain(132.0)),
        StressTest("demand", 1.1, {}, 267.0, ("Mill",), True, gain(168.0)),
        StressTest("budget", 1.25, {}, 150.0, ("Mill", "Dock"), True, gain(200.0)),
        StressTest("budget", 0.75, {}, 310.0, (), True, gain(-30.0), (350.0,), (runner_up,)),
        StressTest("beside", 1, {}, 240.0, ("Mill",), True, gain(150.0)),
    )
    return with_analysis(
        full_result(road_market(**settings)),
        stress_tests=tests,
        floor=Floor(60.0, ("Mill", "Dock"), True),
        gain_if_rival_stands_still=gain(150.0),
    )


def with_futures(plan_for, optima=(None, None), bound=None):
    """At 75% the base case. Against an idle rival the plan earns 310, and doing nothing 160."""
    result = road_result(road_market(plan_for=plan_for))
    problem, idle = result.problem, Scenario("Idle rival", {"follower_budget": 0.0})
    in_base = (result.outcome, optima[0], True, result.analysis.do_nothing)
    if_idle = (play(problem, (1,)), optima[1], True, play(problem))
    futures = (
        FutureResult(None, 0.75, problem, *in_base),
        FutureResult(idle, 0.25, problem.in_scenario(idle), *if_idle),
    )
    result = with_analysis(
        replace(result, futures=futures), base_case_best=play(problem, (1, 2), (0,))
    )
    return replace(result, upper_bound=result.objective if bound is None else bound)


def test_the_tornado_ranks_by_the_gain_and_not_by_the_profit():
    table = all_tables(stressed())["guesses"]
    assert rows(table, "label", "worse_case", "worse", "better_case", "better") == [
        ("Rival's budget", "25% lower", -180, "25% higher", 50),
        ("Demand", "10% lower", -18, "10% higher", 18),
        ("Where Rival may build", None, 0, None, 0),
    ]
    (tornado,) = Guesses(stressed()).charts()
    assert (tornado.centre, tornado.worse.texts[0], tornado.better.texts[0]) == (
        150,
        "-€30",
        "€200",
    )


def test_the_table_of_profits_keeps_its_meaning_for_scripts():
    table = all_tables(stressed())["sensitivity"]
    assert rows(table, "label", "worse_case", "worse", "better_case", "better") == [
        ("Rival's budget", "25% higher", -90, "25% lower", 70),
        ("Demand", "10% lower", -27, "10% higher", 27),
        ("Where Rival may build", None, 0, None, 0),
    ]


def test_the_guess_that_matters_most_and_the_runner_up():
    assert Guesses(stressed()).sentences() == [
        "The guess that matters most is Rival's budget. If it is 25% lower, the gain "
        "falls from €150 to -€30, a loss. "
        "A runner-up (Dock instead of Ford) would then be worth €40 more.",
        "The run ended before it had worked out where the gain falls to zero.",
    ]
    assert "None of the runners-up" in Guesses(stressed(gain(-30.0))).sentences()[0]
    cut_short = with_analysis(stressed(), untested=("transport",))
    assert "transport cost" in Guesses(cut_short).sentences()[-1]
    assert "before it had fully tested transport cost" in risk_summary(Terms(cut_short))


def test_a_runner_up_whose_reply_is_unproven_is_called_an_estimate():
    ahead, _ = Guesses(stressed(gain(10.0, proven=False))).sentences()
    assert "might then be worth an estimated €40 more" in ahead
    behind, _ = Guesses(stressed(gain(-50.0, proven=False))).sentences()
    assert "would, by estimate, do better" in behind


def test_a_case_that_loses_money_is_named_on_the_first_page_and_in_the_terminal():
    loss = "Against doing nothing, the plan loses €30 if Rival's budget is 25% lower."
    (risk,) = [point for point in MainPoints(stressed()).points() if point.is_warning]
    assert risk.text == f"Across 5 stress tests, the gain runs from -€30 to €200. {loss}"
    assert loss in terminal_summary(stressed())
    lowest = Decision(stressed()).figures()[1]
    assert (lowest.text, lowest.is_loss) == ("-€30", True)
    assert "No stress test was run" in risk_summary(Terms(road_result()))


def test_a_scenario_that_loses_money_is_named_too():
    result = road_result()
    rich = replace(result.scenarios[0], do_nothing=play(result.problem, (1, 2)))
    said = risk_summary(Terms(replace(result, scenarios=(rich,))))
    assert said.endswith("the plan loses €70 in the scenario 'More money'.")


def test_a_plan_that_pays_only_if_the_rival_builds_says_so_on_the_first_page():
    result = with_analysis(stressed(), gain_if_rival_stands_still=gain(-10.0))
    assert "and €10 if Rival builds nothing." in risk_summary(Terms(result))
    assert "worth less if Rival stands still" in RivalMoves(result).sentences()[0]


def test_the_json_has_each_gain_beside_the_profit():
    found = result_json(replace(stressed(), scenarios=road_result().scenarios))
    lowest = found["analysis"]["stress_tests"][3]
    assert (lowest["leader_profit"], lowest["gain"], lowest["npv"]) == (310, -30, None)
    assert found["scenarios"][2]["base_plan"]["gain"] == 310 - 160
    assert [row["gain"] for row in result_json(with_futures("average"))["futures"]] == [150, 150]


def test_break_evens_say_what_was_found_and_what_was_only_tried():
    found = (
        BreakEven("budget", 0.8, 0.0, {}, True),
        BreakEven("demand", None, 0.5, {}, True),
    )
    result = with_analysis(stressed(), break_evens=found)
    assert Guesses(result).sentences()[1:] == [
        "The gain falls to zero if Rival's budget is 20% lower.",
        "The gain stayed above zero at each value tried, even with demand as much as 50% lower.",
    ]
    guessed = with_analysis(result, break_evens=(replace(found[0], proven=False),))
    assert "is estimated to fall to zero" in Guesses(guessed).sentences()[1]
    assert result_json(result)["analysis"]["break_evens"][1]["factor"] is None


def test_the_floor_says_what_it_assumes_and_whether_it_is_proven():
    *_, said = RivalMoves(stressed()).sentences()
    assert "open Mill and Dock. Profit would fall to €60, and the gain to -€30 if doing" in said
    assert "assumes that Rival spends at most €20 and cannot use the plan's sites" in said
    assert "no limit on its spending" in RivalMoves(stressed(follower_budget=None)).sentences()[-1]
    guessed = with_analysis(stressed(), floor=Floor(60.0, ("Mill",), False))
    *_, said = RivalMoves(guessed).sentences()
    assert "to an estimated €60" in said
    assert "A worse one may exist" in said
    floor = {"profit": 60, "follower_sites": ["Mill"], "proven": False}
    assert result_json(guessed)["analysis"]["floor"] == floor


def test_the_rival_stands_still_replies_or_builds_beside():
    table = all_tables(stressed())["rival_moves"]
    assert table["move"] == ["stands_still", "replies", "builds_beside"]


def test_each_future_and_the_cost_of_safety():
    # With Ford and Dock against Mill, Acme earns 90 + 90 + 90 + 100 - 60 = 310.
    result = with_futures("average")
    assert rows(all_tables(result)["futures"], "future", "changes", "best_profit", "regret") == [
        ("Base case", None, 310, 70),
        ("Idle rival", "Rival budget: 0", 310, 0),
    ]
    (said,) = Futures(result).sentences()
    assert "The gain of €150 on the first page is the average of these 2 futures." in said
    assert "furthest from the best in 'Base case'" in said
    assert "gives up €70 in the base case" in said
    assert "€150 more than by doing nothing on average over the futures" in verdict.headline(result)


def test_the_headline_is_in_the_terms_that_plan_for_chose_by():
    def headline(plan_for, optima=(None, None)):
        result = with_futures(plan_for, optima)
        base, idle = result.futures
        idle = replace(idle, do_nothing=result.outcome)  # a gain of 310 - 240
        return Decision(replace(result, futures=(base, idle))).figures()[0]

    assert headline("base case").amount == 150
    assert headline("average").amount == 0.75 * 150 + 0.25 * 70
    assert headline("worst case").amount == 150
    regret = headline("least regret", (250.0, 400.0))
    assert (regret.amount, "of largest regret ('Idle rival')" in regret.note) == (70, True)


@pytest.mark.parametrize(
    ("plan_for", "optima", "value", "bound", "words"),
    [
        ("average", (None, None), 257.5, 267.5, "beat it on average by more than €10"),
        ("worst case", (None, None), 240, 250.0, "beat it in the worst future by more than €10"),
        ("least regret", (310.0, 370.0), -70, -60.0, "beat it on regret by more than €10"),
    ],
)
def test_the_gap_speaks_of_the_objective(plan_for, optima, value, bound, words):
    result = with_futures(plan_for, optima, bound)
    assert result_json(result)["objective"] == {"name": plan_for, "value": value, "proven": True}
    assert words in certainty(result).sentence


def test_an_unproven_future_makes_the_objective_an_estimate():
    result = with_futures("average")
    guess = replace(result.futures[1], outcome=replace(result.futures[1].outcome, proven=False))
    result = replace(result, futures=(result.futures[0], guess))
    assert certainty(result).label == "Not proven"
    assert "an estimated €150" in verdict.headline(result)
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
    assert ScenarioSites(result).sentences()[0].endswith("every scenario that was solved.")
    said = Scenarios(result).sentences()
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


def test_a_planners_plan_that_a_comparison_beats_names_that_plan_and_says_at_least():
    # Ford earns 240 against Mill, and with Dock 310.
    over_budget = replace(full_result(road_market(), naive=(1, 2)), method="evaluate")
    assert certainty(over_budget).label == "Not searched"
    result = replace(over_budget, problem=road_market(leader_budget=60.0))
    answer = certainty(result)
    assert answer.label == "No"
    assert "A plan that opens Ford and Dock earns €70 more." in answer.sentence
    assert "The best plan earns at least that much more" in answer.sentence
    guessed = with_analysis(result, naive_real=replace(result.analysis.naive_real, proven=False))
    assert certainty(guessed).label == "Not searched"


def test_a_site_of_every_scenario_is_not_taken_for_part_of_the_plan():
    result = road_result()
    (said,) = ScenarioSites(replace(result, scenarios=result.scenarios[:1])).sentences()
    assert said.endswith("The recommended plan does not open Dock.")


def test_regret_is_explained_only_where_it_is_known():
    known = with_futures("average")
    unknown = with_analysis(replace(known, scenarios=()), base_case_best=None)
    assert "Regret" in all_tables(known)["futures"].note
    assert "Regret" not in all_tables(unknown)["futures"].note
