import numpy as np

from cfl_excel import solve
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.samples import tiny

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
