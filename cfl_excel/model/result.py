"""What a run found."""

from dataclasses import dataclass, field
from typing import Literal

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Firm

Method = Literal["auto", "aco", "exact", "paper"]
Status = Literal["optimal", "best found"]
StopReason = Literal["proof", "time limit", "no progress", "iterations", "interrupt"]


@dataclass(frozen=True, eq=False)
class FirmPlan:
    """A firm's new sites, and the links it uses as three parallel arrays."""

    sites: tuple[str, ...]
    profit: float
    setup_cost: float
    link_dcs: Ints = field(repr=False)  # positions in Problem.dc_names
    link_customers: Ints = field(repr=False)
    link_profits: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class Outcome:
    """The market once both firms have built. Its figures are estimates unless `proven`."""

    leader: FirmPlan
    follower: FirmPlan
    proven: bool

    def plan(self, firm: Firm) -> FirmPlan:
        return self.leader if firm is Firm.LEADER else self.follower


@dataclass(frozen=True)
class SiteValue:
    """What the leader loses without one of its sites, once the follower has replied anew."""

    site: str
    profit_lost: float
    proven: bool
    without: Outcome


@dataclass(frozen=True)
class Analysis:
    """The comparisons around a plan. After Ctrl-C, or with no time left, some may be missing."""

    # Neither firm builds.
    today: Outcome
    # The leader builds nothing and the follower replies.
    do_nothing: Outcome | None
    # The leader's best plan if the follower built nothing: as promised, and after the reply.
    # They are `proven` only if that plan is also proven the best against a passive follower.
    naive_promised: Outcome | None
    naive_real: Outcome | None
    site_values: tuple[SiteValue, ...]
    # The next best plans that the search met, best first. Others may lie between them.
    alternatives: tuple[Outcome, ...]

    def outcomes(self) -> list[Outcome]:
        """Every outcome above."""
        cases = (self.today, self.do_nothing, self.naive_promised, self.naive_real)
        return [*filter(None, cases), *(v.without for v in self.site_values), *self.alternatives]


@dataclass(frozen=True)
class ColonyFigures:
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

    @property
    def leader(self) -> FirmPlan:
        return self.outcome.leader

    @property
    def follower(self) -> FirmPlan:
        return self.outcome.follower

    @property
    def gap(self) -> float:
        bound, profit = self.upper_bound, self.leader.profit
        return 0.0 if bound == profit else (bound - profit) / max(abs(bound), abs(profit))

    @property
    def status(self) -> Status:
        return "optimal" if self.outcome.proven and self.gap == 0 else "best found"


@dataclass(frozen=True)
class ScenarioResult:
    scenario: Scenario
    result: Result
    # The sites recommended for the base case, played in this scenario.
    base_plan: Outcome
    # Why the scenario does not allow those sites, a sentence for each reason; empty if it does.
    base_plan_breaches: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.scenario.name
