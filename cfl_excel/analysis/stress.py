"""What if a guess is wrong? The plan's gain in a market where one setting is changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from cfl_excel.analysis.gains import DO_NOTHING, gain_of
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Analysis, Guess, StressTest
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.shared import Shared
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game, Profit

# The factors by which each guess is stressed.
_FACTORS: dict[Guess, tuple[float, float]] = {
    "budget": (0.75, 1.25),
    "demand": (0.9, 1.1),
    "sensitivity": (0.5, 2.0),
    "transport": (0.8, 1.2),
    "margin": (0.9, 1.1),
    "setup": (0.8, 1.2),
    "running": (0.9, 1.1),
}
# The guesses that are a factor on the settings, with a blank for 1.
_FACTOR_SETTINGS: dict[Guess, str] = {
    "demand": "demand_factor",
    "margin": "margin_factor",
    "setup": "setup_cost_factor",
    "running": "running_cost_factor",
}
# The others multiply those of these settings that are filled in.
_SCALED_SETTINGS: dict[Guess, tuple[str, ...]] = {
    "budget": ("follower_budget",),
    "transport": ("leader_transport_cost", "follower_transport_cost"),
    "sensitivity": ("halving_distance", "distance_exponent"),
}


class _Change(NamedTuple):
    guess: Guess
    change: float
    settings: dict[str, Any]


def settings_at(problem: Problem, guess: Guess, factor: float) -> dict[str, Any]:
    """The settings that differ if the guess is out by that factor."""
    if name := _FACTOR_SETTINGS.get(guess):
        return {name: (getattr(problem.settings, name) or 1.0) * factor}
    given = {name: getattr(problem.settings, name) for name in _SCALED_SETTINGS[guess]}
    return {
        # Customers who are more sensitive to distance have a shorter halving distance.
        name: value / factor if name == "halving_distance" else value * factor
        for name, value in given.items()
        if value is not None
    }


def _changes(problem: Problem, outcome: Outcome) -> Iterator[_Change]:
    """Each wrong guess that applies."""
    if problem.choice.contested and problem.may_build(Firm.FOLLOWER):
        yield from _changes_of_rival(problem, outcome)
    running = (dc.running_cost for dc in problem.facilities[Firm.LEADER].values())
    transport = settings_at(problem, "transport", 1.0).values()
    applies: dict[Guess, bool] = {
        "demand": True,
        "sensitivity": problem.choice.splits_demand,
        "transport": problem.profits_derived and any(transport),
        "margin": problem.profits_derived,
        "setup": outcome.leader.setup_cost > 0,
        "running": any(running),
    }
    for guess in filter(applies.get, applies):
        yield from _by_factors(problem, guess)


def _changes_of_rival(problem: Problem, outcome: Outcome) -> Iterator[_Change]:
    if problem.settings.follower_budget:
        yield from _by_factors(problem, "budget")
    if (most := problem.settings.follower_max_new_sites) is not None:
        for more in (-1, 1):
            yield _Change("sites", more, {"follower_max_new_sites": most + more})
    if outcome.leader.schedule.sites and problem.sites_are_exclusive:
        yield _Change("beside", 1, {"follower_builds_beside": "yes"})


def _by_factors(problem: Problem, guess: Guess) -> Iterator[_Change]:
    return (_Change(guess, f, settings_at(problem, guess, f)) for f in _FACTORS[guess])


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

    def idle_profit(self, game: Game[Any], clock: Clock) -> Profit:
        """What doing nothing earns in a changed market."""
        likely = [self.do_nothing.follower.schedule] if self.do_nothing else []
        return game.profit(DO_NOTHING, clock, likely)

    def gain(self, game: Game[Any], clock: Clock, schedule: Schedule | None = None) -> Gain:
        """What the plan, or another schedule, adds to doing nothing in a changed market."""
        schedule = self.outcome.leader.schedule if schedule is None else schedule
        profit = game.profit(schedule, clock.share(0.5), [self.outcome.follower.schedule])
        return gain_of(game.problem, profit, self.idle_profit(game, clock))


def with_stress_tests(plan: StressedPlan, analysis: Analysis, clock: Clock) -> Analysis:
    """The analysis with the plan's gain under each wrong guess that there is time for."""
    changes = list(_changes(plan.base.problem, plan.outcome))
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


def _test(plan: StressedPlan, game: Game[Any], change: _Change, clock: Clock) -> StressTest:
    schedule, reply = plan.outcome.leader.schedule, plan.outcome.follower.schedule
    if game.contested:
        outcome = game.outcome(schedule, clock.share(0.5), [reply])
    else:
        outcome = game.outcome_without_reply(schedule, clock)
    profit = Profit(outcome.leader.profit, outcome.proven)
    return StressTest(
        *change,
        profit=profit.value,
        follower_sites=outcome.follower.sites if game.contested else None,
        proven=profit.proven,
        gain=gain_of(game.problem, profit, plan.idle_profit(game, clock)),
    )


def _with_alternatives(
    plan: StressedPlan, test: StressTest, alternatives: Sequence[Outcome], clock: Clock
) -> StressTest:
    game = plan.game_with(test.settings, clock)
    assert game is not None
    idle = plan.idle_profit(game, clock.share(1 / (len(alternatives) + 1)))
    profits = []
    for done, other in enumerate(alternatives):
        share = clock.share(1 / (len(alternatives) - done))
        profits.append(game.profit(other.leader.schedule, share, [other.follower.schedule]))
    return replace(
        test,
        alternative_profits=tuple(profit.value for profit in profits),
        alternative_gains=tuple(gain_of(game.problem, profit, idle) for profit in profits),
    )
