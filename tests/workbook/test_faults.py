"""Mistakes in a workbook: each gives one message, with its sheet and cells."""

import datetime

import pytest

from tests.workbook.books import faults_of, market, market_from_rates, only_fault, put, save

SITES, DCS, CUSTOMERS, PROFIT = "Sites", "Existing DCs", "Customers", "Leader profit"
DAY = datetime.date(2024, 3, 1)

# One cell is spoilt; the fault names that cell and says this.
BAD_CELLS = [
    (PROFIT, "C3", "#REF!", "#REF!"),
    (PROFIT, "E5", "#DIV/0!", "#DIV/0!"),
    (SITES, "C2", "#N/A", "#N/A"),
    (SITES, "D2", "#NAME?", "#NAME?"),
    ("Settings", "B3", "#VALUE!", "#VALUE!"),
    ("Scenarios", "D3", "#NUM!", "#NUM!"),
    (PROFIT, "D2", "=B2*2", "never been calculated"),
    ("Settings", "B3", "=2*2500", "never been calculated"),
    (CUSTOMERS, "A3", '="Brest"', "never been calculated"),
    (SITES, "B2", "tbc", "'tbc'"),
    (PROFIT, "B2", "-", "text where a number belongs"),
    (PROFIT, "B2", True, "'TRUE'"),
    (PROFIT, "B2", 1e300, "too large"),
    (SITES, "B2", DAY, "date or a time: 2024-03-01"),
    (CUSTOMERS, "A3", DAY, "format to Text"),
    (SITES, "B2", -5, "is negative: -5"),
    (CUSTOMERS, "C2", -1, "is negative"),
    (SITES, "B2", None, "Leader setup cost is blank: 'Lyon'"),
    (SITES, "C4", None, "Follower setup cost is blank"),
    (SITES, "B2", "1,200", "'1,200' (1200 or 1.2)"),
    (SITES, "E2", 120, "may be swapped"),
    (SITES, "F2", 200, "out of range: 200"),
    (SITES, "F2", None, "both Latitude and Longitude"),
    (SITES, "D2", "opne", "did you mean 'open'"),
    (DCS, "B2", "Acne", "did you mean 'Acme'"),
    (DCS, "B3", None, "Owner is blank"),
    (DCS, "C2", 2.5, "not a whole number"),
    (CUSTOMERS, "A3", None, "Customer cell is blank"),
    (SITES, "C1", "Folower setup cost", "did you mean 'Follower setup cost'"),
    (SITES, "B1", "Leader set-up costs", "did you mean 'Leader setup cost'"),
    ("Settings", "A3", "Leader budjet", "did you mean 'Leader budget'"),
    ("Settings", "B5", "closest", "'nearest', 'best offer' or 'shared'"),
    ("Settings", "B2", "Follower", "cannot be told apart"),
    ("Follower profit", "C1", "Le Man", "did you mean 'Le Mans'"),
    ("Follower profit", "C1", None, "numbers but no name"),
    ("Follower profit", "C1", "#REF!", "#REF!"),
    ("Scenarios", "B2", "Lyon; Le Mens", "did you mean 'Le Mans'"),
    ("Scenarios", "D1", "Budget", "Unknown setting"),
]


@pytest.mark.parametrize(("sheet", "cell", "value", "phrase"), BAD_CELLS)
def test_a_bad_cell(sheet, cell, value, phrase, tmp_path):
    fault = only_fault(put(market(), **{sheet: {cell: value}}), tmp_path)
    assert (fault.sheet, fault.cells) == (sheet, (cell,))
    assert phrase in str(fault)


def setting(name, value):
    return {"Settings": {"A6": name, "B6": value}}


