"""A scale such as 'in thousands' gives a warning wherever it stands."""

import pytest
from openpyxl.comments import Comment

from cfl_excel.workbook.files.grid import Grid
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.scales import warn_of_scales
from tests.workbook.books import essence, market, put, read, says, workbook_of

SCALES = (
    "EUR thousands; All amounts in thousands of euros; € million; Costs in millions.; thousands; "
    "k€; €k; kEUR; TEUR; MSEK; USD m; $ MM; £'000; '000; $000s; 000s; x1000; x 1,000 EUR; "
    "in 1.000; 1000 EUR; (k); [m]; Unit: thousand; thousand units; Rs lakh; in crores; "
    "Angaben in Tsd. €; Mio. EUR; en milliers d'euros; en miles de euros; in migliaia; tys. zł; "
    "тыс. ₽; 単位:千円; 万元"
)
NO_SCALES = (
    "EUR; km; per unit; Budget is 2 million EUR; Thousand Oaks; thousands of shops; 15%; in miles; "
    "Costs 1,000 EUR a month; don't try; 75 000; Mionnay; up to 1000; 12 k€ a year; 500万円; "
    "Open in 10000 days; in 1000.5; Kmart"
)


@pytest.mark.parametrize(
    ("texts", "expected"), [(SCALES, True), (NO_SCALES, False)], ids=["yes", "no"]
)
def test_what_counts_as_a_scale(texts, expected):
    def is_scale(text):
        warn_of_scales(Grid("Sites", [[text]]), log := Log())
        return bool(log.warnings)

    assert [text for text in texts.split("; ") if is_scale(text) != expected] == []


def insert(sheet, row, cells):
    def change(workbook):
        workbook[sheet].insert_rows(row)
        for column, cell in enumerate(cells, start=1):
            workbook[sheet].cell(row, column, cell)

    return change


def cell(sheet, address, **attributes):
    return lambda book: [setattr(book[sheet][address], *item) for item in attributes.items()]


PLACES = {
    "title": insert("Sites", 1, ["Sites, in thousands"]),
    "row of units": insert("Sites", 2, [None, "EUR thousands"]),
    "named row of units": insert("Customers", 2, ["Unit", None, "thousand cases"]),
    "a unit that looks like an amount": insert("Sites", 2, [None, "1000 EUR"]),
    "a unit that looks like zero": insert("Sites", 2, [None, "$000"]),
    "last line": insert("Sites", 5, ["(in thousands)"]),
    "bare heading": cell("Customers", "C1", value="Demand '000"),
    "footnote": insert("Customers", 7, ["Note: demand in thousands"]),
    "heading": cell("Sites", "B1", value="Leader setup cost in thousands"),
    "foreign heading": cell("Sites", "B1", value="Leader setup cost (Tsd. €)"),
    "beside a row": cell("Sites", "H2", value="k€"),
    "beside a setting": cell("Settings", "C3", value="in millions"),
    "a setting's name": cell("Settings", "A3", value="Leader budget, kEUR"),
    "matrix title": insert("Leader profit", 1, ["Profit (EUR '000)"]),
    "matrix units": insert("Leader profit", 2, [None, "k€", "k€", "k€", "k€"]),
    "matrix corner": cell("Leader profit", "A1", value="Gewinn in Tsd."),
    "matrix heading": cell("Leader profit", "B1", value="Lyon (kEUR)"),
    "sheet name": lambda book: setattr(book["Leader profit"], "title", "Leader profit (kEUR)"),
    "sheet of remarks": lambda book: book.create_sheet("Read me").append(["Money in thousands"]),
    "comment": cell("Sites", "B1", comment=Comment("In thousands", "Planner")),
    "page header": lambda book: setattr(book["Sites"].oddHeader.center, "text", "In thousands"),
    "number format": cell("Sites", "B2", number_format='#,##0 "k€"'),
}


@pytest.mark.parametrize("change", PLACES.values(), ids=PLACES)
def test_where_a_scale_may_stand(change, tmp_path, clean):
    change(workbook := workbook_of(market()))
    problem = read(workbook, tmp_path)
    assert essence(problem) == clean
    assert len(problem.warnings) == 1
    assert says(problem.warnings, "gives a scale")


def test_a_name_is_no_scale_and_neither_is_a_format_that_divides(tmp_path):
    name = {"A3": "Million Dollar Deals"}
    workbook = workbook_of(put(market(), Customers=name, Leader_profit=name, Follower_profit=name))
    workbook["Sites"]["B2"].number_format = '#,##0,"k€"'
    workbook["Sites"]["C3"].number_format = '0 "km"'
    assert not read(workbook, tmp_path).warnings
