"""Untidy workbooks that mean the same as the tidy one."""

import unicodedata

import pytest

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.reader import read_workbook
from tests.workbook.books import (
    essence,
    market,
    only_fault,
    put,
    read,
    rewrite,
    save,
    says,
    transposed,
    workbook_of,
)

# The cells to set, and what a note must then say.
HARMLESS = {
    "extra sheet": ({"Workings": {"A1": "#REF!", "B2": "=1+1"}}, "'Workings'"),
    "copy of a sheet": ({"Sites_(2)": {"A1": "Site"}}, "'Sites (2)'"),
    "comment column": ({"Sites": {"H1": "Visited by", "H2": "#N/A"}}, "'Visited by'"),
    "comment in a matrix": ({"Leader_profit": {"F1": "Why", "F3": "ferry"}}, "'Why'"),
    "total row": ({"Sites": {"A5": "Total", "B5": 4534.5}}, "totals"),
    "uncalculated total": ({"Sites": {"A6": "TOTAL:", "B6": "=SUM(B2:B4)"}}, "totals"),
    "unlabelled total": ({"Customers": {"C6": 105}}, "totals"),
    "total with averages": ({"Customers": {"A6": "Total", "C6": 105, "D6": 46.6}}, "totals"),
    "averages": ({"Customers": {"A6": "Average", "C6": 26.25, "D6": 46.58, "E6": 1.2}}, "totals"),
    "figures in a note": ({"Customers": {"F1": "Note: last year", "F2": 4}}, "last year"),
    "row numbers": ({"Customers": {"F1": "No.", "F2": 1, "F3": 2, "F4": 3, "F5": 4}}, "'No.'"),
    "sheet of notes": ({"Notes_on_costs": {"A1": 5}}, "'Notes on costs'"),
    "no site in a scenario": ({"Scenarios": {"C2": "None", "B3": "N/A"}}, None),
    "named total": ({"Customers": {"A6": "Total demand", "C6": 105}}, "totals"),
    "matrix total row": ({"Leader_profit": {"A6": "Total", "B6": 4020}}, "row of totals"),
    "matrix total column": ({"Leader_profit": {"F1": "Total", "F2": 3710}}, "column of totals"),
    "footnote": ({"Customers": {"A6": "Source: the sales ledger"}}, "Remarks"),
    "remark below": ({"Sites": {"A7": "Checked by finance in May"}}, "Remarks"),
    "n/a in a matrix": ({"Leader_profit": {"D2": "n/a"}}, "blank"),
    "typed numbers": ({"Sites": {"B2": "1,234.50", "B3": "€1,200"}}, "decimal point"),
    "decimal commas": ({"Sites": {"B2": "1.234,50", "B3": "1.200 €"}}, "decimal comma"),
    "evidence on another sheet": (
        {"Sites": {"B3": "1.200"}, "Leader_profit": {"C3": "950,25", "B3": "(300)"}},
        "'1.200' as 1200",
    ),
    "only one reading possible": ({"Sites": {"E2": "45.760"}}, "impossible"),
    "units in headings": (
        {
            "Sites": {"B1": "Leader setup cost (EUR)", "C1": "Follower setup cost, €"},
            "Settings": {"A3": "Leader budget [€]"},
            "Leader_profit": {"B1": "Lyon (EUR)"},
        },
        None,
    ),
    "spelling": (
        {
            "Sites": {"A1": " SITE ", "B1": "leader_setup\ncost", "D3": "OPEN\u00a0", "C3": "N/A"},
            "Settings": {"B5": " Nearest"},
            "Leader_profit": {"C1": unicodedata.normalize("NFD", "ORLÉANS"), "D1": "le\u00a0 mans"},
        },
        None,
    ),
    "101 three ways": ({"Leader_profit": {"A5": "101"}, "Follower_profit": {"A5": "101.0"}}, None),
    "short headings": ({"Customers": {"A1": "Customer name", "D1": "Lat", "E1": "Lng"}}, None),
    "empty optional sheets": ({"Distances": {"A1": "Customer"}}, None),
    "spaces only": ({"Leader_profit": {"D2": " "}, "Customers": {"A9": "\u00a0"}}, None),
}


