"""A market that is kept ready, to score one plan after another in milliseconds."""

import math
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from cfl_excel.analysis.gains import DO_NOTHING
from cfl_excel.analysis.markets import Markets
from cfl_excel.model.breaches import breaches, lost_sites
from cfl_excel.model.errors import Fault, InputError
from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FutureResult, Result
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.typed_plans import schedule_from_text
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.phases.memory import Memory
from cfl_excel.workbook.reading.changed_problems import checked

# The games remember every plan. They are quick to build, so they start afresh after this many.
_PLAYS_BEFORE_RENEWAL = 100
_OUTCOMES_KEPT = 200
# Seconds past the deadline for the deliveries without which there is no answer at all.
_OVERTIME = 0.2


@dataclass(frozen=True, eq=False)
class Score:
    """A plan with the competitor's reply. Its figures are estimates unless `proven`."""

    # It has the plan in the base case and in the futures, but neither bounds nor analysis.
    result: Result = field(repr=False)
    do_nothing: Outcome = field(repr=False)

    @property
    def leader(self) -> FirmPlan:
        """The leader's plan, in the base case."""
        return self.result.leader

    @property
    def follower(self) -> FirmPlan:
        """The follower's reply, in the base case."""
        return self.result.follower

    @property
    def gain(self) -> float:
        """The leader's profit less that of doing nothing, in the base case."""
        return self.base_gain.value

    @property
    def npv(self) -> float | None:
        """The same as a net present value; None without `Years`."""
        return self.base_gain.npv

    @property
    def proven(self) -> bool:
        """Whether every reply behind the figures is proven to be the best."""
        gains = [self.base_gain, *(future.gain for future in self.result.futures)]
        return all(gain and gain.proven for gain in gains)

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each limit, decision or promise that it breaks, and each site lost."""
        problem = self.result.problem
        return (*breaches(problem, self.leader), *lost_sites(problem, self.leader))

    @property
    def base_gain(self) -> Gain:
        """The gain, with whether it is proven."""
        return Gain.between(self.result.problem, self.result.outcome, self.do_nothing)


class Question(NamedTuple):
    """A plan to score. With `reply_to`, the follower keeps to its reply to that other plan."""

    plan: Schedule
    reply_to: Schedule | None = None


class _Known(NamedTuple):
    outcome: Outcome
    # The time limit of the call that worked it out.
    seconds: float


class ReadyMarket:
    """One problem, kept ready to score many plans. Its memory is bounded, and threads take turns.

    Raises `InputError` if a setting is wrong.

    Args:
        problem: From `read_workbook`, `read_frames` or `with_overrides`.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = checked(problem, for_scoring=True)
        self._known: Memory[_Known] = Memory(_OUTCOMES_KEPT)
        self._turn = threading.Lock()
        self._renew()

    def score(
        self,
        sites: Iterable[str],
        *,
        close: Iterable[str] = (),
        time_limit: float | None = None,
        stop: threading.Event | None = None,
    ) -> Score:
        """Score a plan as `evaluate` does, but without its comparisons and risks.

        Args:
            sites: The sites to open, each as "NAME", or as "NAME@YEAR" for a later phase.
            close: The leader's existing DCs to close, in the same form.
            time_limit: Seconds for this call, in place of the workbook's. If they run out, the
                score is an estimate, which a call with more time improves.
            stop: Another thread may set this to end the call early.

        Raises:
            InputError: If a name, a year or the time limit is wrong.
        """
        seconds = self.problem.settings.time_limit if time_limit is None else time_limit
        if not 0 < seconds < math.inf:
            raise InputError([Fault(f"The time limit is {seconds:g}.", "Give seconds above 0.")])
        question = Question(schedule_from_text(self.problem, sites, close))
        return self.answer([question], seconds, stop)[0]

    def answer(
        self, questions: Sequence[Question], seconds: float, stop: threading.Event | None = None
    ) -> list[Score]:
        """A score for each question. They share the time. This is private to the package."""
        with self._turn:
            if self._plays > _PLAYS_BEFORE_RENEWAL:
                self._renew()
            clock = Clock.start(seconds, (stop or threading.Event()).is_set, _OVERTIME)
            held = [Question(one.reply_to) for one in questions if one.reply_to is not None]
            needed = dict.fromkeys([*held, *questions, Question(DO_NOTHING)])
            outcomes = self._outcomes(list(needed), clock, seconds)
            return [self._score(question, outcomes) for question in questions]

    def _renew(self) -> None:
        markets = Markets(self.problem, Clock.start(self.problem.settings.time_limit))
        self._futures = markets.futures if markets.futures_decide else []
        # The base case has the name None, as it has among the futures.
        self._games: dict[str | None, Game[Any]] = {None: markets.base}
        self._games |= {f.scenario.name: f.game for f in self._futures if f.scenario}
        self._plays = 0

    def _outcomes(
        self, questions: list[Question], clock: Clock, seconds: float
    ) -> dict[tuple[Question, str | None], Outcome]:
        """Each question's outcome in each market. An estimate is redone only with more time."""
        keys = [(question, market) for question in questions for market in self._games]
        outcomes = {}
        for key in keys:
            known = self._known.get(key)
            if known and (known.outcome.proven or known.seconds >= seconds):
                outcomes[key] = known.outcome
        for key in [key for key in keys if key not in outcomes]:
            (plan, reply_to), market = key
            game, share = self._games[market], clock.share(1 / (len(keys) - len(outcomes)))
            if reply_to is None:
                outcomes[key] = game.outcome(plan, share)
            else:
                outcomes[key] = _with_reply_held(
                    game, plan, outcomes[Question(reply_to), market], share
                )
            # A call that is cut short leaves a better estimate in place.
            if not clock.interrupted():
                self._known.put(key, _Known(outcomes[key], seconds))
            self._plays += 1
        return outcomes

    def _score(
        self, question: Question, outcomes: dict[tuple[Question, str | None], Outcome]
    ) -> Score:
        idle, futures = Question(DO_NOTHING), []
        for scenario, likelihood, game in self._futures:
            name = scenario.name if scenario else None
            played = FutureResult(scenario, likelihood, game.problem, outcomes[question, name])
            futures.append(replace(played, do_nothing=outcomes[idle, name]))
        result = Result(
            problem=self.problem,
            method="evaluate",
            outcome=outcomes[question, None],
            stopped_by="time limit",
            upper_bound=math.inf,
            no_follower_bound=math.inf,
            no_follower_solved=False,
            colony=None,
            seconds=0.0,
            futures=tuple(futures),
        )
        return Score(result, outcomes[idle, None])


def _with_reply_held(game: Game[Any], plan: Schedule, held: Outcome, clock: Clock) -> Outcome:
    """The market if the follower repeats its moves in `held`, but for places that we take first."""
    problem = game.problem
    announced = problem.settings.follower_open_sites or ()
    ours = {problem.places[step.name]: step.year for step in plan if not step.closes}
    reply = tuple(
        move
        for move in held.follower.steps
        if move.name in announced
        or not problem.sites_are_exclusive
        or move.year < ours.get(problem.places[move.name], math.inf)
    )
    outcome = game.outcome_against(plan, Schedule(reply), clock)
    return replace(outcome, proven=outcome.proven and held.proven)
