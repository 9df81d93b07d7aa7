"""The solvers are judged by the brute force, so it is checked against outside answers."""

import pytest
from pytest import approx

from benchmarks.instances import expected, load
from tests.brute_force import BruteForce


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
