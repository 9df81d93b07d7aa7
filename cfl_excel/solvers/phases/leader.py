"""What the leader's schedules earn against given moves of the follower's.

The years fall into *windows*. Window k runs from the year in which phase k's steps take effect
until the next phase's do, and window -1 holds any years before. The leader's DCs stay the same
throughout a window, so each is an ordinary location problem, and a schedule's profit is their sum.
A DC's charge is split in the same way: each window takes what having it open in those years adds.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm
from cfl_excel.solvers.choices import NO_SITE, Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.columns import Stage, split_at
from cfl_excel.solvers.facilities import site_groups
from cfl_excel.solvers.firm_model import FirmModel
from cfl_excel.solvers.phases.memory import Memory
from cfl_excel.solvers.phases.steps import ScheduleChoices, StepTable
from cfl_excel.solvers.resolution import Resolution
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.location import LocationProblem
from cfl_excel.solvers.trade import lost_steps, strength_by_column

_KEPT_PROFITS, _KEPT_WINDOWS = 100_000, 20_000


class WindowBest(NamedTuple):
    """The best set of open DCs found for one window, and a bound on what any set earns there."""

    dcs: Plan
    bound: float


class LeaderWindows:
    """The leader's model in each window. A reply of None stands for no follower at all."""

    def __init__(self, problem: Problem, steps: StepTable) -> None:
        self._problem, self.steps = problem, steps
        horizon = problem.horizon
        starts = [horizon.takes_effect(Firm.LEADER, year) for year in steps.years]
        rivals_changes = [horizon.takes_effect(Firm.FOLLOWER, year) for year in steps.years]
        windows = split_at(horizon.years, starts)
        self.years = dict(enumerate(windows, len(starts) - len(windows)))
        self.models = {
            window: FirmModel(
                problem,
                Firm.LEADER,
                self._choices(window),
                fixed=(),
                stages=[Stage(run) for run in split_at(years, rivals_changes)],
            )
            for window, years in self.years.items()
        }
        self._profits: Memory[float] = Memory(_KEPT_PROFITS)
        self._relaxed_profits: Memory[float] = Memory(_KEPT_PROFITS)
        self._window_bests: Memory[WindowBest] = Memory(_KEPT_WINDOWS)

    def _choices(self, window: int) -> Choices:
        """Every DC that some schedule has open, at the part of its charge that falls here."""
        steps, all_steps = self.steps, self.steps.choices
        dcs = np.append(np.arange(len(self._problem.dcs)), NO_SITE)
        cost, overhead = np.zeros(len(dcs)), 0.0
        if window >= 0:
            # What the step costs if it is taken in this phase rather than in the next.
            sooner = steps.charges[window] - steps.charges[window + 1]
            cost = np.where(steps.closes[dcs], -sooner, sooner)
        possible = steps.dc[[*all_steps.required, *all_steps.optional]]
        closable = possible[steps.closes[possible]]
        # A DC that cannot close is charged once, apart: its closing cost may be prohibitive.
        staying = np.setdiff1d(steps.existing, closable).astype(np.intp)
        cost[staying] = 0.0
        if window == 0:
            overhead = float(steps.charges[0, np.unique(closable)].sum())
            overhead += float(steps.charges[-1, staying].sum())
        return Choices(
            cost=cost,
            setup=all_steps.setup[dcs],
            new=all_steps.new[dcs],
            group=site_groups(self._problem, len(dcs) - 1),
            required=as_plan(staying),
            optional=np.unique(possible),
            budget=float(all_steps.released[max(window, 0)]),
            most=all_steps.most,
            overhead=overhead,
        )

    def against(
        self,
        window: int,
        reply: Schedule | None,
        clock: Clock,
        choices: Choices | None = None,
        relaxed: bool = False,
    ) -> LocationProblem:
        """The leader's problem in one window, or its linear relaxation."""
        model = self.models[window]
        rival = strength_by_column(self._problem, Firm.FOLLOWER, reply, model.columns)
        network = model.network
        if relaxed:
            # Other futures' sites may join the choices, and their charges share no common step.
            network = replace(network.relaxation(), resolution=Resolution(network.tolerance))
        if reply is None:
            network = network.with_split_deliveries()
        return model.against(rival, clock, choices, network)

    def built(self, plan: Plan, reply: Schedule | None) -> Plan:
        """The plan less the sites that it loses to the reply."""
        if not reply:
            return plan
        lost = lost_steps(self._problem, self.steps.schedule_of(plan), reply)
        return as_plan(set(plan).difference(map(self.steps.row_of, lost)))

    def profit(self, built: Plan, reply: Schedule | None, clock: Clock) -> tuple[float, bool]:
        """What these steps earn against the reply, and whether that is exact."""
        total, exact = self._unplanned_charges(built), True
        for window in self.years:
            dcs = self.steps.open_dcs(built, window)
            key = (window, dcs, self._in_effect(window, reply))
            profit = self._profits.get(key)
            if profit is None:
                location = self.against(window, reply, clock).with_unsplit_deadline(clock)
                profit = location.value(dcs)
                if location.is_exact(dcs):
                    self._profits.put(key, profit)
                else:
                    exact = False
            total += profit
        return total, exact

    def relaxed_profit(self, built: Plan, reply: Schedule | None, clock: Clock) -> float:
        """A bound on what these steps earn against the reply, or against one with more sites."""
        windows = (self.window_bound(window, built, reply, clock) for window in self.years)
        return sum(windows) + self._unplanned_charges(built)

    def window_bound(self, window: int, built: Plan, reply: Schedule | None, clock: Clock) -> float:
        """The part of `relaxed_profit` that falls in one window."""
        dcs = self.steps.open_dcs(built, window)
        key = (window, dcs, self._in_effect(window, reply))
        bound = self._relaxed_profits.get(key)
        if bound is None:
            location = self.against(window, reply, clock, relaxed=True)
            bound = location.upper_bound(dcs)
            if location.is_exact(dcs):
                self._relaxed_profits.put(key, bound)
        return bound

    def best_in_window(
        self,
        window: int,
        reply: Schedule | None,
        choices: Choices,
        clock: Clock,
        location: LocationProblem | None = None,
    ) -> WindowBest:
        """The relaxed window's best set of DCs. `location` is that problem, if it is at hand.

        Schedules that take the same steps in another order meet the same window, so it is kept.
        """
        limits = (choices.required, choices.optional.tobytes(), choices.budget, choices.most)
        key = (window, self._in_effect(window, reply), limits)
        best = self._window_bests.get(key)
        if best is None:
            location = location or self.against(window, reply, clock, choices, relaxed=True)
            found = best_plan(location, clock)
            best = WindowBest(found.plan, found.bound)
            if found.proven:
                self._window_bests.put(key, best)
        return best

    def _unplanned_charges(self, built: Plan) -> float:
        """What closing a DC that is meant to stay adds to the profit, as only a what-if does."""
        steps, staying = self.steps, self.models[0].choices.required
        return -float(sum(steps.choices.cost[row] for row in built if steps.dc[row] in staying))

    def _in_effect(self, window: int, reply: Schedule | None) -> frozenset[tuple[str, int]] | None:
        """The follower's sites in a window, each with the first of those years that it is open."""
        if reply is None:
            return None
        years, horizon = self.years[window], self._problem.horizon
        openings = ((step.name, horizon.takes_effect(Firm.FOLLOWER, step.year)) for step in reply)
        return frozenset((name, max(y, years.start)) for name, y in openings if y < years.stop)


