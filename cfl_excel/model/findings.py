"""What the analysis of a plan finds: its parts, its alternatives and its risks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.schedule import Step

# A figure of the planner's that may be wrong. "budget", "sites" and "beside" are the follower's
# limits, and "sensitivity" is the customers' sensitivity to distance.
Guess = Literal[
    "demand", "budget", "sites", "beside", "sensitivity", "transport", "margin", "setup", "running"
]
OptionKind = Literal["do nothing", "scenario", "cheaper", "recommended"]


@dataclass(frozen=True)
class SiteValue:
    """What the leader loses without one site or one closure, once the follower replies anew."""

    site: str
    profit_lost: float
    proven: bool
    without: Outcome


@dataclass(frozen=True)
class StepValue:
    """What one step adds to the steps before it. All of them add up to the headline gain."""

    step: Step
    added: Gain


@dataclass(frozen=True)
class WhyNot:
    """The best plan found that takes a step which the recommended plan leaves out."""

    # A site to open, or with `closes` a DC to close.
    name: str
    closes: bool
    # That plan in the base case, and its value by `Plan for`.
    outcome: Outcome
    objective: float
    # The recommended plan's objective less this one's. It is `proven` if both values are exact.
    cost: Gain
    # Whether the value is exact, and no other plan with that step is better.
    proven: bool


@dataclass(frozen=True)
class Option:
    """A plan that a board could approve, to set beside the others."""

    kind: OptionKind
    # The scenario's name; empty for the other kinds.
    name: str
    # The plan in the base case.
    outcome: Outcome
    # Against doing nothing: in the headline's markets, and the lowest of the base case, the futures
    # and the stress tests. `worst_gain` is None where time ran out before all were played.
    gain: Gain
    worst_gain: Gain | None
    # Why the base case does not allow the plan, a sentence for each reason.
    breaches: tuple[str, ...] = ()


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
    """The plan once one guess is changed and the follower has replied anew."""

    guess: Guess
    # A factor on the guess; for "sites" the number added, and for "beside" 1.
    change: float
    # The settings that differ, by the field names of `Settings`.
    settings: Mapping[str, Any]
    profit: float
    # None where no reply can change the profit.
    follower_sites: tuple[str, ...] | None
    # Whether `profit` is exact.
    proven: bool
    # Against doing nothing in the changed market.
    gain: Gain | None = None
    # Only the test with the lowest gain has these: what each of `Analysis.alternatives` would earn
    # there, and would gain over doing nothing. Each gain says whether the profit is proven too.
    alternative_profits: tuple[float, ...] = ()
    alternative_gains: tuple[Gain, ...] = ()


@dataclass(frozen=True)
class BreakEven:
    """How wrong one guess can be before the plan stops gaining in the base case.

    A gain can jump where a reply changes, so the range is tried at intervals and not everywhere.
    """

    guess: Guess
    # The factor on the guess, nearest to 1, at which the gain was found to fall to 0. It is None
    # if the plan gains at every factor that was tried.
    factor: float | None
    # The factors from 1 to this one were tried.
    limit: float
    # The settings at `factor`, or else at `limit`, by the field names of `Settings`.
    settings: Mapping[str, Any]
    # Whether every gain that was tried is exact.
    proven: bool


@dataclass(frozen=True)
class Delay:
    """Why the schedule decides a site later than it could afford to."""

    step: Step
    # The earliest phase that could pay for it.
    affordable_in: int
    # "demand": it would not pay yet, even if the follower kept to the same moves.
    # "rival": it would, but the follower would answer differently. So it waits for the follower.
    # "tie": the earlier year is as good.
    # "loss": the earlier year would earn more.
    # "untested": time ran out.
    reason: Literal["demand", "rival", "tie", "loss", "untested"]
    # What waiting adds, in the headline's markets; None if it is untested.
    worth: Gain | None


@dataclass(frozen=True)
class Exposure:
    """A later site that the follower can afford before the leader decides on it."""

    step: Step
    # The earliest phase in which the follower's money would suffice.
    rival_can_in: int
    # What the schedule loses in the base case if the follower takes the site in year 1.
    # None if time ran out.
    cost: Gain | None
    # Whether the schedule would then no longer keep the service promise.
    breaks_promise: bool = False


@dataclass(frozen=True)
class Service:
    """How the plan stands to the service promise, in the base case."""

    # The share of year 1's demand within `Service distance`: at the end, and in each year.
    share: float
    share_by_year: tuple[float, ...]
    kept: bool
    # The best objective without the promise, less that with it. It is `proven` if both are optimal.
    # None for a plan that the planner gave.
    cost: Gain | None = None
    # That best plan without the promise.
    without_promise: Outcome | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Analysis:
    """The comparisons around a plan. They are in the base case unless they say otherwise.

    After Ctrl-C, or with no time left, some may be missing.
    """

    # Neither firm builds.
    today: Outcome
    # The leader builds and closes nothing, and the follower replies.
    do_nothing: Outcome | None
    # The leader's best plan if the follower built nothing: as it would seem, and after the reply.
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
    # None where the follower cannot take customers by the rule, and with phases.
    floor: Floor | None = None
    stress_tests: tuple[StressTest, ...] = ()
    # The guesses that apply, but for which time ran out.
    untested: tuple[Guess, ...] = ()
    # Where `Plan for` is not the base case: the best plan for that alone, `proven` if it is so.
    base_case_best: Outcome | None = None
    # There too: the objective's value of doing nothing, if that is allowed.
    do_nothing_value: float | None = None
    # The plan's steps by year, and within a year the most valuable first.
    steps: tuple[StepValue, ...] = ()
    # Nearest miss first. A step that no allowed plan was found to take has no row.
    why_not: tuple[WhyNot, ...] = ()
    # Doing nothing, each scenario that names its own sites, a cheaper plan, and the plan itself.
    options: tuple[Option, ...] = ()
    # For the guesses whose stress tests lower the gain most, in that order.
    break_evens: tuple[BreakEven, ...] = ()
    # The plan's gain if the follower builds only what it has announced, plan or no plan.
    gain_if_rival_stands_still: Gain | None = None
    delays: tuple[Delay, ...] = ()
    exposures: tuple[Exposure, ...] = ()
    # None without a promise.
    service: Service | None = None
