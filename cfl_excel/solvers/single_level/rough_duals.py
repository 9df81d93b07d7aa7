"""A quick guess of what each DC's capacity is worth, with one DC a customer."""

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.solvers.single_level.links import OpenLinks, best_total

# Sweeps over the DCs that are enough for most problems.
SWEEPS = 2


def rough_duals(links: OpenLinks, start: Floats | float = 0.0, sweeps: int = SWEEPS) -> Floats:
    """Coordinate descent: each DC in turn sets the dual that just turns its excess away."""
    profit, load, capacity = links
    duals = np.zeros(len(profit)) + start
    limited = np.flatnonzero(np.isfinite(capacity)).tolist()
    for sweep in range(sweeps):
        if sweep:
            _move_full_dcs_together(links, duals)
        net = links.priced(duals)
        for dc in limited:
            net[dc] = 0.0  # stands for leaving the customer unserved
            advantage = profit[dc] - net.max(axis=0)
            duals[dc] = _critical_ratio(advantage, load[dc], capacity[dc])
            net[dc] = profit[dc] - duals[dc] * load[dc]
    return duals


def _move_full_dcs_together(links: OpenLinks, duals: Floats) -> None:
    """Price the full DCs as if they were one. One at a time, they only pass customers around."""
    full = duals > 0
    if full.sum() < 2:
        return
    net = links.priced(duals)
    customers = np.arange(net.shape[1])
    best_full = np.flatnonzero(full)[net[full].argmax(axis=0)]
    load = links.load[best_full, customers]
    lowest = duals[full].min()
    advantage = net[best_full, customers] + lowest * load - best_total(net[~full], 1)
    duals[full] += _critical_ratio(advantage, load, links.capacity[full].sum()) - lowest


def _critical_ratio(gain: Floats, load: Floats, capacity: float) -> float:
    """The gain per unit of load of the first customer that does not fit; 0 if all do."""
    wanted = (gain > 0) & (load > 0)
    load = load[wanted]
    if load.sum() <= capacity:
        return 0.0
    ratio = gain[wanted] / load
    best_first = (-ratio).argsort()
    fitting = int(load[best_first].cumsum().searchsorted(capacity, side="right"))
    return float(ratio[best_first[min(fitting, len(ratio) - 1)]])
