from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfl_excel import result_json, solve
from cfl_excel.generators import paper_market, region_market
from cfl_excel.model.records import Customer, Scenario, Site
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.presentation.wording.certainty import certainty
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import TAU0, Colony, ColonyParameters, heuristic, pick, repair
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.objective import Objective
from tests.presentation.test_study import HOME, along_a_road
from tests.solvers.quick import plan_only


def colony(q0=0.5):
    return Colony(ColonyParameters(ants=1, q0=q0, rho=0.5, beta=1.0), 4, np.random.default_rng(0))


def choices(budget):
    cost = np.array([1.0, 2, 3, 4, 0])
    return Choices(
        cost, cost, np.array([1, 1, 1, 1, 0]), np.arange(5), (), np.arange(4), budget, most=4
    )


def test_q0_of_one_always_takes_the_heaviest():
    assert pick(np.array([1.0, 5, 3]), 2, 1.0, np.random.default_rng(0)).tolist() == [1, 2]


def test_roulette_follows_the_weights():
    rng = np.random.default_rng(0)
    firsts = [pick(np.array([1.0, 3, 6]), 1, 0.0, rng)[0] for _ in range(3000)]
    assert np.bincount(firsts) / 3000 == approx([0.1, 0.3, 0.6], abs=0.03)


def test_eta_is_the_larger_of_the_two_shares():
    # Profit shares are 3/4 and 1/4; shares of 1/distance are 1/5 and 4/5.
    assert heuristic(np.array([3.0, 1]), np.array([4.0, 1])) == approx([0.75, 0.8])


def test_eta_copes_with_a_zero_distance_and_a_loss():
    # The zero counts as half of 2, so closeness is 1 and 1/2; the loss counts as nothing.
    assert heuristic(np.array([-5.0, 0]), np.array([0.0, 2])) == approx([2 / 3, 1 / 3])


def test_an_ant_walks_past_its_budget_and_is_repaired():
    # It takes sites 3 and 2 (cost 7 of 5). The dearest, 3, gives way to 1 (ratio 3 against 1).
    eta = np.array([1.0, 2, 3, 4])
    assert colony(q0=1).build(choices(5), lambda plan: eta, np.array([1.0, 6, 3, 4])) == (1, 2)


def test_repair_drops_the_dearest_site_when_none_is_cheaper():
    assert repair((0, 1, 2), choices(3), np.ones(4), np.ones(4)) == (0, 1)


def test_the_published_updates():
    ants = colony()
    ants.update_globally({(0, 1): 50.0, (1, 2): 100.0}, best=100.0)
    assert ants.pheromone / TAU0 == approx([0.75, 1, 1, 0.5])
    ants.update_locally((0,))
    assert ants.pheromone / TAU0 == approx([0.875, 1, 1, 0.5])


def test_reinforcement_raises_pheromone_above_its_start():
    ants = colony()
    ants.reinforce((1,))
    assert ants.pheromone[1] > TAU0 == ants.pheromone[0]


@pytest.mark.parametrize(
    ("method", "market"),
    [
        ("paper", paper_market),
        ("aco", paper_market),
        ("aco", region_market),
        ("auto", region_market),
    ],
)
def test_the_same_seed_gives_the_same_answer(method, market):
    problem = market(12, 30).with_settings(colony_iterations=5)
    first, second = (result_json(solve(problem, method=method, seed=7)) for _ in range(2))
    for answer in (first, second):
        del answer["seconds"], answer["run"]["time"]
    assert first == second


def test_paper_reports_its_own_deliveries_and_depends_on_the_seed():
    problem = paper_market(12, 40).with_settings(colony_iterations=5)
    results = [solve(problem, method="paper", seed=seed) for seed in range(3)]
    assert len({result.leader.profit for result in results}) > 1
    for result in results:
        assert (result.status, result.stopped_by) == ("best found", "iterations")
        assert result.colony.leader_profit == result.leader.profit < result.no_follower_bound
        assert result.colony.follower_profit <= result.follower.profit


def test_exact_runs_no_colony():
    assert plan_only(paper_market(5, 10), "exact").colony is None


def test_regrets_that_the_colonies_leave_unproven_are_not_blamed_on_time():
    futures = (Scenario("Slump", {"demand_factor": 0.7}, likelihood=0.5),)
    problem = replace(region_market(12, 40, 0), scenarios=futures)
    result = solve(
        problem.with_settings(plan_for="least regret", colony_iterations=2), method="aco"
    )
    assert (result.objective_proven, result.stopped_by) == (False, "iterations")
    assert "regrets are estimates" in certainty(result).sentence


def test_the_local_search_takes_a_site_only_to_keep_the_follower_out():
    sites, customers = {Site("Ford", 10.0, 10.0): 20}, {Customer("Ash", demand=100): 30}
    problem = along_a_road(sites, {HOME: 0}, customers)
    sheets = {
        Firm.LEADER: np.array([[np.nan], [700.0]]),
        Firm.FOLLOWER: np.array([[900.0], [np.nan]]),
    }
    problem = replace(problem, profit_sheets=sheets).with_settings(customer_choice=Rule.NEAREST)
    clock = Clock.start(1e9)
    objective = Objective([OnePhaseGame(problem, clock)])
    objective.evaluate((), clock)
    assert BilevelEvaluator(objective, np.random.default_rng(0), clock).local_search((), clock) == (
        0,
    )
    assert objective.incumbent.value == 690
