"""What a run found."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal

from cfl_excel.model.actuals import Actuals, compare_with_sales
from cfl_excel.model.finance import Finance, Gain, finance_of
from cfl_excel.model.findings import Analysis
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.run_record import RunRecord, local_time, program_version
from cfl_excel.model.schedule import Schedule

Method = Literal["auto", "aco", "exact", "paper"]
Status = Literal["optimal", "best found"]
StopReason = Literal["proof", "time limit", "no progress", "iterations", "interrupt"]


@dataclass(frozen=True)
class FutureResult:
    """The plan in one of the futures."""

    # None for the base case.
    scenario: Scenario | None
    likelihood: float
    problem: Problem = field(repr=False)
    outcome: Outcome
    # The most that any plan was found to earn in this future. Only `least regret` needs it.
    optimum: float | None = None
    optimum_proven: bool = False
    do_nothing: Outcome | None = field(default=None, repr=False)

    @property
    def gain(self) -> Gain | None:
        """What the plan adds to doing nothing in this future."""
        if self.do_nothing is None:
            return None
        return Gain.between(self.problem, self.outcome, self.do_nothing)


@dataclass(frozen=True)
class GivenPlan:
    """What became of a plan that the search was given to start from, such as the last run's."""

    schedule: Schedule
    # None where it cannot be played, as when one of its sites is no longer listed.
    outcome: Outcome | None
    # Its value by `Plan for`, and the recommended plan's lead over that.
    objective: float | None
    cost: Gain | None
    # Why it is not allowed now, a sentence for each reason.
    breaches: tuple[str, ...]
    # Whether it is recommended because it beat the plan that the search found.
    adopted: bool


@dataclass(frozen=True)
class ColonyFigures:
    """What the colonies found by themselves."""

    leader_profit: float
    follower_profit: float
    iterations: int


@dataclass(frozen=True)
class Progress:
    """A moment in a run. Profit and bound are None until there is one."""

    seconds: float
    time_limit: float
    stage: str
    profit: float | None
    bound: float | None
    # The best plan so far.
    plan: Schedule | None = None


