import numpy as np

from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.incumbent import Incumbent
from cfl_excel.solvers.resolution import Resolution


def incumbent():
    cost = np.array([1.0, 1, 1, 0])
    choices = Choices(cost, cost, cost.astype(int), np.arange(4), (), np.arange(3), 2.0, 3)
    best = Incumbent(choices, Resolution(1e-9))
    best.offer((0,), 100.0)
    return best


def test_a_plan_that_is_not_allowed_never_wins():
    best = incumbent()
    best.offer((0, 1, 2), 500.0)
    assert best.plan == (0,)


def test_an_estimate_leads_but_prunes_nothing_and_gives_way_when_it_falls():
    best = incumbent()
    best.offer((1,), 120.0, certain=False)
    best.tighten_upper_bound(110.0)
    assert (best.plan, best.proven, best.cutoff < 101) == ((1,), False, True)
    best.offer((1,), 90.0)
    assert (best.plan, best.value, best.bound) == ((0,), 100, 110)


def test_in_the_end_an_estimate_must_lead_clearly():
    best = incumbent()
    best.offer((1,), 101.0, certain=False)
    best.prefer_certainty()
    assert best.plan == (0,)
    best.offer((2,), 120.0, certain=False)
    assert best.plan == (2,)
