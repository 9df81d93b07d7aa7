"""The model against `Sales today`, and the fit, judged by the brute force's own shares."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfl_excel.model.actuals import compare_with_sales
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from tests.brute_force import NOBODY, BruteForce
from tests.markets_over_years import random_figures

FORMS = [("halving_distance", 25.0), ("halving_distance", 140.0), ("distance_exponent", 1.6)]


def shares_today(problem):
    brute = BruteForce(problem)
    offers = zip(*(brute.best_offers(*owner) for owner in brute.existing.items()), strict=True)
    return np.array([own != NOBODY and brute.share("Leader", own, *rest) for own, *rest in offers])


def with_columns(problem, **columns):
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    customers = [replace(c, **row) for c, row in zip(problem.customers, rows, strict=True)]
    return replace(problem, customers=tuple(customers))


def market(seed, customers=80, **settings):
    """Three firms on a plane, with appeals, a delivery radius and a few loyal customers."""
    rng = np.random.default_rng(seed)
    owners = [Firm.LEADER] * 3 + [Firm.FOLLOWER] * 3 + [OTHER]
    dcs = [ExistingDC(f"D{i}", o, appeal=rng.uniform(0.7, 1.5)) for i, o in enumerate(owners)]
    loyalties = [Firm.LEADER, Firm.FOLLOWER, *[None] * customers]
    buyers = [Customer(f"C{j}", loyalties[j], rng.uniform(10, 100)) for j in range(customers)]
    places = Geography(False, rng.uniform(0, 300, (8, 2)), rng.uniform(0, 300, (customers, 2)))
    rates = Settings(leader_margin=9.0, leader_transport_cost=0.01, max_delivery_distance=250.0)
    problem = Problem(rates, (Site("S", 1.0, 1.0),), tuple(dcs), tuple(buyers), None, None, places)
    return problem.with_settings(**{"customer_choice": Rule.SHARED} | settings)


def with_sales(problem, shares):
    demand = np.array([customer.demand for customer in problem.customers])
    sales = [None if np.isnan(sold) else sold for sold in (demand * shares).tolist()]
    return with_columns(problem, sales_today=sales)


def squares(problem):
    pairs = zip(problem.customers, shares_today(problem), strict=True)
    known = [(c, share) for c, share in pairs if c.sales_today is not None]
    return sum(c.demand * (share - c.sales_today / c.demand) ** 2 for c, share in known)


@pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED])
def test_the_totals_are_those_of_the_strongest_links_today(rule):
    for seed in range(15):
        problem = random_figures(seed, rule)
        pairs = zip(problem.customers, shares_today(problem), strict=True)
        known = [(c.demand * share, c.sales_today) for c, share in pairs]
        model, actual = np.array([pair for pair in known if pair[1] is not None]).T
        total = compare_with_sales(problem).total
        assert (total.model, total.actual) == approx((model.sum(), actual.sum())), seed
        error = approx(abs(model - actual).sum() / actual.sum()) if actual.any() else None
        assert total.error == error, seed


def test_there_is_no_comparison_without_sales_and_no_fit_under_another_rule():
    problem = market(0, customer_choice=Rule.NEAREST)
    assert compare_with_sales(problem) is None
    assert compare_with_sales(with_sales(problem, 0.5)).best_fit is None


def test_regions_add_up_however_they_are_capitalised_and_the_largest_difference_is_first():
    problem = with_sales(market(0, 6, halving_distance=50.0), np.array([0.5] * 5 + [np.nan]))
    assert compare_with_sales(problem).regions == ()
    regions = ["North", "north", "South", None, "South", "West"]
    actuals = compare_with_sales(with_columns(problem, region=regions))
    assert {r.name: r.customers for r in actuals.regions} == {"North": 2, "South": 2, "": 1}
    assert sum(region.model for region in actuals.regions) == approx(actuals.total.model)
    for rows in (actuals.regions, actuals.customers):
        differences = [abs(row.model - row.actual) for row in rows]
        assert differences == sorted(differences, reverse=True)


@pytest.mark.parametrize(("form", "true"), FORMS)
def test_sales_made_from_known_settings_lead_back_to_them(form, true):
    shares = shares_today(market(1, **{form: true}, leader_share_today=0.37))
    shares[::4] = np.nan
    guessed = market(1, **{form: 3 * true}, leader_share_today=0.6, demand_factor=1.5)
    actuals = compare_with_sales(with_sales(guessed, shares))
    fit = actuals.best_fit
    assert (fit.distance_setting, fit.leader_share_today) == approx((true, 0.37), rel=1e-4)
    assert fit.error < 1e-5 < 0.2 < actuals.total.error


@pytest.mark.parametrize(("form", "true"), FORMS)
def test_with_noise_of_a_tenth_the_fit_is_near_and_nothing_beside_it_is_better(form, true):
    truth = market(2, 150, **{form: true}, leader_share_today=0.37)
    noise = np.random.default_rng(2).normal(1, 0.1, 150)
    problem = with_sales(truth, np.clip(shares_today(truth) * noise, 0, 1))
    fit = compare_with_sales(problem).best_fit
    assert fit.distance_setting == approx(true, rel=0.1)
    assert fit.leader_share_today == approx(0.37, abs=0.015)

    def typed_in(distance_factor, share_factor):
        setting, share = fit.distance_setting * distance_factor, fit.leader_share_today
        return problem.with_settings(**{form: setting}, leader_share_today=share * share_factor)

    assert compare_with_sales(typed_in(1, 1)).total.error == approx(fit.error)
    beside = [typed_in(*factors) for factors in [(0.99, 1), (1.01, 1), (1, 0.99), (1, 1.01)]]
    assert squares(typed_in(1, 1)) < min(map(squares, [problem, *beside]))


def test_sales_that_do_not_settle_the_two_settings_give_no_fit():
    problem = market(3, 30, halving_distance=50.0, max_delivery_distance=None)
    problem = replace(problem, existing=tuple(replace(dc, appeal=None) for dc in problem.existing))
    shares, known = shares_today(problem), np.arange(30)
    one_place = replace(problem.geography, customers=np.zeros((30, 2)))
    rivals_gone = tuple(replace(dc, owner=Firm.LEADER) for dc in problem.existing)
    nearest = problem.with_settings(customer_choice=Rule.NEAREST)
    cases = {
        "one customer that both reach": with_sales(problem, np.where(known < 3, shares, np.nan)),
        "nothing sold": with_sales(problem, 0.0),
        "everything sold": with_sales(problem, 1.0),
        "all or nothing": with_sales(problem, shares_today(nearest)),
        "more sold far away": with_sales(problem, 1 - shares),
        "all in one place": with_sales(replace(problem, geography=one_place), shares),
        "no rival": with_sales(replace(problem, existing=rivals_gone), shares),
    }
    assert [name for name, case in cases.items() if compare_with_sales(case).best_fit] == []
