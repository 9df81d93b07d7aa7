"""The model of today against what was really sold: in short, by region and by customer."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from cfl_excel.model.actuals import Actuals, Sales
from cfl_excel.presentation.charts import BarChart, Chart, LegendEntry, Series
from cfl_excel.presentation.palette import BLUE, GREY
from cfl_excel.presentation.section import Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import paragraph
from cfl_excel.presentation.wording.actuals import (
    fit_sentence,
    furthest_out,
    match_sentence,
    volume,
)

MOST_BARS_IN_BRIEF = 3
MOST_BARS = 10


class ActualSales(Section):
    """For the brief: how well the model matches, where it does not, and what would fit better."""

    key = "actuals"
    heading = "The model against actual sales"
    half_width = True

    def sentences(self) -> list[str]:
        problem, actuals = self.problem, self.result.actuals
        if actuals is None:
            return []
        return [paragraph(match_sentence(problem, actuals), fit_sentence(problem, actuals))]

    def charts(self) -> list[Chart]:
        actuals = self.result.actuals
        if actuals is None:
            return []
        section = SalesByRegion if actuals.regions else SalesByCustomer
        return section(self.result).bars(MOST_BARS_IN_BRIEF)


class _SalesTable(TableSection):
    """A row for each customer or region, the largest difference first."""

    noun: ClassVar[str]

    @abstractmethod
    def _rows_of(self, actuals: Actuals) -> Sequence[Sales]: ...

    def _rows(self) -> Sequence[Sales]:
        return self._rows_of(self.result.actuals) if self.result.actuals else ()

    def build_table(self) -> ResultTable:
        rows = self._rows()
        columns = [
            col.text(self.noun, self.noun.capitalize(), [row.name or "No region" for row in rows]),
            col.demand("demand", "Demand", [row.demand for row in rows]),
            col.demand("actual", "Really sold", [row.actual for row in rows]),
            col.demand("model", "In the model", [row.model for row in rows]),
            col.demand("difference", "Difference", [row.difference for row in rows]),
            col.share("actual_share", "Real share", [_share(row.actual, row) for row in rows]),
            col.share("model_share", "Model's share", [_share(row.model, row) for row in rows]),
        ]
        note = (
            f"What {self.terms.leader} sells today to the customers that have a 'Sales today'. "
            "The model's figures are before capacities."
        )
        return ResultTable(f"Actual sales by {self.noun}", note, columns)

    def sentences(self) -> list[str]:
        return [furthest_out(self._rows(), self.noun)]

    def bars(self, most: int) -> list[Chart]:
        """Actual and modelled sales side by side, for at most this many rows."""
        shown = self.table.head(most)
        if not len(shown):
            return []
        series = [
            Series.of(shown.column(key), colour, [volume(value) for value in shown[key]])
            for key, colour in (("actual", GREY), ("model", BLUE))
        ]
        title = f"Sales today, by {self.noun}"
        if len(shown) < len(self.table):
            title = f"Sales today in the {len(shown)} {self.noun}s that differ most"
        legend = [LegendEntry(each.label, each.colour) for each in series]
        return [BarChart(title, shown[self.noun], series, legend)]

    def charts(self) -> list[Chart]:
        return self.bars(MOST_BARS)

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)


class SalesByRegion(_SalesTable):
    """Where the customers have a `Region`."""

    key = "sales_by_region"
    sheet = "Sales by region"
    about = "The model against actual sales, by region."
    heading = "Actual sales, by region"
    noun = "region"

    def _rows_of(self, actuals: Actuals) -> Sequence[Sales]:
        return actuals.regions


class SalesByCustomer(_SalesTable):
    """Every customer that has a `Sales today`."""

    key = "sales_by_customer"
    sheet = "Sales by customer"
    about = "The model against actual sales, by customer."
    heading = "Actual sales, by customer"
    noun = "customer"

    def _rows_of(self, actuals: Actuals) -> Sequence[Sales]:
        return actuals.customers


def _share(amount: float, row: Sales) -> float | None:
    return amount / row.demand if row.demand else None
