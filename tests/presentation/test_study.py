"""Money, capacity and shared demand, on markets along one road that can be checked by hand.

A unit earns 10, less 0.1 for each unit of distance and the DC's handling cost.
"""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from cfl_excel import evaluate, result_json, result_tables, solve
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Customer, ExistingDC, MatchedTown, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.presentation.sections.cash_flow import CashByYear
from cfl_excel.presentation.sections.catalogue import all_tables
from cfl_excel.presentation.sections.comparison import Comparisons
from cfl_excel.presentation.sections.customers import CustomerChanges
from cfl_excel.presentation.sections.decision import Decision
from cfl_excel.presentation.sections.loads import Loads
from cfl_excel.presentation.sections.site_values import NewSites
from cfl_excel.presentation.terminal import terminal_summary
from cfl_excel.presentation.wording import cautions, inputs, verdict
from tests.presentation.examples import road_market, road_result, rows

HOME, AWAY = ExistingDC("Home", Firm.LEADER), ExistingDC("Away", Firm.FOLLOWER)


def along_a_road(sites, existing, customers, **settings):
    """Each list maps its rows to their positions."""

    def points(positions):
        return np.array([[x, 0.0] for x in positions])

    rates = {"leader_margin": 10.0, "leader_transport_cost": 0.1}
    places = Geography(
        False, points([*sites.values(), *existing.values()]), points(customers.values())
    )
    settings = Settings("Acme", "Rival", "€", **rates | settings)
    return Problem(settings, *map(tuple, (sites, existing, customers)), None, geography=places)


def depot_market(closing_cost=-100.0, setup=600.0, **settings):
    """Today Home earns 100 x 8 from Ash and 100 x 4 from Cedar, and costs 50: 1,150 in all.

    Ford alone wins Ash, Cedar and Elm, and fills its room for 250 at 9 a unit. Two years at 25%
    are worth 0.8 + 0.64 = 1.44 years.
    """
    ford = Site("Ford", setup, None, leader_running_cost=20.0, capacity=250.0)
    home = replace(HOME, running_cost=50.0, handling_cost=1.0, closing_cost=closing_cost)
    demands = {("Ash", 100): 10, ("Cedar", 100): 50, ("Elm", 200): 70, ("Fir", 100): 90}
    customers = {Customer(name, demand=amount): x for (name, amount), x in demands.items()}
    study = {"years": 2, "discount_rate": 0.25} | settings
    return along_a_road({ford: 60}, {home: 0, AWAY: 100}, customers, **study)


@cache
def moved():
    return evaluate(depot_market(), ["Ford"], close=["Home"])


def shared_market(**settings):
    """Pull halves every 20. Home, Away and Third pull Ash 2:1:1 and Elm 1:2:2.

    Ford pulls both 4:1:1, and Dock pulls both 2:1:1.
    """
    sites = {Site("Ford", 10.0, None): 60, Site("Dock", 10.0, None): 80}
    existing = {HOME: 0, AWAY: 100, ExistingDC("Third", OTHER): 100}
    customers = {Customer("Ash", demand=120.0): 40, Customer("Elm", demand=300.0): 60}
    rule = {"customer_choice": Rule.SHARED, "halving_distance": 20.0, "distance_unit": "miles"}
    return along_a_road(sites, existing, customers, **rule | settings)


@cache
def shared():
    return evaluate(shared_market(), ["Ford"])


def test_finance_against_doing_nothing():
    found = result_json(moved())
    gain = (2250 - 20) - 1150
    expected = {"investment": 500, "yearly_gain": gain, "npv": 1055.2, "payback_years": 500 / gain}
    finance = dict(found["analysis"]["finance"])
    assert finance.pop("cash_flow") == approx([-500, gain, gain])
    growth = 1 + finance.pop("irr")
    assert gain / growth + gain / growth**2 == approx(500)
    assert finance == approx(expected | {"proven": True})
    assert (found["leader"]["closed"], found["leader"]["setup_cost"]) == (["Home"], 600)
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert result_json(road_result())["analysis"]["finance"] is None


def test_cash_adds_up_to_the_net_present_value():
    table = all_tables(moved())["cash_flow"]
    assert table["cash"] == approx([-500, 1080, 1080])
    assert table["cumulative"] == approx([-500, 580, 1660])
    assert table["discounted"] == approx([-500, 364, 1055.2])


