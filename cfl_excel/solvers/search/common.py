"""What the methods have in common."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.result import Method, StopReason
from cfl_excel.solvers.best_first import LocalSearch, Proof
from cfl_excel.solvers.bilevel.game import OnePhaseGame
from cfl_excel.solvers.bilevel.proof import CutProof
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import ColonyRun
from cfl_excel.solvers.colonies.tuned import Evaluator, run_colonies
from cfl_excel.solvers.game import Game
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.phases.game import PhasedGame
from cfl_excel.solvers.phases.proof import ScheduleProof
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.search.baselines import Baseline

# Rounds without a better plan before the colonies stop, at the least, where a proof will follow.
PATIENCE_BEFORE_PROOF = 4


@dataclass(frozen=True)
class Finding:
    """Why the search stopped, the runners-up and the baselines."""

    # The reason, if it was not a proof.
    stopped_by: StopReason
    colony: ColonyRun | None
    # The leader's best plans with no follower at all, and against one that builds nothing.
    without_follower: Baseline
    with_passive_follower: Baseline
    runners_up: list[Plan] = field(default_factory=list)
    # A plan that no single addition, drop or swap improves, if one was shown to be so.
    locally_best: Plan | None = None
    # The proof search, if one was begun.
    proof: Proof | None = None


def game_of(problem: Problem, clock: Clock) -> Game[Any]:
    """The kind of game that the problem calls for."""
    return PhasedGame(problem) if problem.phases else OnePhaseGame(problem, clock)


def single_level_game(objective: Objective) -> OnePhaseGame | None:
    """The objective's one game, if the leader's best plan there is a plain location problem."""
    game = objective.games[0]
    if not isinstance(game, OnePhaseGame) or game.reply_matters:
        return None
    return game if objective.is_profit and not objective.problem.has_promise else None


def start_proof(objective: Objective, local_search: LocalSearch, clock: Clock) -> Proof:
    """The proof for the objective's kind of game."""
    if isinstance(objective.games[0], PhasedGame):
        return ScheduleProof(objective, local_search)
    return CutProof.start(objective, local_search, clock)


def why_over(clock: Clock) -> StopReason:
    """Why a proof search ended without a proof."""
    return "time limit" if clock.expired else "no progress"


class Search:
    """One method's run on one objective."""

    def __init__(self, objective: Objective, method: Method, progress: ProgressLog) -> None:
        self._objective, self._method, self._progress = objective, method, progress
        self._incumbent = objective.incumbent
        self._rng = np.random.default_rng(objective.problem.settings.seed)

    def _colonies(self, evaluator: Evaluator, clock: Clock, patience: int) -> ColonyRun | None:
        if self._method == "exact" or clock.expired:
            return None
        self._progress.enter("Ant colonies")
        return run_colonies(self._objective.games[0], evaluator, self._rng, clock, patience)

    def _reply(self, clock: Clock) -> None:
        """Spend what time it takes on the best plan's reply."""
        self._progress.enter("Competitor's reply")
        self._objective.evaluate(self._incumbent.plan, clock)
