"""Scoring a plan that the planner has given."""

from dataclasses import replace

from cfl_excel.analysis.comparisons import Comparisons
from cfl_excel.analysis.markets import Markets, Optimum
from cfl_excel.analysis.plan_analysis import analyse
from cfl_excel.analysis.recommendation import FutureOptima, criterion_of
from cfl_excel.analysis.run import Run
from cfl_excel.analysis.service import keeping_promise
from cfl_excel.model.breaches import limit_breaches, lost_sites, promise_breaches
from cfl_excel.model.errors import InputError
from cfl_excel.model.result import Result
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.search.baselines import with_passive_follower


def evaluate_plan(run: Run, schedule: Schedule) -> Result:
    """The plan with its comparisons and risks. The status and the bounds speak of this plan."""
    markets, base, problem = run.markets, run.markets.base, run.problem
    run.progress.enter("Competitor's reply")
    base.play_schedule(schedule, markets.base_share(run.clock.share(time_shares.EVALUATED_REPLY)))
    clock = run.clock.share(time_shares.EVALUATED_REPLY)
    optima, doubts = _optima_for_regret(run, clock)
    futures = markets.future_results(schedule, optima, clock)

    clock = run.comparisons_clock()
    naive = with_passive_follower(base, clock.share(time_shares.EVALUATED_NAIVE_PLAN))
    naive = keeping_promise(naive, base, clock)
    analysis = Comparisons(base, schedule, None, clock).analysis(naive, [])
    outcome = base.outcome(schedule, clock.share(0))
    alone, alone_is_exact = base.no_follower_bound(schedule, clock)
    result = Result(
        problem=problem,
        method="evaluate",
        outcome=outcome,
        stopped_by="time limit",
        upper_bound=_upper_bound(run, schedule, optima, clock),
        no_follower_bound=alone,
        no_follower_solved=alone_is_exact,
        colony=None,
        seconds=0.0,
        warnings=(
            *limit_breaches(problem, Firm.LEADER, schedule),
            *lost_sites(problem, outcome.leader),
            *promise_breaches(problem, outcome.leader),
            *doubts,
        ),
        futures=futures,
    )
    run.progress.enter("Risks")
    analysis = analyse(markets, result, analysis, None, run.clock)
    return run.finished(replace(result, analysis=analysis))


def _optima_for_regret(run: Run, clock: Clock) -> tuple[list[Optimum], list[str]]:
    """Each future's own optimum under `least regret`, and a warning if they ignore the promise."""
    searches, warnings = FutureOptima(run.markets, None), []
    try:
        searches.search("auto", clock, run.progress)
    except InputError:  # a given plan is scored even where no plan can keep the promise
        searches = FutureOptima(Markets(run.problem.without_promise(), clock), None)
        searches.search("auto", clock, run.progress)
        warnings.append(
            "In one future no plan was found that keeps the service promise. "
            "Regrets are therefore counted from the best plans without it."
        )
    return searches.current(), warnings


def _upper_bound(run: Run, schedule: Schedule, optima: list[Optimum], clock: Clock) -> float:
    """The plan's value by `Plan for`, or a bound on it where that is an estimate."""
    markets = run.markets
    if not markets.futures_decide:
        return markets.base.upper_bound(schedule, clock)
    bounds = [future.game.upper_bound(schedule, clock) for future in markets.futures]
    bound = float(criterion_of(markets, optima).combine(bounds))
    # A regret from an optimum that is an estimate may be too large.
    return bound if all(optimum.certain for optimum in optima) else max(bound, 0.0)