def test_a_very_long_study_shows_some_years_and_the_last():
    table = all_tables(evaluate(depot_market(years=200), ["Ford"], close=["Home"]))["cash_flow"]
    assert (len(table), table["year"][-1]) == (101, 200)
    assert table["discounted"][-1] == approx(1080 / 0.25 - 500)


@pytest.mark.parametrize(
    ("changes", "sites", "payback", "words"),
    [
        ({"closing_cost": -700.0}, ["Ford"], 0, "The plan brings in €100 at the start"),
        (
            {"setup": 5500.0},
            ["Ford"],
            5,
            "Payback: 5.0 years (beyond the 2 years that are counted)",
        ),
        ({"closing_cost": 10.0}, [], None, "Payback: None"),
        ({}, [], None, "its cash is €1,150 a year less than that of doing nothing"),
    ],
)
def test_payback_in_its_odd_cases(changes, sites, payback, words):
    result = evaluate(depot_market(**changes), sites, close=["Home"])
    assert result.finance.payback_years == approx(payback)
    assert words in f"{CashByYear(result).sentences()[0]} {terminal_summary(result)}"


def test_the_bridge_tells_apart_what_the_input_does():
    table = all_tables(moved())["bridge"]
    steps = {"margin": 500, "transport": 350, "handling": 200, "running": 30}
    steps |= {"setup": -600 / 1.44, "closing": 100 / 1.44}
    assert dict(rows(table, "step", "change")[1:-1]) == approx(steps)
    assert table["profit"][0] == approx(1150)
    assert table["profit"][-2:] == approx([moved().leader.profit] * 2)
    assert rows(all_tables(road_result())["bridge"], "step", "change", "profit") == [
        ("do_nothing", None, 90),
        ("deliveries", 180, 270),
        ("setup", -30, 240),
        ("plan", None, 240),
    ]


def test_the_opening_has_one_headline_figure():
    assert verdict.headline(replace(moved(), method="auto")) == (
        "Open Ford and close Home, at a cost of €500: "
        "against doing nothing, its net present value is €1,055."
    )
    npv, _, investment, payback = Decision(moved()).figures()
    assert (npv.text, npv.note) == ("€1,055", "over 2 years at 25%")
    assert (investment.text, payback.text) == ("€500", "6 months")
    assert "a year" not in terminal_summary(road_result())


def test_market_share_and_demand_won_but_not_delivered():
    table = all_tables(moved())["market_shares"]
    assert table["firm"] == ["Acme", "Rival", "Unserved"]
    assert table["share_today"] == approx([0.4, 0.6, 0])
    assert table["share"] == approx([0.5, 0.2, 0.3])
    assert table["undelivered"][:2] == approx([150, 0])
    assert Loads(moved()).sentences() == [
        "Ford is full.",
        "Acme wins but does not deliver 150 units of demand a year, 37.5% of what it wins, "
        "for lack of room.",
    ]


def test_loads_closures_and_distances():
    tables = all_tables(moved())
    assert rows(tables["loads"], "dc", "load", "capacity") == [("Ford", approx(250), 250)]
    assert tables["dcs"]["dc"] == ["Ford", "Away"]
    assert rows(tables["closures"], "dc", "closing_cost", "running_cost") == [("Home", -100, 50)]
    # Rival takes 200 over 30 and 100 over 10 today.
    assert tables["distances"]["weighted_distance"] == approx([30, 10, 70 / 3, 10])
    curve = {
        d: shares for d, *shares in rows(tables["coverage"], "distance", "share_today", "share")
    }
    assert [curve[d] for d in (8, 10, 48, 50)] == [[0, 0], [0.5, 1], [0.5, 1], [1, 1]]


def test_a_customer_split_between_two_dcs_counts_its_demand_once():
    # Ford takes Elm and half of Cedar; Home takes Ash and the other half.
    tables = all_tables(evaluate(depot_market(), ["Ford"]))
    cedar = tables["assignments"].where("customer", "Cedar")
    assert rows(cedar, "dc", "share", "demand", "profit") == [
        ("Ford", approx(0.5), approx(50), approx(450)),
        ("Home", approx(0.5), approx(50), approx(200)),
    ]
    assert tables["dcs"]["demand"] == approx([250, 150, 100])
    assert rows(tables["summary"], "customers", "demand")[0] == (3, approx(400))


