"""Branch and bound over schedules, phase by phase.

A node has settled the steps of the earlier phases, and the follower's exact answers to them. Its
bound *freezes* the follower as it then stands, and lets the leader do its best in each window of
years that is left. That bounds every schedule of the node, for four reasons:

- The follower only ever adds sites, and with split deliveries more sites never help the leader.
- The windows are maximised apart, though a real schedule must keep what it has built.
- Each window may use any part of the possible steps, which covers the sites that get lost later.
- A schedule's value is its worst over the follower's ties, so any one of them gives a bound.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.schedule import Schedule
from cfl_excel.solvers.best_first import BestFirst, LocalSearch
from cfl_excel.solvers.choices import NO_SITE, Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.objective import Objective
from cfl_excel.solvers.phases.game import PhasedGame
from cfl_excel.solvers.phases.steps import ScheduleChoices
from cfl_excel.solvers.single_level.best_plan import best_plan
from cfl_excel.solvers.single_level.location import LocationProblem

_MOST_OPEN = 1_500_000
# A phase with more ways to decide it than this is split on one step at a time.
_MOST_CHILDREN = 3_000
# Taking the highest bound first meets no whole schedules until late; dives do.
_NODES_BETWEEN_DIVES = 25


class _Node(NamedTuple):
    """The steps listed so far, and the phase that is being decided."""

    plan: Plan
    phase: int
    # The steps of this phase that the node has ruled out.
    refused: Plan = ()


@dataclass(frozen=True)
class _Frozen:
    """One game at a node, with the follower frozen."""

    game: PhasedGame
    reply: Schedule
    # The leader's problem in the window of the node's phase, and the best set of DCs found there.
    location: LocationProblem
    best_dcs: Plan
    # Bounds on that window's profit, and on all the other windows' together.
    window_bound: float
    other_windows: float

    def bounds(self, plans: Ints, phase: int) -> Floats:
        """A bound on the profit for each way of deciding the phase."""
        steps = self.game.steps
        is_built = np.zeros(len(steps.dc), dtype=bool)
        is_built[list(self.game.leader.built(as_plan(np.unique(plans)), self.reply))] = True
        changed = np.where(
            is_built[plans] & (steps.phase[plans] <= phase), steps.dc[plans], NO_SITE
        )
        sites = np.where(steps.closes[plans], NO_SITE, changed)
        kept = [np.where((changed == dc).any(axis=1), NO_SITE, dc) for dc in steps.existing]
        dcs = np.column_stack([sites, *kept])
        in_window = self.location.upper_bounds(dcs, self.location.duals_near(self.best_dcs))
        return np.asarray(np.minimum(in_window, self.window_bound) + self.other_windows)


class ScheduleProof(BestFirst[_Node]):
    """Proves a schedule for games with phases."""

    def __init__(self, objective: Objective, local_search: LocalSearch | None = None) -> None:
        super().__init__(objective, _MOST_OPEN)
        self._games = cast(Sequence[PhasedGame], objective.games)
        self._choices = cast(ScheduleChoices, objective.choices)
        self._phases = self._games[0].phases
        self._local_search, self._nodes = local_search, 0
        self.bounds_in_batches = False
        self._queue(_Node(self._choices.required, 0), math.inf)

    def for_part(self, objective: Objective, local_search: LocalSearch) -> "ScheduleProof":
        """A proof over a part of the schedules. The games remember the follower's answers."""
        return ScheduleProof(objective, local_search)

    def run(self, clock: Clock) -> None:
        """Lower the incumbent's bound. The first node is taken in any case, for a finite bound."""
        incumbent = self._objective.incumbent
        while self.can_go_on and not (self._nodes and (clock.expired or incumbent.proven)):
            before = incumbent.plan
            self.step(clock)
            incumbent.tighten_upper_bound(self.bound)
            if self._local_search and incumbent.plan != before:
                self._local_search(incumbent.plan, clock)
        incumbent.tighten_upper_bound(self.bound)
        while not (incumbent.proven or clock.expired) and self.play_again(clock):
            incumbent.tighten_upper_bound(self.bound)

    def rules_out(self, plans: Sequence[Plan], clock: Clock) -> list[bool]:
        """For each schedule, whether it falls short against a frozen follower."""
        return [not clock.expired and self._is_below_cutoff(plan, clock) for plan in plans]

    def _is_below_cutoff(self, plan: Plan, clock: Clock) -> bool:
        """Bound the plan twice: without the follower's last phase, and then with it.

        The leader moves first in the last phase, so that phase cannot cost it a site.
        """
        objective = self._objective
        for phases in (self._phases - 1, self._phases):
            bounds = []
            for game in self._games:
                replies, proven = game.tied_replies(plan, phases, objective.reply_clock(clock))
                if not proven:
                    return False
                built = game.leader.built(plan, replies[0])
                bounds.append(game.leader.relaxed_profit(built, game.rival(replies[0]), clock))
            if objective.combine(bounds) < objective.incumbent.cutoff:
                return True
        return False

    def _expand(self, node: _Node, bound: float, clock: Clock) -> None:
        dive = self._nodes % _NODES_BETWEEN_DIVES == 0
        self._nodes += 1
        while node.phase < self._phases:
            children = self._branch(node, bound, clock)
            if dive and children and not clock.expired:
                *children, (bound, node) = children
            else:
                dive = False
            for child_bound, child in children:
                self._queue(child, child_bound)
            if not dive:
                return
        self._play(node.plan, np.full(len(self._games), np.inf), bound, clock)

    def _branch(self, node: _Node, bound: float, clock: Clock) -> list[tuple[float, _Node]]:
        """The node's children that may hold a better schedule, with their bounds; highest last."""
        objective = self._objective
        tied_replies = self._exact_replies(node, bound, clock)
        if tied_replies is None or self._loses_a_wanted_site(tied_replies):
            return []
        rest = self._steps_left(node, tied_replies)
        replies = [tied[0] for tied in tied_replies]
        if not self._may_keep_promise(node, rest, replies, clock):
            return []
        frozen = [
            self._freeze(game, reply, node, rest, clock)
            for game, reply in zip(self._games, replies, strict=True)
        ]
        by_game = [each.window_bound + each.other_windows for each in frozen]
        bound = min(bound, float(objective.combine(by_game)))
        if bound < objective.incumbent.cutoff:
            return []
        now = self._this_phase(node, rest)
        if now.plan_count > _MOST_CHILDREN or now.catalogue is None:
            return self._split(node, now, frozen[0], bound)
        return self._next_phase(node, now.catalogue, frozen, bound)

    def _exact_replies(
        self, node: _Node, bound: float, clock: Clock
    ) -> list[list[Schedule]] | None:
        """For each game, the follower's moves so far under each of its ties.

        None if they cannot be proven. Not even the lost sites are then known, so the node is kept
        for later or given up, with its bound.
        """
        by_game = [game.tied_replies(node.plan, node.phase, clock) for game in self._games]
        if all(tied.proven for tied in by_game):
            return [tied.replies for tied in by_game]
        if clock.expired:
            self._queue(node, bound)
        else:
            self._give_up(bound)
        return None

    def _loses_a_wanted_site(self, tied_replies: list[list[Schedule]]) -> bool:
        """Whether the follower can have taken a site that the objective's plans must build."""
        wanted = self._objective.must_build
        return any(
            game.leader.built(wanted, reply) != wanted
            for game, tied in zip(self._games, tied_replies, strict=True)
            for reply in tied
        )

    def _next_phase(
        self, node: _Node, plans: Ints, frozen: list[_Frozen], bound: float
    ) -> list[tuple[float, _Node]]:
        """A child for each of these ways to decide the phase, unless a bound rules it out."""
        bounds = self._objective.combine([each.bounds(plans, node.phase) for each in frozen])
        alive = np.flatnonzero(bounds >= self._objective.incumbent.cutoff)
        return [
            (min(bound, float(bounds[at])), _Node(as_plan(plans[at]), node.phase + 1))
            for at in alive[np.argsort(bounds[alive], kind="stable")].tolist()
        ]

    def _steps_left(self, node: _Node, replies: list[list[Schedule]]) -> ScheduleChoices:
        """The node's schedules. A step that is lost under every tie in every game is left out."""
        choices = self._choices
        rows = choices.optional[choices.phase[choices.optional] >= node.phase]
        listed = as_plan(set(rows.tolist()) - set(node.refused))
        of_use: set[int] = set()
        for game, tied in zip(self._games, replies, strict=True):
            of_use.update(*(game.leader.built(listed, reply) for reply in tied))
        return choices.narrowed(node.plan, rows[np.isin(rows, list(of_use))])

    def _in_game(
        self, game: PhasedGame, reply: Schedule, node: _Node, rest: Choices, window: int
    ) -> Choices:
        """The sets of DCs that the node's schedules may have open in a window, after one reply."""
        still_free = game.leader.built(as_plan(rest.optional), reply)
        possible = rest.narrowed(node.plan, rest.optional[np.isin(rest.optional, still_free)])
        return game.possible_open_dcs(game.leader.built(node.plan, reply), possible, window)

    def _may_keep_promise(
        self, node: _Node, rest: Choices, replies: list[Schedule], clock: Clock
    ) -> bool:
        if not self._objective.problem.has_promise:
            return True
        for game, reply in zip(self._games, replies, strict=True):
            final = self._in_game(game, reply, node, rest, self._phases - 1)
            widest = best_plan(game.coverage.location_problem(final, clock), clock)
            if widest.bound < game.coverage.least:
                return False
        return True

    def _freeze(
        self, game: PhasedGame, reply: Schedule, node: _Node, rest: Choices, clock: Clock
    ) -> _Frozen:
        leader, rival = game.leader, game.rival(reply)
        built = leader.built(node.plan, reply)
        past = [window for window in leader.years if window < node.phase]
        others = sum(leader.window_bound(window, built, rival, clock) for window in past)
        clock = self._objective.reply_clock(clock)
        for window in range(node.phase + 1, self._phases):
            choices = self._in_game(game, reply, node, rest, window)
            others += leader.best_in_window(window, rival, choices, clock).bound
        choices = self._in_game(game, reply, node, rest, node.phase)
        location = leader.against(node.phase, rival, clock, choices, relaxed=True)
        best = leader.best_in_window(node.phase, rival, choices, clock, location)
        return _Frozen(game, reply, location, best.dcs, best.bound, others)

    def _this_phase(self, node: _Node, rest: ScheduleChoices) -> Choices:
        """The ways to decide the node's phase."""
        money = float(rest.spare_money(node.plan)[node.phase])
        return Choices(
            cost=rest.cost,
            setup=rest.setup,
            new=rest.new,
            group=rest.group,
            required=node.plan,
            optional=rest.optional[rest.phase[rest.optional] == node.phase],
            budget=rest.spend(node.plan) + money,
            most=rest.most,
        )

    def _split(
        self, node: _Node, now: Choices, frozen: _Frozen, bound: float
    ) -> list[tuple[float, _Node]]:
        """Two nodes, without and with a step: if possible one that the window's best plan has."""
        steps = frozen.game.steps
        taken = np.isin(steps.dc[now.optional], frozen.best_dcs) != steps.closes[now.optional]
        row = int(now.optional[taken.argmax()])
        without = node._replace(refused=(*node.refused, row))
        return [(bound, without), (bound, node._replace(plan=as_plan((*node.plan, row))))]
