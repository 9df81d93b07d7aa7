from dataclasses import replace

from cfl_excel.generators import paper_market
from cfl_excel.model.records import MatchedTown
from cfl_excel.presentation.wording.description import describe
from cfl_excel.samples import germany, tiny
from cfl_excel.workbook.template import template_bytes


def facts(problem):
    lines = describe(problem).split("\n\n")[1].splitlines()
    return dict(map(str.strip, line.split(":", 1)) for line in lines)


def test_check_says_what_it_understood_and_writes_nothing(run, plan):
    said = run("check", "plan.xlsx").stdout
    assert said.startswith("plan.xlsx is ready to solve.")
    assert all(fact in said for fact in ("first claim", "budget EUR 1,500", "Assumptions"))
    assert list(plan.parent.iterdir()) == [plan]


def test_check_opens_with_both_figures_where_customers_count_many_times(run, plan):
    plan.write_bytes(template_bytes(paper_market(5, 12).with_settings(customer_choice=None)))
    said = run("check", "plan.xlsx").stdout
    opening = said.splitlines()[0]
    assert opening.startswith("Warning:")
    assert "Customer choice" in opening
    assert "see the warnings" in said
    assert run("solve", "plan.xlsx").stdout.startswith(opening)


def test_a_whole_study_is_described_and_a_plain_market_is_spared_its_lines():
    problem = germany.problem()
    study, plain = facts(problem), facts(tiny.problem())
    assert "wins half as much" in study["Shares"]
    assert "today implies" in study["Shares"]
    assert "Berlin small or Berlin large" in study["Either-or"]
    assert study["Other firms"] == f"{problem.owns('Other').sum()} DCs"
    assert study["May close"].startswith("Kassel (closing brings in EUR")
    assert "units of demand a DC" in study["Capacity"]
    assert f"for {problem.settings.years} years" in study["Money"]
    assert study["Futures"].startswith("base case (50%), ")
    assert "average" in study["Plan for"]
    assert plain["Capacity"] == "2 customers a DC, at 2 of 5 sites and DCs"
    assert not {"Shares", "Either-or", "Other firms", "May close", "Money", "Futures"} & set(plain)


def test_each_town_is_listed_once_with_its_rows():
    lyon = ("Lyon", "Rhône-Alpes", "France", 45.748, 4.847)
    matches = (MatchedTown("Sites", "North", *lyon), MatchedTown("Customers", "Cafe", *lyon))
    said = describe(replace(tiny.problem(), matched_towns=matches, countries=(("France", 2),)))
    assert "  - North, Cafe: Lyon, Rhône-Alpes, France (45.75, 4.85)\n" in said
    assert "France (2)" in said
    assert "GeoNames" in said


def test_lines_fit_the_terminal_and_hold_no_control_code():
    said = describe(germany.problem().with_settings(leader_name="A\x1b[2J"), width=60)
    assert max(map(len, said.splitlines())) <= 60
    assert "\x1b" not in said