def test_a_site_that_only_keeps_the_competitor_out_is_named():
    # At Gate, Rival would be nearer to Ash than Home is. Acme still serves Ash from Home, for 900.
    gate = Site("Gate", 5.0, 5.0, handling_cost=2.0)
    result = solve(along_a_road({gate: 12}, {HOME: 0}, {Customer("Ash", demand=100.0): 10}))
    assert NewSites(result).sentences() == [
        "Gate is there mainly to keep Rival out. It delivers nothing, but without it Acme would "
        "earn €895 less."
    ]
    assert NewSites(road_result()).sentences() == []


def test_each_customers_split():
    table = all_tables(shared())["customers"]
    assert table["leader_share_today"] == approx([0.5, 0.2])
    assert table["leader_share"] == approx([2 / 3, 2 / 3])
    assert table["other_share"] == table["follower_share"] == approx([1 / 6, 1 / 6])
    assert table["demand_change"] == approx([20, 140])
    assert rows(table, "firm", "dcs", "profit", "firm_today")[1] == (
        "Acme",
        ("Ford",),
        approx(2000),
        "Rival",
    )
    assert result_json(shared())["analysis"]["customer_shares"][0] == approx(
        {"customer": "Ash", "leader": 2 / 3, "follower": 1 / 6, "other": 1 / 6}
    )
    assert all_tables(shared())["market_shares"]["demand"] == approx([280, 70, 70])


def test_shared_customers_are_told_as_demand_gained_and_lost():
    # At 30, Ash is pulled 4:1:1 today and 2:1:1 once Dock replaces Home; Elm goes from 60 to 150.
    market = shared_market()
    market.geography.customers[0, 0] = 30
    result = evaluate(market, ["Dock"], close=["Home"])
    assert [(figure.label, figure.text) for figure in CustomerChanges(result).figures()] == [
        ("Demand kept", "120"),
        ("Demand gained", "90"),
        ("Demand lost", "20"),
    ]
    assert rows(all_tables(result)["customer_changes"], "change", "demand_change") == [
        ("Buys more from Acme", approx(90)),
        ("Buys less from Acme", approx(-20)),
    ]


def test_a_customer_of_a_third_firm_is_not_unserved():
    existing = {HOME: 0, ExistingDC("Third", OTHER): 100}
    customers = {Customer("Elm", demand=1.0): 60, Customer("Fir", demand=3.0): 90}
    result = evaluate(along_a_road({Site("Ford", 1.0, None): 60}, existing, customers), ["Ford"])
    assert rows(all_tables(result)["customers"], "firm", "change") == [
        ("Acme", "Won from other firms"),
        ("Other firms", "Stays with other firms"),
    ]
    assert result_json(result)["analysis"]["customers"]["unserved"] == 0


def test_the_settings_of_shared_demand_in_a_planners_words():
    # Twice the pull gives 4:1:1 of 120 and 2:2:2 of 300, which is 180 of 420.
    fading, brand, calibrated = inputs.choice_notes(shared_market(leader_share_today=180 / 420))
    assert "a DC 20 miles farther away wins half as much" in fading
    assert "wins 2 times as much as a rival: its brand counts like being 20 miles nearer" in brand
    assert "calibrated to today's DCs" in calibrated
    assert "'Follower open sites'" in calibrated
    (power,) = inputs.choice_notes(shared_market(halving_distance=None, distance_exponent=2.0))
    assert "twice as far away wins about 25% as much" in power
    extreme = shared_market(halving_distance=0.001, leader_share_today=0.9)
    assert "over 100 times" in inputs.choice_notes(extreme)[1]
    assert inputs.choice_notes(road_market()) == []


def test_frames_have_the_same_columns_in_a_study():
    def shape(result):
        frames = result_tables(result).items()
        return {key: frame.dtypes.to_dict() for key, frame in frames if "profit" not in key}

    assert shape(moved()) == shape(shared()) == shape(road_result())


