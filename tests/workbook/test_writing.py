"""What both writers rely on, and the rules by which Excel decides to repair a file."""

import subprocess
import sys
import time
import zipfile
from io import BytesIO

import openpyxl
import pytest
from defusedxml import ElementTree
from python_calamine import CalamineWorkbook

from cfl_excel.workbook.results import results_bytes
from cfl_excel.workbook.template import template_bytes
from cfl_excel.workbook.writing import SKIP, BookWriter, SheetWriter, Style
from tests.presentation.examples import road_market, road_result
from tests.workbook.books import market, save
from tests.workbook.filling import blank_template

SHEET_ELEMENTS = [
    *("sheetPr", "sheetViews", "sheetFormatPr", "cols", "sheetData", "autoFilter", "mergeCells"),
    *("conditionalFormatting", "dataValidations", "hyperlinks", "pageMargins", "pageSetup"),
    *("headerFooter", "ignoredErrors", "drawing", "legacyDrawing", "tableParts"),
]


def written_both_ways(value):
    """A file with the value in A1 as an openpyxl cell, and in A2 as part of a plain row."""
    book, style = BookWriter("Test"), Style(bold=True)
    sheet = SheetWriter(book, "Test")
    sheet.add_row(sheet.cell(value, style))
    sheet.add_values([value], [style])
    return BytesIO(book.to_bytes())


def stored_values(file):
    return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()


@pytest.mark.parametrize(
    "value", ["=1+1", "#REF!", "007", " a <&> b ", "a\x01\r\nb", "_x0041_x0042_", 1e-7, 2**40]
)
def test_a_value_comes_back_as_written(value):
    assert stored_values(written_both_ways(value)) == [[value], [value]]


@pytest.mark.parametrize("text", ["=1+1", "#REF!", "-"])
def test_text_stays_text_when_its_cell_is_edited(text):
    cells = openpyxl.load_workbook(written_both_ways(text)).active["A"]
    assert [(c.data_type, c.quotePrefix, c.font.bold) for c in cells] == [("s", True, True)] * 2


@pytest.mark.parametrize(("letter", "kept"), [("a", 32_767), ("\N{DELIVERY TRUCK}", 16_383)])
def test_long_text_is_cut_to_what_a_cell_holds(letter, kept):
    assert stored_values(written_both_ways(letter * 40_000)) == [[letter * kept]] * 2


def test_a_blank_keeps_its_style_and_a_skipped_cell_is_not_written():
    book = BookWriter("Test")
    SheetWriter(book, "Test").add_values([None, SKIP, 3], [Style(bold=True)] * 3)
    cells = openpyxl.load_workbook(BytesIO(book.to_bytes())).active[1]
    assert [(c.value, c.font.bold) for c in cells] == [(None, True), (None, False), (3, True)]


@pytest.mark.parametrize("contents", [blank_template, lambda: results_bytes(road_result())])
def test_each_sheet_has_its_elements_in_the_order_that_excel_demands(contents):
    with zipfile.ZipFile(BytesIO(contents())) as package:
        parts = [part for part in package.namelist() if part.startswith("xl/worksheets/sheet")]
        sheets = [ElementTree.fromstring(package.read(part)) for part in parts]
    orders = [[element.tag.partition("}")[2] for element in sheet] for sheet in sheets]
    assert "ignoredErrors" in orders[1]
    assert orders == [sorted(tags, key=SHEET_ELEMENTS.index) for tags in orders]


def test_the_blank_template_keeps_to_excels_limits_on_validation():
    workbook = openpyxl.load_workbook(BytesIO(blank_template()))
    rules = [rule for sheet in workbook for rule in sheet.data_validations.dataValidation]
    assert max(len(rule.errorTitle) for rule in rules) <= 32
    assert max(len(text) for rule in rules for text in (rule.error, rule.formula1)) <= 255
    assert all(rule.allowBlank for rule in rules)


def test_the_same_problem_gives_the_same_bytes_on_another_day(monkeypatch):
    today = template_bytes(road_market())
    monkeypatch.setattr(time, "localtime", lambda *_: time.gmtime(1e9))
    assert template_bytes(road_market()) == today


@pytest.mark.slow
def test_reading_does_not_import_openpyxl(tmp_path):
    script = (
        "import sys, cfl_excel, cfl_excel.cli; cfl_excel.read_workbook(sys.argv[1]);"
        "print('openpyxl' in sys.modules)"
    )
    command = [sys.executable, "-c", script, save(market(), tmp_path)]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "False\n"
