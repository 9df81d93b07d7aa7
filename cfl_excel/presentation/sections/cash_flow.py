"""The cash that the plan takes and brings in each year, against doing nothing."""

from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.model.finance import Finance
from cfl_excel.presentation.amounts import Amount
from cfl_excel.presentation.charts import Axis, Chart, Line, LineChart
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.palette import BLUE, INK
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import estimate_mark, paragraph

# A longer study shows this many of its years, evenly spaced.
MOST_YEARS = 100
MOST_MARKED_POINTS = 21
# The lines of `CashFlow` that add up to the year's cash, and their headers.
LINES = {
    "deliveries": "Deliveries",
    "running": "Running costs",
    "tax": "Tax",
    "investment": "Investment",
    "recovered": "Recovered",
}


class CashByYear(TableSection):
    """A row for the start and for each year."""

    key = "cash_flow"
    sheet = "Cash flow"
    about = "The cash by year against doing nothing, with its curve."
    heading = "The cash"
    half_width = True

    @cached_property
    def _finance(self) -> Finance | None:
        """None where there is no cash flow to show."""
        finance = self.result.finance
        return finance if finance and (finance.investment or finance.yearly_gain) else None

    def build_table(self) -> ResultTable:
        finance, horizon = self._finance, self.problem.horizon
        years = np.zeros(0, dtype=int)
        cash = np.zeros(horizon.last_year + 1)
        if finance:
            rows = min(horizon.last_year, MOST_YEARS) + 1
            years = np.linspace(0, horizon.last_year, rows).round().astype(int)
            cash = finance.cash.net
        discounted = (cash * horizon.discount).cumsum()[years].tolist()
        columns = [
            col.count("year", "Year", years.tolist()),
            *(self._line_column(line, years) for line in LINES),
            col.money("cash", "Cash in the year", cash[years].tolist()),
            col.money("cumulative", "Cumulative", cash.cumsum()[years].tolist()),
            col.money("discounted", "Cumulative, discounted", discounted).shown_if(
                horizon.discount_rate
            ),
            col.proven("proven", "Figures", [bool(finance and finance.proven)] * len(years)),
        ]
        note = (
            "Cash against doing nothing. Year 0 is the start, and the last figure is the net "
            f"present value{self.terms.in_base_case}."
        )
        return ResultTable("Cash flow", note, columns)

    def _line_column(self, line: str, years: Ints) -> col.Column:
        amounts = getattr(self._finance.cash, line)[years] + 0.0 if self._finance else np.zeros(0)
        return col.money(line, LINES[line], amounts.tolist()).if_any()

    def page_table(self) -> PageTable | None:
        return None

    def sentences(self) -> list[str]:
        terms, finance = self.terms, self._finance
        if finance is None:
            return []
        npv = terms.money(Amount(finance.npv, finance.proven))
        counted_up = "Discounted" if self.problem.horizon.discount_rate else "Added up"
        said = (
            f"The plan {self._outlay(finance)}, and {self._returns(finance)}. {counted_up}, all "
            f"that cash is the net present value{terms.in_base_case} of {npv}."
        )
        return [paragraph(said, _rate_of_return(finance))]

    def _outlay(self, finance: Finance) -> str:
        when = "at the start" if self.problem.horizon.years_are_alike else "in all"
        if not finance.investment:
            return "takes no investment"
        verb = "takes" if finance.investment > 0 else "brings in"
        return f"{verb} {self.terms.cost(abs(finance.investment))} {when}"

    def _returns(self, finance: Finance) -> str:
        terms, nothing = self.terms, Amount(0.0, proven=True)
        if self.problem.horizon.years_are_alike:
            versus = terms.against(Amount(finance.yearly_gain, finance.proven), nothing)
            return f"then its cash is {versus} that of doing nothing"
        balance = Amount(self.table["cumulative"][-1], finance.proven)
        side = "ahead of" if balance.value >= 0 else "behind"
        year = self.problem.horizon.last_year
        said = f"ends year {year} {terms.money(abs(balance))} {side} doing nothing"
        if (recovered := float(finance.cash.recovered.sum())) > 0:
            return f"{said}, counting {terms.cost(recovered)} that the DCs are still worth"
        return said

    def charts(self) -> list[Chart]:
        table = self.table
        if not any(table["cumulative"]):
            return []
        years, marked = table["year"], len(table) <= MOST_MARKED_POINTS
        cash = table["cumulative"]
        lines = [Line("Cash", BLUE, years, cash, marked=marked, shaded=True, column="cumulative")]
        if self.problem.horizon.discount_rate:
            label, discounted = "Discounted, ending at the NPV", table["discounted"]
            lines.append(Line(label, INK, years, discounted, dashed=True, column="discounted"))
        title = "Cumulative cash, against doing nothing" + estimate_mark(all(table["proven"]))
        across = Axis("Year", whole_numbers=True)
        return [LineChart(title, across, self.terms.money_axis("Cash"), lines)]

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)

    def sheet_sentences(self) -> list[str]:
        """None, as they would not follow the sheet's formulas."""
        return []


class CashLines(Section):
    """For the appendix: the table behind the brief's curve."""

    key = "cash_lines"
    heading = "The cash by year"

    def page_table(self) -> PageTable | None:
        table = CashByYear(self.result).table
        note = "Deliveries are their margin less transport and handling."
        if self.problem.phases:
            note += " A site is paid for at the start of its year, which is the row before."
        if any(table["recovered"]):
            note += " Recovered is what the DCs are still worth at the end."
        return PageTable(table.with_note(note), rounded=True)


def has_rate_of_return(finance: Finance) -> bool:
    """Whether the cash has exactly one such rate, and is an outlay before it is a return."""
    moving = finance.cash.net[finance.cash.net != 0]
    return finance.irr is not None and len(moving) > 0 and bool(moving[0] < 0)


def _rate_of_return(finance: Finance) -> str:
    if finance.irr is None or not has_rate_of_return(finance):
        return ""
    estimated = "" if finance.proven else "an estimated "
    return f"Its internal rate of return is {estimated}{percent(finance.irr)}."
