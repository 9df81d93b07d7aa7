"""With phases: why a site waits for a later one, and what the follower could do meanwhile."""

from collections.abc import Iterator
from typing import Any

from cfl_excel.analysis.gains import WeightedGames
from cfl_excel.model.breaches import earlier_year, limit_breaches
from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Delay, Exposure
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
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
            pays = _pays_against_same_moves(games, schedule, step._replace(year=year), clock)
            yield Delay(step, year, "rival" if pays else "demand", worth)


def _pays_against_same_moves(
    games: WeightedGames, schedule: Schedule, sooner: Step, clock: Clock
) -> bool:
    """Whether taking the step sooner would earn more if the follower did not answer differently."""
    change = 0.0
    for game, weight in games.games:
        planned = game.outcome(schedule, clock)
        reply = _moves_still_possible(game.problem, planned.follower.schedule, sooner)
        moved = game.outcome_against(schedule.with_step(sooner), reply, clock)
        change += weight * (moved.leader.profit - planned.leader.profit)
    return games.problem.difference(change, 0.0) >= 0


def _moves_still_possible(problem: Problem, reply: Schedule, step: Step) -> Schedule:
    """The follower's moves, less any at a place that the leader's step now takes first."""
    announced = problem.settings.follower_open_sites or ()
    for move in reply:
        same_place = problem.places[move.name] == problem.places[step.name]
        comes_later = move.year >= step.year and move.name not in announced
        if problem.sites_are_exclusive and same_place and comes_later:
            return reply.without(move.name)
    return reply


def exposures(game: Game[Any], outcome: Outcome, clock: Clock) -> Iterator[Exposure]:
    """Each later site whose place the follower could afford first, and the cost of losing it."""
    problem, schedule = game.problem, outcome.leader.schedule
    if not problem.sites_are_exclusive:
        return
    announced = problem.settings.follower_open_sites or ()
    for step in _later_sites(outcome):
        move = _first_move_at_place(problem, step)
        if move is None:
            continue
        if clock.expired:
            yield Exposure(step, move.year, None)
            continue
        taken = problem.with_settings(follower_open_sites=(*announced, move.name))
        left = game.for_future(taken, clock).outcome(schedule, clock.share(0.5))
        breaks = keeps_promise(problem, outcome.leader) and not keeps_promise(problem, left.leader)
        yield Exposure(step, move.year, Gain.between(problem, outcome, left), breaks)


def _first_move_at_place(problem: Problem, step: Step) -> Step | None:
    """The earliest move by which the follower could take the step's site, or one of its group."""
    announced = problem.settings.follower_open_sites or ()
    place = problem.places[step.name]
    sites = [site for site in problem.sites if problem.places[site.name] == place]
    sites.sort(key=lambda site: site.name != step.name)
    for year in problem.horizon.phase_years:
        for site in sites:
            if year >= step.year or site.cost(Firm.FOLLOWER) is None:
                continue
            # Announced sites may exceed an earlier phase's money, so all are counted in this one.
            held = Schedule(tuple(Step(name, year) for name in (*announced, site.name)))
            if not limit_breaches(problem, Firm.FOLLOWER, held):
                return Step(site.name, year)
    return None
