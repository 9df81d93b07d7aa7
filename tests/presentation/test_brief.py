"""The blocks of the brief, on the road market of `examples`."""

import re
from dataclasses import replace

import pytest

from cfl_excel import result_json
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Option, WhyNot
from cfl_excel.model.records import Scenario
from cfl_excel.presentation.sections import steps
from cfl_excel.presentation.sections.bridge import Recovery
from cfl_excel.presentation.sections.catalogue import BRIEF, all_tables, sections_of
from cfl_excel.presentation.sections.decision import MainPoints
from cfl_excel.presentation.sections.loads import LoadsBeforeAndAfter
from cfl_excel.presentation.sections.options import Options
from cfl_excel.presentation.sections.scenarios import Scenarios
from cfl_excel.presentation.sections.why_not import WhyNots
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.presentation.wording import cautions, verdict
from cfl_excel.presentation.wording.certainty import certainty
from tests.presentation.examples import (
    VARIETIES,
    full_result,
    play,
    road_market,
    road_result,
    rows,
    scattered_result,
    unproven,
    what_if,
    why_not,
    with_analysis,
)
from tests.presentation.test_risk import stressed, with_futures

SOLVER_WORDS = re.compile(r"\b(colon(y|ies)|bounds?|gap|status|optimal|objective)\b", re.IGNORECASE)


def points(result):
    return {point.lead: point.text for point in MainPoints(result).points()}


def words_of(sections):
    for section in sections:
        yield from section.sentences()
        yield from (f"{figure.label} {figure.text} {figure.note}" for figure in section.figures())
        if shown := section.page_table():
            yield shown.table.caption
            for column in shown.table.shown_columns():
                yield from (
                    text for text in (column.header, *column.values) if isinstance(text, str)
                )


def test_the_steps_add_up_to_the_headline_figure():
    # Against Mill, Ford adds 240 - 90, and then Dock adds 310 - 240.
    result = full_result(road_market(), (1, 2))
    table = steps.Steps(result).page_table().table
    assert rows(table, "step", "cost", "load", "gain") == [
        ("Open Ford", 30, 7, 150),
        ("Open Dock", 30, 5, 70),
        ("The whole plan", 60, None, result.headline_gain.value),
    ]


def test_steps_that_have_no_row_of_their_own_are_still_named_and_counted():
    result = scattered_result(84, 40)
    *shown, rest, total = steps.Steps(result).page_table().table.records()
    assert (len(result.leader.sites), len(shown)) == (12, 8)
    assert rest["step"] == "Open Site 8, Site 9, Site 10 and Site 11"
    assert sum(row["gain"] for row in (*shown, rest)) == pytest.approx(total["gain"])
    assert len(steps.AllSteps(result).page_table().table) == 12


def test_without_a_map_the_first_page_has_room_for_more_steps():
    result = scattered_result(84, 40)
    distances = result.problem.distances
    mapless = replace(result.problem, geography=None, distance_sheet=distances)
    result = replace(result, problem=mapless)
    assert len(steps.Steps(result).page_table().table) == 12 + 1
    assert steps.AllSteps(result).page_table() is None


def test_the_sum_of_estimated_steps_is_exact_if_the_headline_figure_is():
    result = full_result(road_market(), (1, 2))
    hasty = [replace(s, added=replace(s.added, proven=False)) for s in result.analysis.steps]
    table = steps.Steps(with_analysis(result, steps=tuple(hasty))).page_table().table
    assert table["proven"] == [False, False, True]


def test_the_next_best_plans_include_those_found_for_why_not():
    result = with_analysis(road_result(), alternatives=())
    assert all_tables(result)["alternatives"]["change"][0] == "Dock instead of Ford"


def test_steps_that_go_together_take_one_row_of_the_brief():
    result = full_result(road_market())
    together = tuple(why_not(result.problem, result.outcome, row, (0, 2), ()) for row in (0, 2))
    section = WhyNots(with_analysis(result, why_not=together))
    assert len(section.table) == 2
    assert (
        section.page_table().table["reason"][0].startswith("It displaces Ford, and goes with Dock")
    )
    assert len(section.page_table().table) == 1


def test_steps_with_no_row_under_why_not_are_counted():
    result = road_result()
    assert WhyNots(result).table["name"] == ["Dock"]
    assert "For 1 other step, no plan was found" in WhyNots(result).table.note


