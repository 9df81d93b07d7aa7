"""The sheet 'NPV': the plan as an investment, in formulas that Finance can check and change."""

from dataclasses import dataclass, replace

import numpy as np
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from cfl_excel.model.finance import Finance
from cfl_excel.presentation.numbers import exact_decimals, typed_percent
from cfl_excel.presentation.palette import BLUE
from cfl_excel.presentation.sections.cash_flow import has_rate_of_return
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.terms import Terms, counted, paragraph
from cfl_excel.workbook.results.book import ESTIMATES, NOTE, TITLE, WARNING, ResultsBook
from cfl_excel.workbook.results.cash_tables import DISCOUNT_RATE, TAX_RATE, CashTables
from cfl_excel.workbook.results.formats import PERCENTAGE, FigureFormat, money_format
from cfl_excel.workbook.results.pages import KEY_FIGURE, KEY_FIGURE_WIDTHS, Page, page_widths
from cfl_excel.workbook.results.tables import SheetTable
from cfl_excel.workbook.rows import Formula
from cfl_excel.workbook.writing import Style

NPV_SHEET = "NPV"
# The sheet has a row for each year, and over more years the discount factors would overflow.
MOST_YEARS = 1000
_FIRST_FIGURE_ROW = 4
# A gap, a heading and a note.
_ROWS_ABOVE_A_TABLE = 3
_FROM_THE_RUN = replace(KEY_FIGURE, colour=BLUE)
_INPUT = replace(_FROM_THE_RUN, fill="#FFF9C4", box=BLUE)


@dataclass(frozen=True)
class _Figure:
    label: str
    value: float | Formula
    style: Style
    note: str


