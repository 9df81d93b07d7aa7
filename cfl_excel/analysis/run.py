"""What every run has, and how it ends.

| Class            | Holds                                                                        |
| ---------------- | ---------------------------------------------------------------------------- |
| `Run`            | One problem's clock, progress log and `Markets`                              |
| `Markets`        | A `Game` for the base case, and one for each future                          |
| `Game`           | One market's rules, and the plans that have been played in it                |
| `Objective`      | Some games, how their profits are combined, and the best plan by that        |
| `Recommendation` | The objective that `Plan for` names, and the searches that were needed for it |

`solving.py`, `evaluating.py` and `scenarios.py` each have a kind of run.
"""

from collections.abc import Callable
from dataclasses import replace

from cfl_excel.analysis.markets import Markets
from cfl_excel.analysis.recommendation import Recommendation
from cfl_excel.model.audit import audit
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Result, StopReason
from cfl_excel.model.wording import money
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.progress import ProgressHandler, ProgressLog


class Run:
    """One problem and its time limit, which starts now."""

    def __init__(
        self,
        problem: Problem,
        interrupted: Callable[[], bool] = lambda: False,
        on_progress: ProgressHandler | None = None,
    ) -> None:
        self.problem = problem
        limit = problem.settings.time_limit
        self.clock = Clock.start(limit, interrupted, time_shares.OVERTIME_SECONDS)
        self.progress = ProgressLog(self.clock, on_progress)
        self.progress.enter("Preparing")
        self.markets = Markets(problem, self.clock)

    def comparisons_clock(self) -> Clock:
        """Begin the comparisons, and give them their share of the time."""
        self.progress.enter("Comparisons")
        most = self.problem.settings.time_limit * time_shares.COMPARISONS_OF_LIMIT
        return self.clock.within(most).share(time_shares.COMPARISONS)

    def result_of(self, recommendation: Recommendation) -> Result:
        """The recommended plan and its bounds, without any analysis."""
        schedule, clock = recommendation.schedule, self.clock.share(time_shares.PLAN_IN_FUTURES)
        alone, colony = recommendation.base_finding.without_follower, recommendation.finding.colony
        return Result(
            problem=self.problem,
            method=recommendation.method,
            outcome=self.markets.base.outcome(schedule, clock.share(0)),
            stopped_by=recommendation.finding.stopped_by,
            upper_bound=recommendation.upper_bound,
            no_follower_bound=alone.bound,
            no_follower_solved=alone.proven,
            colony=colony.figures if colony else None,
            seconds=0.0,
            futures=self.markets.future_results(schedule, recommendation.optima, clock),
            single_changes_tried=recommendation.single_changes_tried,
        )

    def finished(self, result: Result) -> Result:
        """The audited result, with its bounds rounded to what it reaches and its reason to stop."""
        if largest := self.markets.base.beyond_precision:
            result = self._with_loose_bounds(result, largest)
        else:
            result = self._with_rounded_bounds(result)
        self.progress.record(result.objective, result.upper_bound, result.leader.schedule, True)
        self._audit(result)
        return replace(
            result,
            stopped_by=self._stop_reason(result),
            history=tuple(self.progress.history),
            seconds=self.clock.elapsed,
            single_changes_tried=result.single_changes_tried or result.status == "optimal",
        )

    def _audit(self, result: Result) -> None:
        """Each outcome was checked when it was made. This adds what the leader may build."""
        if result.method == "evaluate":
            return
        # The promise need only be kept in the markets that are planned for.
        planned = [(result.problem, result.outcome)]
        if self.markets.futures_decide:
            planned = [(future.problem, future.outcome) for future in result.futures]
        for problem, outcome in planned:
            audit(problem, outcome)

    def _stop_reason(self, result: Result) -> StopReason:
        if self.clock.interrupted():
            return "interrupt"
        if result.status == "optimal":
            return "proof"
        if self.markets.base.beyond_precision:
            return "no progress"
        # Only time leaves a figure unproven, but `aco` seeks no proof of a future's optimum.
        replied = result.outcome.proven and all(f.outcome.proven for f in result.futures)
        if not result.objective_proven and not (replied and result.method == "aco"):
            return "time limit"
        return "no progress" if result.stopped_by == "proof" else result.stopped_by

    def _with_rounded_bounds(self, result: Result) -> Result:
        tolerance, value = self.markets.base.resolution.tolerance, result.objective
        # Where years differ, the search and the outcome sum the same profit in different orders.
        if not self.problem.horizon.trade_is_level:
            tolerance *= 2
        bound = value if result.upper_bound < value + tolerance else result.upper_bound
        least = result.leader.profit if self.markets.futures_decide else bound
        alone = least if result.no_follower_bound < least + tolerance else result.no_follower_bound
        return replace(result, upper_bound=bound, no_follower_bound=alone)

    def _with_loose_bounds(self, result: Result, largest: float) -> Result:
        # Each figure of a plan may be out by the tolerance.
        figures = len(self.problem.customers) + len(self.problem.dcs)
        margin = self.markets.base.resolution.tolerance * figures
        warning = (
            f"One amount, {money(largest, self.problem.settings)}, is over a billion times "
            "many of the profits. That is beyond the solver's precision, so nothing is proven. "
            "If it stands for 'always' or 'never', use Decision, n/a or a blank cell instead."
        )
        return replace(
            result,
            upper_bound=max(result.objective, result.upper_bound) + margin,
            no_follower_bound=max(result.leader.profit, result.no_follower_bound) + margin,
            no_follower_solved=False,
            warnings=tuple(dict.fromkeys((warning, *result.warnings))),
        )
