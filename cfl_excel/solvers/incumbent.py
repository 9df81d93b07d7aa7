"""The best allowed plan so far, and the bound on all others: the one place that picks a winner."""

import math
from collections.abc import Callable

from cfl_excel.solvers.choices import Choices, Plan
from cfl_excel.solvers.resolution import Resolution

# The share of its value by which an estimated reply may well flatter a plan.
_CLEAR_LEAD = 0.02


class Incumbent:
    """With `keep_ties`, a search must also bring every plan as good as the best.

    A plan's deliveries are kept by whoever valued it, so that they are never worked out twice.
    """

    def __init__(
        self,
        choices: Choices,
        resolution: Resolution,
        keep_ties: bool = False,
        on_change: Callable[["Incumbent"], None] = lambda incumbent: None,
    ) -> None:
        self.keep_ties = keep_ties
        self.plan: Plan = choices.required
        self.value = -math.inf
        self.seen: dict[Plan, float] = {}
        self._choices, self._resolution, self._on_change = choices, resolution, on_change
        # The best plan whose value is certain. Only that may prune: an estimate can flatter.
        self._certain: tuple[Plan, float] = (self.plan, -math.inf)
        self._unseen, self._lead = math.inf, 0.0

    def offer(self, plan: Plan, value: float, certain: bool = True) -> None:
        """Take note of a plan's value, which replaces any earlier estimate of it."""
        if not self._choices.allows(plan):
            return
        self.seen[plan] = value
        tolerance = self._resolution.tolerance
        if certain and (plan == self._certain[0] or value > self._certain[1] + tolerance):
            self._certain = (plan, value)
        if plan == self.plan or value > self.value + tolerance:
            self.plan, self.value = plan, value
            self._changed()

    def limit_rest(self, bound: float) -> None:
        """Record that no plan whose value is still uncertain earns more than `bound`."""
        if bound < self._unseen:
            self._unseen = bound
            self._changed()

    def prefer_certainty(self) -> None:
        """From now on an estimate must lead clearly, as no time is left to prove it."""
        self._lead = _CLEAR_LEAD
        self._changed()

    def _changed(self) -> None:
        lead = self._lead and self._lead * abs(self.value)
        if self.proven or self.value - lead < self._certain[1]:
            self.plan, self.value = self._certain
        self._on_change(self)

    @property
    def cutoff(self) -> float:
        """Plans whose upper bound is below this can be skipped."""
        if self.keep_ties:
            return self._certain[1] - self._resolution.tolerance
        return self._resolution.to_beat(self._certain[1])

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
            return self.value
        return max(self.value, self._resolution.round_down(self._unseen))

    def ranked(self, floor: float = -math.inf) -> list[Plan]:
        """The plans seen that earn at least `floor`, best first."""
        plans = (plan for plan, value in self.seen.items() if value >= floor)
        return sorted(plans, key=self.seen.__getitem__, reverse=True)
