import pytest

from cfl_excel.workbook.reading.cells.numbers import possible_values


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,234.50", {1234.5}),
        ("1.234,50", {1234.5}),
        ("1 234", {1234}),
        ("1\u202f234,5", {1234.5}),
        ("1\u2019234.50", {1234.5}),
        ("12,34,567", {1234567}),
        ("1.234.567", {1234567}),
        ("0,125", {0.125}),
        ("1234.567", {1234.567}),
        (".5", {0.5}),
        ("1.5E+03", {1500}),
        ("(300)", {-300}),
        ("($1,200.00)", {-1200}),
        ("-€ 12", {-12}),
        ("\u221212", {-12}),
        ("300-", {-300}),
        ("1200 EUR", {1200}),
        ("45.76°", {45.76}),
        ("۱۲۰۰", {1200}),
        ("€1,200", {1200, 1.2}),
        ("1.000", {1000, 1}),
    ],
)
def test_typed_numbers(text, values):
    assert set(possible_values(text)) == values


@pytest.mark.parametrize(
    "text",
    [
        *("", "-", "€", ".", "12k", "€1.2m", "15%", "1,2,3", "12 34", "1-2", "--3", "(-3)", "1€50"),
        *("nan", "inf", "1_000", "1200¹", "1½", "100\n200", "1.2.2024", "4.5 W", "50 miles"),
    ],
)
def test_text_that_is_no_number(text):
    assert possible_values(text) == ()
