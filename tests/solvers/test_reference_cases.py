"""Known optima. Those of `benchmarks/data` are checked in any clone; ../shared adds the rest."""

import pytest
from pytest import approx

from benchmarks.instances import expected, load
from benchmarks.public import guo, orlib, orlib_capacitated, published, sobolev
from cfl_excel import evaluate, solve
from tests.solvers.quick import plan_and_floor, plan_only

pytestmark = pytest.mark.usefixtures("without_stress_tests")

CASES = [
    *(f"tiny-{rule}-{n}" for rule in ("first-claim", "nearest", "best-offer") for n in range(10)),
    *(f"tie-{n}" for n in range(3)),
    *("paper-12x42", "paper-20x42", "paper-30x200", "region-12x40", "region-20x100"),
]
STUDIES = [
    *(f"tiny-nearest-{n}" for n in (*range(8), "any-dc")),
    *(f"tiny-best-offer-{n}" for n in range(4)),
    *(f"tiny-shared-{n}" for n in range(14)),
    *(
        f"futures-{aim}-{rule}"
        for aim in ("average", "worst-case", "least-regret")
        for rule in ("nearest", "shared")
    ),
    *("futures-calibrated", "nearest-12x40", "shared-12x40"),
]


def each_published(table, keep=lambda row: True):
    rows = list(filter(keep, published(table)))
    return pytest.mark.parametrize("row", rows, ids=[row["instance"] for row in rows])


@pytest.mark.parametrize("name", CASES)
def test_case_is_proven_at_its_reference_value(shared, name):
    # On a tiny market the colonies only add time.
    method = "exact" if name.startswith(("tiny", "tie")) else "auto"
    result, row = plan_only(load(f"cases/{name}"), method), expected("cases")[name]
    assert result.status == "optimal"
    assert result.leader.profit == approx(float(row["leader_profit"]))
    assert result.no_follower_bound == approx(float(row["no_follower_bound"]))


@pytest.mark.parametrize("name", STUDIES)
def test_study_is_proven_at_its_reference_value_and_floor(shared, name):
    problem, row = load(f"studies/{name}"), expected("studies")[name]
    result, floor = plan_and_floor(problem, "exact")
    assert result.status == "optimal"
    assert result.objective == approx(float(row["objective"]), rel=1e-9, abs=1e-3)

    # Optima can tie, and the reference floor is that of the reference plan.
    open_dcs = row["open_dcs"].split()
    sites = tuple(site.name for site in problem.sites if site.name in open_dcs)
    ours = [dc.name for dc in problem.existing if dc.owner == "Leader"]
    closed = tuple(dc for dc in ours if dc not in open_dcs)
    if (result.leader.sites, result.leader.closed) != (sites, closed):
        floor = evaluate(problem, sites, close=closed).analysis.floor
    assert floor.proven
    assert floor.profit == approx(float(row["floor"]), rel=1e-9, abs=1e-3)


def test_ignoring_the_competitor_promises_more_and_earns_less(shared):
    analysis = solve(load("cases/region-12x40")).analysis
    assert analysis.naive_promised.leader.profit == 74_565
    assert analysis.naive_real.leader.profit == 33_248


@each_published("sobolev/optima.csv", lambda row: row["instance"] == "111EuclS")
def test_colonies_reach_the_published_sobolev_optimum(row):
    problem = sobolev(row["instance"]).with_settings(colony_iterations=40)
    result = plan_only(problem, "aco")
    assert result.outcome.proven
    assert result.leader.profit == float(row["leader_profit"])


@each_published("orlib/optima.csv")
def test_or_library_instance_is_proven_at_its_published_cost(row):
    problem, revenue = orlib(row["instance"])
    result = plan_only(problem)
    assert result.status == "optimal"
    assert revenue - result.leader.profit == approx(float(row["total_cost"]), abs=0.01)


@each_published("orlib/capacitated.csv", lambda row: row["instance"] in ("cap41", "cap44"))
def test_capacitated_instance_is_proven_at_its_published_cost(row):
    problem, revenue = orlib_capacitated(row["instance"])
    result = plan_only(problem)
    assert result.status == "optimal"
    assert revenue - result.leader.profit == approx(float(row["cost"]), abs=0.01)


@each_published("guo/optima.csv", lambda row: [*row.values()][:3] == ["111_n100_std", "2", "3"])
def test_guos_instance_is_proven_at_its_published_optimum(row):
    problem = guo(row["instance"], int(row["leader_sites"]), int(row["follower_sites"]))
    result = plan_only(problem)
    assert result.status == "optimal"
    assert result.leader.profit == approx(float(row["leader_profit"]), abs=1e-5)
