import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfl_excel.generators import paper_market, region_market
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.single_level import best_plan
from tests.brute_force import LEADER, BruteForce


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


def test_a_plan_whose_rough_reply_puts_it_behind_is_not_played_on(monkeypatch):
    clock = Clock.start(math.inf)
    game = OnePhaseGame(region_market(8, 40), clock)
    objective, brute = Objective([game]), BruteForce(game.problem)
    worst, *_, best = sorted(brute.plans(LEADER), key=lambda plan: brute.after_reply(plan)[0])
    objective.reply_seconds = 600
    monkeypatch.setattr(time_shares, "LOOKS_AT_REPLY", (0, 0))

    assert objective.try_if_promising(best, clock) == approx(brute.optimum())
    assert (objective.incumbent.plan, objective.is_exact(best)) == (best, True)
    assert objective.try_if_promising(worst, clock) < objective.incumbent.value
    assert not objective.has_played(worst)


@pytest.mark.parametrize("seed", range(3))
def test_a_rounded_reply_is_allowed_and_near_the_best(seed, monkeypatch):
    monkeypatch.setattr(best_plan, "_MANY_SITES", 0)
    clock = Clock.start(math.inf)
    problem = region_market(12, 60, seed)
    sites = tuple(replace(site, max_customers=6) for site in problem.sites)
    game = OnePhaseGame(replace(problem, sites=sites), clock)
    location = game.market.follower_against((), clock)
    reply = best_plan.better_plan(location, (), clock)
    assert location.choices.allows(reply)
    assert location.value(reply) >= 0.9 * game.play((), clock).follower.profit > location.value(())
