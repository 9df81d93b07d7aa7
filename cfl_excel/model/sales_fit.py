"""Fitting the rule `shared` to `Sales today`, by weighted least squares.

A link's log pull is log(appeal) - decay x remoteness, where remoteness is the distance under a
halving distance and log(1 + distance) under an exponent. The leader's share of a customer is the
logistic function of its lead in log pull plus its log brand. The sum of squares is convex in
neither unknown, so each is searched on a grid first: the decay, and for each decay the brand.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm

# The logarithm of decay x typical remoteness: from "distance is nothing" to "the nearest wins all".
_LOG_DECAYS = np.log(np.geomspace(1e-3, 1e4, 57))
# A lead in log pull of this size leaves the other firms less than a millionth.
_DECISIVE_LEAD = 15.0
# Fits whose mean squared differences in share agree to this are equally good.
_SAME_FIT = 1e-10


@dataclass(frozen=True)
class Fit:
    """The best distance setting, and the leader's share of each customer with the best brand."""

    distance_setting: float
    shares: Floats


@dataclass(frozen=True)
class _Network:
    """An owner's DCs of today, as rows, against the customers."""

    # Minus infinity where there is no link.
    log_appeal: Floats
    remoteness: Floats

    @classmethod
    def of(cls, problem: Problem, owner: Owner) -> "_Network":
        owned = problem.owns(owner)
        linked = problem.in_reach(owner) if owner == OTHER else ~np.isnan(problem.links[owner])
        distances = np.where(linked[owned], np.asarray(problem.distances)[owned], 0.0)
        appeal = np.array([dc.appeal or 1.0 for dc in problem.dcs])[owned, None]
        halves = problem.settings.halving_distance is not None
        return cls(
            np.where(linked[owned], np.log(appeal), -np.inf),
            distances if halves else np.log1p(distances),
        )

    def log_pull(self, decay: float) -> Floats:
        return np.asarray((self.log_appeal - decay * self.remoteness).max(axis=0, initial=-np.inf))


class _LeastSquares:
    """The misfit as a function of the decay and the brand."""

    def __init__(self, problem: Problem) -> None:
        self.networks = [_Network.of(problem, o) for o in (Firm.LEADER, Firm.FOLLOWER, OTHER)]
        demand = np.array([customer.demand for customer in problem.customers], dtype=float)
        sales = np.array([customer.sales_today for customer in problem.customers], dtype=float)
        # Where one side has no link, the share is 0 or 1 whatever the settings.
        self.informative = np.isfinite(sales) & (demand > 0) & np.isfinite(self.leads(1.0))
        demand, sales = demand[self.informative], sales[self.informative]
        self.weights = demand / demand.sum()
        self.actual_shares = sales / demand

    def typical_remoteness(self) -> float:
        links = [network.remoteness[np.isfinite(network.log_appeal)] for network in self.networks]
        return float(np.concatenate(links).mean())

    def leads(self, decay: float) -> Floats:
        """The leader's log pull less that of all other firms, before its brand."""
        ours, theirs, others = (network.log_pull(decay) for network in self.networks)
        linked = np.isfinite(ours)
        leads = np.full(len(ours), -np.inf)
        leads[linked] = ours[linked] - np.logaddexp(theirs, others)[linked]
        return leads

    def best_brand(self, decay: float) -> tuple[float, float]:
        """The log brand that fits best with this decay, and the misfit that it leaves."""
        leads = self.leads(decay)[self.informative]

        def misfit(log_brand: float) -> float:
            return float(self.weights @ (_logistic(leads + log_brand) - self.actual_shares) ** 2)

        # The misfit changes fastest at the brands that make some customer's share a half.
        even = np.quantile(-leads, np.linspace(0, 1, 25))
        beyond = np.array([1, 2, 4, _DECISIVE_LEAD])
        return _minimum(misfit, np.unique([*(even[0] - beyond), *even, *(even[-1] + beyond)]))


def best_fit(problem: Problem) -> Fit | None:
    """The least-squares fit. None unless one positive, finite decay fits better than the others."""
    squares = _LeastSquares(problem)
    if squares.informative.sum() < 2 or not (scale := squares.typical_remoteness()):
        return None

    def misfit(log_decay: float) -> float:
        return squares.best_brand(math.exp(log_decay) / scale)[1]

    log_decay, least = _minimum(misfit, _LOG_DECAYS)
    other_decays = (_LOG_DECAYS[0], log_decay - 0.25, log_decay + 0.25, _LOG_DECAYS[-1])
    if min(map(misfit, other_decays)) <= least + _SAME_FIT:
        return None
    decay = math.exp(log_decay) / scale
    log_brand, _ = squares.best_brand(decay)
    halves = problem.settings.halving_distance is not None
    shares = _logistic(squares.leads(decay) + log_brand)
    return Fit(math.log(2) / decay if halves else decay, shares)


def _logistic(leads: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(leads / 2))


def _minimum(function: Callable[[float], float], grid: Floats) -> tuple[float, float]:
    """The lowest point and value: the grid's best, refined by golden-section search around it."""
    values = [function(point) for point in grid.tolist()]
    at = int(np.argmin(values))
    best, least = float(grid[at]), values[at]
    low, high = float(grid[max(at - 1, 0)]), float(grid[min(at + 1, len(grid) - 1)])
    while high - low > 1e-7 * max(1.0, abs(best)):
        far_end = high if high - best > best - low else low
        trial = best + (far_end - best) * (3 - math.sqrt(5)) / 2
        value = function(trial)
        if value < least:
            low, high = (best, high) if trial > best else (low, best)
            best, least = trial, value
        else:
            low, high = (low, trial) if trial > best else (trial, high)
    return best, least
