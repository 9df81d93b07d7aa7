"""The follower's choice in each phase.

It keeps what it has, and adds the sites that earn it most if nobody ever builds again. What it adds
opens after all that it has, so its DCs are the same in every year that the choice affects.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import Choices, Plan, Ties, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.columns import Stage, split_at
from cfl_excel.solvers.facilities import (
    is_too_dear_to_open,
    most_earned,
    site_groups,
    sites_barred_by,
)
from cfl_excel.solvers.firm_model import FirmModel
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.phases.memory import Memory
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.local_search import greedy, improve
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.trade import lost_steps, strength_by_column

_KEPT_ANSWERS = 50_000


class TiedReplies(NamedTuple):
    """The follower's moves so far, once for each way in which it can break its ties."""

    replies: list[Schedule]
    # Whether each choice in them is the best, and none that is as good is missing.
    proven: bool


class _BestSets(NamedTuple):
    """The equally good sets of sites that the follower could hold after one phase."""

    ties: list[Plan]
    proven: bool


class FollowerPhases:
    """Works out the follower's choices, and remembers them for every schedule that starts alike."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._years = problem.horizon.phase_years
        self._most_earned = most_earned(problem, Firm.FOLLOWER)
        self.models = [self._model(phase) for phase in range(len(self._years))]
        self._announced = Schedule.of(problem.settings.follower_open_sites or ())
        self._known: Memory[_BestSets] = Memory(_KEPT_ANSWERS)

    def _model(self, phase: int) -> FirmModel:
        problem, horizon = self._problem, self._problem.horizon
        years = horizon.years_from(horizon.takes_effect(Firm.FOLLOWER, self._years[phase]))
        leaders_changes = [horizon.takes_effect(Firm.LEADER, y) for y in self._years[: phase + 1]]
        stages = [Stage(run) for run in split_at(years, leaders_changes)]
        existing = np.flatnonzero(problem.owns(Firm.FOLLOWER)).tolist()
        return FirmModel(problem, Firm.FOLLOWER, self._all_choices(phase), existing, stages)

    def _all_choices(self, phase: int) -> Choices:
        """What the follower could build by this phase, at this phase's charges."""
        problem, firm, year = self._problem, Firm.FOLLOWER, self._years[phase]
        sites = {row: dc for row, dc in problem.facilities[firm].items() if dc.is_new}
        cost, setup = np.zeros((2, len(problem.dcs) + 1))
        for row, site in sites.items():
            cost[row] = problem.horizon.charge_to_open(firm, site, year)
            setup[row] = site.listed_cost
        group, most = site_groups(problem, len(problem.dcs)), problem.settings.max_new_sites(firm)
        choices = Choices(
            cost=cost,
            setup=setup,
            new=(np.arange(len(cost)) < len(problem.sites)).astype(np.intp),
            group=group,
            required=(),
            optional=group[:0],
            budget=problem.horizon.budget(firm, year) * (1 + PRECISION),
            most=len(group) if most is None else most,
        )
        dear = [r for r in sites if is_too_dear_to_open(problem, firm, cost[r], self._most_earned)]
        return choices.among(np.setdiff1d(list(sites), dear).astype(np.intp))

    @property
    def can_build(self) -> bool:
        """Whether any phase leaves the follower a site to choose."""
        held = self._rows(self._announced)
        return any(len(m.choices.addable(held, m.choices.optional)) for m in self.models)

    def _rows(self, schedule: Schedule) -> Plan:
        return as_plan(self._problem.dc_rows[name] for name in schedule.sites)

    def tied_replies(
        self, schedule: Schedule, phases: int, clock: Clock, exact: bool = True
    ) -> TiedReplies:
        """The follower's moves in the first `phases` phases. Unless `exact`, they are a guess."""
        replies, proven = [self._announced], True
        for phase in range(phases):
            extended: list[Schedule] = []
            for reply in replies:
                if extended and clock.expired:
                    proven = False
                    break
                best_sets = self._best_sets(
                    phase, self._seen(schedule, reply, phase), reply, clock, exact
                )
                extended += [self._extended(reply, sites, phase) for sites in best_sets.ties]
                proven = proven and best_sets.proven
            replies = extended
        return TiedReplies(replies, proven)

    def first_problem(self, schedule: Schedule, clock: Clock) -> LocationProblem:
        """The follower's problem in the first phase."""
        seen = self._seen(schedule, self._announced, 0)
        return self._problem_in(0, seen, self._announced, clock)

    def _seen(self, schedule: Schedule, reply: Schedule, phase: int) -> Schedule:
        """The steps that the leader has carried out by that phase."""
        lost = lost_steps(self._problem, schedule, reply)
        year = self._years[phase]
        return Schedule(tuple(step for step in schedule if step.year <= year and step not in lost))

    def _extended(self, reply: Schedule, sites: Plan, phase: int) -> Schedule:
        names = [self._problem.dc_names[row] for row in sites]
        added = [Step(name, self._years[phase]) for name in names if name not in reply.sites]
        return Schedule((*reply, *added))

    def _best_sets(
        self, phase: int, seen: Schedule, held: Schedule, clock: Clock, exact: bool
    ) -> _BestSets:
        # When a step was decided matters only if it has yet to take effect as the new sites open.
        horizon = self._problem.horizon
        opening = horizon.takes_effect(Firm.FOLLOWER, self._years[phase])
        effects = ((step.name, horizon.takes_effect(Firm.LEADER, step.year)) for step in seen)
        key = (phase, frozenset((name, max(y, opening)) for name, y in effects), self._rows(held))
        known = self._known.get(key)
        if known and (known.proven or not exact or clock.expired):
            return known
        location = self._problem_in(phase, seen, held, clock)
        if not len(location.choices.optional):
            best_sets = _BestSets([location.choices.required], True)
        elif exact:
            best_sets = self._best(phase, location, clock, known.ties if known else [])
        else:
            best_sets = _BestSets([improve(location, greedy(location), clock)], False)
        self._known.put(key, best_sets)
        return best_sets

    def _problem_in(
        self, phase: int, seen: Schedule, held: Schedule, clock: Clock
    ) -> LocationProblem:
        model, required = self.models[phase], self._rows(held)
        barred = sites_barred_by(self._problem, self._rows(seen))
        free = model.choices.optional[~np.isin(model.choices.optional, list(barred))]
        cost = model.choices.cost.copy()
        cost[list(required)] = 0.0  # sunk
        choices = replace(model.choices, cost=cost).narrowed(required, free)
        rival = strength_by_column(self._problem, Firm.LEADER, seen, model.columns)
        return model.against(rival, clock, choices).with_unsplit_deadline(clock)

    def _best(
        self, phase: int, location: LocationProblem, clock: Clock, starts: list[Plan]
    ) -> _BestSets:
        # Before the last phase even an idle site matters: it takes a place, and money.
        wanted = Ties.HARMFUL if phase == len(self._years) - 1 else Ties.ALL
        best = Incumbent(location.choices, location.network.resolution, wanted)
        best_plan(location, clock, starts, best)
        ties = sorted(best.ranked(best.value - location.tolerance), key=len)
        return _BestSets(ties, best.proven)
