"""How a plan stands to the service promise, and what the promise costs."""

from dataclasses import replace
from typing import Any

from cfl_excel.analysis.markets import Markets
from cfl_excel.analysis.recommendation import Recommendation
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Service
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import final_share, keeps_promise, share_within
from cfl_excel.model.result import Method, Result
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.search import search
from cfl_excel.solvers.search.baselines import Baseline


def service_of(problem: Problem, plan: FirmPlan) -> Service | None:
    """The plan's shares within the service distance; None without a promise."""
    if not problem.has_promise:
        return None
    open_dcs = (plan.open_dcs(problem, Firm.LEADER, year) for year in problem.horizon.years)
    by_year = tuple(share_within(problem, dcs) for dcs in open_dcs)
    return Service(final_share(problem, plan), by_year, keeps_promise(problem, plan))


class WithoutPromise:
    """The best plan if nothing were promised."""

    def __init__(self, problem: Problem, method: Method, clock: Clock) -> None:
        markets = Markets(problem.without_promise(), clock)
        recommendation = Recommendation(markets, method, ProgressLog(clock))
        recommendation.search(clock)
        best = recommendation.objective.incumbent
        self.schedule, self.value, self.bound = recommendation.schedule, best.value, best.bound
        self.proven = best.proven and all(optimum.proven for optimum in recommendation.optima)
        self.outcome = markets.base.outcome(self.schedule, clock)

    def cost_of(self, result: Result, service: Service) -> Service:
        """The service figures of the result, with what its promise costs."""
        value, outcome = self.value, self.outcome
        if result.problem.plan_for != "least regret" and result.objective > value:
            # The search with the promise went further, and its plan is as good without.
            value, outcome = result.objective, result.outcome
        settled = result.problem.difference(result.upper_bound, result.objective) <= 0
        proven = self.proven and result.objective_proven and settled
        cost = Gain.of(result.problem, value, result.objective, proven)
        return replace(service, cost=cost, without_promise=outcome)


def keeping_promise(naive: Baseline, game: Game[Any], clock: Clock) -> Baseline:
    """The best plan against a passive follower, among those that keep the promise if any does."""
    plan = game.plan_from_names(naive.schedule)
    if plan is None or game.may_keep_promise(plan):
        return naive
    clock = clock.share(time_shares.NAIVE_PLAN)
    passive = game.for_future(game.problem.with_settings(follower_max_new_sites=0), clock)
    objective = Objective([passive])
    search(objective, "exact", clock, ProgressLog(clock), with_runners_up=False)
    return Baseline.of(passive, objective.incumbent) if objective.incumbent.has_plan else naive
