"""Proof by listing plans: bound them in bulk, and assign customers only for the survivors."""

import math

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.solvers.choices import as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.single_level.location import LocationProblem


def enumerate_plans(
    location: LocationProblem, plans: Ints, incumbent: Incumbent, clock: Clock
) -> float:
    """Offer the plans that matter. Returns a bound on those left when time ran out, else -inf.

    Each plan that is solved yields capacity prices, which lower the ceilings of the plans like it.
    """
    upper_bounds = location.upper_bounds(plans, location.duals_near(incumbent.plan))
    while len(alive := np.flatnonzero(upper_bounds >= incumbent.cutoff)):
        plans, upper_bounds = plans[alive], upper_bounds[alive]
        top = int(upper_bounds.argmax())
        plan, upper_bound = as_plan(plans[top]), float(upper_bounds[top])
        if clock.expired:
            return upper_bound
        if not location.network.capacitated:
            incumbent.offer(plan, upper_bound)
        elif (deliveries := location.deliver(plan)).exact:
            incumbent.offer(plan, deliveries.profit)
            if deliveries.profit < upper_bound - location.network.tolerance:
                upper_bounds = np.minimum(
                    upper_bounds, location.upper_bounds(plans, location.duals_near(plan))
                )
        else:
            return upper_bound
        upper_bounds[top] = -math.inf
    return -math.inf
