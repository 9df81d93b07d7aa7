"""The paired bound and its search, against brute force."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

from cfl_excel.model.settings import Rule
from cfl_excel.solvers.bilevel.batches.screen import Screen
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.bilevel.joint import JointMarket
from cfl_excel.solvers.bilevel.pairs import search
from cfl_excel.solvers.bilevel.pairs.relaxation import Multipliers, PairedRelaxation
from cfl_excel.solvers.bilevel.pairs.replies import reply_to
from cfl_excel.solvers.choices import as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective
from tests.brute_schedules import BruteSchedules
from tests.markets import random_study
from tests.markets_over_years import random_years

NO_LIMIT = Clock.start(math.inf)
contested = pytest.mark.parametrize("rule", [Rule.NEAREST, Rule.BEST_OFFER, Rule.SHARED])


def suited(seed, rule):
    """A market that the bound suits, with years if the seed is odd, and each plan's profit."""
    make = random_years if seed % 2 else random_study
    games = (OnePhaseGame(make(n, rule), NO_LIMIT) for n in itertools.count(seed, 1000))
    game = next(g for g in games if g.reply_matters and search.PairedSearch.suits(g.market))
    brute, plans = BruteSchedules(game.problem), map(as_plan, game.choices.catalogue)
    profits = {plan: brute.value(frozenset(game.schedule_of(plan))) for plan in plans}
    return JointMarket(game, game.least_plan, NO_LIMIT), profits


@contested
@pytest.mark.parametrize("seed", range(8))
def test_the_bound_holds_at_any_multipliers_and_so_do_its_reduced_costs(rule, seed):
    joint, profits = suited(seed, rule)
    market, pairs, rng = joint.market, joint.pairs, np.random.default_rng(seed)
    plans, ours, theirs = list(profits), pairs.ours, pairs.theirs
    first, second = (
        reply_to(joint, pairs, (), ours.strongest_slots(plan), (), NO_LIMIT)[1]
        for plan in (plans[0], plans[-1])
    )
    for plan, size in itertools.product(plans[:: 1 + len(plans) // 6], (0.0, 0.3)):
        optional = joint.game.choices.optional
        choices = joint.game.choices.narrowed(plan, optional[rng.random(len(optional)) < 3 * size])
        relaxation = PairedRelaxation(pairs, choices, market.left_by(plan, market.follower.choices))
        shapes = (theirs.rows >= 0, ours.rows >= 0, ours.rows >= 0, theirs.limited, ours.limited)
        multipliers = Multipliers(*(size * rng.random(each.shape) * each for each in shapes))
        solution = relaxation.solve(
            relaxation.undecided(multipliers), first.mixed_with(second, 0.4)
        )
        for other in filter(choices.allows, plans):
            against_the_grain = np.isin(choices.optional, other) != (solution.net_worth > 0)
            bound = solution.bound - np.abs(solution.net_worth)[against_the_grain].sum()
            assert bound >= profits[other] - 1e-6


@contested
@pytest.mark.parametrize("seed", range(10, 14))
def test_the_search_keeps_a_valid_bound_and_ends_at_the_optimum(rule, seed, monkeypatch):
    monkeypatch.setattr(search, "_AT_ROOT", search._AT_NODE)
    joint, profits = suited(seed, rule)
    objective, optimum = Objective([joint.game]), max(profits.values())
    objective.evaluate(joint.game.least_plan, NO_LIMIT)
    paired = search.PairedSearch(objective, joint, Screen(objective))
    while paired.can_go_on:
        paired.step(NO_LIMIT)
        assert max(paired.bound, objective.incumbent.value) >= optimum - 1e-6
    assert objective.incumbent.value == approx(optimum)
