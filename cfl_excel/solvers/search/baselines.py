"""The leader's best plans if the follower were absent, and if it built nothing."""

from typing import Any, NamedTuple

from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.facilities import without_announcements
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.phases.game import PhasedGame
from cfl_excel.solvers.phases.proof import ScheduleProof
from cfl_excel.solvers.single_level.best_plan import best_plan


class Baseline(NamedTuple):
    """The best plan found in a simpler game, and a bound on every plan in that game."""

    schedule: Schedule
    bound: float
    proven: bool

    @classmethod
    def of(cls, game: Game[Any], best: Incumbent) -> "Baseline":
        """The baseline that a search over the game's plans has found."""
        return cls(game.schedule_of(best.plan), best.bound, best.proven)


def without_follower(game: Game[Any], clock: Clock) -> Baseline:
    """The no-follower bound. It heeds neither the promise nor the follower's announced sites."""
    if isinstance(game, OnePhaseGame):
        return Baseline.of(game, best_plan(game.market.without_follower(clock), clock))
    problem = without_announcements(game.problem).with_settings(service_level=None)
    return _best_schedule(PhasedGame(problem, follower_is_absent=True), clock)


def with_passive_follower(game: Game[Any], clock: Clock) -> Baseline:
    """The best plan if the follower builds only what it has announced.

    With one phase, the promise is not heeded.
    """
    if isinstance(game, OnePhaseGame):
        return Baseline.of(game, best_plan(game.market.with_passive_follower(clock), clock))
    return _best_schedule(PhasedGame(game.problem.with_settings(follower_max_new_sites=0)), clock)


def both_baselines(game: Game[Any], clock: Clock, share: float) -> tuple[Baseline, Baseline]:
    """The two above, each in that share of the time, and just once where they are the same."""
    alone = without_follower(game, clock.share(share))
    if isinstance(game, OnePhaseGame) and game.market.passive_is_absent:
        return alone, alone
    return alone, with_passive_follower(game, clock.share(share))


def _best_schedule(game: PhasedGame, clock: Clock) -> Baseline:
    objective = Objective([game])
    objective.evaluate(game.least_plan, clock)
    ScheduleProof(objective).run(clock)
    return Baseline.of(game, objective.incumbent)
