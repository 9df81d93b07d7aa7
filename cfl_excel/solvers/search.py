"""The four methods: what runs, in what order, and on what share of the time."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.result import Method, Outcome, StopReason
from cfl_excel.solvers.bilevel.branch_and_bound import ProofSearch
from cfl_excel.solvers.bilevel.cuts import ValueFunctionCuts
from cfl_excel.solvers.bilevel.game import Game
from cfl_excel.solvers.bilevel.objective import Referee
from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.ants import ColonyRun
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.colonies.paper import run_paper
from cfl_excel.solvers.colonies.single_level_evaluator import SingleLevelEvaluator
from cfl_excel.solvers.colonies.tuned import Evaluator, run_colonies
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.progress import ProgressLog
from cfl_excel.solvers.single_level.best_plan import best_plan

# Rounds without a better plan before the colonies stop: where a proof will follow, and where not.
_PATIENCE_BEFORE_PROOF = 4
_PATIENCE_ALONE = 100
_PATIENCE_IN_CONTEST = 150
# The share of its time that a search may spend on one reply before settling for an estimate.
_REPLY_SHARE = 0.1


@dataclass(frozen=True)
class Finding:
    """The plan that a method found. The bounds are in the `Standing`, and in the two podiums."""

    plan: Plan
    outcome: Outcome
    # Why the search ended, if not for a proof.
    stopped_by: StopReason
    colony: ColonyRun | None
    runners_up: list[Plan]
    alone: Incumbent
    unopposed: Incumbent


def search(game: Game, method: Method, clock: Clock, progress: ProgressLog) -> Finding:
    rng = np.random.default_rng(game.market.problem.settings.seed)
    if method == "paper":
        return _as_published(game, rng, clock, progress)
    if game.market.contested:
        return _against_replies(game, method, rng, clock, progress)
    return _unopposed(game, method, rng, clock, progress)


def _as_published(
    game: Game, rng: np.random.Generator, clock: Clock, progress: ProgressLog
) -> Finding:
    progress.enter("Ant colonies")
    leader, run = run_paper(game.market, rng, clock.share(0.7), progress)
    progress.enter("Competitor's reply")
    outcome = game.answer_claims(leader, clock.share(0.5))
    progress.enter("Bound")
    alone = best_plan(game.market.leader_alone, clock)
    progress.update(bound=alone.bound)
    return Finding(leader.plan, outcome, run.stopped_by, run, [], alone, alone)


def _unopposed(
    game: Game, method: Method, rng: np.random.Generator, clock: Clock, progress: ProgressLog
) -> Finding:
    """No reply can change the leader's profit, so its problem is that of one firm."""
    market, location = game.market, game.market.leader_unopposed
    incumbent = Incumbent(
        location.network, on_change=lambda p: progress.update(profit=p.profit, bound=p.bound)
    )
    evaluator = SingleLevelEvaluator(market, incumbent)
    patience, share = (_PATIENCE_ALONE, 0.6) if method == "aco" else (_PATIENCE_BEFORE_PROOF, 0.3)
    run = _colonies(game, method, evaluator, rng, clock.share(share), patience, progress)

    if run and method == "auto":
        # The proof seldom changes the plan, and must not use up the time of its reply.
        progress.enter("Competitor's reply")
        game.play(incumbent.plan, clock.share(0.4))

    # Under `aco` the proof search supplies the bound alone: its plans are not the colonies'.
    progress.enter("Proof")
    proof_clock = clock.share(0.5 if method == "aco" else 0.85)
    unopposed = best_plan(
        location, proof_clock, [incumbent.plan], None if method == "aco" else incumbent
    )
    progress.update(bound=unopposed.bound)
    if method == "auto" and not incumbent.proven and not proof_clock.expired:
        # The problem is too large for any proof search, so its time goes back to the colonies.
        run = _colonies(game, method, evaluator, rng, proof_clock, _PATIENCE_ALONE, progress) or run
    stopped_by: StopReason = "time limit" if proof_clock.expired else "no progress"
    if run and method == "aco":
        stopped_by = run.stopped_by

    runners_up = evaluator.runners_up(clock.share(0.1))
    progress.enter("Competitor's reply")
    outcome = game.outcome(incumbent.plan, clock.share(0.9))
    alone = (
        unopposed
        if location is market.leader_alone
        else best_plan(market.leader_alone, clock.share(0.3))
    )
    return Finding(incumbent.plan, outcome, stopped_by, run, runners_up, alone, unopposed)


def _against_replies(
    game: Game, method: Method, rng: np.random.Generator, clock: Clock, progress: ProgressLog
) -> Finding:
    market = game.market
    progress.enter("Bound")
    alone = unopposed = best_plan(market.leader_alone, clock.share(0.05))
    if market.leader_unopposed is not market.leader_alone:
        unopposed = best_plan(market.leader_unopposed, clock.share(0.05))
    progress.update(bound=min(alone.bound, unopposed.bound))

    referee = Referee(game, progress, clock.left * _REPLY_SHARE)
    evaluator = BilevelEvaluator(referee, rng)
    evaluator.learn(unopposed.plan, referee.play(unopposed.plan, clock).reply)
    provable = market.leader.choices.catalogue is not None and method == "auto"
    patience = 5 * _PATIENCE_BEFORE_PROOF if provable else _PATIENCE_IN_CONTEST
    colony_clock = clock.share(0.75 if method == "aco" else 0.5)
    run = _colonies(game, method, evaluator, rng, colony_clock, patience, progress)
    runners_up = evaluator.runners_up(clock.share(0.05)) if run else []
    referee.confirm(clock.share(0.8))

    stopped_by: StopReason = run.stopped_by if run and method == "aco" else "time limit"
    if method != "aco" and not referee.solved and not clock.expired:
        progress.enter("Proof")
        cuts = ValueFunctionCuts(market, evaluator.best[0])
        for reply in [] if market.follower.network.capacitated else evaluator.pool.replies:
            if not clock.expired:
                cuts.add(reply, evaluator.best[0])
        proof_clock = clock.share(0.97)
        ProofSearch(referee, cuts, progress).run(proof_clock)
        stopped_by = "time limit" if proof_clock.expired else "no progress"
        runners_up = evaluator.runners_up(clock.share(0.3))
        referee.confirm(clock)
    plan = evaluator.best[0]
    outcome = game.outcome(plan, clock)
    return Finding(plan, outcome, stopped_by, run, runners_up, alone, unopposed)


def _colonies(
    game: Game,
    method: Method,
    evaluator: Evaluator,
    rng: np.random.Generator,
    clock: Clock,
    patience: int,
    progress: ProgressLog,
) -> ColonyRun | None:
    if method == "exact" or clock.expired:
        return None
    progress.enter("Ant colonies")
    return run_colonies(game.market, evaluator, rng, clock, patience)