@pytest.mark.parametrize(("cells", "note"), HARMLESS.values(), ids=HARMLESS)
def test_harmless_cells(cells, note, tmp_path, clean):
    problem = read(put(market(), **cells), tmp_path)
    assert essence(problem) == clean
    assert says(problem.notes, note) if note else not problem.notes
    assert not problem.warnings


def test_titles_offsets_and_gaps(tmp_path, clean):
    workbook = workbook_of(market())
    for sheet in workbook:
        sheet.insert_rows(3)
        sheet.insert_cols(2)
        sheet.insert_rows(1, 4)
        sheet.insert_cols(1, 2)
        sheet["C1"], sheet["C2"], sheet["D2"] = sheet.title, "Prepared for", "Lyon office"
        sheet.merge_cells("C1:H1")
    assert workbook["Sites"]["C5"].value == "Site"
    assert essence(read(workbook, tmp_path)) == clean


def test_any_order_of_sheets_rows_and_columns(tmp_path, clean):
    tables = {
        f" {name.upper()}": [row[::-1] for row in (rows[0], *rows[:0:-1])]
        for name, rows in reversed(market().items())
    }
    assert essence(read(tables, tmp_path)) == clean


def test_repeated_headings_units_and_subtotals(tmp_path, clean):
    tables = market()
    tables["Sites"].insert(1, [None, "EUR", "EUR"])
    tables["Customers"][3:3] = [["West total", None, 30], tables["Customers"][0]]
    tables["Customers"] += [["East total", None, 75], ["Grand total", None, 105]]
    tables["Leader profit"].insert(3, tables["Leader profit"][0])
    assert essence(read(tables, tmp_path)) == clean


def test_a_band_of_headings_above_the_names(tmp_path, clean):
    tables = put(market(), Leader_profit={"A1": None})
    tables["Leader profit"].insert(0, ["Customer", "Sites", None, None, "Existing DCs"])
    assert essence(read(tables, tmp_path)) == clean


def test_figures_added_below_and_beside_empty_names(tmp_path, clean):
    tables = put(market(), Follower_profit={"E1": "Rival"})
    rows = tables["Follower profit"]
    rows[1:1] = [row[:1] for row in rows[1:]]
    assert essence(read(tables, tmp_path)) == clean
    rows[0][1] = "Lyons"
    assert "did you mean 'Lyon'" in str(only_fault(tables, tmp_path))


def test_a_misspelt_column_of_unreadable_figures_is_no_comment(tmp_path):
    column = {"B1": "Lyons", "B2": "2k", "B3": "1k", "B4": "1k", "B5": "#REF!"}
    assert "did you mean 'Lyon'" in str(only_fault(put(market(), Follower_profit=column), tmp_path))


def test_an_empty_column_does_not_win_over_its_filled_variant(tmp_path):
    tables = put(market(), Sites={"G1": "Max customers", "H1": "Max customers (new)", "H2": 2})
    assert "Two columns" in only_fault(tables, tmp_path).found


def test_hidden_rows_columns_and_sheets_are_included(tmp_path, clean):
    workbook = workbook_of(market())
    workbook["Customers"].auto_filter.ref = "A1:E5"
    workbook["Customers"].row_dimensions[3].hidden = True
    workbook["Leader profit"].column_dimensions["C"].hidden = True
    workbook["Existing DCs"].sheet_state = "hidden"
    problem = read(workbook, tmp_path)
    assert essence(problem) == clean
    assert says(problem.notes, "'Customers'", "rows were included: 3")
    assert says(problem.notes, "'Leader profit'", "columns were included: C")
    assert says(problem.notes, "'Existing DCs'", "is hidden")


def test_hidden_rows_and_columns_without_input_are_not_remarked_on(tmp_path):
    workbook = workbook_of(put(market(), Settings={"A6": "Seed"}, Sites={"G1": "Max customers"}))
    workbook["Settings"].row_dimensions[6].hidden = True
    workbook["Sites"].column_dimensions["G"].hidden = True
    assert not read(workbook, tmp_path).notes


