"""The solvers are judged by the brute force, so it is checked against outside answers."""

import pytest
from pytest import approx

from benchmarks.instances import expected, load
from tests.brute_force import BruteForce
from tests.brute_schedules import BruteSchedules


@pytest.mark.parametrize("group", ["tiny", "futures"])
def test_it_gives_the_objective_and_floor_of_each_reference_study(shared, group):
    rows = [row for name, row in expected("studies").items() if name.startswith(group)]
    assert rows
    for row in rows:
        brute = BruteForce(load(f"studies/{row['case']}"))
        dcs = map(brute.names.index, row["open_dcs"].split())
        plan = tuple(dc for dc in dcs if dc in brute.sites or dc in brute.may_close)
        found = brute.best_objective(), brute.objective(plan), brute.floor(plan)
        wanted = [float(row[column]) for column in ("objective", "objective", "floor")]
        assert found == approx(wanted, abs=1e-3), row["case"]


@pytest.mark.parametrize(
    "case",
    [
        "years-keeps-a-saleable-dc",
        "phases-tie-matters",
        "phases-closes-later",
        "phases-futures-loses-a-site",
        "promise-shared-0",
    ],
)
def test_it_gives_the_objective_and_npv_of_a_reference_schedule(shared, case):
    row, brute = expected("years")[case], BruteSchedules(load(f"years/{case}"))
    existing = {dc.name for dc in brute.problem.existing}
    steps = (step.split("@") for step in row["schedule"].split())
    schedule = frozenset((name, int(year), name in existing) for name, year in steps)
    found = brute.best_objective(), brute.objective(schedule), brute.npv(schedule)
    wanted = [float(row[column]) for column in ("objective", "objective", "npv")]
    assert found == approx(wanted, abs=1e-3)


def test_it_finds_no_plan_where_the_promise_is_out_of_reach(shared):
    assert BruteSchedules(load("years/promise-out-of-reach")).best_objective() is None


@pytest.mark.parametrize("case", ["nearest-0", "shared-0", "best-offer-0"])
def test_it_gives_the_objective_with_a_firms_own_figures(shared, case):
    wanted = float(expected("figures")[case]["objective"])
    assert BruteForce(load(f"figures/{case}")).best_objective() == approx(wanted, abs=1e-3)
