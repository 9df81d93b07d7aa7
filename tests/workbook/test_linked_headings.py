"""Format 1 templates, whose matrices take their names from the lists by formulas."""

from cfl_excel.workbook.schema.sheets import LISTS
from tests.workbook.books import essence, faults_of, read, save
from tests.workbook.filling import format_1_template, sort_rows


def test_names_that_were_never_calculated_are_worked_out_even_after_sorting(tmp_path, clean):
    workbook = format_1_template()
    problem = read(workbook, tmp_path)
    assert essence(problem) == clean
    assert problem.notes == problem.warnings == ()
    for sheet in LISTS:
        sort_rows(workbook[sheet.name])
    assert essence(read(workbook, tmp_path)) == clean


def test_a_script_may_overwrite_the_names_in_another_order(tmp_path, clean):
    workbook = format_1_template()
    sheet = workbook["Leader profit"]
    for row, name in enumerate(["Lyon", "Brest", "Dijon", 101], start=2):
        sheet.cell(row, 1, name)
    sort_rows(sheet)
    assert essence(read(workbook, tmp_path)) == clean


def test_deleted_and_inserted_rows_never_shift_names_in_silence(tmp_path):
    workbook = format_1_template()
    workbook["Customers"].delete_rows(3)
    workbook["Customers"].insert_rows(2)
    for cell, value in {"A2": "Nice", "D2": 43.7, "E2": 7.27}.items():
        workbook["Customers"][cell] = value
    unnamed, missing, *_ = faults_of(save(workbook, tmp_path))
    assert (unnamed.cells, "no name" in unnamed.found) == (("A3",), True)
    assert "'Nice'" in missing.found


def test_a_site_added_later_is_caught_pushing_the_dcs_along(tmp_path):
    workbook = format_1_template()
    for cell, value in {"A5": "Nice", "B5": 1, "C5": 1, "F5": 43.7, "G5": 7.27}.items():
        workbook["Sites"][cell] = value
    leader, follower = faults_of(save(workbook, tmp_path))
    assert "one column off" in leader.remedy
    assert follower.sheet == "Follower profit"