def test_every_dc_has_its_load_today_and_with_the_plan_though_none_has_a_limit():
    table = LoadsBeforeAndAfter(road_result()).page_table().table
    assert rows(table, "dc", "step", "load today", "load with the plan") == [
        ("Ford", "Opens", 0, 7),
        ("Home", "Stays", 3, 1),
    ]


def test_a_close_call_names_the_plan_that_comes_close():
    # Dock earns 240 as Ford does.
    assert all_tables(road_result())["steps"]["close_call"] == [
        "Yes: a plan with Dock does as well"
    ]
    clear = with_analysis(road_result(), why_not=(), alternatives=())
    assert all_tables(clear)["steps"]["close_call"] == ["No"]
    assert all_tables(VARIETIES["loss"]())["steps"]["close_call"] == ["Decided beforehand"]


def test_why_not_says_what_is_displaced_and_how_the_rival_replies():
    result = full_result(road_market())
    # With Mill against Ford, Acme earns 90 + 90 + 90 - 30, as the plan does.
    mill = why_not(result.problem, result.outcome, 0, (0,), (1,), proven=False)
    result = with_analysis(result, why_not=(mill,))
    assert result_json(result)["analysis"]["why_not"] == [
        {
            "name": "Mill",
            "closes": False,
            "objective": 240,
            "sites": ["Mill"],
            "closed": [],
            "follower_sites": ["Ford"],
            "proven": False,
            "cost": {"gain": 0, "npv": None, "proven": True},
            "reason": "It displaces Ford. Rival replies differently: Ford instead of Mill",
        }
    ]
    assert "best plan found" in WhyNots(result).table.note
    assert "best plan found" not in WhyNots(road_result()).table.note


@pytest.mark.parametrize(("proven", "plan"), [(True, "best plan"), (False, "best plan found")])
def test_a_dc_that_may_close_and_is_kept_gets_a_verdict(proven, plan):
    market = road_market()
    home = replace(market.existing[0], decision="may close")
    result = full_result(replace(market, existing=(home, market.existing[1])))
    assert "Keep Home" in points(result)["The plan."]
    closing = WhyNot("Home", True, result.outcome, 150.0, Gain(90.0, None, True), proven)
    said = points(with_analysis(result, why_not=(closing,)))["The plan."]
    assert said == f"Keep Home: the {plan} that closes it would lose €90."


def test_a_plan_that_opens_nothing_says_which_site_comes_nearest():
    market = road_market()
    dear = replace(market, sites=tuple(replace(site, leader_cost=200.0) for site in market.sites))
    said = points(full_result(dear, (), (0,), (1,)))["The plan."]
    assert said.endswith("Ford comes nearest: the best plan that opens it would lose €20.")


def test_the_options_set_a_cheaper_plan_against_the_recommended_one():
    result = full_result(road_market(), (1, 2))
    idle, plan = result.analysis.options
    ford = play(result.problem, (1,), (0,))
    cheaper = Option("cheaper", "", ford, Gain(150.0, None, True), Gain(20.0, None, True))
    plan = replace(plan, worst_gain=Gain(-5.0, None, True))
    options = Options(with_analysis(result, options=(idle, cheaper, plan)))
    assert rows(options.table, "option", "change", "investment", "gain", "worst_gain") == [
        ("Do nothing", None, 0, 0, None),
        ("A cheaper plan", "Without Dock", 30, 150, 20),
        ("Recommended plan", None, 60, 220, -5),
    ]
    assert options.sentences() == [
        "The cheaper plan (without Dock) takes €30 less cash, and its gain is €70 lower. "
        "The cheaper plan gains in every test, whereas the recommended plan can lose money."
    ]


def test_the_bridge_runs_from_today_through_the_rivals_damage_to_the_plan():
    (bridge,) = Recovery(road_result()).charts()
    assert [step.text for step in bridge.steps] == ["€160", "-€70", "€90", "+€150", "€240"]


def test_a_gain_does_not_hide_a_fall_from_today():
    assert "Against today." not in points(road_result())
    market = road_market()
    dear = tuple(replace(site, leader_cost=130.0) for site in market.sites)
    said = points(full_result(replace(market, sites=dear)))["Against today."]
    assert said.startswith(
        "Profit falls from €160 today to €140. Without the plan it would fall to €90"
    )


