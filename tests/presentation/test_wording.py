import json
from dataclasses import replace

import pytest

from cfl_excel.model.settings import Rule
from cfl_excel.presentation.cases import comparison_cases
from cfl_excel.presentation.json_object import result_json
from cfl_excel.presentation.sections.comparison import Comparisons
from cfl_excel.presentation.sections.decision import Decision
from cfl_excel.presentation.sections.scenarios import Scenarios, ScenarioSites
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.presentation.wording import cautions, verdict
from cfl_excel.presentation.wording.certainty import certainty
from tests.presentation.examples import (
    VARIETIES,
    awkward_result,
    full_result,
    road_market,
    road_result,
    unproven,
)


def comparison_findings(result):
    return Comparisons(result).sentences()


def shown_cases(result):
    return [key for key, case in comparison_cases(result).items() if case.covered_by is None]


@pytest.mark.parametrize(
    ("variety", "headline"),
    [
        (
            "usual",
            "Open Ford at a cost of €30: Acme then earns €150 more than by doing nothing.",
        ),
        ("no new site", "Open no new site: Acme then earns €90 after Rival's reply."),
        (
            "no competitor",
            "Open Dock at a cost of €30: Acme then earns €210 more than by doing nothing.",
        ),
        (
            "loss",
            "Open Mill at a cost of €500: Acme then earns €390 less than by doing nothing.",
        ),
    ],
)
def test_headline(variety, headline):
    assert verdict.headline(VARIETIES[variety]()) == headline


def test_a_gap_is_put_in_money():
    sure = certainty(replace(road_result(), upper_bound=250.0))
    # That is 4% of the profit, but 10 of a gain of at most 160.
    assert sure.label == "Within 6.3% of the best gain"
    assert "No plan can beat it by more than €10" in sure.sentence


def test_a_wide_gap_claims_no_nearness_to_the_best():
    result = replace(road_result(), upper_bound=480.0)
    assert verdict.headline(result).startswith("The best plan found opens Ford")
    assert certainty(result).label == "Best found"
    assert "optimal" not in terminal_summary(result).lower()


def test_an_evaluated_plan_is_not_recommended():
    over = "It is 10 over budget."
    result = full_result(road_market(leader_budget=20.0))
    result = replace(result, method="evaluate", warnings=(over,))
    said = " ".join([terminal_summary(result), *comparison_findings(result)])
    assert "not a recommendation" in said
    assert "recommended" not in said
    assert certainty(result).label == "Not searched"
    assert cautions.warnings(result) == [over]
    assert "over the budget of €20" in Decision(result).figures()[2].note


def test_the_papers_deliveries_carry_a_warning():
    (warning,) = cautions.warnings(replace(road_result(), method="paper"))
    assert "need not be the best" in warning


def test_an_unproven_reply_makes_estimates_in_terminal_and_json():
    result = unproven(road_result())
    found = result_json(result)
    assert "figures are estimates" in terminal_summary(result)
    assert "figures are estimates" in found["warnings"][0]
    assert (found["status"], found["follower"]["proven"]) == ("best found", False)
    assert not found["analysis"]["customers"]["proven"]
    assert not found["analysis"]["site_values"][0]["proven"]


def test_first_claim_explains_itself_instead_of_comparing():
    result = full_result(road_market(), (1,), (), (1,))
    result = replace(result, problem=road_market(customer_choice=Rule.FIRST_CLAIM))
    assert shown_cases(result) == ["today", "plan"]
    assert "Rival cannot take a customer that Acme has claimed" in comparison_findings(result)[-1]


def test_first_claim_shows_a_better_plan_where_one_is_known():
    result = full_result(road_market(), (1,), (), (2,))
    result = replace(result, problem=road_market(customer_choice=Rule.FIRST_CLAIM))
    assert shown_cases(result) == ["today", "naive_real", "plan"]
    assert "It opens Dock, and earns €60 more" in comparison_findings(result)[-1]


def test_a_naive_plan_that_is_the_recommended_one_is_not_shown_twice():
    result = full_result(road_market(), naive=(1,))
    assert shown_cases(result) == ["today", "do_nothing", "naive_promised", "plan"]
    assert comparison_findings(result)[-1] == (
        "Ignoring Rival would lead to the same plan, but would overstate its profit by €70."
    )


def test_an_unproven_naive_plan_is_not_stated_as_fact():
    result = full_result(road_market(), naive=(1,))
    guess = replace(result.analysis.naive_promised, proven=False)
    result = replace(result, analysis=replace(result.analysis, naive_promised=guess))
    assert "seems to lead to the same plan" in comparison_findings(result)[-1]


def test_a_lone_scenario_is_named_rather_than_counted():
    result = road_result()
    assert Scenarios(replace(result, scenarios=result.scenarios[:1])).sentences()[0] == (
        "The recommended plan does not do as well as the scenario's own plan in 'More money'. "
        "It falls short by €70."
    )


def test_doing_nothing_is_not_compared_with_itself():
    result = VARIETIES["no new site"]()
    assert shown_cases(result) == ["today", "plan"]
    assert comparison_findings(result)[0].startswith("The recommended plan is to do nothing")


def test_missing_comparisons_are_owned_up_to():
    assert "missing" in comparison_findings(VARIETIES["interrupted"]())[-1]


def test_scenario_findings():
    result = road_result()
    assert Scenarios(result).sentences() == [
        "The recommended plan does as well as the scenario's own plan in 1 of 2 scenarios where "
        "it is allowed. It falls furthest short in 'More money', by €70.",
        "The recommended plan is not allowed in 'Less money'.",
    ]
    rich = replace(result, scenarios=result.scenarios[::2])
    assert ScenarioSites(rich).sentences()[0] == "Ford is chosen in every scenario."


@pytest.mark.parametrize("variety", VARIETIES)
def test_json_is_plain_and_finite(variety):
    found = result_json(VARIETIES[variety]())
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    for firm in (found["leader"], found["follower"]):
        earned = sum(link["profit"] for link in firm["assignments"])
        assert firm["profit"] == pytest.approx(earned - firm["setup_cost"])


def test_json_of_a_scenario():
    found = result_json(road_result())["scenarios"][1]
    assert (found["name"], found["status"]) == ("Less money", "optimal")
    assert found["leader"]["assignments"] == [
        {"dc": "Home", "customer": "Ash", "profit": 90, "share": 1}
    ]
    assert found["base_plan"]["profit"] == 240
    assert found["base_plan"]["breaches"] == ["It costs too much."]


def test_the_terminal_gets_ascii_and_no_control_codes():
    assert terminal_summary(unproven(road_result(road_market(currency="EUR")))).isascii()
    assert "\x1b" not in terminal_summary(road_result(road_market(leader_name="A\x1b[2J")))
    assert "=1+1" in terminal_summary(awkward_result())
