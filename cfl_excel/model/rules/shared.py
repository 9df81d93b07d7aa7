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
    """A link's strength is the logarithm of its pull, because the pull itself could underflow."""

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
        """The link's pull, divided by the sum of that and the other firms' strongest pulls."""
        if self.others is not None:
            rival = np.logaddexp(rival, self.others[customers])
        # This is much of a large search's time, so every step reuses one array.
        rivals_lead = np.asarray(np.maximum(rival, NO_PULL) - own)
        rivals_lead.clip(-_DECISIVE, _DECISIVE, out=rivals_lead)
        odds_against = np.exp(rivals_lead, out=rivals_lead)
        # A missing link, or a hopeless one, gets exactly 0.
        has_a_chance = odds_against < math.exp(_DECISIVE - 1)
        odds_against += 1
        return np.asarray(np.divide(has_a_chance, odds_against, out=odds_against))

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
        base = self.problem.calibrated_by
        if base is not None and isinstance(base.choice, Shared):
            return base.choice.log_brand
        target = self.problem.settings.leader_share_today
        if target is None:
            return 0.0
        least, most = self.share_range
        return 0.0 if least == most else self._log_brand_for(target)

    def _log_brand_for(self, share: float) -> float:
        """By bisection, since the leader's share rises with its brand."""
        low, high = -self._widest_lead, self._widest_lead
        middle = (low + high) / 2
        while low < middle < high and high - low > 1e-15:
            if self._share_today(middle) < share:
                low = middle
            else:
                high = middle
            middle = (low + high) / 2
        return middle

    @cached_property
    def share_range(self) -> tuple[float, float]:
        """The leader's share today lies strictly between these, whatever its brand."""
        return self._share_today(-self._widest_lead), self._share_today(self._widest_lead)

    @cached_property
    def _widest_lead(self) -> float:
        """A `log_brand` so large that the leader wins every customer that it has a link to."""
        return float(np.ptp(self._log_pull[np.isfinite(self._log_pull)])) + _DECISIVE

    def _share_today(self, log_brand: float) -> float:
        strongest, demand = self._strongest_today, self.problem.demand
        ours, theirs = strongest[Firm.LEADER] + log_brand, strongest[Firm.FOLLOWER]
        return float(self.shares(Firm.LEADER, ours, theirs) @ demand / demand.sum())

    @cached_property
    def _strongest_today(self) -> dict[Firm, Floats]:
        """Each firm's strongest link from an existing DC to each customer, before any brand."""
        strongest = {}
        for firm in Firm:
            links = self.problem.owns(firm)[:, None] & np.isfinite(self.problem.links[firm])
            strongest[firm] = self._log_pull.max(axis=0, where=links, initial=-np.inf)
        return strongest
