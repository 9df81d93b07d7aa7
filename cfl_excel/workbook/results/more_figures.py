"""The folded rows that end the sheet 'Summary'.

They hold the figures that release 0.2 had there and the brief has not. Scripts find them by their
labels, so those must not change.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from cfl_excel.presentation import market
from cfl_excel.presentation.amounts import Amount, profit_of
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.sections.comparison import Comparisons
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.terms import Terms, printable
from cfl_excel.workbook.results.book import HEADER, NOTE, prose, text_height
from cfl_excel.workbook.results.formats import money_format
from cfl_excel.workbook.results.pages import Page
from cfl_excel.workbook.results.tables import CELL, INDENTS_WIDTH, SheetTable
from cfl_excel.workbook.writing import Outline, Style, Value


class _Figure(NamedTuple):
    label: str
    value: float | str


def add_more_figures(page: Page, labels_above: Collection[str]) -> None:
    """Add the rows, but for the figures whose labels the sheet already has."""
    terms = page.terms
    title = f"More figures{terms.in_base_case}, as the run found them: unfold these rows."
    page.sheet.add_values([title], [NOTE], outline=Outline.ABOVE_FOLDED)
    for figure in [*_returns(terms), _place_in_market(terms)]:
        if figure.label not in labels_above:
            _add_folded_row(page, figure, CELL)

    cases = Comparisons(terms.result).sheet_table().only("label", "leader_profit", "proven")
    cells = SheetTable(terms, cases)
    _add_folded_row(page, cells.headers, HEADER)
    for row in zip(*(column.readable() for column in cells.columns), strict=True):
        _add_folded_row(page, row, CELL)


def _add_folded_row(page: Page, row: Sequence[Value], style: Style) -> None:
    values = [printable(value) if isinstance(value, str) else value for value in row]
    amounts = [value for value in row if not isinstance(value, str)]
    number_format = money_format(amounts, page.terms.scale).code
    label_style = prose(replace(style, indent=1))
    figure_style = replace(style, align="right", indent=1, number_format=number_format)
    styles = [label_style, *[figure_style] * (len(row) - 1)]
    height = text_height(str(values[0]), label_style, page.widths[0] - INDENTS_WIDTH)
    page.sheet.add_values(values, styles, height, Outline.FOLDED)


def _returns(terms: Terms) -> list[_Figure]:
    finance, idle = terms.result.finance, terms.do_nothing
    if finance and (finance.investment or finance.yearly_gain):
        return [
            _money(terms, "Gain a year", Amount(finance.yearly_gain, finance.proven)),
            _money(terms, "Net present value", Amount(finance.npv, finance.proven)),
        ]
    profit = profit_of(terms.result.outcome)
    figures = [_money(terms, f"Profit{terms.a_year}", profit)]
    if idle and not terms.does_nothing:
        gain = terms.lead(profit, profit_of(idle))
        figures.append(_Figure(_with_unit(terms, "Against doing nothing"), gain.value))
    return figures


def _money(terms: Terms, name: str, amount: Amount) -> _Figure:
    label = name if amount.proven else f"Estimated {name.lower()}"
    return _Figure(_with_unit(terms, label), amount.value)


def _with_unit(terms: Terms, label: str) -> str:
    unit = terms.unit(Content.MONEY)
    return f"{label} ({unit})" if unit else label


def _place_in_market(terms: Terms) -> _Figure:
    problem, plan = terms.result.problem, terms.result.leader
    share = market.market_share(problem, plan)
    if share is not None:
        return _Figure("Market share", percent(share))
    served = f"{market.customer_count(plan):,} of {len(problem.customers):,}"
    return _Figure("Customers served", served)
