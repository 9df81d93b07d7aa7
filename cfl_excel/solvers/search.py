"""The four methods: what runs, and in what order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.result import Method, StopReason
from cfl_excel.solvers import schedule
from cfl_excel.solvers.bilevel.objective import Objective
from cfl_excel.solvers.bilevel.proof import prove
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import ColonyRun
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.colonies.paper import run_paper
from cfl_excel.solvers.colonies.single_level_evaluator import SingleLevelEvaluator
from cfl_excel.solvers.colonies.tuned import Evaluator, run_colonies
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.market import Market
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.single_level.best_plan import best_plan

# Rounds without a better plan before the colonies stop: where a proof will follow, and where not.
_PATIENCE_BEFORE_PROOF, _MOST_BEFORE_PROOF = 4, 30
_PATIENCE_ALONE = 100
_PATIENCE_IN_CONTEST = 150
# With more plans than 10 to this power, no proof is likely to finish.
_PROVABLE_DIGITS = 9


@dataclass(frozen=True)
class Finding:
    """What a search leaves beside its objective's incumbent, whose plan has been played."""

    # Why the search ended, if not for a proof.
    stopped_by: StopReason
    colony: ColonyRun | None
    runners_up: list[Plan]
    # The leader's best plans with no follower at all, and against one that builds nothing.
    alone: Incumbent
    unopposed: Incumbent


