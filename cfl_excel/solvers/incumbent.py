"""The best plans that a search has met, and its bound on those it has not."""

import math
from collections.abc import Callable

from cfl_excel.solvers.choices import Plan
from cfl_excel.solvers.single_level.location import Network


def to_beat(network: Network, profit: float) -> float:
    """The least that an upper bound must be to leave room for more than `profit`."""
    return profit + max(network.tolerance, 0.9 * network.step)


def rounded_down(network: Network, bound: float) -> float:
    """The bound, lowered to the next profit that can occur."""
    step = network.step
    if not step or not math.isfinite(bound):
        return bound
    return min(bound, math.floor(bound / step + 0.1) * step)


class Incumbent:
    """With `keep_ties`, a search must also bring every plan as good as the best."""

    def __init__(
        self,
        network: Network,
        keep_ties: bool = False,
        on_change: Callable[["Incumbent"], None] = lambda incumbent: None,
    ) -> None:
        self.keep_ties = keep_ties
        self.plan: Plan = ()
        self.profit = -math.inf
        self.seen: dict[Plan, float] = {}
        self._network = network
        self._on_change = on_change
        self._unseen = math.inf

    def offer(self, plan: Plan, profit: float) -> None:
        self.seen[plan] = profit
        if profit > self.profit + self._network.tolerance:
            self.plan, self.profit = plan, profit
            self._on_change(self)

    def limit_rest(self, bound: float) -> None:
        """Record that no plan that the search has yet to rule out earns more than `bound`."""
        if bound < self._unseen:
            self._unseen = bound
            self._on_change(self)

    @property
    def cutoff(self) -> float:
        """Plans whose upper bound is below this can be skipped."""
        if self.keep_ties:
            return self.profit - self._network.tolerance
        return to_beat(self._network, self.profit)

    @property
    def proven(self) -> bool:
        return self._unseen < self.cutoff

    @property
    def bound(self) -> float:
        if self.proven:
            return self.profit
        return max(self.profit, rounded_down(self._network, self._unseen))

    @property
    def ties(self) -> list[Plan]:
        floor = self.profit - self._network.tolerance
        return [plan for plan, profit in self.seen.items() if profit >= floor]