class NpvSheet:
    """The sheet is laid out before it is written, so that any formula can refer to its cells."""

    def __init__(self, terms: Terms, finance: Finance, headline: float) -> None:
        self._terms = terms
        self._finance = finance
        self._headline = headline
        self._horizon = terms.result.problem.horizon
        self._tables = CashTables(terms, finance)
        self._rows = {key: row for row, key in enumerate(self._figures(), _FIRST_FIGURE_ROW)}
        self._lay_out_tables()
        self._tables.add_formulas()

    @classmethod
    def of(cls, terms: Terms) -> "NpvSheet | None":
        """None where there is no cash flow to show, or the headline figure is unknown."""
        result, headline = terms.result, terms.headline_worth
        if headline is None or result.problem.horizon.last_year > MOST_YEARS:
            return None
        if result.finance is None or terms.does_nothing:
            return None
        if terms.for_futures and any(future.do_nothing is None for future in result.futures):
            return None
        return cls(terms, result.finance, headline.value)

    def _lay_out_tables(self) -> None:
        tables = self._tables
        last_row = max(self._rows.values())
        # Each table with the number of its footers.
        for cells, footers in ((tables.base_case, 1), (tables.by_future, 2), (tables.workings, 0)):
            if cells:
                cells.header_row = last_row + _ROWS_ABOVE_A_TABLE + 1
                last_row = cells.header_row + len(cells) + footers

    # For other sheets

    def headline(self) -> Formula:
        """The NPV that the brief is about."""
        return Formula(self._address("npv"), self._headline)

    def payback(self) -> Formula:
        """The payback in years, or a word where there is none."""
        return Formula(self._address("payback"), self._tables.payback().value)

    def is_unchanged(self) -> str:
        """The test of whether the NPV is still the one that the run found."""
        problem = self._terms.result.problem
        # The formulas add up in another order than the run did, so their last digits may differ.
        rounding = max(1e-7 * abs(self._headline), problem.tolerance * problem.horizon.annuity)
        limit = np.format_float_positional(rounding, 1, fractional=False, trim="-")
        return f"ABS({self._address('npv')}-{self._address('reported')})<={limit}"

    def _address(self, figure: str) -> str:
        return f"'{NPV_SHEET}'!$B${self._rows[figure]}"

    # The key figures

    def _figures(self) -> dict[str, _Figure]:
        """The rates, and then what follows from them. Each has a row, in this order."""
        return self._rates() | self._npvs() | self._returns()

    def _rates(self) -> dict[str, _Figure]:
        rate, tax = self._horizon.discount_rate, self._horizon.tax_rate
        chosen = typed_percent(rate)
        if self._terms.evaluated:
            stays = f"The plan does not, nor do the other results, which are for {chosen}."
        else:
            stays = f"The plan does not: it was chosen at {chosen}."
        note = (
            f"Change this rate and the NPV moves. {stays} To see what another rate does to "
            "the plan and to the competitor's reply, change it in the input workbook and run again."
        )
        rates = {DISCOUNT_RATE: _Figure("Discount rate", rate, _rate_style(rate, _INPUT), note)}
        if tax and self._terms.for_futures:
            note = (
                "Leave this as it is: only the base case's tax would follow it, and not that of "
                "the other futures."
            )
            rates[TAX_RATE] = _Figure("Tax rate", tax, _rate_style(tax, _FROM_THE_RUN), note)
        elif tax:
            note = "Change this rate and the tax moves. The plan does not."
            rates[TAX_RATE] = _Figure("Tax rate", tax, _rate_style(tax, _INPUT), note)
        return rates

    def _npvs(self) -> dict[str, _Figure]:
        terms, tables = self._terms, self._tables
        years = counted(self._horizon.last_year, "year")
        npvs = {
            "npv": self._money(
                "NPV",
                Formula(tables.headline_npv, self._headline),
                f"The headline figure: over {years}{terms.headline_markets}.",
            ),
            "reported": self._money(
                "NPV in the report",
                self._headline,
                f"The same figure as the run found it, {terms.horizon}. It stays, for comparison.",
            ),
        }
        if terms.for_futures:
            npvs["base_npv"] = self._money(
                "NPV in the base case",
                Formula(tables.base_case_npv, self._finance.npv),
                "The base case is one future. The table 'The cash in each future' has them all.",
            )
        return npvs

    def _returns(self) -> dict[str, _Figure]:
        finance, cash, where = self._finance, self._tables.base_case, self._terms.in_base_case
        investment = Formula(f"-{cash.cell('investment', len(cash))}", finance.investment)
        payback = self._tables.payback()
        returns = {
            "investment": self._money(
                "Investment", investment, f"Setup and closing costs{where}, before discounting."
            ),
            "payback": _Figure(
                "Payback",
                payback,
                payback_style(payback),
                f"Until the cumulative cash{where} has made up for that, before discounting.",
            ),
        }
        if finance.irr is not None and has_rate_of_return(finance):
            # Excel's search starts from the second argument, and fails if that is far off.
            rate = f'IFERROR(IRR({cash.cells("cash")},{finance.irr:.4f}),"None")'
            returns["irr"] = _Figure(
                "Internal rate of return",
                Formula(rate, finance.irr),
                replace(KEY_FIGURE, number_format=PERCENTAGE),
                f"The discount rate at which the NPV{where} is zero.",
            )
        return returns

    def _money(self, label: str, amount: float | Formula, note: str) -> _Figure:
        amounts = (self._headline, self._finance.npv, self._finance.investment)
        style = KEY_FIGURE if isinstance(amount, Formula) else _FROM_THE_RUN
        style = replace(style, number_format=money_format(amounts, self._terms.scale).code)
        unit = self._terms.unit(Content.MONEY)
        return _Figure(f"{label} ({unit})" if unit else label, amount, style, note)

    # Writing

    def write(self, book: ResultsBook) -> None:
        """Add the sheet."""
        tables = self._tables
        shown = [cells for cells in (tables.base_case, tables.by_future, tables.workings) if cells]
        page = Page(book, NPV_SHEET, page_widths(shown, KEY_FIGURE_WIDTHS), landscape=True)
        self._add_introduction(page)
        for figure in self._figures().values():
            page.add_key_figure(figure.label, figure.value, figure.style, figure.note)
        self._name_the_rates(book, page)

        _add_table(page, tables.base_case)
        tables.base_case.add_footer(page.sheet, "Total", tables.base_case_totals())
        if futures := tables.by_future:
            _add_table(page, futures)
            futures.add_footer(page.sheet, "NPV", tables.future_npvs(futures))
            futures.add_footer(page.sheet, "Likelihood", tables.likelihoods(), PERCENTAGE)
        _add_table(page, tables.workings)
        page.finish()

    def _add_introduction(self, page: Page) -> None:
        worth = self._terms.headline_worth
        note = (
            "All cash is the plan's less that of doing nothing. Blue figures come from the run, "
            "and black ones are formulas. Yellow cells are yours to change."
        )
        page.add_text(TITLE, "Net present value (NPV)")
        if self._finance.proven and worth and worth.proven:
            page.add_text(NOTE, note)
        else:
            page.add_text(WARNING, paragraph(ESTIMATES, note))
        page.add_gap()

    def _name_the_rates(self, book: ResultsBook, page: Page) -> None:
        check = DataValidation(type="decimal", operator="between", formula1="0", formula2="1")
        check.showErrorMessage = True
        check.error = "Type a percentage from 0% to 100%, such as 8%."
        for name in self._rates():
            book.workbook.defined_names[name] = DefinedName(name, attr_text=self._address(name))
            check.add(f"B{self._rows[name]}")
        page.sheet.worksheet.data_validations.append(check)


def payback_style(payback: Formula) -> Style:
    """Years with one decimal, or with two if they are less than one."""
    is_short = not isinstance(payback.value, str) and 0 < payback.value < 1
    return replace(KEY_FIGURE, number_format='0.00" years"' if is_short else '0.0" years"')


def _rate_style(rate: float, style: Style) -> Style:
    shape = FigureFormat(max(exact_decimals(100 * rate), 2))
    return replace(style, number_format=f"{shape.code}%")


def _add_table(page: Page, cells: SheetTable) -> None:
    page.add_heading(cells.table.title)
    page.add_text(NOTE, cells.table.note)
    assert page.sheet.last_row + 1 == cells.header_row, "the formulas count on this row"
    page.add_table(cells)
