"""The leader's local search, where every move has to be weighed against a reply."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import NO_SITE, Plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.single_level.local_search import Outlook, exchanges, movable, single_changes
from cfl_excel.solvers.single_level.location import LocationProblem

# A step of the search tries this many single exchanges, and as many double ones.
_NEIGHBOURS = 60
# Exchanges are ranked against this many known replies, shared among the futures.
_RANKING_REPLIES = 4
# Estimates err, so around the best plan those that fall short by up to this share are tried too.
_MARGIN = 0.01
# The count of exchanges that are tried around the best plan.
_NEIGHBOURS_OF_BEST = 300


class BilevelEvaluator:
    """Values a plan in up to three steps, each slower than the last.

    It is estimated against the known replies. If it still looks good, it is tested against a reply
    that a local search has improved. If it may be the best, it is played against the exact reply.
    """

    def __init__(self, objective: Objective, rng: np.random.Generator, clock: Clock) -> None:
        """A plan that was found in time may be played until `clock` runs out."""
        self.incumbent = objective.incumbent
        # If not, a new best plan whose reply is slow to prove stays an estimate for now.
        self.proves_replies = True
        self._objective, self._rng, self._time_to_play = objective, rng, clock
        # The values of the plans that were tested or played.
        self._tested: dict[Plan, float] = {}
        self._searched_from: set[Plan] = set()

    def outlook(self) -> Outlook:
        """The leader's problem in a random future, against a random reply that is known."""
        games = self._objective.games
        game = games[int(self._rng.integers(len(games)))]
        return game.random_outlook(self._rng, self._time_to_play)

    def estimate(self, plan: Plan) -> float:
        """The plan's value against known replies; minus infinity if it was searched from."""
        if plan in self._searched_from:
            return -math.inf
        return self._objective.estimate(plan, self._time_to_play)

    def follower_problem(self, plan: Plan) -> LocationProblem:
        """The follower's problem after the plan, in the first future."""
        return self._objective.games[0].follower_problem(plan, self._time_to_play)

    def learn(self, reply: Plan, location: LocationProblem) -> None:
        """Pass the reply on to the first future."""
        self._objective.games[0].learn(reply, location)

    def local_search(self, plan: Plan, clock: Clock) -> Plan:
        """Take the first better neighbour until there is none, and play what may be the best."""
        objective, tolerance = self._objective, self._objective.resolution.tolerance
        plan = self._keeping_promise(plan, clock)
        if not objective.may_keep_promise(plan):
            return plan
        value = self._test(plan, -math.inf, clock)
        while plan not in self._searched_from and not clock.expired and not self.incumbent.proven:
            self._searched_from.add(plan)
            better = self._better_neighbour(plan, value, clock)
            if better is not None:
                plan, value = better, self._tested[better]
            elif value > self.incumbent.value + tolerance:
                self._tested[plan] = self._play(plan, self._time_to_play)
                if -math.inf < self._tested[plan] < value - tolerance:
                    # The estimate was too high, so neighbours that were passed over may be better.
                    value = self._tested[plan]
                    self._searched_from.remove(plan)
        return plan

    def _play(self, plan: Plan, clock: Clock) -> float:
        return self._objective.try_if_promising(plan, clock, self.proves_replies)

    def _better_neighbour(self, plan: Plan, value: float, clock: Clock) -> Plan | None:
        to_beat = value + self._objective.resolution.tolerance
        for neighbour in self.neighbours(plan, value, _NEIGHBOURS):
            if not clock.expired and self._test(neighbour, value, clock) > to_beat:
                return neighbour
        return None

    def polish(self, clock: Clock) -> None:
        """Play the best plan's neighbours that estimates put ahead of it, until none is better."""
        while self.incumbent.has_plan and not self.incumbent.proven:
            if not self._replace_best_by_a_neighbour(clock):
                return

    def _replace_best_by_a_neighbour(self, clock: Clock) -> bool:
        """Whether a neighbour of the best plan has turned out better."""
        incumbent = self.incumbent
        best, value = incumbent.plan, incumbent.value
        least = value - _MARGIN * self._objective.profit_scale(best)
        for neighbour in self.neighbours(best, least, _NEIGHBOURS_OF_BEST):
            if clock.expired:
                return False
            if neighbour not in incumbent.seen and self._test(neighbour, least, clock) > value:
                self._tested[neighbour] = self._play(neighbour, clock)
            if incumbent.plan != best:
                return True
        return incumbent.plan != best

    def runners_up(self, clock: Clock) -> list[Plan]:
        """The plans met so far and the best plan's closest neighbours, most promising first."""
        if not clock.expired:
            for neighbour in self.neighbours(self.incumbent.plan, -math.inf, _NEIGHBOURS // 2):
                if not clock.expired:
                    self._test(neighbour, -math.inf, clock)
        values = self._tested | self.incumbent.seen
        return sorted(values, key=values.__getitem__, reverse=True)

    def neighbours(self, plan: Plan, least: float, count: int) -> list[Plan]:
        """Allowed exchanges that may earn more than `least`, the most promising first."""
        objective, choices = self._objective, self._objective.choices
        leaving, entering = movable(choices, plan)
        value, gains = self._exchange_gains(plan, leaving, entering)
        # Under a promise, many of the most profitable exchanges are not allowed.
        limit = gains.size if objective.problem.has_promise else count
        found = exchanges(choices, plan, leaving, entering, gains, least - value, limit)
        best = list(itertools.islice(filter(self._is_allowed, found), 2 * count))
        denials = filter(self._is_allowed, self._denials(plan, leaving, entering, gains))
        return list(dict.fromkeys([*best, *denials]))

    def _is_allowed(self, plan: Plan) -> bool:
        return self._objective.choices.fits(plan) and self._objective.may_keep_promise(plan)

    def _exchange_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> tuple[float, Floats]:
        """The plan's value and what each exchange adds, against the worst of its likely replies."""
        objective = self._objective
        count = max(1, _RANKING_REPLIES // len(objective.games))
        # For each future: the plan's value, and the table of values after each exchange.
        before, after = [], []
        for game in objective.games:
            outlooks = game.outlooks(plan, count, self._time_to_play)
            values = {outlook: outlook.estimate(plan) for outlook in outlooks}
            tables = [
                outlook.swap_gains(plan, leaving, entering) + value
                for outlook, value in values.items()
            ]
            before.append(min(values.values()))
            after.append(np.min(tables, axis=0))
        value = float(objective.combine(before))
        return value, objective.combine(after) - value

    def _denials(self, plan: Plan, leaving: Ints, entering: Ints, gains: Floats) -> Iterator[Plan]:
        """Plans that take a site of a likely reply: by adding it, and by its best exchange.

        Taking such a site also bars the follower from it. Gains against a fixed reply miss that.
        """
        choices = self._objective.choices
        sites = {
            game.problem.dc_rows[name]
            for game in self._objective.games
            if game.problem.sites_are_exclusive
            for reply in game.likely_replies(plan)
            for name in reply.sites
        }
        for site in sorted(sites):
            takes_it = choices.group[entering] == choices.group[site]
            additions, swaps = leaving == NO_SITE, leaving != NO_SITE
            for rows in (additions, swaps):
                wanted = np.where(rows[:, None] & takes_it, gains, -np.inf)
                yield from exchanges(choices, plan, leaving, entering, wanted, -np.inf, 1)

    def _keeping_promise(self, plan: Plan, clock: Clock) -> Plan:
        """The plan, changed a site at a time until it keeps the promise or comes no nearer."""
        objective = self._objective

        def share(plan: Plan) -> float:
            return min(game.service_share(plan) for game in objective.games)

        while not objective.may_keep_promise(plan) and not clock.expired:
            widest = max(single_changes(objective.choices, plan), key=share, default=plan)
            if share(widest) <= share(plan):
                break
            plan = widest
        return plan

    def _test(self, plan: Plan, least: float, clock: Clock) -> float:
        """The plan's value against an improved reply.

        If the known replies already hold it to `least` or less, that estimate is returned instead.
        """
        if plan not in self._tested:
            if (value := self._objective.estimate(plan, clock)) <= least:
                return value
            self._tested[plan] = self._objective.estimate(plan, clock, improve_reply=True)
        return self._tested[plan]
