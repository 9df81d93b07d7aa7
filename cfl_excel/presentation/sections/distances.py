"""How far deliveries travel, today and under the plan."""

import math

import numpy as np

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.charts import Axis, Chart, Line, LineChart
from cfl_excel.presentation.numbers import significant
from cfl_excel.presentation.palette import BLUE, MUTED
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import distance_columns, proven_column
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import estimate_mark, length, possessive

MOST_STEPS = 25


class DeliveryDistances(TableSection):
    """A row for each firm, today and under the plan."""

    key = "distances"
    sheet = "Delivery distances"
    about = "Each firm's average and longest delivery."
    shows_one_year = True

    def build_table(self) -> ResultTable:
        rows = self._rows()
        plans = [outcome.plan(firm) for firm, _, outcome in rows]
        columns = [
            col.text("role", "", [firm.value for firm, _, _ in rows]),
            col.text("firm", "Firm", [self.terms.name(firm) for firm, _, _ in rows]),
            col.text("when", "When", [when for _, when, _ in rows]),
            *distance_columns(self.problem, plans),
            proven_column([outcome for _, _, outcome in rows]),
        ]
        note = "The plain average counts each delivery once, whatever it carries."
        return ResultTable("Delivery distances", note, columns)

    def _rows(self) -> list[tuple[Firm, str, Outcome]]:
        """Each firm and moment with a delivery of known length."""
        moments = {"Today": self.terms.today, self.terms.plan.capitalize(): self.result.outcome}
        return [
            (firm, when, outcome)
            for firm in Firm
            for when, outcome in moments.items()
            if outcome
            and np.isfinite(market.link_distances(self.problem, outcome.plan(firm))).any()
        ]


class Coverage(TableSection):
    """The share of the leader's deliveries, by demand, that is within each distance."""

    key = "coverage"
    sheet = "Demand by distance"
    about = "The demand that is delivered, by how far it travels."
    shows_one_year = True
    heading = "Distance"

    def build_table(self) -> ResultTable:
        today, plan = self.terms.today, self.result.outcome
        steps = _round_steps(max(self._longest(today), self._longest(plan)))
        columns = [
            col.distance("distance", "Within", steps),
            col.share("share_today", "Today", self._within(today, steps)),
            col.share("share", self.terms.plan.capitalize(), self._within(plan, steps)),
        ]
        note = (
            f"Of the demand that {self.terms.leader} delivers, the share that travels no farther."
        )
        return ResultTable("Demand within each distance", note, columns)

    def _longest(self, outcome: Outcome | None) -> float:
        if outcome is None:
            return 0.0
        distances, _ = market.distances_and_loads(self.problem, outcome.leader)
        return float(distances.max(initial=0))

    def _within(self, outcome: Outcome | None, steps: list[float]) -> list[float | None]:
        unknown: list[float | None] = [None] * len(steps)
        if outcome is None:
            return unknown
        distances, loads = market.distances_and_loads(self.problem, outcome.leader)
        if not len(loads):
            return unknown
        return [float(loads[distances <= d * (1 + PRECISION)].sum() / loads.sum()) for d in steps]

    def page_table(self) -> PageTable | None:
        return None

    def sentences(self) -> list[str]:
        average = self._average(self.result.outcome)
        if not average:
            return []
        estimated = "" if self.result.outcome.proven else "an estimated "
        ours = possessive(self.terms.leader)
        said = f"Weighted by demand, {ours} average delivery is {estimated}{average}"
        today = self._average(self.terms.today)
        return [f"{said}, against {today} today." if today else f"{said}."]

    def _average(self, outcome: Outcome | None) -> str:
        if outcome is None:
            return ""
        average = market.delivery_distances(self.problem, outcome.leader).weighted
        return "" if average is None else length(self.problem, significant(average, 3))

    def charts(self) -> list[Chart]:
        if not any(self.table["share"]):
            return []
        lines = [self._line("share", BLUE)]
        if any(self.table["share_today"]):
            lines.insert(0, self._line("share_today", MUTED))
        title = "Demand delivered within each distance" + estimate_mark(self.result.outcome.proven)
        across = Axis("Distance from the DC", self.problem.distance_unit)
        up = Axis(f"Share of {possessive(self.terms.leader)} deliveries", "%", (0, 100))
        return [LineChart(title, across, up, lines)]

    def _line(self, key: str, colour: str) -> Line:
        column = self.table.column(key)
        percentages = [100 * share for share in column.values]
        distances, dashed = self.table["distance"], key == "share_today"
        return Line(column.header, colour, distances, percentages, dashed=dashed, column=key)

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)


def _round_steps(end: float) -> list[float]:
    """From 0 to `end` or just beyond, in steps of 1, 2 or 5 times a power of ten."""
    if end <= 0:
        return []
    power = 10.0 ** math.floor(math.log10(end / MOST_STEPS))
    step = next(m * power for m in (1, 2, 5, 10, 20) if m * power * MOST_STEPS >= end)
    return [n * step for n in range(math.ceil(end / step - PRECISION) + 1)]