@dataclass(frozen=True, eq=False)
class Result:
    """A plan, the competitor's reply, and how far from the best possible the plan can be."""

    problem: Problem
    # "evaluate" where the planner fixed the sites: status and bounds then speak of that plan.
    method: Method | Literal["evaluate"]
    outcome: Outcome
    stopped_by: StopReason
    upper_bound: float
    no_follower_bound: float
    # Whether the no-follower bound is that problem's optimum, or only a bound on it.
    no_follower_solved: bool
    colony: ColonyFigures | None
    seconds: float
    # Each change of the best profit or the bound.
    history: tuple[Progress, ...] = field(default=(), repr=False)
    # None for the result of a scenario.
    analysis: Analysis | None = field(default=None, repr=False)
    scenarios: tuple["ScenarioResult", ...] = field(default=(), repr=False)
    # About this run; those about the workbook are in Problem.warnings.
    warnings: tuple[str, ...] = ()
    # Empty unless a scenario has a likelihood or `Plan for` is not the base case.
    futures: tuple[FutureResult, ...] = field(default=(), repr=False)
    # The name of each scenario that could not be solved, and why.
    failed_scenarios: tuple[tuple[str, str], ...] = ()
    # False if time ran out before it was settled that no single addition, drop or swap is better.
    single_changes_tried: bool = True
    given_plan: GivenPlan | None = field(default=None, repr=False)
    finished: datetime = field(default_factory=local_time, repr=False)
    # The run whose results lay in the output folder. Its plan is the `given_plan`.
    last_run: RunRecord | None = field(default=None, repr=False)

    @property
    def record(self) -> RunRecord:
        """What the outputs keep of this run for the next one."""
        return RunRecord(
            version=program_version(),
            finished=self.finished,
            source=self.problem.source,
            fingerprint=self.problem.fingerprint,
            sheet_fingerprints=dict(self.problem.sheet_fingerprints),
            settings=self.problem.settings,
            method=self.method,
            schedule=self.leader.schedule,
            objective=self.objective,
            proven=self.status == "optimal",
        )

    @property
    def leader(self) -> FirmPlan:
        """The leader's plan, in the base case."""
        return self.outcome.leader

    @property
    def follower(self) -> FirmPlan:
        """The follower's reply, in the base case."""
        return self.outcome.follower

    @property
    def objective(self) -> float:
        """The plan's value by `Plan for`. The bound, the gap and the status speak of this."""
        if self.problem.plan_for == "base case":
            return self.leader.profit
        profits = [future.outcome.leader.profit for future in self.futures]
        if self.problem.plan_for == "average":
            return sum(f.likelihood * p for f, p in zip(self.futures, profits, strict=True))
        return min(p - (f.optimum or 0.0) for f, p in zip(self.futures, profits, strict=True))

    @property
    def objective_proven(self) -> bool:
        """Whether that value is exact: each reply behind it, and each optimum that it regrets."""
        counted = self.futures if self.problem.plan_for != "base case" else ()
        return self.outcome.proven and all(
            f.outcome.proven and (f.optimum is None or f.optimum_proven) for f in counted
        )

    @property
    def deciding_future(self) -> FutureResult | None:
        """Under `worst case` and `least regret`, the future that sets the objective."""
        if self.problem.plan_for not in ("worst case", "least regret"):
            return None
        return min(self.futures, key=lambda f: f.outcome.leader.profit - (f.optimum or 0.0))

    @property
    def base_gain(self) -> Gain | None:
        """What the plan adds to doing nothing in the base case."""
        if self.analysis is None or self.analysis.do_nothing is None:
            return None
        return Gain.between(self.problem, self.outcome, self.analysis.do_nothing)

    @property
    def headline_gain(self) -> Gain | None:
        """The gain in the headline's markets, which are those that `Plan for` chose by.

        They are the base case, or all futures weighted by likelihood, or the deciding future.
        """
        if self.problem.plan_for == "base case":
            return self.base_gain
        if deciding := self.deciding_future:
            return deciding.gain
        average, proven = 0.0, True
        for future in self.futures:
            if future.gain is None:
                return None
            average += future.likelihood * future.gain.value
            proven = proven and future.gain.proven
        return Gain.of(self.problem, average, 0.0, proven)

    @cached_property
    def finance(self) -> Finance | None:
        """The base case as an investment; None without `Years`, or for a scenario's own plan."""
        if self.analysis is None or self.analysis.do_nothing is None:
            return None
        return finance_of(self.problem, self.outcome, self.analysis.do_nothing)

    @cached_property
    def actuals(self) -> Actuals | None:
        """The model against `Sales today`; None without that column, or for a scenario."""
        return compare_with_sales(self.problem) if self.analysis else None

    @property
    def gap(self) -> float:
        """How far the bound is above the plan, as a share of the larger of the two in size."""
        bound, value = self.upper_bound, self.objective
        optima = [abs(future.optimum) for future in self.futures if future.optimum]
        return 0.0 if bound == value else (bound - value) / max(optima or [abs(bound), abs(value)])

    @property
    def status(self) -> Status:
        """'optimal' only with a proof."""
        return "optimal" if self.objective_proven and self.gap == 0 else "best found"


@dataclass(frozen=True)
class ScenarioResult:
    """A scenario's own best plan, beside the recommended one."""

    scenario: Scenario
    result: Result
    # The sites recommended for the base case, played in this scenario.
    base_plan: Outcome
    # Why the scenario does not allow those sites, a sentence for each reason; empty if it does.
    base_plan_breaches: tuple[str, ...]
    do_nothing: Outcome | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """The scenario's name."""
        return self.scenario.name

    @property
    def base_plan_gain(self) -> Gain | None:
        """What the recommended plan adds to doing nothing in this scenario."""
        return self._gain_of(self.base_plan)

    @property
    def own_plan_gain(self) -> Gain | None:
        """What the scenario's own best plan adds to doing nothing in it."""
        return self._gain_of(self.result.outcome)

    def _gain_of(self, outcome: Outcome) -> Gain | None:
        if self.do_nothing is None:
            return None
        return Gain.between(self.result.problem, outcome, self.do_nothing)
