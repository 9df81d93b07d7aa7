"""What if a guess is wrong? The plan's gain in a market where one setting is changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cfl_excel.analysis.gains import DO_NOTHING, gain_of
from cfl_excel.analysis.guesses import Change, changes_to_test
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Analysis, Guess, StressTest
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.rules.shared import Shared
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game, Profit


@dataclass(frozen=True)
class StressedPlan:
    """A plan in the base case, ready to be played in changed markets."""

    base: Game[Any]
    outcome: Outcome
    do_nothing: Outcome | None

    def game_with(self, settings: Mapping[str, Any], clock: Clock) -> Game[Any] | None:
        """The game of the workbook with these settings; None if it cannot be calibrated anew."""
        problem = self.base.problem.with_settings(**settings)
        rule, share = problem.choice, problem.settings.leader_share_today
        if share is not None and isinstance(rule, Shared):
            lowest, highest = rule.share_range
            if not lowest < share < highest:
                return None
        return self.base.for_future(problem, clock)

    def do_nothing_profit(self, game: Game[Any], clock: Clock) -> Profit:
        """What doing nothing earns in a changed market."""
        likely = [self.do_nothing.follower.schedule] if self.do_nothing else []
        return game.profit(DO_NOTHING, clock, likely)

    def gain(self, game: Game[Any], clock: Clock, schedule: Schedule | None = None) -> Gain:
        """What the plan, or another schedule, adds to doing nothing in a changed market."""
        schedule = self.outcome.leader.schedule if schedule is None else schedule
        profit = game.profit(schedule, clock.share(0.5), [self.outcome.follower.schedule])
        return gain_of(game.problem, profit, self.do_nothing_profit(game, clock))


def with_stress_tests(plan: StressedPlan, analysis: Analysis, clock: Clock) -> Analysis:
    """The analysis with the plan's gain under each wrong guess that there is time for."""
    changes = list(changes_to_test(plan.base.problem, plan.outcome.leader))
    tests: list[StressTest] = []
    untested: list[Guess] = []
    for done, change in enumerate(changes):
        if clock.expired:
            untested.append(change.guess)
        elif game := plan.game_with(change.settings, clock):
            share = clock.share(time_shares.TURNS / (len(changes) - done + 1))
            tests.append(_test(plan, game, change, share))
    if tests and analysis.alternatives and not clock.expired:
        worst = min(range(len(tests)), key=lambda at: _gain_value(tests[at]))
        tests[worst] = _with_alternatives(plan, tests[worst], analysis.alternatives, clock)
    return replace(analysis, stress_tests=tuple(tests), untested=tuple(dict.fromkeys(untested)))


def _gain_value(test: StressTest) -> float:
    return test.gain.value if test.gain else 0.0


def _test(plan: StressedPlan, game: Game[Any], change: Change, clock: Clock) -> StressTest:
    schedule, reply = plan.outcome.leader.schedule, plan.outcome.follower.schedule
    if game.reply_matters:
        outcome = game.outcome(schedule, clock.share(0.5), [reply])
    else:
        outcome = game.outcome_without_reply(schedule, clock)
    profit = Profit(outcome.leader.profit, outcome.proven)
    return StressTest(
        *change,
        profit=profit.value,
        follower_sites=outcome.follower.sites if game.reply_matters else None,
        proven=profit.proven,
        gain=gain_of(game.problem, profit, plan.do_nothing_profit(game, clock)),
    )


def _with_alternatives(
    plan: StressedPlan, test: StressTest, alternatives: Sequence[Outcome], clock: Clock
) -> StressTest:
    game = plan.game_with(test.settings, clock)
    assert game is not None
    do_nothing = plan.do_nothing_profit(game, clock.share(1 / (len(alternatives) + 1)))
    profits = []
    for done, other in enumerate(alternatives):
        share = clock.share(1 / (len(alternatives) - done))
        profits.append(game.profit(other.leader.schedule, share, [other.follower.schedule]))
    return replace(
        test,
        alternative_profits=tuple(profit.value for profit in profits),
        alternative_gains=tuple(gain_of(game.problem, profit, do_nothing) for profit in profits),
    )
