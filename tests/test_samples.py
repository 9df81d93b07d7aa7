from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cfl_excel import read_workbook, result_json, solve
from cfl_excel.generators import FAMILIES, paper_market
from cfl_excel.model.settings import Firm
from cfl_excel.samples import SAMPLES
from cfl_excel.workbook.template import template_bytes

pytestmark = pytest.mark.usefixtures("without_stress_tests", "without_why_not_proofs")
FOLDER = Path(__file__).parents[1] / "samples"


def assert_same_market(read, made):
    for part in ("settings", "sites", "existing", "customers", "scenarios", "phases"):
        assert getattr(read, part) == getattr(made, part)
    for firm in Firm:
        np.testing.assert_allclose(read.links[firm], made.links[firm])


@pytest.mark.parametrize("name", SAMPLES)
def test_the_sample_workbooks_are_current_and_draw_no_warning(name):
    read = read_workbook(FOLDER / f"{name}.xlsx")
    assert_same_market(read, SAMPLES[name].problem())
    assert read.warnings == ()


def test_the_iberia_sample_keeps_its_figures():
    result = solve(replace(read_workbook(FOLDER / "iberia.xlsx"), scenarios=()), method="exact")
    promised, real = result.analysis.naive_promised.leader, result.analysis.naive_real.leader
    assert result.status == "optimal"
    assert set(real.sites) != set(result.leader.sites)
    assert [round(plan.profit / 1e6, 1) for plan in (promised, real, result.leader)] == [
        30.7,
        16.8,
        18.1,
    ]


def test_in_the_germany_sample_it_costs_to_ignore_the_rival():
    result = solve(read_workbook(FOLDER / "germany.xlsx"), method="exact", time_limit=600)
    plan, analysis = result.leader, result.analysis
    assert result.status == "optimal"
    assert plan.sites == ("Berlin small", "Dortmund large", "Mannheim small")
    assert plan.closed == ("Kassel",)
    promised, real = analysis.naive_promised.leader.profit, analysis.naive_real.leader.profit
    assert analysis.do_nothing.leader.profit < real < 0.95 * plan.profit < plan.profit < promised
    assert [round(profit / 1e6, 1) for profit in (promised, real, plan.profit)] == [17.7, 15, 16.1]
    assert 2 < result_json(result)["analysis"]["finance"]["payback_years"] < 4


def test_the_france_sample_has_a_timetable_that_the_rival_answers():
    result = solve(read_workbook(FOLDER / "france.xlsx"), method="exact", time_limit=600)
    answer = result_json(result)
    assert result.status == "optimal"
    assert answer["leader"]["decided"] == {"Marseille": 1, "Lille": 3, "Amiens": 3, "Toulouse": 5}
    assert answer["follower"]["decided"] == {"Bordeaux": 1, "Nantes": 3}
    assert answer["analysis"]["finance"]["npv"] == pytest.approx(15.86e6, abs=0.005e6)
    assert "EUR 15.86 million" in (FOLDER.parent / "README.md").read_text(encoding="utf-8")
    # A planner who ignores the rival keeps Bordeaux for later, and loses it.
    assert [step.name for step in result.analysis.naive_real.leader.lost] == ["Bordeaux"]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("sites", "customers"), [(1, 1), (2, 3), (9, 2), (12, 40)])
def test_generated_markets_of_any_size_read_back_and_solve(family, sites, customers, tmp_path):
    path = tmp_path / "market.xlsx"
    path.write_bytes(template_bytes(FAMILIES[family](sites, customers, 5)))
    read = read_workbook(path)
    assert_same_market(read, FAMILIES[family](sites, customers, 5))
    assert solve(read, method="exact").status == "optimal"


def test_the_paper_family_keeps_to_the_papers_ranges():
    problem = paper_market(40, 300, seed=1)
    new, old = np.split(problem.profits(Firm.LEADER), [40])
    assert (new.min(), new.max()) == (1000, 3500)
    assert 500 <= np.nanmin(old) < np.nanmax(old) <= 2500
    assert all(2000 <= site.cost(firm) <= 4000 for site in problem.sites for firm in Firm)
    assert problem.sites != paper_market(40, 300, seed=2).sites
