import pytest
from pytest import approx

from benchmarks.instances import orlib, reference_values, sobolev
from cfl_excel import read_workbook, solve

PROVEN = [
    *(f"tiny-{rule}-{n}" for rule in ("first-claim", "nearest", "best-offer") for n in range(10)),
    *(f"tie-{n}" for n in range(3)),
    *("paper-12x42", "paper-20x42", "paper-30x200", "region-12x40", "region-20x100"),
]


@pytest.mark.parametrize("name", PROVEN)
def test_case_is_proven_at_its_reference_value(shared, name):
    result = solve(read_workbook(shared / "cases" / f"{name}.xlsx"), time_limit=600)
    assert result.status == "optimal"
    assert result.leader.profit == approx(
        reference_values("cases/expected.csv", "leader_profit")[name]
    )
    bounds = reference_values("cases/expected.csv", "no_follower_bound")
    assert result.no_follower_bound == approx(bounds[name])


def test_ignoring_the_competitor_promises_more_and_earns_less(shared):
    analysis = solve(read_workbook(shared / "cases" / "region-12x40.xlsx")).analysis
    assert analysis.naive_promised.leader.profit == 74_565
    assert analysis.naive_real.leader.profit == 33_248


@pytest.mark.parametrize("name", [f"{n}11EuclS" for n in range(1, 6)])
def test_colonies_reach_the_published_sobolev_optimum(shared, name):
    result = solve(sobolev(name).with_settings(colony_iterations=40), method="aco", time_limit=600)
    assert result.outcome.proven
    assert (
        result.leader.profit == reference_values("public/sobolev/optima.csv", "leader_profit")[name]
    )


@pytest.mark.parametrize("number", [71, 72, 73, 74, 101, 102, 131, 132])
def test_or_library_instance_is_proven_at_its_published_cost(shared, number):
    problem, revenue = orlib(f"cap{number}")
    result = solve(problem, time_limit=600)
    published = reference_values("public/orlib/optima.csv", "total_cost")[f"cap{number}"]
    assert result.status == "optimal"
    assert revenue - result.leader.profit == approx(published, abs=0.01)
