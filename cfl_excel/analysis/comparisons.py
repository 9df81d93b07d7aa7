"""The outcomes that a plan is compared with, in the base case."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cfl_excel.analysis.gains import DO_NOTHING
from cfl_excel.model.findings import Analysis, SiteValue
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers import time_shares
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.search.baselines import Baseline

_ALTERNATIVES = 3


class Comparisons:
    """Sets one plan against doing nothing, the naive plan, its own parts and the runners-up.

    Every plan that is shown is offered to the objective, so that none can beat the one recommended.
    A plan that the planner gave, or that the method `paper` chose, has no objective.
    """

    def __init__(
        self, game: Game[Any], schedule: Schedule, objective: Objective | None, clock: Clock
    ) -> None:
        self._game, self._schedule, self._objective = game, schedule, objective
        self._clock = clock
        self._outcomes: dict[Schedule, Outcome] = {}

    def analysis(self, naive: Baseline, runners_up: Sequence[Schedule]) -> Analysis:
        """The comparisons that there is time for. `naive` is best against a passive follower."""
        schedule, clock = self._schedule, self._clock
        self._play(schedule, clock.share(time_shares.COMPARISON_AGAIN))
        chosen_closures = [name for name in schedule.closed if self._may_close(name)]
        parts = [schedule.without(name) for name in (*schedule.sites, *chosen_closures)]
        others = [other for other in runners_up if other != schedule]
        self._play_all(list(dict.fromkeys([DO_NOTHING, naive.schedule, *parts, *others])))

        promised, real = self._naive_outcomes(naive)
        best = self._best_of(others)
        return Analysis(
            today=self._today(),
            do_nothing=self._outcomes.get(DO_NOTHING),
            naive_promised=promised,
            naive_real=real,
            site_values=self._values(schedule.sites),
            closure_values=self._values(chosen_closures),
            alternatives=tuple(self._outcomes[other] for other in best),
            alternative_values=tuple(best.values()) if self._counts_futures else (),
            do_nothing_value=self._value_of(DO_NOTHING) if self._counts_futures else None,
        )

    def _today(self) -> Outcome:
        """The market before either firm builds, even at the sites that the follower announced."""
        game = self._game
        if game.problem.settings.follower_open_sites:
            unannounced = game.problem.with_settings(follower_open_sites=None)
            game = game.for_future(unannounced, self._clock)
        return game.outcome_against(DO_NOTHING, DO_NOTHING, self._clock)

    @property
    def _counts_futures(self) -> bool:
        return self._objective is not None and not self._objective.is_profit

    def _may_close(self, name: str) -> bool:
        return any(
            d.name == name and d.decision == "may close" for d in self._game.problem.existing
        )

    def _play(self, schedule: Schedule, clock: Clock) -> bool:
        """Play and offer the schedule. False if only an estimate puts it ahead of the plan."""
        objective = self._objective
        plan = objective.plan_from_names(schedule) if objective else None
        if objective and plan is not None:
            objective.evaluate(plan, clock)
        self._game.outcome(schedule, clock)  # its audit takes time too
        return objective is None or plan is None or objective.offer(plan)

    def _play_all(self, wanted: list[Schedule]) -> None:
        """Find the outcomes that there is time for, and in any case the first."""
        clock = self._clock
        played: list[Schedule] = []
        for schedule in wanted:
            if not (played and clock.expired) or self._is_known(schedule):
                self._play(schedule, clock.share(time_shares.TURNS / (len(wanted) - len(played))))
                played.append(schedule)
        for schedule in played:
            # What the quick replies left over goes to those that needed more than their share.
            if self._play(schedule, clock.share(time_shares.COMPARISON_AGAIN)):
                self._outcomes[schedule] = self._game.outcome(schedule, clock.share(0))

    def _is_known(self, schedule: Schedule) -> bool:
        plan = self._game.plan_from_names(schedule)
        if plan is None or not self._game.played(plan):
            return False
        return self._objective is None or self._objective.has_played(plan)

    def _naive_outcomes(self, naive: Baseline) -> tuple[Outcome | None, Outcome | None]:
        """The naive plan as promised, and after the reply."""
        if (real := self._outcomes.get(naive.schedule)) is None:
            return None, None
        promised = self._game.outcome_without_reply(naive.schedule, self._clock)
        return (
            replace(promised, proven=promised.proven and naive.proven),
            replace(real, proven=real.proven and naive.proven),
        )

    def _values(self, names: Sequence[str]) -> tuple[SiteValue, ...]:
        """What the plan loses without each of these steps."""
        game, now = self._game, self._clock.share(0)
        # Under `paper`, this is the profit of the plan's best deliveries and not of the ants'.
        profit = game.profit(self._schedule, now)
        built = game.outcome(self._schedule, now).leader.decided
        values = []
        for name in names:
            lesser = self._schedule.without(name)
            if name in built and (without := self._outcomes.get(lesser)):
                proven = profit.proven and game.profit(lesser, now).proven
                values.append(
                    SiteValue(name, profit.value - without.leader.profit, proven, without)
                )
        return tuple(values)

    def _value_of(self, schedule: Schedule) -> float | None:
        """The objective's value of a schedule that has been shown; None if it is not allowed."""
        objective = self._objective
        if objective is None or schedule not in self._outcomes:
            return None
        plan = objective.plan_from_names(schedule)
        return None if plan is None else objective.incumbent.seen.get(plan)

    def _best_of(self, others: list[Schedule]) -> dict[Schedule, float]:
        """The best few of these, with their values."""
        values = {
            other: value
            for other in others
            if (value := self._value_of(other)) is not None and not self._is_padded(other)
        }
        # Schedules that differ only in sites that they lose come to the same plan.
        own = self._game.outcome(self._schedule, self._clock.share(0))
        seen = {frozenset(own.leader.steps)}
        best: dict[Schedule, float] = {}
        for other in sorted(values, key=lambda other: (-values[other], len(other))):
            built = frozenset(self._outcomes[other].leader.steps)
            if built not in seen and len(best) < _ALTERNATIVES:
                seen.add(built)
                best[other] = values[other]
        return best

    def _is_padded(self, other: Schedule) -> bool:
        """Whether `other` is just the plan with more DCs open that serve nobody."""
        ours, plan = self._schedule, self._outcomes[other].leader
        opens_all = all(step in other for step in ours if not step.closes)
        closes_no_more = all(step in ours for step in other if step.closes)
        if not (opens_all and closes_no_more):
            return False
        added = {*other.sites, *ours.closed} - {*ours.sites, *other.closed}
        names = self._game.problem.dc_names
        return bool(added) and added.isdisjoint(names[dc] for dc in set(plan.link_dcs.tolist()))