# The cells to set, then the fault's sheet, cells and wording.
CONFLICTS = {
    "duplicate customer": (
        {CUSTOMERS: {"A6": "BREST "}},
        (CUSTOMERS, ("A3", "A6"), "Duplicate name: 'Brest'"),
    ),
    "DC named as a site": ({DCS: {"A4": "Lyon"}}, (DCS, ("A4",), "a name on 'Sites'")),
    "duplicate matrix column": (
        {PROFIT: {"F1": "lyon", "F2": 1}},
        (PROFIT, ("B1", "F1"), "Duplicate"),
    ),
    "duplicate matrix row": ({PROFIT: {"A6": "101", "B6": 1}}, (PROFIT, ("A5", "A6"), "Duplicate")),
    "duplicate heading": ({SITES: {"G1": "Decision"}}, (SITES, ("D1", "G1"), "Two columns")),
    "duplicate setting": (setting("leader budget", 1), ("Settings", ("B3", "B6"), "twice")),
    "duplicate scenario": ({"Scenarios": {"A3": "rich"}}, ("Scenarios", ("A2", "A3"), "Duplicate")),
    "two sheets of one name": ({"Sites ": {"A1": "Site"}}, ("Sites ", (), "both 'Sites'")),
    "misspelt sheet": ({"Distance": {"A1": "Customer"}}, ("Distance", (), "mean 'Distances'")),
    "no column of names": ({CUSTOMERS: {"A1": "Town"}}, (CUSTOMERS, (), "no column 'Customer'")),
    "minutes": (setting("Time limit (minutes)", 2), ("Settings", ("A6",), "in seconds")),
    "no time": (setting("Time limit", 0), ("Settings", ("B6",), "above 0")),
    "colony setting": (setting("Leader rho", 1.5), ("Settings", ("B6",), "from 0 to 1")),
    "both decimal marks": (
        {SITES: {"B2": "1,234.50", "C2": "1.500,00", "B3": "1,200"}},
        (SITES, ("B3",), "Ambiguous"),
    ),
    "profits and rates": (setting("Leader margin per unit", 3), ("Settings", ("B6",), "twice")),
    "open over budget": (
        {"Settings": {"B3": 1000}},
        (SITES, ("D3",), "cost 1,200, but Leader budget is 1,000"),
    ),
    "open over maximum in a scenario": (
        setting("Leader max new sites", 2),
        ("Scenarios", ("B2",), "number 3, but Leader max new sites is 2"),
    ),
    "open over budget in a scenario": (
        {"Scenarios": {"D3": 900}},
        ("Scenarios", ("B3",), "In scenario 'Poor'"),
    ),
    "n/a all the way down is not borrowed": (
        {"Follower profit": dict.fromkeys(["C2", "C3", "C4", "C5"], "n/a")},
        ("Follower profit", ("C1",), "n/a as its Follower setup cost"),
    ),
    "uncalculated figures under a misspelt name": (
        {"Follower profit": {"E1": "Orleans", "E2": "=B2"}},
        ("Follower profit", ("E1",), "did you mean 'Orléans'"),
    ),
    "a coordinate does not settle the decimal mark": (
        {SITES: {"E2": "45.76", "B3": "1.200"}},
        (SITES, ("B3",), "Ambiguous"),
    ),
    "open but barred": ({SITES: {"B3": "n/a"}}, (SITES, ("D3",), "n/a")),
    "open and closed": ({"Scenarios": {"C2": "Lyon"}}, ("Scenarios", ("B2", "C2"), "both")),
    "site without profits": (
        {PROFIT: dict.fromkeys(["C2", "C3", "C4"])},
        (PROFIT, ("C1",), "no profit for any customer: 'Orléans'"),
    ),
    "existing DC without profits": (
        {"Follower profit": dict.fromkeys(["D1", "D2", "D4", "D5"])},
        ("Follower profit", (), "no profit for any customer: 'Rival'"),
    ),
    "no coordinates": (
        {CUSTOMERS: {"D3": None, "E3": None}},
        (CUSTOMERS, ("D3",), "'nearest' needs"),
    ),
}


@pytest.mark.parametrize(("cells", "expected"), CONFLICTS.values(), ids=CONFLICTS)
def test_a_conflict(cells, expected, tmp_path):
    fault = only_fault(put(market(), **cells), tmp_path)
    assert (fault.sheet, fault.cells) == expected[:2]
    assert expected[2] in str(fault)


@pytest.mark.parametrize(
    ("cells", "cell", "phrase"),
    [
        ({"Settings": {"A7": "Customer choice", "B7": "first claim"}}, "B7", "must count once"),
        ({"Settings": {"A7": "DCs per customer", "B7": "all"}}, "B7", "must count once"),
        ({"Scenarios": {"E1": "DCs per customer", "E3": 2}}, "E3", "In scenario 'Poor'"),
        ({"Settings": {"B6": None}}, "B6", "transport cost per unit distance is blank"),
        ({CUSTOMERS: {"C4": None}}, "C4", "Demand is blank: 'Dijon'"),
        ({DCS: {"D3": None, "E3": None}}, "D3", "profits from rates need"),
    ],
)
def test_a_mistake_with_profits_from_rates(cells, cell, phrase, tmp_path):
    fault = only_fault(put(market_from_rates(), **cells), tmp_path)
    assert fault.cells == (cell,)
    assert phrase in str(fault)


def test_neither_profits_nor_rates(tmp_path):
    tables = put(market_from_rates(), Settings={"B5": None, "B6": None})
    assert only_fault(tables, tmp_path).found == "There are no profits."


