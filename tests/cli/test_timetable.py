"""Years, phases and the promise as a user meets them, on markets that can be checked by hand.

Each town lies 100 km from the next, and is served only by a DC of its own. A unit earns 1, nothing
is discounted, and there are four years.
"""

import json
from dataclasses import replace

import numpy as np
from openpyxl import load_workbook
from pytest import approx

from cfl_excel import evaluate, result_json, solve
from cfl_excel.analysis.markets import Markets
from cfl_excel.analysis.timing import delays, exposures
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, Phase, Site
from cfl_excel.model.settings import Rule, Settings
from cfl_excel.report import report_html
from cfl_excel.solvers.clock import Clock
from cfl_excel.workbook.template import template_bytes


def towns(sites, customers, phases, **settings):
    """A site and a customer in each town."""
    places = np.column_stack([100.0 * np.arange(len(sites)), np.zeros(len(sites))])
    usual = {
        "leader_name": "Acme",
        "follower_name": "Rival",
        "customer_choice": Rule.NEAREST,
        "leader_margin": 1.0,
        "leader_transport_cost": 0.0,
        "max_delivery_distance": 10.0,
        "distance_unit": "km",
        "years": 4,
    }
    geography = Geography(False, places, places)
    return Problem(
        Settings(**usual | settings), sites, (), customers, None, geography=geography, phases=phases
    )


def tranches(**settings):
    """Acme can pay for one site now and one in year 3. Rival takes the best that is left."""
    sites = tuple(Site(name, 100.0, 100.0) for name in ("Ash", "Birch", "Cedar"))
    demands = (200.0, 150.0, 100.0)
    customers = tuple(Customer(s.name, demand=d) for s, d in zip(sites, demands, strict=True))
    budgets = {"leader_budget": 100.0, "follower_budget": 100.0}
    return towns(sites, customers, (Phase(3, 100.0),), **budgets | settings)


def written(problem, folder):
    (folder / "plan.xlsx").write_bytes(template_bytes(problem, layout="profits"))
    return "plan.xlsx"


def later_sites(result):
    return {row["site"]: row for row in result_json(result)["analysis"]["later_sites"]}


def test_every_output_gives_the_timetable(run, tmp_path):
    ran = run("solve", written(tranches(tax_rate=0.25), tmp_path), "--json")
    answer = json.loads(ran.stdout)
    assert answer["leader"]["decided"] == {"Ash": 1, "Cedar": 3}
    assert answer["follower"]["decided"] == {"Birch": 1}
    assert answer["year"] == 3
    # Ash brings 150 after tax and saves 6.25 of tax a year. Cedar brings 75 and saves 12.5.
    finance = answer["analysis"]["finance"]
    assert finance["cash_flow"] == approx([-100, 156.25, 56.25, 243.75, 243.75])
    assert (finance["npv"], finance["payback_years"]) == approx((600, 100 / 156.25))
    assert np.polyval(finance["cash_flow"], 1 + finance["irr"]) == approx(0, abs=1e-6)

    book = load_workbook(tmp_path / "plan-results.xlsx")
    summary = " ".join(str(cell) for row in book["Summary"].values for cell in row)
    report = (tmp_path / "plan-report.html").read_text(encoding="utf-8")
    for text in (ran.stderr, summary, report):
        assert "Now: open Ash. Year 3: open Cedar." in text
    assert "Rival is expected to answer with Birch in year 1." in report
    assert {"Timeline", "Cash flow", "Later sites", "Loads by year"} <= set(book.sheetnames)


def test_a_later_site_waits_for_its_money_and_the_rival_could_take_it_first():
    result = solve(tranches(), method="exact")
    cedar = later_sites(result)["Cedar"]
    assert (cedar["reason"], cedar["rival_can_in"]) == ("money", 1)
    assert cedar["taken_npv"] == approx(2 * 100 - 100)
    report = report_html(result)
    assert "Cedar waits until enough money is released." in report
    assert "But Rival takes Birch first." in report


def test_without_time_the_sites_at_risk_and_the_delays_are_still_named():
    problem = tranches(leader_budget=200.0)
    result = evaluate(problem, ["Ash", "Cedar@3"])
    clock = Clock.start(0.0)
    markets = Markets(problem, clock)
    analysis = replace(
        result.analysis,
        delays=tuple(delays(result.outcome, markets.of_headline(result), clock)),
        exposures=tuple(exposures(markets.base, result.outcome, clock)),
    )
    report = report_html(replace(result, analysis=analysis))
    assert "There was no time to test why it waits until year 3." in report
    assert "There was no time to work out the cost of losing Cedar." in report


def test_a_planners_own_delay_is_given_its_cost():
    report = report_html(evaluate(tranches(leader_budget=200.0), ["Ash", "Cedar@3"]))
    assert "Cedar is affordable in year 1. Waiting until year 3 costs 200." in report


