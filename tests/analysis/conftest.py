import itertools

import pytest

from cfl_excel.solvers import clock, highs, time_shares

# A run that glances at the clock this often is taken never to end.
MOST_GLANCES = 100_000


@pytest.fixture
def glances(monkeypatch):
    """Each glance takes a second, and past the limit no linear programme is solved."""
    count = itertools.count()

    def now():
        glance = next(count)
        assert glance < MOST_GLANCES
        return float(glance)

    monkeypatch.setattr(clock, "monotonic", now)
    monkeypatch.setattr(time_shares, "OVERTIME_SECONDS", 0)
    monkeypatch.setattr(highs.ArraySolver, "has_time_for", lambda self, _: not self.clock.expired)
    # HiGHS answers at once, so that no other thread glances.
    run = highs.run
    monkeypatch.setattr(highs, "run", lambda model, _: run(model, None))