def test_a_merged_value_fills_its_cells(tmp_path):
    workbook = workbook_of(market())
    workbook["Customers"].merge_cells("B3:B4")
    workbook["Sites"].merge_cells("B2:C2")
    workbook["Leader profit"].merge_cells("C2:D2")
    problem = read(workbook, tmp_path)
    assert problem.customers[2].loyal_to is Firm.LEADER
    assert problem.sites[0].follower_cost == 1234.5
    assert problem.profits(Firm.LEADER)[2, 0] == 800
    assert says(problem.notes, "cell B3", "merged")


def test_headings_of_two_rows(tmp_path, clean):
    tables = market()
    tables["Leader profit"].insert(0, ["Customer", "Candidates", None, None, "Existing"])
    tables["Sites"].insert(0, ["Site", "Costs"])
    workbook = workbook_of(tables)
    for sheet in ("Leader profit", "Sites"):
        workbook[sheet].merge_cells("A1:A2")
        workbook[sheet].merge_cells("B1:C1")
    assert essence(read(workbook, tmp_path)) == clean


def test_formatting_down_to_the_last_row(tmp_path, clean):
    rows = (*range(6, 20_000), 1_048_576)
    blanks = "".join(f'<row r="{r}"><c r="A{r}" s="0"/><c r="XFD{r}" s="0"/></row>' for r in rows)
    path = rewrite(
        save(market(), tmp_path),
        "xl/worksheets/sheet5.xml",
        lambda xml: xml.replace(b"</sheetData>", f"{blanks}</sheetData>".encode()),
    )
    assert essence(read_workbook(path)) == clean


@pytest.mark.parametrize("corner", ["Customer", "Site", None])
def test_the_names_tell_that_a_matrix_is_transposed(corner, tmp_path, clean):
    tables = put(market(), Leader_profit={"A1": corner})
    tables["Leader profit"] = transposed(tables["Leader profit"])
    problem = read(tables, tmp_path)
    assert essence(problem) == clean
    assert says(problem.notes, "a row for each site")


def towns(corner, names=("Ayr", "Ely")):
    return {
        "Settings": [["Setting", "Value"], ["Customer choice", "best offer"]],
        "Sites": [["Site", "Leader setup cost"], *([name, 1] for name in names)],
        "Customers": [["Customer"], *([name] for name in names)],
        "Leader profit": [[corner, *names], [names[0], 1, 2], [names[1], 3, 4]],
    }


@pytest.mark.parametrize("names", [("Ayr", "Ely"), (1, 2)])
@pytest.mark.parametrize(
    ("corner", "profit"), [("Customer", 3), ("Site", 2), ("DC \\ Customer", 2)]
)
def test_where_names_fit_both_ways_the_corner_tells(corner, profit, names, tmp_path):
    assert read(towns(corner, names), tmp_path).profits(Firm.LEADER)[0, 1] == profit


def test_where_nothing_tells_the_way_round_it_is_an_error(tmp_path):
    fault = only_fault(towns(None), tmp_path)
    assert (fault.sheet, fault.cells) == ("Leader profit", ("A1",))


@pytest.mark.parametrize(
    "names", [("007", 7), ("NA", "None"), ("تهران", "نیشابور"), ("1.10", "1.1")]
)
def test_names_are_kept_as_typed(names, tmp_path):
    problem = read(towns("Customer", names), tmp_path)
    assert problem.dc_names == tuple(map(str, names))


def test_a_customer_may_be_called_total(tmp_path):
    name = {"A5": "Total"}
    problem = read(
        put(market(), Customers=name, Leader_profit=name, Follower_profit=name), tmp_path
    )
    assert problem.customers[3].name == "Total"
    assert problem.profits(Firm.LEADER)[0, 3] == 120
    assert says(problem.warnings, "not taken for a total")


def test_a_bare_total_whose_profits_are_no_sums_is_not_dropped(tmp_path):
    tables = put(market(), Customers={"A6": "Total"}, Leader_profit={"A6": "Total", "B6": 17})
    assert only_fault(tables, tmp_path).cells == ("A6",)
