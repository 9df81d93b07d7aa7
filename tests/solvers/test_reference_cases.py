"""Known optima. Those of `benchmarks/data` are checked in any clone; ../shared adds the rest."""

import pytest
from pytest import approx

from benchmarks.instances import expected, load
from benchmarks.public import orlib, published, sobolev
from cfl_excel import solve

CASES = [
    *(f"tiny-{rule}-{n}" for rule in ("first-claim", "nearest", "best-offer") for n in range(10)),
    *(f"tie-{n}" for n in range(3)),
    *("paper-12x42", "paper-20x42", "paper-30x200", "region-12x40", "region-20x100"),
]


def each_published(table, keep=lambda row: True):
    rows = list(filter(keep, published(table)))
    return pytest.mark.parametrize("row", rows, ids=[row["instance"] for row in rows])


@pytest.mark.parametrize("name", CASES)
def test_case_is_proven_at_its_reference_value(shared, name):
    result, row = solve(load(f"cases/{name}"), time_limit=600), expected("cases")[name]
    assert result.status == "optimal"
    assert result.leader.profit == approx(float(row["leader_profit"]))
    assert result.no_follower_bound == approx(float(row["no_follower_bound"]))


def test_ignoring_the_competitor_promises_more_and_earns_less(shared):
    analysis = solve(load("cases/region-12x40")).analysis
    assert analysis.naive_promised.leader.profit == 74_565
    assert analysis.naive_real.leader.profit == 33_248


@each_published("sobolev/optima.csv", lambda row: row["instance"] < "3")
def test_colonies_reach_the_published_sobolev_optimum(row):
    problem = sobolev(row["instance"]).with_settings(colony_iterations=40)
    result = solve(problem, method="aco", time_limit=600)
    assert result.outcome.proven
    assert result.leader.profit == float(row["leader_profit"])


@each_published("orlib/optima.csv")
def test_or_library_instance_is_proven_at_its_published_cost(row):
    problem, revenue = orlib(row["instance"])
    result = solve(problem, time_limit=600)
    assert result.status == "optimal"
    assert revenue - result.leader.profit == approx(float(row["total_cost"]), abs=0.01)
