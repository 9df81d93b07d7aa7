"""The plan in parts, and beside the other plans that a board could approve."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cfl_excel.analysis.gains import WeightedGames, gain_in, gain_of
from cfl_excel.analysis.markets import Markets
from cfl_excel.analysis.stress import StressedPlan
from cfl_excel.model.breaches import breaches
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Analysis, Option, OptionKind, StepValue, StressTest
from cfl_excel.model.result import Result
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Profit
from cfl_excel.solvers.objective import Objective

# A plan counts as cheaper if its sites cost at most this share of the recommended plan's.
_CHEAPER = 0.8


def step_values(
    result: Result, analysis: Analysis, games: WeightedGames, clock: Clock
) -> tuple[StepValue, ...]:
    """What each step adds to those before it. Empty unless there is time for all."""
    total = result.headline_gain
    loss_without = {
        v.site: v.profit_lost for v in (*analysis.site_values, *analysis.closure_values)
    }
    steps = sorted(
        result.leader.steps, key=lambda step: (step.year, -loss_without.get(step.name, 0.0))
    )
    if total is None or not steps:
        return ()
    gains = [Gain.of(result.problem, 0.0, 0.0, proven=True)]
    for count in range(1, len(steps)):
        if clock.expired:
            return ()
        share = clock.share(1 / (len(steps) - count))
        gains.append(games.gain(Schedule(tuple(steps[:count])), share))
    gains.append(total)
    return tuple(
        StepValue(
            step, Gain.of(result.problem, now.value, before.value, now.proven and before.proven)
        )
        for step, before, now in zip(steps, gains, gains[1:], strict=False)
    )


def cheaper_plan(objective: Objective) -> Schedule | None:
    """The best plan that the search met that builds something, and costs clearly less."""
    best, choices = objective.incumbent, objective.choices
    most = _CHEAPER * choices.spend(best.plan)
    cheaper = (plan for plan in best.ranked() if 0 < choices.spend(plan) <= most)
    plan = next(cheaper, None)
    return None if plan is None else objective.schedule_of(plan)


class Candidate(NamedTuple):
    """A plan that is to become an `Option`."""

    kind: OptionKind
    name: str
    schedule: Schedule


class Options:
    """Scores plans in the same markets as the result's own."""

    def __init__(self, markets: Markets, result: Result, analysis: Analysis) -> None:
        self._markets, self._result, self._analysis = markets, result, analysis
        self._stressed = StressedPlan(markets.base, result.outcome, analysis.do_nothing)

    def without_scenarios(self, cheaper: Schedule | None, clock: Clock) -> tuple[Option, ...]:
        """Doing nothing, the cheaper plan if there is time for it, and the result's own plan."""
        result, do_nothing, gain = (
            self._result,
            self._analysis.do_nothing,
            self._result.headline_gain,
        )
        if do_nothing is None or gain is None:
            return ()
        zero = Gain.of(result.problem, 0.0, 0.0, proven=True)
        nothing = Option(
            "do nothing", "", do_nothing, zero, zero, breaches(result.problem, do_nothing.leader)
        )
        others = self.scored([Candidate("cheaper", "", cheaper)] if cheaper else [], clock)
        gains = [result.base_gain, *(future.gain for future in result.futures)]
        gains += [test.gain for test in self._analysis.stress_tests]
        worst = None if self._analysis.untested else _lowest([g for g in gains if g])
        faults = breaches(result.problem, result.leader)
        return nothing, *others, Option("recommended", "", result.outcome, gain, worst, faults)

    def scored(self, candidates: Sequence[Candidate], clock: Clock) -> list[Option]:
        """The candidates that there is time for, with their worst gains if it allows those too."""
        markets, options = self._markets, []
        headline = markets.of_headline(self._result)
        for kind, name, schedule in candidates:
            if not clock.expired:
                share = clock.share(0.5 / len(candidates))
                outcome = markets.base.outcome(schedule, share)
                faults = breaches(markets.problem, outcome.leader)
                options.append(
                    Option(kind, name, outcome, headline.gain(schedule, share), None, faults)
                )
        worst = self._worst_gains([option.outcome.leader.schedule for option in options], clock)
        return [
            replace(option, worst_gain=gain) for option, gain in zip(options, worst, strict=True)
        ]

    def _worst_gains(self, schedules: list[Schedule], clock: Clock) -> Sequence[Gain | None]:
        unknown = [None] * len(schedules)
        if not schedules or self._analysis.untested:
            return unknown
        tests = self._analysis.stress_tests
        games = [self._markets.base, *(future.game for future in self._markets.futures)]
        gains = []
        for done in range(len(games) + len(tests)):
            if clock.expired:
                return unknown
            if done < len(games):
                gains.append([gain_in(games[done], schedule, clock) for schedule in schedules])
            else:
                gains.append(self._under_stress(tests[done - len(games)], schedules, clock))
        return [_lowest(each) for each in zip(*gains, strict=True)]

    def _under_stress(
        self, test: StressTest, schedules: list[Schedule], clock: Clock
    ) -> list[Gain]:
        game = self._stressed.game_with(test.settings, clock)
        assert game is not None and test.gain is not None
        do_nothing = Profit(test.profit - test.gain.value, test.gain.proven)
        likely = [self._result.follower.schedule]
        return [gain_of(game.problem, game.profit(s, clock, likely), do_nothing) for s in schedules]


def _lowest(gains: Sequence[Gain]) -> Gain:
    """The lowest of some gains, which is proven only if all are."""
    lowest = min(gains, key=lambda gain: gain.value)
    return replace(lowest, proven=all(gain.proven for gain in gains))
