import zipfile
from dataclasses import fields, replace
from io import BytesIO
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from cfl_excel.model.records import Scenario
from cfl_excel.model.settings import Settings
from cfl_excel.workbook import reference
from cfl_excel.workbook.reader import read_workbook
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import LISTS, SHEETS
from cfl_excel.workbook.template import template_bytes
from tests.workbook.books import (
    essence,
    faults_of,
    market,
    market_from_rates,
    only_fault,
    put,
    read,
    save,
)
from tests.workbook.filling import blank_template, filled_template, sort_rows

ROOT = Path(__file__).parents[2]
REBUILD = "run: python -m cfl_excel.workbook.reference"


def contents(file):
    """Cells, notes and validations, which unlike the bytes do not vary with openpyxl's version."""
    return {
        sheet.title: (
            list(sheet.values),
            [cell.comment.text for cell in sheet[1] if cell.comment],
            [(str(rule.sqref), rule.formula1) for rule in sheet.data_validations.dataValidation],
        )
        for sheet in openpyxl.load_workbook(file)
    }


def test_the_shipped_template_matches_the_schema():
    assert contents(ROOT / reference.TEMPLATE) == contents(BytesIO(blank_template())), REBUILD


def test_the_reference_page_matches_the_schema():
    page = (ROOT / reference.PAGE).read_text("utf-8")
    assert all(f"| {field.name} |" in page for field in FIELDS.values())
    assert page == reference.refreshed(page), REBUILD


def test_the_schema_has_every_setting():
    assert set(FIELDS) == {field.name for field in fields(Settings)}


def test_the_blank_template_guides_and_holds_no_examples():
    workbook = openpyxl.load_workbook(BytesIO(blank_template()))
    visible = [sheet.title for sheet in workbook if sheet.sheet_state == "visible"]
    assert visible == ["Start here", *(sheet.name for sheet in SHEETS)]
    for sheet in SHEETS:
        assert workbook[sheet.name].freeze_panes == "B2"
        assert workbook[sheet.name].data_validations.count > 0
    for sheet in LISTS:
        page = workbook[sheet.name]
        assert all(cell.comment for cell in page[1])
        assert not any(map(any, page.iter_rows(2, None, 1, len(sheet.columns), values_only=True)))


def test_the_unfilled_template_is_refused(tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(blank_template())
    assert "has not been filled in" in only_fault(tmp_path / "plan.xlsx").found


def test_a_newer_format_is_refused(tmp_path):
    tables = put(market(), Start_here={"B30": "Template format 3"})
    assert "template format 3" in only_fault(tables, tmp_path).found


def test_names_that_were_never_calculated_are_worked_out_even_after_sorting(tmp_path, clean):
    workbook = filled_template()
    problem = read(workbook, tmp_path)
    assert essence(problem) == clean
    assert problem.notes == problem.warnings == ()
    for sheet in LISTS:
        sort_rows(workbook[sheet.name])
    assert essence(read(workbook, tmp_path)) == clean


def test_a_script_may_overwrite_the_names_in_another_order(tmp_path, clean):
    workbook = filled_template()
    sheet = workbook["Leader profit"]
    for row, name in enumerate(["Lyon", "Brest", "Dijon", 101], start=2):
        sheet.cell(row, 1, name)
    sort_rows(sheet)
    assert essence(read(workbook, tmp_path)) == clean


def test_deleted_and_inserted_rows_never_shift_names_in_silence(tmp_path):
    workbook = filled_template()
    workbook["Customers"].delete_rows(3)
    workbook["Customers"].insert_rows(2)
    for cell, value in {"A2": "Nice", "D2": 43.7, "E2": 7.27}.items():
        workbook["Customers"][cell] = value
    unnamed, missing, *_ = faults_of(save(workbook, tmp_path))
    assert (unnamed.cells, "no name" in unnamed.found) == (("A3",), True)
    assert "'Nice'" in missing.found


def test_a_site_added_later_is_caught_pushing_the_dcs_along(tmp_path):
    workbook = filled_template()
    for cell, value in {"A5": "Nice", "B5": 1, "C5": 1, "F5": 43.7, "G5": 7.27}.items():
        workbook["Sites"][cell] = value
    leader, follower = faults_of(save(workbook, tmp_path))
    assert "one column off" in leader.remedy
    assert follower.sheet == "Follower profit"


def written_and_read(problem, folder, **options):
    (folder / "filled.xlsx").write_bytes(template_bytes(problem, **options))
    return read_workbook(folder / "filled.xlsx")


@pytest.mark.parametrize("tables", [market, market_from_rates])
def test_a_problem_survives_the_round_trip(tables, tmp_path):
    problem = read(tables(), tmp_path).with_settings(currency="EUR", leader_q0=0.25, seed=7)
    changes = {"minimum_link_profit": "auto", "dcs_per_customer": None, "currency": "", "seed": 0}
    problem = replace(
        problem,
        distance_sheet=np.arange(20).reshape(5, 4) / 8,
        scenarios=(*problem.scenarios, Scenario("Defaults", changes), Scenario("As it is today")),
    )
    again = written_and_read(problem, tmp_path)
    assert essence(again) == essence(problem)
    assert (again.dc_names, again.customers) == (problem.dc_names, problem.customers)
    np.testing.assert_array_equal(again.geography.dcs, problem.geography.dcs)
    assert again.notes == ()


def test_text_that_looks_like_a_formula_stays_text(tmp_path):
    problem = read(market(), tmp_path).with_settings(leader_name="=1+1")
    first, second, *others = problem.customers
    customers = (replace(first, name="=2+2"), replace(second, name="{=A1}"), *others)
    again = written_and_read(replace(problem, customers=customers), tmp_path, about=["=3+3"])
    assert (again.settings.leader_name, again.customers) == ("=1+1", customers)
    with zipfile.ZipFile(tmp_path / "filled.xlsx") as archive:
        assert b"=3+3" in archive.read("xl/worksheets/sheet1.xml")
        assert not any(b"<f>" in archive.read(part) for part in archive.namelist())


def test_only_settings_that_differ_from_the_default_are_written(tmp_path):
    problem = read(market(), tmp_path)
    rows = openpyxl.load_workbook(BytesIO(template_bytes(problem)))["Settings"].values
    assert {name: value for name, value, _ in rows if value} == dict(market()["Settings"])
