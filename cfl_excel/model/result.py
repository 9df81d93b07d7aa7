"""What a run found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Firm

Method = Literal["auto", "aco", "exact", "paper"]
Status = Literal["optimal", "best found"]
StopReason = Literal["proof", "time limit", "no progress", "iterations", "interrupt"]
Guess = Literal["demand", "budget", "sites", "beside", "sensitivity", "transport"]


@dataclass(frozen=True, eq=False)
class FirmPlan:
    """A firm's new sites, its costs, and its deliveries as parallel arrays."""

    sites: tuple[str, ...]
    profit: float
    setup_cost: float
    link_dcs: Ints = field(repr=False)  # positions in Problem.dc_names
    link_customers: Ints = field(repr=False)
    # What each delivery earns, and the share of the customer's demand that it carries.
    link_profits: Floats = field(repr=False)
    link_shares: Floats = field(repr=False)
    # The existing DCs that close.
    closed: tuple[str, ...] = ()
    closing_cost: float = 0.0
    # Of all its open DCs, for one period.
    running_cost: float = 0.0

    def link_loads(self, problem: Problem) -> Floats:
        """The demand that each delivery carries; NaN where `Demand` is blank."""
        return problem.demand[self.link_customers] * self.link_shares


@dataclass(frozen=True, eq=False)
class Outcome:
    """The market once both firms have built. Its figures are estimates unless `proven`."""

    leader: FirmPlan
    follower: FirmPlan
    proven: bool

    def plan(self, firm: Firm) -> FirmPlan:
        """The firm's part."""
        return self.leader if firm is Firm.LEADER else self.follower


@dataclass(frozen=True)
class SiteValue:
    """What the leader loses without one site or one closure, once the follower replies anew."""

    site: str
    profit_lost: float
    proven: bool
    without: Outcome


@dataclass(frozen=True)
class Floor:
    """The least that a plan earns under any reply that the follower is allowed.

    Unless `proven`, it is the least that was found, and the true floor may be lower.
    """

    profit: float
    follower_sites: tuple[str, ...]
    proven: bool


@dataclass(frozen=True)
class StressTest:
    """The plan's profit once one guess is changed and the follower has replied anew."""

    guess: Guess
    # A factor on the guess; for "sites" the number added, and for "beside" 1.
    change: float
    # The settings that differ, by the field names of `Settings`.
    settings: Mapping[str, Any]
    profit: float
    # None where no reply can change the profit.
    follower_sites: tuple[str, ...] | None
    proven: bool
    # What each of `Analysis.alternatives` would earn. Only the worst test has them.
    alternative_profits: tuple[float, ...] = ()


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


@dataclass(frozen=True)
class Analysis:
    """The comparisons around a plan, in the base case.

    After Ctrl-C, or with no time left, some may be missing.
    """

    # Neither firm builds.
    today: Outcome
    # The leader builds and closes nothing, and the follower replies.
    do_nothing: Outcome | None
    # The leader's best plan if the follower built nothing: as promised, and after the reply.
    # They are `proven` only if that plan is also proven the best against a passive follower.
    naive_promised: Outcome | None
    naive_real: Outcome | None
    site_values: tuple[SiteValue, ...]
    # The next best plans that the search met, best first. Others may lie between them.
    alternatives: tuple[Outcome, ...]
    # Their values of the objective, where that is not the profit in the base case.
    alternative_values: tuple[float, ...] = ()
    # For each DC that closes by choice. `without` keeps it open.
    closure_values: tuple[SiteValue, ...] = ()
    # None where the follower cannot take customers by the rule.
    floor: Floor | None = None
    stress_tests: tuple[StressTest, ...] = ()
    # The guesses that apply, but for which time ran out.
    untested: tuple[Guess, ...] = ()
    # Where `Plan for` is not the base case: the best plan for that alone, `proven` if it is so.
    base_case_best: Outcome | None = None
    # There too: the objective's value of doing nothing, if that is allowed.
    do_nothing_value: float | None = None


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

    @property
    def name(self) -> str:
        """The scenario's name."""
        return self.scenario.name