def test_first_claim_needs_a_dc_of_the_leader(tmp_path):
    tables = put(market(), Settings={"B5": None})
    del tables[DCS][1]
    tables[PROFIT] = [row[:-1] for row in tables[PROFIT]]
    fault = only_fault(tables, tmp_path)
    assert fault.cells == ("B5",)
    assert "Set Customer choice to 'nearest'" in fault.remedy


def test_only_links_that_survive_the_filters_need_a_distance(tmp_path):
    tables = market()
    tables["Distances"] = [["Customer", "Lyon", "Orléans", "Le Mans", "Home", "Rival"]]
    tables["Distances"] += [[row[0], 1, 2, 3, 4, 5] for row in tables[CUSTOMERS][1:]]
    # Lyon to Brest makes the leader a loss, and Brest is loyal to the leader.
    fault = only_fault(put(tables, Distances={"B3": None, "C4": None}), tmp_path)
    assert (fault.sheet, fault.cells) == ("Distances", ("C4",))


def test_a_scenario_can_need_distances_that_the_base_case_does_not(tmp_path):
    tables = put(market(), Settings={"B5": "best offer"})
    put(tables, Scenarios={"E1": "Max delivery distance", "E2": 50})
    for sheet in (SITES, DCS, CUSTOMERS):
        tables[sheet] = [row[:-2] for row in tables[sheet]]
    assert "In scenario 'Rich', there are no distances" in only_fault(tables, tmp_path).found


@pytest.mark.parametrize("sheet", ["Settings", SITES, CUSTOMERS])
def test_a_missing_sheet(sheet, tmp_path):
    tables = market()
    del tables[sheet]
    assert only_fault(tables, tmp_path).found == f"There is no sheet '{sheet}'."


def test_a_misspelt_customer_is_both_unknown_and_missing(tmp_path):
    unknown, missing = faults_of(save(put(market(), Leader_profit={"A4": "Dijn"}), tmp_path))
    assert "'Dijn' (did you mean 'Dijon'?)" in unknown.found
    assert "'Dijon' (row 4 of 'Customers'; did you mean it by 'Dijn'?)" in missing.found


def test_a_matrix_of_text_is_not_taken_for_an_empty_one(tmp_path):
    tables = market()
    tables["Distances"] = [["Customer", "Lyon", "Orléans", "Le Mans", "Home", "Rival"]]
    tables["Distances"] += [[row[0], *["12 leagues"] * 5] for row in tables[CUSTOMERS][1:]]
    assert len(only_fault(tables, tmp_path).cells) == 20


def test_a_missing_sheet_or_column_is_looked_for_among_the_unused(tmp_path):
    tables = put(market(), Sites={"B1": "Fixed cost", "G1": "Area"})
    tables["Kunden"] = tables.pop(CUSTOMERS)
    tables[DCS][0] = ["Lager", "Firma", "Kunden", "Breite", "Länge"]
    sheet, column, row = (fault.remedy for fault in faults_of(save(tables, tmp_path)))
    assert "rename that: 'Kunden'" in sheet
    assert "rename that: 'Fixed cost' or 'Area'" in column
    assert "rename that: 'Lager', 'Firma'" in row


@pytest.mark.parametrize(
    ("cells", "hint"),
    [
        ({CUSTOMERS: {"C1": "Volume"}}, "'Volume'"),
        ({CUSTOMERS: {"D1": "Breite", "E1": "Länge"}}, "'Breite' or 'Länge'"),
        ({"Settings": {"B5": None, "B6": None}, "Gewinn": {"A1": 1}}, "'Gewinn'"),
    ],
)
def test_input_that_only_some_workbooks_need_is_looked_for_too(cells, hint, tmp_path):
    assert f"rename that: {hint}" in only_fault(put(market_from_rates(), **cells), tmp_path).remedy


def test_a_matrix_without_headings(tmp_path):
    tables = market()
    del tables[PROFIT][0]
    assert {fault.sheet for fault in faults_of(save(tables, tmp_path))} == {PROFIT}


def test_all_faults_come_at_once_and_repeats_are_grouped(tmp_path):
    tables = put(
        market(),
        Settings={"B3": 1000, "A6": "Sead", "B6": 1},
        Sites={"B2": -1},
        Leader_profit={f"{column}{row}": "#REF!" for column in "BC" for row in range(2, 6)},
    )
    faults = faults_of(save(tables, tmp_path))
    assert [fault.sheet for fault in faults] == ["Settings", SITES, PROFIT, SITES]
    assert "cells B2, C2, B3, C3, B4 and 3 more" in str(faults[2])