@pytest.mark.parametrize(
    "settings",
    [{}, {"leader_budget": 40.0}, {"demand_factor": 1.0}, {"halving_distance": 50.0}],
    ids=["nothing", "the same value", "the default", "a setting of another rule"],
)
def test_a_scenario_that_changes_nothing_is_said_to(settings):
    base = full_result(road_market())
    result = replace(base, scenarios=(what_if(base, Scenario("Boom", settings), (1,), (0,)),))
    assert Scenarios(result).sentences() == ["'Boom' changes nothing, and so cannot test the plan."]
    assert "The scenario 'Boom' changes nothing" in cautions.warnings(result)[0]
    assert cautions.warnings(road_result()) == []


@pytest.mark.parametrize(("likelihood", "warned"), [(0.4, True), (1.0, False)])
def test_a_future_may_change_nothing_only_to_stand_for_the_base_case(likelihood, warned):
    same = Scenario("As today", likelihood=likelihood)
    base = full_result(replace(road_market(), scenarios=(same,)))
    result = replace(base, scenarios=(what_if(base, same, (1,), (0,)),))
    assert bool(cautions.warnings(result)) == warned


def test_a_plan_that_a_scenario_dictates_is_not_called_the_best():
    base = full_result(road_market())
    forced = what_if(base, Scenario("Dock", {}, ("Dock",)), (2,), (0,))
    table = all_tables(replace(base, scenarios=(forced,)))["scenarios"]
    assert (table["status"], "best" in table["standing"][0]) == (["optimal"], False)
    assert table["change"] == ["Dock instead of Ford"]


def test_untried_single_changes_are_owned_up_to():
    result = replace(road_result(), single_changes_tried=False, upper_bound=250.0)
    assert verdict.headline(result).startswith("The best plan found opens")
    assert "before every single change to the plan was tried" in cautions.doubts(result)[0]
    assert "before every single change" in terminal_summary(result)
    assert result_json(result)["single_changes_tried"] is False
    no_near_plan = with_analysis(result, why_not=(), alternatives=())
    assert all_tables(no_near_plan)["steps"]["close_call"] == [None]


def test_a_gap_comes_with_what_would_narrow_it():
    def said(method="auto", **settings):
        result = full_result(road_market(**settings))
        result = replace(result, upper_bound=250.0, stopped_by="time limit", method=method)
        return certainty(result).sentence

    assert said().endswith("More time may narrow this: the 'Time limit' was 60 seconds.")
    assert "So may a budget for Rival" in said(follower_budget=None)
    assert "The method 'auto' looks for a proof" in said("aco")
    assert "No plan can beat it by more than €20 of NPV." in said(years=2)


@pytest.mark.parametrize(
    ("scale", "text"),
    [
        ("thousands", "3,000 thousand"),
        ("millions", "3 million"),
        ("lakh", "30 lakh"),
        ("crore", "0.3 crore"),
    ],
)
def test_money_is_shown_on_the_chosen_scale_and_the_json_is_not(scale, text):
    result = road_result(road_market(money=1e5, currency="INR", money_scale=scale))
    assert f"at a cost of INR {text}" in terminal_summary(result)
    assert result_json(result)["leader"]["setup_cost"] == 3e6


def some_results():
    with_gap = replace(stressed(), upper_bound=480.0, stopped_by="time limit")
    regret = with_futures("least regret", (310.0, 370.0), -60.0)
    return [*(make() for make in VARIETIES.values()), with_gap, regret, unproven(stressed())]


def test_no_solvers_word_is_in_the_brief():
    for result in (*some_results(), replace(road_result(), method="paper")):
        said = [
            verdict.headline(result),
            *cautions.doubts(result),
            *words_of(sections_of(result, BRIEF)),
        ]
        assert [text for text in said if SOLVER_WORDS.search(text)] == []


def test_the_profit_of_an_unproven_plan_is_never_stated_as_a_fact():
    # The plan earns 240 and gains 150. Comparisons that come to the same figures are left out.
    result = with_analysis(
        unproven(road_result()), steps=(), options=(), why_not=(), alternatives=()
    )
    result = with_analysis(
        replace(result, scenarios=(), upper_bound=300.0), naive_real=None, site_values=()
    )
    sentences = [text for section in sections_of(result) for text in section.sentences()]
    mentions = re.findall(r"(\w+) €(?:240|150)\b", " ".join([verdict.headline(result), *sentences]))
    assert len(mentions) >= 3
    assert set(mentions) == {"estimated"}
