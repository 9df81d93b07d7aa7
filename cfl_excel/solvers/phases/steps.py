"""The leader's schedules as plans: a row for each step that it could take in each phase."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import PRECISION, Floats, Ints
from cfl_excel.model.facility import Facility
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import NO_SITE, Choices, Plan, Ties, as_plan
from cfl_excel.solvers.facilities import (
    is_too_dear_to_close,
    is_too_dear_to_open,
    most_earned,
    site_groups,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class ScheduleChoices(Choices):
    """Choices in which no money is spent before its release. `budget` is the total of all phases.

    The steps for one place in different phases share a group, so a schedule takes one at most.
    Plans cannot be listed by `catalogue`, which knows only the total.
    """

    # By row, the phase of the step; and by phase, all the money released up to it.
    phase: Ints
    released: Floats

    def spare_money(self, plan: Plan) -> Floats:
        """For each phase, the most that could still be spent in it."""
        rows = list(plan)
        spent = np.bincount(self.phase[rows], self.setup[rows], len(self.released)).cumsum()
        # Money spent now is missing in every later phase too.
        return np.minimum.accumulate((self.released - spent)[::-1])[::-1]

    def fits(self, plan: Plan) -> bool:
        """Whether the plan keeps to each phase's money, the maximum and the groups."""
        return super().fits(plan) and bool(self.spare_money(plan)[0] >= 0)

    def addable(self, plan: Plan, sites: Ints, overspend: bool = False) -> Ints:
        """Those of these steps that could each be added. A schedule is never let overspend."""
        steps = super().addable(plan, sites)
        return steps[self.setup[steps] <= self.spare_money(plan)[self.phase[steps]]]

    @property
    def ties(self) -> Ties:
        """Every tied schedule is kept, so that the one with fewest steps can win."""
        return Ties.ALL

    def prefers(self, plan: Plan, other: Plan) -> bool:
        """Of equally good schedules, the one that lists fewest."""
        return len(plan) < len(other)


class StepTable:
    """Row `phase * dcs + dc` opens that site, or closes that existing DC, in that phase."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._dcs = problem, problem.facilities[Firm.LEADER]
        self.years = problem.horizon.phase_years
        self._count = count = len(problem.dcs)
        phases = len(self.years)
        # By row, with a last entry for NO_SITE: the DC, and the phase.
        self.dc = np.append(np.tile(np.arange(count), phases), NO_SITE)
        self.phase = np.append(np.repeat(np.arange(phases), count), 0)
        self.closes = self.dc >= len(problem.sites)
        self.existing: Plan = tuple(row for row, dc in self._dcs.items() if not dc.is_new)
        # Phases by DCs: a site's charge, or an existing DC's if it is closed in that phase.
        # A last row is for never taking the step.
        self.charges = np.zeros((phases + 1, count + 1))
        for row, dc in self._dcs.items():
            self.charges[:, row] = self._charges_of(dc)
        self.choices = self._choices()

    def _charges_of(self, dc: Facility) -> list[float]:
        horizon, firm = self._problem.horizon, Firm.LEADER
        if dc.is_new:
            return [*(horizon.charge_to_open(firm, dc, year) for year in self.years), 0.0]
        closed = [horizon.charge_to_close(firm, dc, year) for year in self.years]
        return [*closed, horizon.charge_to_keep(firm, dc)]

    def _choices(self) -> ScheduleChoices:
        problem, most = self._problem, self._problem.settings.leader_max_new_sites
        setup = np.zeros(self._count + 1)
        setup[list(self._dcs)] = [dc.listed_cost for dc in self._dcs.values()]
        released = np.array([problem.horizon.budget(Firm.LEADER, year) for year in self.years])
        released *= 1 + PRECISION
        forced = [
            row
            for row, dc in self._dcs.items()
            if dc.decision == ("open" if dc.is_new else "closed")
        ]
        group = site_groups(problem, self._count)[self.dc]
        group[NO_SITE] = len(group) - 1
        choices = ScheduleChoices(
            cost=self.charges[self.phase, self.dc] - self.charges[-1, self.dc],
            setup=setup[self.dc],
            new=((self.dc != NO_SITE) & ~self.closes).astype(np.intp),
            group=group,
            required=tuple(forced),
            optional=group[:0],
            budget=float(released[-1]),
            most=self._count if most is None else most,
            overhead=float(self.charges[-1].sum()),
            phase=self.phase,
            released=released,
        )
        return choices.among(self._optional(choices.cost))

    def _optional(self, cost: Floats) -> Ints:
        problem, most = self._problem, most_earned(self._problem, Firm.LEADER)

        def is_too_dear(row: int) -> bool:
            if self.closes[row]:
                return is_too_dear_to_close(cost[row], most)
            return is_too_dear_to_open(problem, Firm.LEADER, cost[row], most)

        undecided = [row for row, dc in self._dcs.items() if dc.decision is None]
        rows = np.flatnonzero(np.isin(self.dc, undecided)).tolist()
        return np.array([row for row in rows if not is_too_dear(row)], dtype=np.intp)

    def row_of(self, step: Step) -> int:
        """The row of a step."""
        return self.years.index(step.year) * self._count + self._problem.dc_rows[step.name]

    def step_of(self, row: int) -> Step:
        """The step of a row."""
        name = self._problem.dc_names[self.dc[row]]
        return Step(name, self.years[self.phase[row]], bool(self.closes[row]))

    def plan_from_names(self, schedule: Schedule) -> Plan:
        """The schedule as rows."""
        return as_plan(map(self.row_of, schedule))

    def schedule_of(self, plan: Plan) -> Schedule:
        """The plan by name."""
        return Schedule(tuple(map(self.step_of, plan)))

    def open_dcs(self, plan: Plan, phase: int) -> Plan:
        """The DCs that are open once the plan's steps up to that phase have taken effect."""
        changed = {int(self.dc[row]) for row in plan if self.phase[row] <= phase}
        return as_plan(changed.symmetric_difference(self.existing))
