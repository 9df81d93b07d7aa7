import gc
import random
import threading

import pytest

from cfl_excel import InputError, ReadyMarket, evaluate
from cfl_excel.interactive import ready_market
from cfl_excel.interactive.ready_market import Question
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Rule
from cfl_excel.samples import germany, tiny
from tests.markets_over_years import random_years


def test_a_score_is_the_samples_worked_example():
    score = ReadyMarket(tiny.problem()).score(["north"])
    assert (score.leader.profit, score.follower.sites, score.proven) == (1400, ("South",), True)
    # Doing nothing, the depot earns 400 + 300.
    assert (score.gain, score.npv, score.warnings) == (700, None, ())


@pytest.mark.parametrize("seed", range(4))
def test_scores_agree_with_evaluate(seed, without_stress_tests):
    rule = (Rule.NEAREST, Rule.SHARED)[seed % 2]
    problem, dice = random_years(seed, rule, phases=seed > 0, futures=seed > 1), random.Random(seed)
    market = ReadyMarket(problem)
    names = [site.name for site in problem.sites if site.leader_cost is not None]
    for _ in range(2):
        years = problem.horizon.phase_years
        sites = [f"{name}@{dice.choice(years)}" for name in dice.sample(names, 2)]
        score, result = market.score(sites), evaluate(problem, sites)
        assert score.proven
        assert score.npv == pytest.approx(result.finance.npv)
        assert score.follower.profit == pytest.approx(result.follower.profit)
        assert set(result.warnings) <= set(score.warnings)


def test_an_estimate_says_so_and_is_replaced_when_there_is_time():
    market, stop = ReadyMarket(germany.problem()), threading.Event()
    stop.set()
    assert not market.score(["Munich"], stop=stop).proven
    assert market.score(["Munich"]).proven


@pytest.mark.parametrize(("sites", "seconds"), [(["Nowhere"], 1), (["North"], 0)])
def test_bad_arguments_are_input_errors(sites, seconds):
    with pytest.raises(InputError):
        ReadyMarket(tiny.problem()).score(sites, time_limit=seconds)


def test_a_held_follower_repeats_its_reply_but_for_the_place_that_we_take():
    market = ReadyMarket(
        germany.problem().with_settings(follower_builds_beside="no", plan_for=None)
    )
    taken, *rest = market.score([]).follower.sites
    (held,) = market.answer([Question(Schedule.of([taken]), reply_to=Schedule())], 10)
    assert (held.leader.sites, held.follower.sites) == ((taken,), tuple(rest))


def test_memory_is_bounded(monkeypatch):
    def outcomes_alive():
        gc.collect()
        return sum(type(each) is Outcome for each in gc.get_objects())

    monkeypatch.setattr(ready_market, "_PLAYS_BEFORE_RENEWAL", 3)
    monkeypatch.setattr(ready_market, "_OUTCOMES_KEPT", 3)
    problem = germany.problem().with_settings(plan_for=None)
    market, before = ReadyMarket(problem), outcomes_alive()
    for site in problem.sites:
        market.score([site.name])
    assert outcomes_alive() - before <= 8 < len(problem.sites)
