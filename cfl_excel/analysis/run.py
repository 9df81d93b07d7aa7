"""One problem from start to finish: search, comparisons, and the check of every outcome."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cfl_excel.analysis.comparisons import compare
from cfl_excel.model.audit import audit, decision_breaches, limit_breaches
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.result import Analysis, Method, Outcome, Result, ScenarioResult, StopReason
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import to_beat
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.progress import ProgressHandler, ProgressLog
from cfl_excel.solvers.search import Finding, search
from cfl_excel.solvers.single_level.best_plan import best_plan

# The comparisons are sure of the first share of the time limit, and never take over the second.
_KEPT_FOR_COMPARISONS = 0.1
_MOST_FOR_COMPARISONS = 0.3


def solve_base(
    problem: Problem,
    method: Method,
    interrupted: Callable[[], bool],
    on_progress: ProgressHandler | None,
) -> Result:
    clock, game, progress = _start(problem, interrupted, on_progress)
    found = search(game, method, clock.share(1 - _KEPT_FOR_COMPARISONS), progress)

    progress.enter("Comparisons")
    comparing = clock.within(problem.settings.time_limit * _MOST_FOR_COMPARISONS)
    while True:
        naive = (found.unopposed.plan, found.unopposed.proven)
        if not game.market.contested:
            naive = (found.plan, _meets(game, found.outcome, progress.bound))
        analysis = compare(game, found.plan, naive, found.runners_up, comparing)
        better = None if method == "paper" else _better_plan(game, found)
        if better is None:
            break
        outcome, runners_up = game.outcome(better, comparing), [found.plan, *found.runners_up]
        found = replace(found, plan=better, outcome=outcome, runners_up=runners_up)
    if not game.market.contested:
        same = replace(found.outcome, proven=found.outcome.proven and naive[1])
        analysis = replace(analysis, naive_real=same)
        if method == "paper":
            analysis = replace(analysis, naive_promised=same)
    return _checked(replace(_result(game, method, found, clock, progress), analysis=analysis))


def solve_scenario(
    base: Problem,
    scenario: Scenario,
    method: Method,
    base_sites: Sequence[str],
    interrupted: Callable[[], bool],
) -> ScenarioResult:
    problem = base.in_scenario(scenario)
    clock, game, progress = _start(problem, interrupted, None)
    base_plan = game.outcome(_plan_of(problem, base_sites), clock.share(_KEPT_FOR_COMPARISONS))
    audit(problem, base_plan, leader_is_free=True)
    found = search(game, method, clock, progress)
    if method != "paper" and (better := _better_plan(game, found)) is not None:
        found = replace(found, plan=better, outcome=game.outcome(better, clock))
    result = _checked(_result(game, method, found, clock, progress))
    return ScenarioResult(scenario, result, base_plan, _breaches(problem, base_sites))


def evaluate_plan(
    problem: Problem,
    sites: Sequence[str],
    interrupted: Callable[[], bool],
    on_progress: ProgressHandler | None,
) -> Result:
    clock, game, progress = _start(problem, interrupted, on_progress)
    market, plan = game.market, _plan_of(problem, sites)
    progress.enter("Competitor's reply")
    outcome = game.outcome(plan, clock.share(0.7))
    alone = market.leader_alone.upper_bound(plan)
    bound = outcome.leader.profit if outcome.proven else market.leader_unopposed.upper_bound(plan)
    progress.update(profit=outcome.leader.profit, bound=bound)

    progress.enter("Comparisons")
    comparing = clock.within(problem.settings.time_limit * _MOST_FOR_COMPARISONS)
    naive = best_plan(market.leader_unopposed, comparing.share(0.5))
    analysis = compare(game, plan, (naive.plan, naive.proven), [], comparing)
    bound = outcome.leader.profit if _meets(game, outcome, bound) else bound
    return _checked(
        Result(
            problem=problem,
            method="evaluate",
            outcome=outcome,
            stopped_by=_reason(clock, outcome.proven, "time limit"),
            upper_bound=bound,
            no_follower_bound=max(alone, bound),
            no_follower_solved=market.leader_alone.is_exact(plan),
            colony=None,
            seconds=clock.elapsed,
            history=progress.close(outcome.leader.profit, bound),
            analysis=analysis,
            warnings=limit_breaches(problem, Firm.LEADER, sites),
        )
    )


def _start(
    problem: Problem, interrupted: Callable[[], bool], on_progress: ProgressHandler | None
) -> tuple[Clock, Game, ProgressLog]:
    clock = Clock.start(problem.settings.time_limit, interrupted)
    progress = ProgressLog(clock, on_progress)
    progress.enter("Preparing")
    return clock, Game(Market(problem, clock)), progress


def _plan_of(problem: Problem, sites: Sequence[str]) -> Plan:
    return as_plan(map(problem.dc_names.index, sites))


def _breaches(problem: Problem, sites: Sequence[str]) -> tuple[str, ...]:
    return limit_breaches(problem, Firm.LEADER, sites) + decision_breaches(problem, sites)


def _better_plan(game: Game, found: Finding) -> Plan | None:
    """An allowed plan, played only for comparison, that is proven to beat the one found."""
    leader = game.market.leader
    cutoff = to_beat(leader.network, found.outcome.leader.profit)
    plays = [
        play
        for play in game.plays.values()
        if play.proven and play.profit >= cutoff and leader.choices.allows(play.plan)
    ]
    return max(plays, key=lambda play: play.profit).plan if plays else None


def _meets(game: Game, outcome: Outcome, bound: float) -> bool:
    return bound < to_beat(game.market.leader.network, outcome.leader.profit)


def _reason(clock: Clock, proven: bool, otherwise: StopReason) -> StopReason:
    if clock.interrupted():
        return "interrupt"
    return "proof" if proven else otherwise


def _result(
    game: Game, method: Method, found: Finding, clock: Clock, progress: ProgressLog
) -> Result:
    outcome = found.outcome
    met = _meets(game, outcome, progress.bound)
    bound = outcome.leader.profit if met else float(progress.bound)
    alone = bound if _meets(game, outcome, found.alone.bound) else max(bound, found.alone.bound)
    return Result(
        problem=game.market.problem,
        method=method,
        outcome=outcome,
        stopped_by=_reason(
            clock, met and outcome.proven, found.stopped_by if outcome.proven else "time limit"
        ),
        upper_bound=bound,
        no_follower_bound=float(alone),
        no_follower_solved=found.alone.proven,
        colony=found.colony.figures if found.colony else None,
        seconds=clock.elapsed,
        history=progress.close(outcome.leader.profit, bound),
    )


def _checked(result: Result) -> Result:
    audit(result.problem, result.outcome, leader_is_free=result.method == "evaluate")
    for outcome in _outcomes(result.analysis) if result.analysis else ():
        audit(result.problem, outcome, leader_is_free=True)
    return result


def _outcomes(analysis: Analysis) -> Iterator[Outcome]:
    sides = (analysis.today, analysis.do_nothing, analysis.naive_promised, analysis.naive_real)
    yield from filter(None, sides)
    yield from (value.without for value in analysis.site_values)
    yield from analysis.alternatives
