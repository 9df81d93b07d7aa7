"""With phases: why a site waits for a later one, and what the follower could do meanwhile."""

from collections.abc import Iterator
from typing import Any

from cfl_excel.analysis.gains import WeightedGames
from cfl_excel.model.breaches import earlier_year
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Delay, Exposure
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.promise import keeps_promise
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game


def _later_sites(outcome: Outcome) -> list[Step]:
    return [step for step in outcome.leader.steps if step.year > 1 and not step.closes]


def delays(outcome: Outcome, games: WeightedGames, clock: Clock) -> Iterator[Delay]:
    """Each site that the money would allow earlier, and why it waits."""
    schedule = outcome.leader.schedule
    for step in _later_sites(outcome):
        year = earlier_year(games.problem, Firm.LEADER, schedule, step)
        if year is None:
            continue
        if clock.expired:
            yield Delay(step, year, "untested", None)
            continue
        sooner = schedule.with_step(step._replace(year=year))
        worth = games.gain(schedule, clock.share(0.5), other=sooner)
        if worth.value == 0:
            yield Delay(step, year, "tie", worth)
        elif worth.value < 0:
            yield Delay(step, year, "loss", worth)
        else:
            pays = _pays_against_same_moves(games, schedule, sooner, clock)
            yield Delay(step, year, "rival" if pays else "demand", worth)


def _pays_against_same_moves(
    games: WeightedGames, schedule: Schedule, sooner: Schedule, clock: Clock
) -> bool:
    """Whether building sooner would earn more if the follower did not answer differently."""
    change = 0.0
    for game, weight in games.games:
        planned = game.outcome(schedule, clock)
        moved = game.outcome_against(sooner, planned.follower.schedule, clock)
        change += weight * (moved.leader.profit - planned.leader.profit)
    return games.problem.difference(change, 0.0) >= 0


def exposures(game: Game[Any], outcome: Outcome, clock: Clock) -> Iterator[Exposure]:
    """Each later site that the follower could afford first, and what losing it would cost."""
    problem, schedule = game.problem, outcome.leader.schedule
    if not problem.sites_are_exclusive:
        return
    announced = problem.settings.follower_open_sites or ()
    for step in _later_sites(outcome):
        if problem.dc_rows[step.name] not in problem.facilities[Firm.FOLLOWER]:
            continue
        year = earlier_year(problem, Firm.FOLLOWER, Schedule.of(announced), step)
        if year is None:
            continue
        if clock.expired:
            yield Exposure(step, year, None)
            continue
        taken = problem.with_settings(follower_open_sites=(*announced, step.name))
        left = game.for_future(taken, clock).outcome(schedule, clock.share(0.5))
        breaks = keeps_promise(problem, outcome.leader) and not keeps_promise(problem, left.leader)
        yield Exposure(step, year, Gain.between(problem, outcome, left), breaks)
