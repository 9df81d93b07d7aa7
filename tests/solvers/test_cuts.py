"""Every value-function cut, against every plan's profit by brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cfl_excel.generators import region_market
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.solvers.bilevel import benders
from cfl_excel.solvers.bilevel import joint as joint_module
from cfl_excel.solvers.bilevel.benders import Separator
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.bilevel.joint import JointMarket, Spending
from cfl_excel.solvers.bilevel.master import Master
from cfl_excel.solvers.clock import Clock
from tests.brute_force import FOLLOWER, LEADER, BruteForce
from tests.markets import random_study
from tests.solvers.test_by_hand import NONE
from tests.solvers.test_by_hand import market as by_hand

NO_LIMIT = Clock.start(math.inf)
contested = pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED])


def prepared(problem, seed):
    """The joint market, each allowed plan's profit, and the sets of cases that cover them all."""
    if seed % 2:  # a follower that can spend, so that both of its cases arise
        sites = [replace(s, follower_cost=1.0 + n % 2) for n, s in enumerate(problem.sites)]
        problem = replace(problem, sites=tuple(sites)).with_settings(follower_budget=4.0 + seed % 3)
    brute, game = BruteForce(problem), OnePhaseGame(problem, NO_LIMIT)
    plans = [plan for plan in brute.plans(LEADER) if game.choices.allows(plan)]
    joint = JointMarket(game, plans[seed % len(plans)], NO_LIMIT)
    covers = [[Spending.ANY], *([[Spending.SPENT, Spending.UNSPENT]] if joint.least_charge else [])]
    return brute, joint, {plan: brute.after_reply(plan)[0] for plan in plans}, covers


@contested
@pytest.mark.parametrize("seed", range(24))
def test_planes_lie_above_every_plan_that_extends_their_own(rule, seed):
    brute, joint, profits, covers = prepared(random_study(seed, rule), seed)
    plans, rate = list(profits), joint.even_rate * (0.5, 1, 2)[seed % 3]
    for cover in covers:
        cases = [ValueFunctionCuts(joint, rate, case) for case in cover]
        for n, reply in enumerate(brute.plans(FOLLOWER)):
            cases[0].add(reply, plans[n % len(plans)])
            cases[-1].find_reply(plans[n % len(plans)], NO_LIMIT)
        for plan in plans[:: 1 + len(plans) // 8]:
            sites = joint.market.leader.choices.left_out_of(plan)
            planes = [cuts.planes(plan, sites) for cuts in cases]
            for larger in (other for other in plans if set(plan) <= set(other)):
                added = np.isin(sites, larger)
                bound = max((p.heights + p.rises @ added).min() for p in planes)
                assert bound >= profits[larger] - 1e-6


@contested
@pytest.mark.parametrize("seed", range(16))
def test_benders_cuts_from_any_fractional_plans_cut_off_no_plan(rule, seed, monkeypatch):
    if seed % 4 > 1:
        monkeypatch.setattr(benders, "_MOST_LEVELS", 2)
    problem = random_study(seed, rule).with_settings(dcs_per_customer=1)
    _, joint, profits, covers = prepared(problem, seed)
    choices, theirs = joint.market.leader.choices, joint.market.follower.choices
    rng, rows = np.random.default_rng(seed), np.arange(len(choices.cost))
    for cover in covers:
        masters = [Master(joint, choices, case) for case in cover]
        separators = [Separator(joint, case, []) for case in cover]
        for plan in [*profits] * 2:
            opened, bounds = np.isin(rows, plan) * 1.0, []
            for master, separator in zip(masters, separators, strict=True):
                master.fix(opened, opened)
                if point := master.solve():
                    x, y = (rng.choice([0, 0.3, 0.6, 1], len(rows)) for _ in range(2))
                    x = x * np.isin(rows, choices.optional) if rng.random() < 0.5 else opened
                    cuts = separator.guarantee_cuts(x, math.inf, NO_LIMIT)
                    cuts += separator.joint_cuts(x, y * np.isin(rows, theirs.optional))
                    master.add_violated(cuts, point)
                    bounds.append(point.bound)
            assert max(bounds) >= profits[plan] - 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_the_least_charge_is_that_of_the_cheapest_reply_that_has_spent(seed, monkeypatch):
    problem = region_market(7, 40, seed).with_settings(
        follower_budget=6000 + 500 * seed, follower_max_new_sites=2 + seed % 3
    )
    game = OnePhaseGame(problem, NO_LIMIT)
    choices, listed = game.market.follower.choices, JointMarket(game, (), NO_LIMIT)
    charges = [
        choices.cost[list(reply)].sum()
        for reply in BruteForce(problem).plans(FOLLOWER)
        if choices.allows(reply)
        and (len(reply) == choices.most or choices.spend(reply) >= choices.budget - listed._dear)
    ]
    assert listed.least_charge == pytest.approx(min(charges))
    monkeypatch.setattr(joint_module, "_LISTED_REPLIES", 0)
    assert 0 < JointMarket(game, (), NO_LIMIT).least_charge <= min(charges) + 1e-6


def test_the_followers_cases_restore_most_of_its_setup_costs():
    problem = region_market(30, 60).with_settings(follower_budget=8000, follower_max_new_sites=3)
    brute, game = BruteForce(problem), OnePhaseGame(problem, NO_LIMIT)
    plan = game.choices.filled((), np.arange(3))
    joint, heights = JointMarket(game, plan, NO_LIMIT), {}
    for case in Spending:
        cuts = ValueFunctionCuts(joint, joint.even_rate, case)
        cuts.find_reply(plan, NO_LIMIT)
        heights[case] = cuts.planes(plan, np.empty(0, dtype=int)).heights.min()
    by_case = max(heights[Spending.SPENT], heights[Spending.UNSPENT])
    assert brute.after_reply(plan)[0] <= by_case < heights[Spending.ANY]


def test_planes_hold_for_a_site_that_only_another_future_can_pay_for():
    # A wins the customer for the old DC, which earns 10 from it. That is less than A costs.
    leader, follower = [[1], [10], [NONE]], [[NONE], [NONE], [1]]
    sites, distances = {"A": (12, None)}, [[1], [3], [2]]
    problem = by_hand(Rule.NEAREST, sites, list(Firm), leader, follower, distances)
    cuts = ValueFunctionCuts(JointMarket(OnePhaseGame(problem, NO_LIMIT), (), NO_LIMIT), 0.0)
    assert cuts.planes((0,), np.empty(0, dtype=int)).heights.min() == -2
