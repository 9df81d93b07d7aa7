"""The leader's best profit against each firm's budget, from the scenarios that vary them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from cfl_excel.model.outcome import Outcome
from cfl_excel.model.result import ScenarioResult
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.presentation.charts import Axis, Chart, Line, LineChart
from cfl_excel.presentation.palette import BLUE, GREY, INK, ORANGE, PALE_BLUE
from cfl_excel.presentation.section import Section
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.terms import estimate_mark, possessive
from cfl_excel.presentation.wording.settings import changed_settings

BUDGETS = {"leader_budget", "follower_budget"}
COLOURS = (BLUE, ORANGE, INK, PALE_BLUE, GREY)
# For each budget of the other firm: the leader's profit at each budget of this one.
Profits = dict[float | None, dict[float, float]]


@dataclass(frozen=True)
class BudgetSeries:
    """The leader's best profit found, as one firm's budget varies."""

    label: str
    points: list[tuple[float, float]]


class Budgets(Section):
    """A chart for each firm whose budget the scenarios vary."""

    key = "budgets"

    def charts(self) -> list[Chart]:
        if all(row.scenario.likelihood for row in self.result.scenarios):
            return []
        return [self._chart(firm, series) for firm in Firm if (series := self.series(firm))]

    def _chart(self, firm: Firm, series: list[BudgetSeries]) -> LineChart:
        terms = self.terms
        lines = []
        for line, colour in zip(series, COLOURS, strict=False):
            budgets, profits = zip(*line.points, strict=True)
            lines.append(Line(line.label, colour, budgets, profits, marked=True))
        budget = f"{possessive(terms.name(firm))} budget"
        if self.problem.phases:
            budget += " in year 1"
        proven = all(outcome.proven for _, outcome in self._runs())
        title = terms.profit_title(f"against {budget}") + estimate_mark(proven)
        across = Axis(budget, terms.unit(Content.MONEY), scale=terms.scale)
        up = terms.money_axis("Profit of the best plan found")
        return LineChart(title, across, up, lines, labels_points=len(lines) == 1)

    def series(self, firm: Firm) -> list[BudgetSeries]:
        """A series for each budget of the other firm."""
        other = Firm.FOLLOWER if firm is Firm.LEADER else Firm.LEADER
        profits: Profits = defaultdict(dict)
        for settings, outcome in self._runs():
            if (budget := settings.budget(firm)) is not None:
                profits[settings.budget(other)].setdefault(budget, outcome.leader.profit)
        while_it = f"While the budget of {self.terms.name(other)}"
        series = [
            BudgetSeries(f"{while_it} is {self._budget_text(held)}", sorted(points.items()))
            for held, points in profits.items()
            if len(points) > 1
        ]
        if not series and firm is Firm.LEADER and (points := _growing_together(profits)):
            return [BudgetSeries(f"{while_it} grows too", points)]
        return series

    def _budget_text(self, budget: float | None) -> str:
        return "unlimited" if budget is None else self.terms.cost(budget)

    def _runs(self) -> list[tuple[Settings, Outcome]]:
        """The base case's own best plan, and that of each scenario that changes budgets only."""
        result = self.result
        base: Outcome | None = result.outcome
        if self.terms.evaluated or self.terms.for_futures:
            base = result.analysis.base_case_best if result.analysis else None
        runs = [(self.problem.settings, base)] if base else []
        varied = [row.result for row in result.scenarios if self._changes_only_budgets(row)]
        return runs + [(run.problem.settings, run.outcome) for run in varied]

    def _changes_only_budgets(self, row: ScenarioResult) -> bool:
        if row.scenario.open_sites or row.scenario.closed_sites:
            return False
        return BUDGETS.issuperset(changed_settings(self.problem, row.result.problem))


def _growing_together(profits: Profits) -> list[tuple[float, float]]:
    """The points of one line if both budgets rise at every step, and otherwise none.

    Any other line would credit one budget with the other's effect.
    """
    runs = []
    for held, points in profits.items():
        if held is None:
            return []
        runs += [(own, held, profit) for own, profit in points.items()]
    runs.sort()
    if len(runs) > 1 and all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(runs)):
        return [(own, profit) for own, _, profit in runs]
    return []
