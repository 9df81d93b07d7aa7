from dataclasses import replace

import numpy as np
import pytest

from cfl_excel import solve
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.samples import tiny
from tests.brute_force import BruteForce
from tests.markets import random_market

pytestmark = pytest.mark.usefixtures("without_stress_tests")
NONE = np.nan


def market(rule, sites, owners, leader, follower, distances=None, **settings):
    return Problem(
        Settings(customer_choice=rule, **settings),
        tuple(Site(name, *costs) for name, costs in sites.items()),
        tuple(ExistingDC(f"Old {n}", owner) for n, owner in enumerate(owners)),
        tuple(Customer(f"C{n}") for n in range(len(leader[0]))),
        {Firm.LEADER: np.array(leader, float), Firm.FOLLOWER: np.array(follower, float)},
        None if distances is None else np.array(distances, float),
    )


def test_the_tiny_sample_gives_the_figures_of_its_own_text():
    result = solve(tiny.problem())
    assert (result.leader.sites, result.leader.profit) == (("North",), 1400)
    assert (result.follower.sites, result.follower.profit) == (("South",), 1600)


def test_a_claim_at_a_loss_is_made_for_what_a_new_site_then_earns():
    # -3 from the old DC, 10 from A, and 2 to build A.
    profits = [[10], [-3]]
    result = solve(market(Rule.FIRST_CLAIM, {"A": (2, None)}, [Firm.LEADER], profits, profits))
    assert result.leader.profit == 5


def test_of_two_equal_replies_the_follower_takes_the_one_that_hurts_more(each_search):
    # A or B earns the follower 5. A takes the leader's 1 and B its 9, so 1 is left.
    result = solve(
        market(
            Rule.NEAREST,
            {"A": (None, 0), "B": (None, 0)},
            [Firm.LEADER],
            leader=[[NONE, NONE], [NONE, NONE], [1, 9]],
            follower=[[5, NONE], [NONE, 5], [NONE, NONE]],
            distances=[[1, 1], [1, 1], [2, 2]],
            follower_max_new_sites=1,
        )
    )
    assert (result.follower.sites, result.leader.profit) == (("B",), 1)


def test_a_site_that_serves_nobody_is_opened_to_deny_it_to_the_follower():
    # Left free, A outbids the old DC. For a cost of 1, the leader keeps its 6.
    problem = market(Rule.BEST_OFFER, {"A": (1, 1)}, [Firm.LEADER], [[NONE], [6]], [[7], [NONE]])
    result = solve(problem)
    assert (result.leader.sites, result.leader.profit, result.status) == (("A",), 5, "optimal")


def test_distances_equal_but_for_rounding_tie_and_go_to_the_leader():
    problem = market(
        Rule.NEAREST,
        {"A": (None, 0)},
        [Firm.LEADER],
        [[NONE], [6]],
        [[7], [NONE]],
        [[0.3], [0.1 + 0.2]],
    )
    assert solve(problem).leader.profit == 6


def test_a_budget_met_but_for_rounding_is_met():
    profits = [[5, NONE], [NONE, 5]]
    sites = {"A": (0.1, None), "B": (0.2, None)}
    problem = market(Rule.BEST_OFFER, sites, [], profits, profits, leader_budget=0.3)
    assert solve(problem).leader.sites == ("A", "B")


def test_near_ties_do_not_chain_through_sites_that_nobody_opens():
    # Beside the first customer, offers within 1 of each other tie. Yet 10 beats 2.
    offers = [[NONE, offer] for offer in range(3, 10)]
    sites = {f"S{n}": (1000, 1000) for n in range(7)}
    leader, follower = [*offers, [1e9, 2], [NONE, NONE]], [*offers, [NONE, NONE], [NONE, 10]]
    result = solve(market(Rule.BEST_OFFER, sites, list(Firm), leader, follower))
    assert (result.leader.profit, result.follower.profit) == (1e9, 10)


def with_never(problem, never):
    """The problem with `never` for a site, a link and a closure, and with those ruled out."""
    first, *sites = problem.sites
    row = next(r for r, dc in enumerate(problem.dcs) if getattr(dc, "owner", None) == Firm.LEADER)

    def variant(cost, profit, decision):
        sheet, dcs = problem.profit_sheets[Firm.LEADER].copy(), list(problem.dcs)
        sheet[row, 0], dcs[row] = profit, replace(dcs[row], decision=decision, closing_cost=never)
        return replace(
            problem,
            sites=(replace(first, leader_cost=cost, follower_cost=cost, decision=None), *sites),
            existing=tuple(dcs[len(problem.sites) :]),
            profit_sheets={**problem.profit_sheets, Firm.LEADER: sheet},
        )

    may_close = "may close" if problem.choice.contested else "open"
    return variant(never, -never, may_close), variant(None, NONE, "open")


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", range(4))
def test_a_prohibitive_figure_means_never(rule, seed, each_search):
    problem = random_market(seed, rule, owners=[Firm.LEADER, Firm.FOLLOWER])
    if problem.profit_sheets is None:
        problem = replace(problem, profit_sheets={firm: problem.profits(firm) for firm in Firm})
    unlimited = {"leader_budget": None, "follower_budget": None, "minimum_link_profit": None}
    typed, meant = with_never(problem.with_settings(**unlimited), 1e15)
    result, optimum = solve(typed, method="exact"), BruteForce(meant).optimum()
    assert (result.status, result.warnings) == ("optimal", ())
    assert result.leader.profit == pytest.approx(optimum) == result.upper_bound


def test_amounts_beyond_the_solvers_precision_are_named_and_prove_nothing():
    profits = [[1e13, 3, 1, 2], [NONE, 4, 5, 6]]
    result = solve(market(Rule.BEST_OFFER, {"A": (1, None), "B": (1, None)}, [], profits, profits))
    assert (result.status, result.stopped_by) == ("best found", "no progress")
    assert not result.outcome.proven
    assert result.upper_bound >= 1e13 + 13
    assert "10,000,000,000,000" in result.warnings[0]


@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_reply_that_just_breaks_even_is_a_tie_in_any_unit_of_money(unit):
    leader, follower = [[NONE, NONE], [5, 5]], [[unit, 7 * unit], [NONE, NONE]]
    sites, distances = {"A": (None, 8 * unit)}, [[1, 1], [2, 2]]
    result = solve(market(Rule.NEAREST, sites, [Firm.LEADER], leader, follower, distances))
    assert (result.follower.sites, result.leader.profit) == (("A",), 0)
