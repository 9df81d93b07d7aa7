"""The partially binary rule of Hakimi (1990): demand divides in proportion to each firm's pull."""

import math
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.model.records import Owner
from cfl_excel.model.rules.base import ALL, NO_PULL, ContestedRule
from cfl_excel.model.settings import Firm, Rule

# Beyond this difference in the logarithm of pull, a share is 0 or 1 to within rounding.
_DECISIVE = 37.0


class Shared(ContestedRule):
    """A link's strength is the logarithm of its pull, which cannot underflow."""

    name = Rule.SHARED
    summary = "a customer divides its purchases, and buys more from the firm with the nearer DC"
    needs_distances = True
    allows_other_firms = True
    splits_demand = True

    def explain(self) -> str:
        """The rule for a manager."""
        return (
            "Each customer divides its purchases between the firms, and judges a firm by the DC "
            "that serves it: the nearer and the more appealing, the larger the share."
        )

    def shares(
        self, firm: Firm, own: Floats, rival: Floats, customers: Ints | slice = ALL
    ) -> Floats:
        """Own pull over that of all firms."""
        if self.others is not None:
            rival = np.logaddexp(rival, self.others[customers])
        odds = np.exp(np.clip(np.maximum(rival, NO_PULL) - own, -_DECISIVE, _DECISIVE))
        return np.asarray((odds < math.exp(_DECISIVE - 1)) / (1 + odds))

    def _strengths(self, owner: Owner) -> Floats:
        return self._log_pull + self.log_brand if owner is Firm.LEADER else self._log_pull

    @cached_property
    def _log_pull(self) -> Floats:
        settings, distances = self.problem.settings, np.asarray(self.problem.distances)
        appeal = np.log([dc.appeal or 1.0 for dc in self.problem.dcs])[:, None]
        if settings.halving_distance is not None:
            return np.asarray(appeal - distances * (math.log(2) / settings.halving_distance))
        if settings.distance_exponent is None:
            raise ValueError("the rule 'shared' needs a halving distance or a distance exponent")
        return np.asarray(appeal - np.log1p(distances) * settings.distance_exponent)

    @cached_property
    def log_brand(self) -> float:
        """The logarithm of the factor on the leader's pull that gives it its share today."""
        base, target = self.problem.calibrated_by, self.problem.settings.leader_share_today
        if base is not None and isinstance(base.choice, Shared):
            return base.choice.log_brand
        if target is None or self.share_range[0] == self.share_range[1]:
            return 0.0
        low, high = -self._widest_lead, self._widest_lead
        while low < (middle := (low + high) / 2) < high and high - low > 1e-15:
            low, high = (middle, high) if self._share_today(middle) < target else (low, middle)
        return middle

    @cached_property
    def share_range(self) -> tuple[float, float]:
        """The leader's share today lies strictly between these, whatever its brand."""
        return self._share_today(-self._widest_lead), self._share_today(self._widest_lead)

    @cached_property
    def _widest_lead(self) -> float:
        return float(np.ptp(self._log_pull[np.isfinite(self._log_pull)])) + _DECISIVE

    def _share_today(self, log_brand: float) -> float:
        ours, theirs = self._strongest_today
        demand = self.problem.demand
        return float(self.shares(Firm.LEADER, ours + log_brand, theirs) @ demand / demand.sum())

    @cached_property
    def _strongest_today(self) -> list[Floats]:
        problem = self.problem
        opened = (problem.owns(f)[:, None] & np.isfinite(problem.links[f]) for f in Firm)
        return [self._log_pull.max(axis=0, where=links, initial=-np.inf) for links in opened]
