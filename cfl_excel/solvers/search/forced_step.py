"""The best plan that has a given step, found with all that the main search has learnt."""

import itertools
import math

import numpy as np

from cfl_excel.solvers.best_first import Proof
from cfl_excel.solvers.choices import Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.colonies.bilevel_evaluator import BilevelEvaluator
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.search.common import single_level_game, start_proof
from cfl_excel.solvers.single_level.best_plan import best_plan

# A first plan drops up to this many of the recommended plan's sites to make room for the step.
_MOST_DROPPED = 2
_MOST_FIRST_PLANS = 12


class ForcedStep:
    """The search among the plans that open one site, or close one DC."""

    def __init__(self, objective: Objective, name: str) -> None:
        self.name, self._whole = name, objective
        parts = objective.games[0].choices_with(name, objective.choices)
        # With phases there is a part for each year in which the step can be taken.
        self._parts = [objective.among(choices, must_build) for choices, must_build in parts]
        # For each part, the estimated value of the plan to start from, and that plan.
        self._starts: dict[Objective, tuple[float, Plan]] = {}

    @property
    def best(self) -> Objective | None:
        """The part that holds the best plan so far; None until there is one."""
        found = (part for part in self._parts if part.incumbent.has_plan)
        return max(found, key=lambda part: part.incumbent.value, default=None)

    @property
    def proven(self) -> bool:
        """Whether the best plan's value is exact, and no plan with the step is better."""
        if (best := self.best) is None or not best.incumbent.is_certain:
            return False
        highest = best.incumbent.value + best.resolution.tolerance
        return all(part.incumbent.bound <= highest for part in self._parts)

    def offer(self, plan: Plan) -> None:
        """Count in a plan with the step that another search has played."""
        for part in self._parts:
            part.offer(plan)

    def first_estimate(self, clock: Clock) -> float:
        """Choose a plan to start from in each part, and estimate the best of them."""
        self._starts = {part: self._first_plan(part, clock) for part in self._parts}
        return max((value for value, _ in self._starts.values()), default=-math.inf)

    def _first_plan(self, part: Objective, clock: Clock) -> tuple[float, Plan]:
        whole = self._whole.incumbent
        known = [plan for plan in whole.seen if part.choices.allows(plan)]
        values = {plan: whole.seen[plan] for plan in known}
        for plan in _made_to_fit(whole.plan, part.choices):
            if values and clock.expired:
                break
            if plan not in values and part.may_keep_promise(plan):
                values[plan] = part.estimate(plan, clock)
        best = max(values, key=values.__getitem__, default=part.choices.required)
        return values.get(best, -math.inf), best

    def play_first(self, clock: Clock) -> None:
        """Play the most promising of the plans to start from."""
        if self._parts:
            part = max(self._parts, key=lambda part: self._starts[part][0])
            plan = self._starts[part][1]
            part.estimate(plan, clock, improve_reply=True)
            self._play(part, plan, clock)

    def _play(self, part: Objective, plan: Plan, clock: Clock) -> None:
        for game in part.games:
            game.play(plan, part.reply_clock(clock), game.likely_replies(plan))
        part.offer(plan)

    def improve(self, clock: Clock) -> None:
        """A local search from the best plan so far."""
        if (part := self.best) is None:
            return
        if single_level_game(part):
            self._solve_single_level(part, clock)
        else:
            self._evaluator(part, clock).local_search(part.incumbent.plan, clock)

    def prove(self, proof: Proof | None, clock: Clock) -> Proof | None:
        """Search each part until a proof. Returns a proof whose cuts the next step can reuse."""
        for part in sorted(self._parts, key=lambda part: -self._starts[part][0]):
            if clock.expired or part.incumbent.proven:
                continue
            if single_level_game(part):
                self._solve_single_level(part, clock)
                continue
            self._play(part, self._starts[part][1], clock)
            self._play(part, part.incumbent.plan, clock)
            if (best := self.best) and best.incumbent.is_certain:
                part.incumbent.aim_above(best.incumbent.value)
            local_search = self._evaluator(part, clock).local_search
            proof = proof or start_proof(self._whole, local_search, clock)
            proof.for_part(part, local_search).run(clock)
        return proof

    def _solve_single_level(self, part: Objective, clock: Clock) -> None:
        game, incumbent = single_level_game(part), part.incumbent
        if game and not incumbent.proven:
            location = game.market.with_passive_follower(clock).with_choices(part.choices)
            best_plan(location, clock, [incumbent.plan], incumbent)
            self._play(part, incumbent.plan, clock)

    def _evaluator(self, part: Objective, clock: Clock) -> BilevelEvaluator:
        return BilevelEvaluator(part, np.random.default_rng(part.problem.settings.seed), clock)


def _made_to_fit(plan: Plan, choices: Choices) -> list[Plan]:
    """Allowed plans that differ little from this one: what is required, less a few other rows."""
    optional = set(choices.optional.tolist())
    free = [row for row in plan if row in optional]
    nearest = (
        as_plan({*choices.required, *free}.difference(dropped))
        for count in range(_MOST_DROPPED + 1)
        for dropped in itertools.combinations(free, count)
    )
    fitting = list(itertools.islice(filter(choices.fits, nearest), _MOST_FIRST_PLANS))
    return fitting or [choices.filled(choices.required, np.array(free, dtype=np.intp))]
