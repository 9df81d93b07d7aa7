"""Proof by listing plans: bound them in bulk, and assign customers only for the survivors."""

import math

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.siting.base import Siting
from cfl_excel.solvers.siting.choices import as_plan
from cfl_excel.solvers.siting.podium import Podium


def screen(siting: Siting, plans: Ints, podium: Podium, clock: Clock) -> float:
    """Offer the plans that matter. Returns a bound on those left when time ran out, else -inf.

    Each plan that is solved yields capacity prices, which lower the ceilings of the plans like it.
    """
    ceilings = siting.ceilings(plans, siting.prices_near(podium.plan))
    while len(alive := np.flatnonzero(ceilings >= podium.needed)):
        plans, ceilings = plans[alive], ceilings[alive]
        top = int(ceilings.argmax())
        plan, ceiling = as_plan(plans[top]), float(ceilings[top])
        if clock.expired:
            return ceiling
        if not siting.network.capacitated:
            podium.offer(plan, ceiling)
        elif (service := siting.serve(plan)).exact:
            podium.offer(plan, service.profit)
            if service.profit < ceiling - siting.network.tolerance:
                ceilings = np.minimum(ceilings, siting.ceilings(plans, siting.prices_near(plan)))
        else:
            return ceiling
        ceilings[top] = -math.inf
    return -math.inf
