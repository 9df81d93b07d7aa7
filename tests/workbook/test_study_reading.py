"""What the columns and settings of a whole study mean."""

from dataclasses import fields
from pathlib import Path

import pytest

from cfl_excel.model.records import OTHER, Customer, ExistingDC, Scenario, Site
from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reader import read_workbook
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.template import template_bytes
from tests.workbook.books import market, market_from_rates, put, read, says
from tests.workbook.studies import marked, study, study_over_years, with_columns, with_settings

STUDIES = Path(__file__).parents[3] / "shared" / "studies"
ROWS = {schema.SITES: Site, schema.EXISTING: ExistingDC, schema.CUSTOMERS: Customer}


def test_every_column_reaches_its_field(tmp_path):
    problem = read(study(), tmp_path)
    assert problem.sites[0] == Site(
        "Lyon", 1234.5, 1500, None, None, 100, 130, 1.5, 60, 1.25, "West"
    )
    assert problem.sites[1] == Site("Orléans", 1200, None, None, "open", 110, group="East")
    assert problem.existing[0] == ExistingDC(
        "Home", Firm.LEADER, None, "may close", 200, -500, 3, 50
    )
    assert problem.existing[1].appeal == 0.5
    assert problem.scenarios[2] == Scenario("Slump", {"demand_factor": 0.7}, likelihood=0.3)
    assert problem.notes == problem.warnings == problem.reading_assumptions == ()


@pytest.mark.parametrize(("sheet", "row"), ROWS.items(), ids=lambda part: getattr(part, "name", ""))
def test_no_column_is_without_a_field_and_no_field_without_a_column(sheet, row):
    columns = {column.attribute for column in sheet.columns if column not in schema.LOCATION}
    regions = {"region"} if sheet is schema.CUSTOMERS else set()
    assert columns | regions == {field.name for field in fields(row)}


def test_no_column_is_read_and_then_dropped(tmp_path):
    counted = with_columns(market(), "Sites", Max_customers=[2, None, None])
    problems = [read(tables, tmp_path) for tables in (study(), counted, study_over_years())]
    for part in ("sites", "existing", "customers", "scenarios"):
        rows = [vars(row) for problem in problems for row in getattr(problem, part)]
        assert [name for name in rows[0] if not any(row[name] for row in rows)] == []


def test_the_lists_survive_the_round_trip(tmp_path):
    problem = read(study(), tmp_path)
    (tmp_path / "again.xlsx").write_bytes(template_bytes(problem))
    again = read_workbook(tmp_path / "again.xlsx")
    for part in ("settings", "sites", "existing", "customers", "scenarios"):
        assert getattr(again, part) == getattr(problem, part)


@pytest.mark.parametrize(
    ("typed", "rate"),
    [("8%", 0.08), ("8.1 %", 0.081), ("8,125%", 0.08125), ("%8", 0.08), ("８％", 0.08), (1, 1)],  # noqa: RUF001
)
def test_percentages(typed, rate, tmp_path):
    assert (
        read(with_settings(study(), Discount_rate=typed), tmp_path).settings.discount_rate == rate
    )


def test_the_follower_borrows_running_costs_only_if_it_has_none(tmp_path):
    problem = read(put(study(), Sites={"H2": None, "H4": None}), tmp_path)
    assert [site.follower_running_cost for site in problem.sites] == [100, 110, 120]
    assert says(problem.reading_assumptions, "no running costs", "those of Acme")


def test_a_group_has_one_spelling_and_a_dash_is_no_group(tmp_path):
    tables = put(study(), Sites={"L3": "-", "L4": " WEST"}, Scenarios={"B2": "Lyon"})
    assert [site.group for site in read(tables, tmp_path).sites] == ["West", None, "West"]


@pytest.mark.parametrize("separator", ["\uff1b", "\uff0c", "\u3001"])
def test_scenarios_name_existing_dcs_and_take_full_width_separators(separator, tmp_path):
    tables = put(study(), Scenarios={"C3": f"Lyon{separator}home"})
    assert read(tables, tmp_path).scenarios[1].closed_sites == ("Lyon", "Home")


def test_other_is_a_third_firm_unless_it_is_a_firms_name(tmp_path):
    tables = put(study(), Existing_DCs={"A4": "Third", "B4": "other", "D4": 45, "E4": 1})
    assert read(tables, tmp_path).existing[2].owner == OTHER
    with_settings(tables, Follower_name="Other")
    assert read(tables, tmp_path).existing[2].owner is Firm.FOLLOWER


def test_any_setting_may_head_a_scenario_column(tmp_path):
    tables = with_columns(study(), "Scenarios", Follower_may_build_beside_you=[True, "No", None])
    answers = [s.settings.get("follower_builds_beside") for s in read(tables, tmp_path).scenarios]
    assert answers == ["yes", "no", None]


@pytest.mark.skipif(not STUDIES.is_dir(), reason="../shared/studies is absent")
@pytest.mark.slow
def test_the_small_reference_studies_are_read():
    paths = [*STUDIES.glob("tiny-*.xlsx"), *STUDIES.glob("futures-*.xlsx")]
    assert paths
    assert not any(says(read_workbook(path).warnings, "left out") for path in paths)


def test_the_sum_of_the_likelihoods_is_no_future(tmp_path):
    problem = read(put(study(), Scenarios={"A5": "Total", "E5": 0.3}), tmp_path)
    assert [scenario.name for scenario in problem.scenarios] == ["Rich", "Poor", "Slump"]
    assert says(problem.notes, "A5", "totals")


def test_a_third_firms_capacity_changes_no_default(tmp_path):
    third = {"A4": "Third", "B4": "Other", "D4": 45, "E4": 1, "F1": "Capacity", "F4": 5}
    problem = read(put(marked(market_from_rates()), Existing_DCs=third), tmp_path)
    assert problem.delivers_from_any_dc
    assert says(problem.warnings, "F4", "no effect")


def test_a_group_of_zeros_gets_a_warning(tmp_path):
    problem = read(put(study(), Sites={"L2": 0, "L3": 0}, Scenarios={"B2": None}), tmp_path)
    assert says(problem.doubts, "L2, L3", "one of these sites opens at most")


def test_compass_letters_in_a_column_of_their_own_get_a_warning(tmp_path):
    tables = put(market_from_rates(), Customers={"F1": "E/W", "F2": "E", "E3": 4.49, "F3": "W"})
    assert says(read(tables, tmp_path).doubts, "F1", "compass letters")


def test_a_sheet_without_figures_is_known_by_its_headings(tmp_path):
    rivals = [["Their network"], ["DC", "Owner", "Town"], ["North", "Follower", "Lille"]]
    problem = read(market() | {"Rivals today": rivals, "Notes on rivals": rivals}, tmp_path)
    assert len(problem.warnings) == 1
    assert says(problem.doubts, "Rivals today", "headings of 'Existing DCs'")