def test_matched_towns_and_countries():
    town = MatchedTown("Sites", "Ford", "Lyon", "Rhône-Alpes", "France", 45.75, 4.85)
    problem = replace(road_market(), matched_towns=(town,), countries=(("France", 9), ("Peru", 2)))
    tables = all_tables(road_result(problem))
    assert rows(tables["towns"], "name", "town", "country") == [("Ford", "Lyon", "France")]
    assert "GeoNames" in tables["towns"].note
    assert any("France (9) and Peru (2)" in text for text in tables["notes"]["text"])


def adding_up(**settings):
    return road_market(**{"customer_choice": None, "max_delivery_distance": None} | settings)


def test_a_market_counted_many_times_opens_with_a_warning():
    # The best links earn 90 x 4 + 100, and nothing from Gum. Home earns 250 and Ford 370.
    result = evaluate(adding_up(), ["Ford"])
    first = terminal_summary(result).splitlines()[0]
    assert first == f"Warning: {result_json(result)['warnings'][0]}"
    assert "earn €620, for a profit of €590," in first
    assert "the whole market is worth €460." in first
    assert "'Customer choice'" in first
    for chosen in (adding_up(customer_choice=Rule.FIRST_CLAIM), adding_up(dcs_per_customer="all")):
        assert cautions.counted_many_times(chosen, result.leader) == ""
    assert cautions.warnings(evaluate(adding_up(), [])) == []


def test_the_warning_names_only_rules_that_the_workbook_allows():
    plan = evaluate(adding_up(), ["Ford"]).leader
    assert "to 'nearest' or 'best offer'." in cautions.counted_many_times(adding_up(), plan)
    unplaced = replace(adding_up(), geography=None)
    assert "set it to 'best offer'." in cautions.counted_many_times(unplaced, plan)


def test_the_market_is_worth_the_same_whatever_the_plan():
    ours = adding_up().profit_sheets[Firm.LEADER]
    problem = replace(adding_up(), profit_sheets={Firm.LEADER: ours, Firm.FOLLOWER: 1.5 * ours})
    few, all_three = (
        cautions.counted_many_times(problem, evaluate(problem, sites).leader)
        for sites in (["Ford"], ["Mill", "Ford", "Dock"])
    )
    assert "is worth €660, and €460 to Acme." in few
    assert "is worth €660." in all_three


def test_a_manager_gets_both_figures_even_where_the_planner_chose_first_claim():
    result = evaluate(adding_up(customer_choice=Rule.FIRST_CLAIM), ["Ford"])
    assert cautions.warnings(result) == []
    assert all(figure in verdict.sites_sentence(result) for figure in ("€620", "€460"))
    meant = result.problem.with_settings(dcs_per_customer="all")
    assert cautions.counted_by_choice(meant, result.leader) == ""


def test_a_profit_beside_the_gain_in_cash_says_that_it_bears_the_investment():
    for years, expected in ((2, True), (None, False)):
        result = evaluate(road_market(years=years), ["Ford"])
        said = Comparisons(result).sentences()[0]
        assert ("with the investment spread over 2 years" in said) == expected


def test_the_status_of_an_evaluation_does_not_call_the_sites_optimal():
    assert "status: optimal for these sites" in terminal_summary(evaluate(road_market(), ["Dock"]))


def test_a_gain_that_does_not_repay_the_investment_is_not_left_as_good_news():
    # 1,900 is back within two years of 1,080, but they are worth only 1,555.
    dear = evaluate(depot_market(setup=2000.0), ["Ford"], close=["Home"])
    assert verdict.headline(dear).endswith(
        "loses money against doing nothing, as its net present value is -€344.80."
    )
    npv, _, _, payback = Decision(dear).figures()
    assert npv.is_loss
    assert (payback.text, payback.note) == ("1.8 years", "before discounting")
    assert "loses money" not in verdict.headline(moved())


@pytest.mark.parametrize(
    ("running_cost", "cash"), [(0.0, "€1,000 a year less than"), (1000.0, "the same as")]
)
def test_a_sale_is_said_to_pay_by_its_proceeds(running_cost, cash):
    home = replace(HOME, decision="may close", closing_cost=-9e3, running_cost=running_cost)
    sites, customers = {Site("Ford", 1e5, None): 50}, {Customer("Ash", demand=100): 0}
    result = solve(along_a_road(sites, {home: 0}, customers, years=2))
    assert "and close Home, which brings in €9,000:" in verdict.headline(result)
    assert f"its cash is {cash} that of doing nothing" in CashByYear(result).sentences()[0]
