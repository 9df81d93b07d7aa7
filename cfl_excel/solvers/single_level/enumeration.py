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
    """Offer the incumbent every plan of the table that could be the best, highest bound first.

    Each plan that is solved yields capacity duals, which lower the bounds of the plans like it.
    Returns a bound on the plans whose value stays unknown, or minus infinity if there is none.
    """
    unsettled = -math.inf
    bounds = _bounds_near(location, incumbent.plan, plans)
    while len(alive := np.flatnonzero(bounds >= incumbent.cutoff)):
        plans, bounds = plans[alive], bounds[alive]
        top = int(bounds.argmax())
        plan, bound = as_plan(plans[top]), float(bounds[top])
        if clock.expired:
            return max(bound, unsettled)
        bounds[top] = -math.inf
        if not location.network.capacitated:
            incumbent.offer(plan, bound)  # with no capacities, the bound is the profit
            continue
        unsettled = max(unsettled, settle(location, plan, incumbent))
        if len(plans) > 1 and location.estimate(plan) < bound - location.tolerance:
            bounds = np.minimum(bounds, _bounds_near(location, plan, plans))
    return unsettled


def _bounds_near(location: LocationProblem, plan: Plan, plans: Ints) -> Floats:
    """Bounds on the table's plans, at duals that are tight at `plan`."""
    listed = np.zeros(len(location.choices.cost), dtype=bool)
    if location.network.capacitated:
        listed[plans] = True
    return location.upper_bounds(plans, location.duals_near(plan, np.flatnonzero(listed)))


def settle(location: LocationProblem, plan: Plan, incumbent: Incumbent) -> float:
    """Offer the plan to the incumbent, unless its relaxation already rules it out.

    Returns a bound on the plan if time ran out on its deliveries, and otherwise minus infinity.
    """
    if not location.network.is_linear:
        relaxed = location.relaxed(plan)
        if relaxed.exact and relaxed.profit < incumbent.cutoff:
            return -math.inf
    incumbent.offer(plan, location.value(plan))
    return -math.inf if location.is_exact(plan) else location.upper_bound(plan)