class Search:
    """One method's run on one objective."""

    def __init__(
        self, objective: Objective, method: Method, progress: ProgressLog, run: Clock | None = None
    ) -> None:
        """Given the whole `run`, a search against replies takes what the rest of it can spare."""
        self._run = run
        self._objective, self._method, self._progress = objective, method, progress
        self._market, self._incumbent = objective.games[0].market, objective.incumbent
        self._rng = np.random.default_rng(self._market.problem.settings.seed)

    def run(self, clock: Clock, starts: Sequence[Plan] = (), compared: bool = True) -> Finding:
        """Search until a proof, the method's own end or the end of time.

        `starts` are plans to try first. Runners-up are sought only if the plan will be `compared`.
        """
        if self._method == "paper":
            return self._as_published(clock)
        if self._market.contested or not self._objective.is_profit:
            return self._bilevel(clock, starts, compared)
        return self._single_level(clock)

    def _as_published(self, clock: Clock) -> Finding:
        game, progress = self._objective.games[0], self._progress
        progress.enter("Ant colonies")
        leader, run = run_paper(
            self._market, self._rng, clock.share(schedule.PAPER_COLONIES), progress
        )
        progress.enter("Competitor's reply")
        game.plays[leader.plan] = game.answer(leader, clock.share(schedule.PAPER_REPLY))
        self._incumbent.offer(leader.plan, leader.profit)
        progress.enter("Bound")
        alone = best_plan(self._market.leader_alone, clock)
        self._incumbent.limit_rest(alone.bound)
        return Finding(run.stopped_by, run, [], alone, alone)

    def _single_level(self, clock: Clock) -> Finding:
        """No reply can change the leader's profit, so its problem is that of one firm."""
        market, incumbent, method = self._market, self._incumbent, self._method
        evaluator = SingleLevelEvaluator(market, incumbent)
        patience = _PATIENCE_ALONE if method == "aco" else _PATIENCE_BEFORE_PROOF
        run = self._colonies(evaluator, clock.share(schedule.UNOPPOSED_COLONIES[method]), patience)
        if run and method == "auto":
            # The proof seldom changes the plan, and must not use up the time of its reply.
            self._reply(clock.share(schedule.UNOPPOSED_FIRST_REPLY))

        # Under `aco` the proof search supplies the bound alone: its plans are not the colonies'.
        self._progress.enter("Proof")
        proof_clock, own = clock.share(schedule.UNOPPOSED_PROOF[method]), method != "aco"
        alone = unopposed = best_plan(
            market.leader_unopposed, proof_clock, [incumbent.plan], incumbent if own else None
        )
        incumbent.limit_rest(unopposed.bound)
        if method == "auto" and not incumbent.proven:
            # If the problem is too large for any proof search, its time goes back to the colonies.
            run = self._colonies(evaluator, proof_clock, _PATIENCE_ALONE) or run
        stopped_by = run.stopped_by if run and not own else _why_over(proof_clock)

        runners_up = evaluator.runners_up(clock.share(schedule.UNOPPOSED_RUNNERS_UP))
        self._reply(clock.share(schedule.UNOPPOSED_REPLY))
        if market.leader_unopposed is not market.leader_alone:
            alone = best_plan(market.leader_alone, clock.share(schedule.UNOPPOSED_NO_FOLLOWER))
        return Finding(stopped_by, run, runners_up, alone, unopposed)

    def _bilevel(self, clock: Clock, starts: Sequence[Plan], compared: bool) -> Finding:
        objective, method, choices = self._objective, self._method, self._objective.choices
        self._progress.enter("Bound")
        share = schedule.FIRST_BOUND / len(objective.games)
        firsts = [_without_reply(game.market, clock, share) for game in objective.games]
        self._incumbent.limit_rest(float(objective.combine([bound for bound, _, _ in firsts])))
        _, alone, unopposed = firsts[0]

        objective.reply_seconds = clock.left * schedule.ONE_REPLY / len(objective.games)
        least = as_plan((*choices.required, *self._market.leader.closable))
        began, first_plans = clock.elapsed, dict.fromkeys([*(starts or [unopposed.plan]), least])
        for plan in first_plans:
            objective.evaluate(plan, clock.share(schedule.ONE_REPLY))
        kept = (clock.elapsed - began) / len(first_plans) * schedule.PLANS_AFTER_SEARCH
        if self._run:
            clock = self._run.within(
                self._run.left - min(kept, self._run.left * schedule.AFTER_SEARCH)
            )
        evaluator = BilevelEvaluator(objective, self._rng, clock)
        # The fewer the plans, the sooner a proof would meet the best anyway.
        digits = math.log10(choices.plan_count)
        patience = min(_MOST_BEFORE_PROOF, max(_PATIENCE_BEFORE_PROOF, round(digits**2 / 3)))
        patience = patience if method == "auto" else _PATIENCE_IN_CONTEST
        run = self._colonies(evaluator, clock.share(schedule.COLONIES[method]), patience)
        runners_up = evaluator.runners_up(clock.share(schedule.RUNNERS_UP * bool(run) * compared))
        self._reply(clock.share(schedule.BEST_REPLY))

        stopped_by: StopReason = run.stopped_by if run and method == "aco" else "time limit"
        if method != "aco" and not self._incumbent.proven and not clock.expired:
            self._progress.enter("Proof")
            proof_clock = clock.share(schedule.PROOF)
            # Colonies that were still finding better plans get part of the proof's time back.
            unfinished = (
                run is not None and run.stopped_by == "time limit" and digits > _PROVABLE_DIGITS
            )
            share = schedule.PROOF_BETWEEN_COLONIES if unfinished else 1.0
            prove(objective, evaluator.local_search, proof_clock.share(share))
            if unfinished and not self._incumbent.proven:
                run = self._colonies(evaluator, proof_clock, _PATIENCE_IN_CONTEST) or run
            stopped_by = _why_over(proof_clock)
            runners_up = evaluator.runners_up(clock.share(schedule.LAST_RUNNERS_UP * compared))
        self._reply(clock)
        self._incumbent.prefer_certainty()
        return Finding(stopped_by, run, runners_up, alone, unopposed)

    def _colonies(self, evaluator: Evaluator, clock: Clock, patience: int) -> ColonyRun | None:
        if self._method == "exact" or clock.expired:
            return None
        self._progress.enter("Ant colonies")
        return run_colonies(self._market, evaluator, self._rng, clock, patience)

    def _reply(self, clock: Clock) -> None:
        """Spend what time it takes on the best plan's reply."""
        self._progress.enter("Competitor's reply")
        self._objective.evaluate(self._incumbent.plan, clock)


def _without_reply(
    market: Market, clock: Clock, share: float
) -> tuple[float, Incumbent, Incumbent]:
    """A first bound, and the best plans with no follower and with one that builds nothing."""
    alone = unopposed = best_plan(market.leader_alone, clock.share(share))
    if market.leader_unopposed is not market.leader_alone:
        unopposed = best_plan(market.leader_unopposed, clock.share(share))
    return min(alone.bound, unopposed.bound if market.monotone else np.inf), alone, unopposed


def _why_over(clock: Clock) -> StopReason:
    return "time limit" if clock.expired else "no progress"