def test_runners_up_that_differ_only_in_a_lost_site_are_shown_once():
    result = solve(tranches(), method="exact")
    built = [frozenset(o.leader.steps) for o in (result.outcome, *result.analysis.alternatives)]
    assert len(set(built)) == len(built) > 1


def test_a_site_waits_for_demand_to_grow():
    # Demand is 10, 30, 90 and 270, against running costs of 50 a year.
    site = Site("Ash", 100.0, None, leader_running_cost=50.0)
    customer = Customer("Ash", demand=10.0, growth=2.0)
    result = solve(towns((site,), (customer,), (Phase(3),), leader_budget=100.0), method="exact")
    ash = later_sites(result)["Ash"]
    assert (ash["year"], ash["affordable_in"], ash["reason"]) == (3, 1, "demand")
    assert ash["waiting_npv"] == approx(40 + 20)
    assert "Now: wait. Year 3: open Ash." in report_html(result)


def test_a_site_waits_for_the_rival_to_spend_its_money():
    # Rival prefers Birch if it can have it to itself, and otherwise joins Acme in Ash.
    sites = (Site("Ash", 10.0, 10.0), Site("Birch", 10.0, 10.0))
    customers = (
        Customer("Ash", demand=100.0, leader_margin=10.0, follower_margin=1.0),
        Customer("Birch", demand=60.0, leader_margin=1.0, follower_margin=1.0),
    )
    rule = {"customer_choice": Rule.SHARED, "halving_distance": 10.0}
    limits = {"leader_budget": 20.0, "follower_budget": 10.0, "follower_builds_beside": "yes"}
    result = solve(towns(sites, customers, (Phase(2),), **rule, **limits), method="exact")
    birch = later_sites(result)["Birch"]
    assert (birch["year"], birch["reason"]) == (2, "rival")
    # Ash is not shared, which is worth 500 a year. Birch is shared, and comes a year late.
    assert birch["waiting_npv"] == approx(4 * 500 + 3 * 30 - 4 * 60)
    assert "This relies on Rival not foreseeing the later steps." in report_html(result)


def test_evaluate_takes_years_and_warns_of_a_lost_site(run, tmp_path):
    plan = written(tranches(), tmp_path)
    ran = run("evaluate", plan, "--open", "Ash", "--open", "Birch@3", "--json")
    assert json.loads(ran.stdout)["leader"]["decided"] == {"Ash": 1}
    assert "Birch is lost: Rival takes its place first" in ran.stderr
    assert "year 2, which has no phase" in run("evaluate", plan, "--open", "Ash@2", code=2).stderr


def test_each_stress_test_is_the_plan_evaluated_with_that_setting():
    problem = tranches(tax_rate=0.25, discount_rate=0.1, demand_growth=0.05)
    tests = solve(problem, method="exact").analysis.stress_tests
    assert {"budget", "demand", "margin", "setup"} <= {test.guess for test in tests}
    for test in tests:
        scored = evaluate(problem.with_settings(**test.settings), ["Ash", "Cedar@3"])
        assert test.gain.npv == approx(scored.finance.npv)


def test_the_promise_has_a_cost_and_a_year_from_which_it_holds():
    # Cedar no longer pays, and only the promise calls for it.
    problem = tranches(service_level=0.6, service_distance=50.0)
    cedar = replace(problem.sites[2], leader_running_cost=80.0)
    result = solve(replace(problem, sites=(*problem.sites[:2], cedar)), method="exact")
    service = result_json(result)["analysis"]["service"]
    assert service["share_by_year"] == approx([200 / 450] * 2 + [300 / 450] * 2)
    assert service["cost_npv"] == approx(100 - 2 * (100 - 80))
    report = report_html(result)
    assert "The promise holds from year 3." in report
    assert "Without it, the best plan opens Ash." in report
    assert "Losing Cedar would break the service promise." in report


def test_a_near_miss_of_the_promise_never_reads_as_keeping_it():
    problem = tranches(service_level=0.667, service_distance=50.0)
    report = report_html(evaluate(problem, ["Ash", "Cedar@3"]))
    assert "The plan breaks it: 66.6% of demand" in report
    assert "service promise: 66.6% of demand" in report


def test_check_warns_of_a_promise_that_all_sites_together_would_break(run, tmp_path):
    problem = tranches(service_level=0.9, service_distance=50.0)
    geography = replace(problem.geography, dcs=problem.geography.dcs[:2])
    plan = written(replace(problem, sites=problem.sites[:2], geography=geography), tmp_path)
    assert "Even with every site open, 77.8% of demand" in run("check", plan).stdout
    assert "No plan can keep the service promise." in run("solve", plan, code=2).stderr