class ScheduleOutlook:
    """The leader's view of its schedules against one reply. It steers the colonies."""

    def __init__(self, windows: LeaderWindows, reply: Schedule | None, clock: Clock) -> None:
        self._windows, self._steps, self._reply, self._clock = windows, windows.steps, reply, clock
        self.choices: ScheduleChoices = windows.steps.choices
        self.tolerance = windows.models[0].network.tolerance
        self._locations = {
            phase: windows.against(phase, reply, clock, relaxed=True)
            for phase in range(len(self._steps.years))
        }
        every_step = tuple(range(len(self._steps.dc) - 1))
        self._is_lost = np.ones(len(self._steps.dc), dtype=bool)
        self._is_lost[[*windows.built(every_step, reply), NO_SITE]] = False

    def _built(self, plan: Plan) -> Plan:
        return tuple(row for row in plan if not self._is_lost[row])

    def estimate(self, plan: Plan) -> float:
        """What the schedule earns, by the relaxation."""
        return self._windows.relaxed_profit(self._built(plan), self._reply, self._clock)

    def gains(self, plan: Plan) -> Floats:
        """About what each step would add to the schedule, before its charge."""
        every_step = np.arange(len(self.choices.cost))
        every_step[-1] = NO_SITE
        return np.asarray(self._changes(plan, every_step[-1:], every_step)[0] + self.choices.cost)

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """About what each exchange of steps adds. One that overspends gets a loss beyond any."""
        changes = self._changes(plan, leaving, entering)
        worst = changes.min() - np.abs(changes).max() - abs(self.estimate(plan))
        for at, row in enumerate(leaving.tolist()):
            spare = self.choices.spare_money(as_plan(set(plan) - {row}))
            changes[at, self.choices.setup[entering] > spare[self.choices.phase[entering]]] = worst
        return changes

    def _changes(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        steps, built = self._steps, self._built(plan)

        def dcs_changed(rows: Ints, phase: int) -> Ints:
            in_effect = (steps.phase[rows] <= phase) & ~self._is_lost[rows]
            return np.where(in_effect, steps.dc[rows], NO_SITE)

        total = np.zeros((len(leaving), len(entering)))
        for phase, location in self._locations.items():
            undone, done = dcs_changed(leaving, phase), dcs_changed(entering, phase)
            total += self._in_window(location, steps.open_dcs(built, phase), undone, done)
        return total

    def _in_window(self, location: LocationProblem, held: Plan, undone: Ints, done: Ints) -> Floats:
        """The change in one window if the step at each of `undone` gives way to each of `done`."""
        others = location.choices.left_out_of(held)
        table = location.swap_gains(held, np.array([*held, NO_SITE]), np.append(others, NO_SITE))
        # Each DC's row and column in that table. The last ones are for no change.
        row, column = np.full((2, len(location.choices.cost)), NO_SITE)
        row[list(held)], column[others] = np.arange(len(held)), np.arange(len(others))
        # A step switches its DC: an open one closes, and a closed one opens.
        switched = np.where(row >= 0, table[row, NO_SITE], table[NO_SITE, column])
        changes = switched[undone, None] + switched[done]
        # Where one DC goes and another comes, their effects do not simply add up.
        swapped = (row[undone, None] >= 0) & (column[done] >= 0)
        changes = np.where(swapped, table[row[undone, None], column[done]], changes)
        return np.where(undone[:, None] == done, 0.0, changes)
