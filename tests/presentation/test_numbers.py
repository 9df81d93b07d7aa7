import pytest

from cfl_excel.model.wording import listed, with_currency
from cfl_excel.presentation.numbers import (
    decimals_for,
    exact_decimals,
    in_short,
    percent_at_most,
)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.0, "0"),
        (-0.0, "0"),
        (240.0, "240"),
        (312.5, "312.50"),
        (46_972.4, "46,972"),
        (1_000.5, "1,001"),
        (0.046972, "0.04697"),
        (3e-7, "0.0000003"),
        (10_000_000, "10 million"),
        (-12_345_678, "-12.35 million"),
        (449_846_304, "449.8 million"),
        (999_999_999, "1 billion"),
        (4.2e16, "42,000 trillion"),
    ],
)
def test_amounts_are_readable_in_any_unit(value, text):
    assert in_short(value) == text


@pytest.mark.parametrize(
    ("currency", "text"),
    [("", "-5"), ("€", "-€5"), ("US$", "-US$5"), ("EUR", "EUR -5"), ("k€", "-5 k€")],
)
def test_currency_goes_where_a_reader_expects_it(currency, text):
    assert with_currency("-5", currency) == text


def test_figures_read_together_share_their_decimals():
    assert decimals_for([1200.5, 0.25, None]) == 0
    assert decimals_for([12.0, 0.25]) == 2


def test_a_typed_rate_keeps_its_digits():
    assert exact_decimals(0.00125) == 5


@pytest.mark.parametrize(("gap", "text"), [(1e-12, "0.1%"), (0.0301, "3.1%"), (0.07, "7.0%")])
def test_a_gap_is_never_understated(gap, text):
    assert percent_at_most(gap) == text


def test_lists_of_names():
    assert listed(["A", "B", "C"]) == "A, B and C"
    assert listed(list("ABCDE"), most=2) == "A, B and 3 more"
    assert listed(["Portland, OR", "Reno", "Boise"]) == "Portland, OR; Reno and Boise"
