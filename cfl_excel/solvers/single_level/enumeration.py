"""Proof by listing plans: bound them in bulk, and work out deliveries only for the survivors."""

import math

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.location import LocationProblem


def enumerate_plans(
    location: LocationProblem, plans: Ints, incumbent: Incumbent, clock: Clock
) -> float:
    """Offer the plans that matter. Returns a bound on those that stay unsettled, else -inf.

    Each plan that is solved yields capacity duals, which lower the bounds of the plans like it.
    """
    network, unsettled = location.network, -math.inf
    bounds = location.upper_bounds(plans, _duals(location, incumbent.plan, plans))
    while len(alive := np.flatnonzero(bounds >= incumbent.cutoff)):
        plans, bounds = plans[alive], bounds[alive]
        top = int(bounds.argmax())
        plan, bound = as_plan(plans[top]), float(bounds[top])
        if clock.expired:
            return max(bound, unsettled)
        bounds[top] = -math.inf
        if not network.capacitated:
            incumbent.offer(plan, bound)
            continue
        unsettled = max(unsettled, settle(location, plan, incumbent))
        if len(plans) > 1 and location.estimate(plan) < bound - network.tolerance:
            bounds = np.minimum(bounds, location.upper_bounds(plans, _duals(location, plan, plans)))
    return unsettled


def _duals(location: LocationProblem, plan: Plan, plans: Ints) -> Floats:
    listed = np.zeros(len(location.choices.cost), dtype=bool)
    listed[plans if location.network.capacitated else []] = True
    return location.duals_near(plan, np.flatnonzero(listed))


def settle(location: LocationProblem, plan: Plan, incumbent: Incumbent) -> float:
    """Offer the plan if it matters. Returns a bound on it if its value stays unknown, else -inf."""
    if not location.network.is_linear:
        relaxed = location.relaxed(plan)
        if relaxed.exact and relaxed.profit < incumbent.cutoff:
            return -math.inf
    incumbent.offer(plan, location.value(plan))
    return -math.inf if location.is_exact(plan) else location.upper_bound(plan)
