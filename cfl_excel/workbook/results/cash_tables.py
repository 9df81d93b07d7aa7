"""The tables of the sheet 'NPV', whose formulas repeat the arithmetic of `model.finance`.

Row t of each table is time t, so a formula finds its figures in the same row of any of them.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from openpyxl.utils import absolute_coordinate

from cfl_excel.model.arrays import Floats
from cfl_excel.model.finance import CashFlow, Finance, cash_flow
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.result import FutureResult
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.palette import BLUE
from cfl_excel.presentation.sections.cash_flow import LINES
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, paragraph
from cfl_excel.workbook.results.tables import SheetTable
from cfl_excel.workbook.rows import Formula

# The names of the cells that a reader may change.
DISCOUNT_RATE = "DiscountRate"
TAX_RATE = "TaxRate"
AVERAGE = "average"
NO_PAYBACK = "None"


class CashTables:
    """The base case's cash, the cash in each future if the plan is for those, and the workings.

    Call `add_formulas` once each table has its `header_row`.
    """

    def __init__(self, terms: Terms, finance: Finance) -> None:
        self._terms = terms
        self._finance = finance
        self._horizon = terms.result.problem.horizon
        self._times = range(self._horizon.last_year + 1)
        futures = terms.result.futures if terms.for_futures else ()
        self._futures = {f"future_{number}": future for number, future in enumerate(futures)}
        self.base_case = self._base_case_table()
        self.by_future = self._futures_table() if self._futures else None
        self.workings = self._workings_table()
        self.base_case.set_decimals("factor", 4)
        self.workings.set_decimals("behind", 2)

    def _table(self, title: str, note: str, columns: Sequence[col.Column]) -> SheetTable:
        years = col.mixed("year", "Year", list(self._times))
        cells = SheetTable(self._terms, ResultTable(title, note, [years, *columns]))
        cells.constants_colour = BLUE
        return cells

    def _fill(
        self, cells: SheetTable, key: str, formula: Callable[[int], str], first_time: int = 0
    ) -> None:
        if key in cells.keys:
            cells.formulas[key] = {time: formula(time) for time in self._times[first_time:]}

    def add_formulas(self) -> None:
        """Put a formula in each cell that follows from others."""
        self._add_base_case_formulas()
        self._add_workings_formulas()
        if self.by_future:
            self._add_futures_formulas(self.by_future)

    # The base case

    def _base_case_table(self) -> SheetTable:
        cash, discount = self._finance.cash, self._horizon.discount
        is_shown = {
            "running": cash.running.any(),
            "tax": cash.tax_rate,
            "recovered": cash.recovered.any(),
        }
        lines = [
            _money(line, header, getattr(cash, line)).shown_if(is_shown.get(line, True))
            for line, header in LINES.items()
        ]
        columns = [
            *lines,
            _money("cash", "Cash in the year", cash.net),
            _money("cumulative", "Cumulative", cash.net.cumsum()),
            col.number("factor", "Discount factor", discount.tolist()),
            _money("present_value", "Present value", cash.net * discount),
            _money("discounted", "Cumulative, discounted", (cash.net * discount).cumsum()),
        ]
        note = "Year 0 is the start. All other cash is counted at the end of its year."
        if cash.setup[1:].any():
            note += " A site is paid for as its year begins, so in the row of the year before."
        if cash.recovered.any():
            note += " Recovered is what the DCs are still worth at the end."
        return self._table(f"The cash by year{self._terms.in_base_case}", note, columns)

    @property
    def lines(self) -> list[str]:
        """The keys of the columns that add up to the year's cash."""
        return [line for line in LINES if line in self.base_case.keys]

    def _add_base_case_formulas(self) -> None:
        cell, working = self.base_case.cell, self.workings.cell
        first_line, last_line = self.lines[0], self.lines[-1]
        formulas: Mapping[str, Callable[[int], str]] = {
            "deliveries": lambda t: f"{working('with_plan', t)}-{working('doing_nothing', t)}",
            "tax": lambda t: f"-{TAX_RATE}*{working('taxable', t)}",
            "cash": lambda t: f"SUM({cell(first_line, t)}:{cell(last_line, t)})",
            "cumulative": lambda t: self._running_total("cumulative", "cash", t),
            "factor": lambda t: f"1/(1+{DISCOUNT_RATE})^{cell('year', t)}",
            "present_value": lambda t: f"{cell('cash', t)}*{cell('factor', t)}",
            "discounted": lambda t: self._running_total("discounted", "present_value", t),
        }
        for key, formula in formulas.items():
            self._fill(self.base_case, key, formula)

    def _running_total(self, total: str, added: str, time: int) -> str:
        cell = self.base_case.cell
        return f"{cell(total, time - 1)}+{cell(added, time)}" if time else cell(added, 0)

    def base_case_totals(self) -> dict[str, Formula]:
        """The row below the base case's table."""
        keys = [*self.lines, "cash", "present_value"]
        return {key: self.base_case.total(key) for key in keys}

    @property
    def base_case_npv(self) -> str:
        """The address of the sum of the present values."""
        return self.base_case.cell("present_value", len(self.base_case))

    # The workings

    def _workings_table(self) -> SheetTable:
        result, cash, idle = self._terms.result, self._finance.cash, self._terms.do_nothing
        assert idle is not None
        with_plan = _leader_cash(result.problem, result.outcome).deliveries
        doing_nothing = _leader_cash(result.problem, idle).deliveries
        one_offs = cash.closing + cash.proceeds
        taxable = cash.deliveries + cash.running + cash.depreciation + one_offs
        is_taxed = bool(cash.tax_rate)
        columns = [
            _money("with_plan", "Deliveries with the plan", with_plan),
            _money("doing_nothing", "Deliveries doing nothing", doing_nothing),
            _money("depreciation", "Depreciation", cash.depreciation).shown_if(is_taxed),
            _money("one_offs", "Closures and sales", one_offs).shown_if(
                is_taxed and one_offs.any()
            ),
            _money("taxable", "Taxable profit", taxable).shown_if(is_taxed),
            _money("operating", "Operating cash", cash.operating),
            col.number("behind", "Cash is behind until", [None, *_behind_until(cash)]),
        ]
        note = paragraph(
            "Deliveries are their margin less transport and handling, before the DCs' own costs.",
            "The other amounts are the plan's less those of doing nothing.",
            "A taxable loss earns a credit." if is_taxed else "",
            "Operating cash comes in evenly over its year.",
            "The last column has the latest time in each year at which the cumulative cash is "
            "below zero, in years from the start. The largest of these is the payback.",
        )
        return self._table(f"Workings{self._terms.in_base_case}", note, columns)

    def _add_workings_formulas(self) -> None:
        self._fill(self.workings, "taxable", self._taxable)
        self._fill(self.workings, "operating", self._operating)
        self._fill(self.workings, "behind", self._behind, first_time=1)

    def _trading(self, time: int) -> str:
        return _added_up(self.base_case, ("deliveries", "running"), time)

    def _taxable(self, time: int) -> str:
        deductions = _added_up(self.workings, ("depreciation", "one_offs"), time)
        return f"{self._trading(time)}+{deductions}"

    def _operating(self, time: int) -> str:
        trading = self._trading(time)
        if not self._finance.cash.tax_rate:
            return trading
        return f"{trading}-{TAX_RATE}*({trading}+{self.workings.cell('depreciation', time)})"

    def _behind(self, time: int) -> str:
        year = self.workings.cell("year", time)
        at_start = self.base_case.cell("cumulative", time - 1)
        operating = self.workings.cell("operating", time)
        within_the_year = f"IF({at_start}<0,{year}-1-{at_start}/{operating},0)"
        return f"IF({at_start}+{operating}<0,{year},{within_the_year})"

    def payback(self) -> Formula:
        """The years until the cumulative cash last turns from below zero."""
        last = self._times[-1]
        balance = self.base_case.cell("cumulative", last)
        if_behind, if_ahead = f'"{NO_PAYBACK}"', f"MAX({self.workings.cells('behind')})"
        if self._horizon.years_are_alike:
            # The same cash would go on after the last year, and may yet turn the balance.
            yearly = self.base_case.cell("cash", last)
            later = f"{self.base_case.cell('year', last)}-{balance}/{yearly}"
            if_behind = f'IF({yearly}>0,{later},"{NO_PAYBACK}")'
            if_ahead = f'IF({yearly}<0,"{NO_PAYBACK}",{if_ahead})'
        years = self._finance.payback_years
        stored = NO_PAYBACK if years is None else years
        return Formula(f"IF({balance}<0,{if_behind},{if_ahead})", stored)

    # The futures

    def _futures_table(self) -> SheetTable:
        cash = {key: _net_cash(future) for key, future in self._futures.items()}
        columns = [
            _money(key, future.scenario.name if future.scenario else "Base case", cash[key])
            for key, future in self._futures.items()
        ]
        if self._terms.result.deciding_future is None:
            weighted = [future.likelihood * cash[key] for key, future in self._futures.items()]
            columns.append(_money(AVERAGE, "Average", np.sum(weighted, axis=0)))
        note = (
            "The plan's cash less that of doing nothing in the same future. The headline figure "
            f"is the NPV{self._terms.headline_markets}."
        )
        if self._terms.result.deciding_future:
            note += " That future stays the deciding one if you change the discount rate."
        return self._table("The cash in each future", note, columns)

    def _add_futures_formulas(self, cells: SheetTable) -> None:
        keys = list(self._futures)

        def across(row: int) -> str:
            return f"{cells.cell(keys[0], row)}:{cells.cell(keys[-1], row)}"

        likelihoods = absolute_coordinate(across(len(cells) + 1))
        self._fill(cells, AVERAGE, lambda t: f"SUMPRODUCT({likelihoods},{across(t)})")
        for key, future in self._futures.items():
            if future.scenario is None:
                self._fill(cells, key, lambda t: self.base_case.cell("cash", t))

    def future_npvs(self, cells: SheetTable) -> dict[str, Formula]:
        """The first row below the futures' table."""
        return {
            key: Formula(
                f"{cells.cell(key, 0)}+NPV({DISCOUNT_RATE},{cells.cells(key, 1)})",
                float(self._horizon.discount @ cells.table[key]),
            )
            for key in cells.keys[1:]
        }

    def likelihoods(self) -> dict[str, float]:
        """The second row below the futures' table."""
        return {key: float(future.likelihood) for key, future in self._futures.items()}

    @property
    def headline_npv(self) -> str:
        """The address of the NPV in the terms that `Plan for` chose by."""
        if self.by_future is None:
            return self.base_case_npv
        deciding = self._terms.result.deciding_future
        key = next((key for key, future in self._futures.items() if future is deciding), AVERAGE)
        return self.by_future.cell(key, len(self.by_future))


