import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfl_excel.generators import paper_market
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.clock import Clock
from tests.brute_force import BruteForce


@pytest.mark.parametrize("seed", range(4))
def test_a_remembered_reply_stays_with_the_claims_that_it_answered(seed):
    problem = paper_market(8, 7, seed).with_settings(follower_max_new_sites=1)
    # With only the first site open, every way of claiming earns the leader the same.
    leader = problem.profits(Firm.LEADER).copy()
    leader[0], leader[problem.owns(Firm.LEADER)] = 2000, 1000
    problem = replace(problem, profit_sheets={**problem.profit_sheets, Firm.LEADER: leader})
    clock = Clock.start(math.inf)
    game, schedule = OnePhaseGame(problem, clock), Schedule.of(problem.dc_names[:1])
    market = game.market
    first = game.outcome(schedule, clock).leader
    # Stand in for a second solve that breaks the tie another way.
    free = ~np.isin(np.arange(7), np.unique(first.link_customers)[:3])
    market._without_follower = market.leader.claiming(free, clock)
    assert market.with_passive_follower(clock).value((0,)) == first.profit
    outcome = game.outcome(schedule, clock)
    assert outcome.proven
    assert outcome.follower.profit == approx(BruteForce(problem).expected(outcome)[1])
