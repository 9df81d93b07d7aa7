"""Files really saved by LibreOffice, in each format."""

import datetime

import pytest
from openpyxl.comments import Comment

from cfl_excel.workbook.reader import read_workbook
from tests.workbook import test_appearance as appearance
from tests.workbook.books import (
    essence,
    faults_of,
    market,
    put,
    save,
    says,
    workbook_of,
)
from tests.workbook.filling import filled_template, format_1_template, sort_rows


def untidy():
    cells = {"B2": "=5*500", "D2": '=IF(B2>0,"",1)', "A6": "Total", "B6": "=SUM(B2:B5)"}
    workbook = workbook_of(put(market(), Leader_profit=cells, Sites={"B3": "1 200"}))
    workbook["Customers"].row_dimensions[3].hidden = True
    workbook["Sites"].column_dimensions["C"].hidden = True
    workbook["Sites"]["A2"].comment = Comment("Ask about the lease", "Planner")
    workbook["Sites"]["B2"].number_format = "#,##0 [$€-1]"
    workbook["Existing DCs"].insert_rows(1, 2)
    workbook["Existing DCs"]["A1"] = "Our network"
    workbook["Existing DCs"].merge_cells("A1:E1")
    workbook["Settings"].insert_rows(3)
    workbook["Settings"].merge_cells("B2:B3")
    return workbook


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("libreoffice")


@pytest.fixture(scope="module")
def originals(folder):
    broken = put(
        market(),
        Sites={"B2": datetime.date(2024, 3, 1)},
        Leader_profit={"B2": "=1/0", "E5": "=NA()"},
    )
    template = format_1_template()
    for sheet in ("Sites", "Existing DCs", "Customers"):
        sort_rows(template[sheet])
    sources = {"untidy": untidy(), "broken": broken, "format-1": template}
    sources["template"] = filled_template()
    sources["zero cost"] = put(market(), Sites={"C3": "=B3*0"})
    sources["zero names"] = put(market(), Leader_profit={"B1": "=Z1", "A2": "=Z2"})
    sources["codes"] = workbook_of(put(market(), Old={"A1": 7}))
    sources["codes"]["Customers"]["A5"].number_format = "00000"
    sources["seen warnings"] = appearance.with_warnings()
    sources["seen errors"] = appearance.with_errors()
    return [save(source, folder, f"{name}.xlsx") for name, source in sources.items()]


@pytest.fixture(scope="module", params=["xlsx", "xlsm", "xls", "ods"])
def saved(request, originals, folder, saved_by_libreoffice):
    converted = saved_by_libreoffice(originals, request.param, folder)
    return lambda name: converted / f"{name}.{request.param}"


def test_an_untidy_workbook(saved, clean):
    problem = read_workbook(saved("untidy"))
    assert essence(problem) == clean
    for phrase in ("rows were included: 3", "columns were included: C", "totals", "merged"):
        assert says(problem.notes, phrase)
    assert not problem.warnings


def test_errors_and_dates(saved):
    date, errors = faults_of(saved("broken"))
    assert (date.cells, "a date" in date.found) == (("B2",), True)
    assert (errors.cells, "#DIV/0!, #N/A" in errors.found) == (("B2", "E5"), True)


def test_what_the_eye_sees_in_a_cell_is_seen(saved):
    appearance.assert_warnings_are_seen(saved("seen warnings"))
    appearance.assert_errors_are_seen(saved("seen errors"))


@pytest.mark.parametrize("name", ["template", "format-1"])
def test_a_filled_template(name, saved, clean):
    problem = read_workbook(saved(name))
    assert essence(problem) == clean
    assert problem.notes == problem.warnings == ()


def test_codes_keep_their_zeros_and_other_sheets_are_looked_into(saved):
    problem = read_workbook(saved("codes"))
    assert problem.customers[3].name == "00101"
    assert says(problem.warnings, "Sheets with figures", "'Old'")


@pytest.mark.parametrize("saved", ["xls"], indirect=True)
def test_a_formula_saved_as_0_in_an_xls_may_have_given_text(saved):
    assert says(read_workbook(saved("zero cost")).doubts, "cell C3", "result is 0")
    (fault,) = faults_of(saved("zero names"))
    assert "save it as .xlsx" in fault.remedy