def _money(key: str, header: str, amounts: Floats) -> col.Column:
    # Adding zero turns -0.0 into 0.0.
    return col.money(key, header, (amounts + 0.0).tolist())


def _added_up(cells: SheetTable, keys: Sequence[str], time: int) -> str:
    """The sum of those of these columns that the table has."""
    return "+".join(cells.cell(key, time) for key in keys if key in cells.keys)


def _leader_cash(problem: Problem, outcome: Outcome) -> CashFlow:
    return cash_flow(problem, Firm.LEADER, outcome.leader)


def _net_cash(future: FutureResult) -> Floats:
    assert future.do_nothing is not None
    with_plan = _leader_cash(future.problem, future.outcome)
    return with_plan.less(_leader_cash(future.problem, future.do_nothing)).net


def _behind_until(cash: CashFlow) -> list[float]:
    """For each year, the last time in it at which the cumulative cash is below zero, or else 0."""
    times = []
    starts = zip(cash.net.cumsum()[:-1].tolist(), cash.operating[1:].tolist(), strict=True)
    for year, (at_start, operating) in enumerate(starts, 1):
        if at_start + operating < 0:
            times.append(float(year))
        elif at_start < 0:
            times.append(year - 1 - at_start / operating)
        else:
            times.append(0.0)
    return times
