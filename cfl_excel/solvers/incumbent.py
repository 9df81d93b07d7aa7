"""The best allowed plan so far, and the bound on all others: the one place that picks a winner."""

import math
from collections.abc import Callable

from cfl_excel.solvers.choices import Choices, Plan, Ties
from cfl_excel.solvers.resolution import Resolution

# The share of its value by which an estimated reply may well flatter a plan.
_CLEAR_LEAD = 0.02


class Incumbent:
    """The best plan that a search has been offered, and its bound on the others.

    A plan's deliveries are kept by whoever valued it, so that they are never worked out twice.
    """

    def __init__(
        self,
        choices: Choices,
        resolution: Resolution,
        ties: Ties = Ties.NONE,
        on_change: Callable[["Incumbent"], None] = lambda incumbent: None,
    ) -> None:
        self.ties = ties
        self.keep_ties = ties is not Ties.NONE
        self.plan: Plan = choices.required
        self.value = -math.inf
        self.seen: dict[Plan, float] = {}
        self._choices, self._resolution, self._on_change = choices, resolution, on_change
        # The best plan whose value is certain. Only that may prune: an estimate can flatter.
        self._certain: tuple[Plan, float] = (self.plan, -math.inf)
        # A bound on the plans whose value is not certain.
        self._unseen = math.inf
        # The share by which an estimate must lead, and a value that is known to be had elsewhere.
        self._lead, self._elsewhere = 0.0, -math.inf

    def offer(self, plan: Plan, value: float, certain: bool = True) -> None:
        """Take note of a plan's value, which replaces any earlier estimate of it."""
        if not self._choices.allows(plan):
            return
        self.seen[plan] = value
        if certain and self._replaces(plan, value, *self._certain):
            self._certain = (plan, value)
        if self._replaces(plan, value, self.plan, self.value):
            self.plan, self.value = plan, value
            self._changed()

    def withdraw(self, plan: Plan) -> None:
        """Forget the estimate of a plan that has turned out not to be allowed."""
        if self.seen.pop(plan, None) is not None and plan == self.plan:
            self.plan, self.value = self._certain
            self._changed()

    def _replaces(self, plan: Plan, value: float, held: Plan, held_value: float) -> bool:
        tolerance = self._resolution.tolerance
        if plan == held or value > held_value + tolerance:
            return True
        return value >= held_value - tolerance and self._choices.prefers(plan, held)

    @property
    def has_plan(self) -> bool:
        """Whether any allowed plan has been offered."""
        return self.value > -math.inf

    def tighten_upper_bound(self, bound: float) -> None:
        """Record that no plan whose value is still uncertain earns more than `bound`."""
        if bound < self._unseen:
            self._unseen = bound
            self._changed()

    def aim_above(self, value: float) -> None:
        """Skip the plans that cannot beat this value, which a plan outside these choices earns."""
        self._elsewhere = value

    def prefer_certainty(self) -> None:
        """From now on an estimate must lead clearly, as no time is left to prove it."""
        self._lead = _CLEAR_LEAD
        self._changed()

    def _changed(self) -> None:
        lead = self._lead * abs(self.value) if self.has_plan else 0.0
        if self.proven or self.value - lead < self._certain[1]:
            self.plan, self.value = self._certain
        self._on_change(self)

    @property
    def cutoff(self) -> float:
        """Plans whose upper bound is below this can be skipped."""
        own = self._resolution.to_beat(self._certain[1])
        if self.keep_ties:
            own = self._certain[1] - self._resolution.tolerance
        return max(own, self._elsewhere)

    @property
    def is_certain(self) -> bool:
        """Whether the best plan's value is more than an estimate."""
        return self.plan == self._certain[0] and self.value == self._certain[1]

    @property
    def proven(self) -> bool:
        """Whether no plan is better."""
        return self._unseen < self.cutoff

    @property
    def bound(self) -> float:
        """No allowed plan earns more."""
        if self.proven:
            return max(self.value, self._elsewhere)
        return max(self.value, self._elsewhere, self._resolution.round_down(self._unseen))

    def ranked(self, least: float = -math.inf) -> list[Plan]:
        """The plans seen that earn at least `least`, best first."""
        plans = (plan for plan, value in self.seen.items() if value >= least)
        return sorted(plans, key=self.seen.__getitem__, reverse=True)
