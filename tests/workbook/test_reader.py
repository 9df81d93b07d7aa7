"""What a tidy workbook means."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from cfl_excel.model.records import Customer, ExistingDC, Scenario, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.workbook.reader import read_workbook
from tests.workbook.books import market, market_from_rates, put, read, save, says

CASES = Path(__file__).parents[3] / "shared" / "cases"


def test_a_tidy_workbook_is_read_without_remarks(tmp_path):
    problem = read(market(), tmp_path)
    assert problem.settings == Settings(
        leader_name="Acme", leader_budget=5000, follower_budget=2400.5, customer_choice=Rule.NEAREST
    )
    assert problem.sites[1] == Site("Orléans", 1200, None, None, "open")
    assert problem.existing == (
        ExistingDC("Home", Firm.LEADER, 3),
        ExistingDC("Rival", Firm.FOLLOWER),
    )
    assert problem.customers[1] == Customer("Brest", Firm.LEADER, 20)
    assert problem.customers[3].name == "101"
    np.testing.assert_array_equal(
        problem.profits(Firm.LEADER)[:, 1], [-300, 950.25, 1100, 520, np.nan]
    )
    np.testing.assert_array_equal(problem.profits(Firm.FOLLOWER)[3:, 0], [np.nan, 1010])
    assert problem.geography.customers[1].tolist() == [-4.49, 48.39]
    assert problem.scenarios == (
        Scenario("Rich", {"leader_budget": None}, ("Lyon", "Le Mans")),
        Scenario("Poor", {"leader_budget": 1300}, (), ("Lyon",)),
    )
    assert problem.source == "plan.xlsx"
    assert problem.notes == problem.warnings == problem.reading_assumptions == ()


def test_the_follower_borrows_costs_and_empty_columns(tmp_path):
    tables = put(
        market(),
        Sites=dict.fromkeys(["C2", "C3", "C4"]),
        Follower_profit=dict.fromkeys(["C2", "C3", "C4", "C5"]),
    )
    problem = read(tables, tmp_path)
    assert [site.follower_cost for site in problem.sites] == [1234.5, 1200, 2100]
    np.testing.assert_array_equal(
        problem.profits(Firm.FOLLOWER)[1:3], problem.profits(Firm.LEADER)[1:3]
    )
    assert says(problem.reading_assumptions, "no setup costs")
    assert says(problem.reading_assumptions, "no profits of its own for 'Orléans' and 'Le Mans'")


def test_without_a_competitor_no_follower_sheet_is_needed(tmp_path):
    tables = put(market(), Settings={"A6": "Follower max new sites", "B6": 0})
    del tables["Follower profit"], tables["Existing DCs"][2]
    problem = read(tables, tmp_path)
    assert not problem.has_competitor
    assert problem.reading_assumptions == ()


def test_profits_come_from_rates_when_the_sheets_hold_only_names(tmp_path):
    tables = market_from_rates()
    tables["Leader profit"] = [["Customer", "Lyon", "Long gone"], ["Brest"]]
    problem = read(tables, tmp_path)
    assert problem.profits_derived
    assert problem.rule is Rule.NEAREST
    assert problem.profits(Firm.LEADER)[0, 0] == 900  # 10 units x 90, over no distance


def test_a_distance_sheet_wins_and_the_coordinates_stay_for_the_map(tmp_path):
    tables = market()
    tables["Distances"] = [["Customer", "Lyon", "Orléans", "Le Mans", "Home", "Rival"]]
    tables["Distances"] += [[row[0], 1, 2, 3, 4, 5] for row in tables["Customers"][1:]]
    problem = read(tables, tmp_path)
    assert problem.distances[:, 2].tolist() == [1, 2, 3, 4, 5]
    assert problem.geography.on_globe


def test_a_firms_name_stands_for_its_role(tmp_path):
    problem = read(put(market(), Existing_DCs={"B2": "ACME"}, Customers={"B4": "acme"}), tmp_path)
    assert problem.existing[0].owner is problem.customers[2].loyal_to is Firm.LEADER


def test_scenarios_take_commas_names_with_commas_and_the_word_default(tmp_path):
    name = "Le Mans, north"
    tables = put(
        market(),
        Sites={"A4": name},
        Leader_profit={"D1": name},
        Follower_profit={"C1": name},
        Scenarios={"B2": "le mans, North, LYON", "E1": "Customer choice", "E3": "default"},
    )
    rich, poor = read(tables, tmp_path).scenarios
    assert rich.open_sites == (name, "Lyon")
    assert poor.settings == {"leader_budget": 1300, "customer_choice": None}


@pytest.mark.slow
def test_reading_neither_changes_the_file_nor_imports_pandas(tmp_path):
    path = save(market(), tmp_path)
    before = path.read_bytes()
    script = (
        "import sys; from cfl_excel.workbook.reader import read_workbook;"
        "read_workbook(sys.argv[1]); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, path]).strip() == b"False"
    assert path.read_bytes() == before


@pytest.mark.skipif(not CASES.is_dir(), reason="../shared/cases is absent")
@pytest.mark.slow
def test_the_small_reference_cases_are_read_without_notes():
    with (CASES / "expected.csv").open() as listing:
        names = [row["case"] for row in csv.DictReader(listing) if "1000" not in row["case"]]
    assert names
    assert [name for name in names if read_workbook(CASES / f"{name}.xlsx").notes] == []
