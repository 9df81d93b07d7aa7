"""What became of a plan that the search was given, such as the last run's."""

from cfl_excel.analysis.recommendation import Recommendation
from cfl_excel.model.breaches import breaches
from cfl_excel.model.finance import Gain
from cfl_excel.model.result import GivenPlan
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers.clock import Clock


def play_given_plan(
    recommendation: Recommendation, schedule: Schedule, adopted: bool, clock: Clock
) -> GivenPlan:
    """The plan under today's figures, against the recommended one."""
    objective, base = recommendation.objective, recommendation.base_objective.games[0]
    problem = base.problem
    if not problem.can_play(schedule):
        reason = "The plan has a site, a DC or a phase that is no longer available."
        return GivenPlan(schedule, None, None, None, (reason,), adopted=False)
    outcome = base.outcome(schedule, clock.share(0.5))
    profits = [game.profit(schedule, clock.share(0.5)) for game in objective.games]
    value = float(objective.combine([profit.value for profit in profits]))
    best = objective.incumbent
    exact = all(profit.proven for profit in profits) and objective.is_exact(best.plan)
    cost = Gain.of(
        problem, best.value, value, exact and all(o.proven for o in recommendation.optima)
    )
    return GivenPlan(schedule, outcome, value, cost, breaches(problem, outcome.leader), adopted)
