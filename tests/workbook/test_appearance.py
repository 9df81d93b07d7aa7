"""What the eye sees in a cell: fonts, number formats and merges.

`test_libreoffice.py` makes the same checks in each other file format.
"""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from cfl_excel import read_workbook
from tests.workbook.books import faults_of, read, save, says, workbook_of
from tests.workbook.exports import as_matrix, as_pairs, france, roads, with_column

STRUCK = Font(strike=True)


def styled(**settings):
    tables = france(Currency="EUR", Years=5, Demand_factor=1, **settings)
    tables["Sites"] = with_column(tables["Sites"], "Leader running cost", [], 25)
    return workbook_of(tables | {"Distances": as_matrix(roads())})


def with_warnings():
    workbook = styled()
    sites, customers = workbook["Sites"], workbook["Customers"]
    for cell in (*sites[3], workbook["Distances"]["C4"]):
        cell.font = STRUCK
    sites["B2"].number_format = "[$£-809]#,##0"
    sites["E4"].number_format = '#,##0" €/Monat"'
    customers.merge_cells("B2:B4")
    workbook["Settings"]["B8"] = 0.5
    workbook["Settings"]["B8"].number_format = "+0%;-0%"
    return workbook


def with_errors():
    workbook = styled()
    customers = workbook["Customers"]
    customers["B2"] = CellRichText(TextBlock(InlineFont(strike=True), "950"), " 870")
    customers["B3"] = CellRichText("1930", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    # Excel gives the cell the font of its first part.
    customers["B4"] = CellRichText("12", TextBlock(InlineFont(strike=False, b=True), "15"))
    customers["B4"].font = STRUCK
    return workbook


def assert_warnings_are_seen(path):
    warnings = read_workbook(path).warnings
    assert says(warnings, "'Sites'", "struck through", "'Nantes DC'")
    assert says(warnings, "'Distances', cell C4", "struck through")
    assert says(warnings, "more than one currency", "£", "EUR")
    assert says(warnings, "cell E4", "month")
    assert says(warnings, "merged Demand", "410 is counted three times")
    assert says(warnings, "+50%", "type 1.5")
    assert len(warnings) == 6


def assert_errors_are_seen(path):
    faults = list(map(str, faults_of(path)))
    assert says(faults, "B2, B4", "partly struck through", "'950' in '950 870'", "'12' in '1215'")
    assert says(faults, "B3", "superscript", "'1' in '19301'")
    assert len(faults) == 2


def test_what_is_seen_gets_a_warning(tmp_path):
    assert_warnings_are_seen(save(with_warnings(), tmp_path))


def test_marked_parts_of_a_figure_are_errors(tmp_path):
    assert_errors_are_seen(save(with_errors(), tmp_path))


@pytest.mark.parametrize(
    "code",
    [
        "#,##0\\ [$€-407]",
        '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-',
        "[$EUR]\\ #,##0",
        "[$-409]#,##0",
        '#,##0" p.a."',
        "#,##0_);[Red](#,##0)",
    ],
)
def test_formats_that_agree(code, tmp_path):
    workbook = styled()
    for cell in (*workbook["Sites"]["B"], *workbook["Sites"]["E"]):
        cell.number_format = code
    assert read(workbook, tmp_path).warnings == ()


@pytest.mark.parametrize(("sign", "phrase"), [("Ft", "one currency"), ("KSh", "different units")])
def test_a_rare_currency_among_euros(sign, phrase, tmp_path):
    workbook = styled()
    workbook["Sites"]["B2"].number_format = "#,##0 [$€-407]"
    workbook["Sites"]["B3"].number_format = f"#,##0 [${sign}-40E]"
    (warning,) = read(workbook, tmp_path).warnings
    assert says([warning], phrase, sign)


def test_the_look_of_cells_that_are_not_read_does_not_matter(tmp_path):
    workbook = styled()
    sites = workbook["Sites"]
    sites["F1"], sites["F2"] = "Note: old rent", 70
    sites["F2"].font, sites["F2"].number_format = STRUCK, "$#,##0"
    sites["A2"] = CellRichText("Lyon ", TextBlock(InlineFont(b=True), "DC"))
    sites["A9"].font = STRUCK
    assert read(workbook, tmp_path).warnings == ()


def test_one_odd_format_is_found_far_down_a_list(tmp_path):
    pairs = as_pairs(roads())
    workbook = workbook_of(france() | {"Distances": [*pairs[:-1], *pairs[1:2] * 1100, pairs[-1]]})
    *usual, last = workbook["Distances"]["C"]
    for cell in usual:
        cell.number_format = '0" Kilometer"'
    last.number_format = '0" Meilen"'
    assert says(read(workbook, tmp_path).warnings, "speaks of miles", last.coordinate)
