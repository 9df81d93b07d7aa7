"""Which pictures a result calls for."""

from dataclasses import dataclass

from markupsafe import Markup

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.tables.scenarios import budget_series
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, possessive
from cfl_excel.report.charts import bars, lines
from cfl_excel.report.charts.assignments import assignment_diagram
from cfl_excel.report.charts.network_map import network_map, share_placed
from cfl_excel.report.charts.svg import chart_style
from cfl_excel.report.charts.symbols import Picture

# A map needs this share of the DCs or of the customers, and stands alone with that of both.
MAP_COVERAGE, FULL_COVERAGE = 0.3, 0.8


@dataclass(frozen=True)
class BudgetChart:
    """Profit against one firm's budget."""

    whose: str
    drawing: Markup
    # Each line's label and colour.
    legend: list[tuple[str, str]]


@dataclass(frozen=True)
class ReportCharts:
    """Every picture of a report; None where one does not apply."""

    map: Picture | None
    links: Picture | None
    comparison: Markup | None
    scenarios: Markup | None
    budgets: list[BudgetChart]
    progress: Markup | None


def draw_pictures(result: Result, tables: dict[str, ResultTable]) -> ReportCharts:
    """Draw what the result has figures for."""
    terms, geography, placed = Terms(result), result.problem.geography, share_placed(result)
    cases, scenarios = tables["comparison"], tables["scenarios"]
    mapped = max(placed) >= MAP_COVERAGE
    delivered = len(tables["assignments"]) > 0
    with chart_style():
        return ReportCharts(
            map=network_map(result, geography) if geography and mapped else None,
            links=assignment_diagram(result) if delivered and min(placed) < FULL_COVERAGE else None,
            comparison=bars.comparison_chart(terms, cases) if any(cases["against_plan"]) else None,
            scenarios=bars.scenario_chart(terms, scenarios) if len(scenarios) else None,
            budgets=[chart for firm in Firm if (chart := _budget_chart(terms, firm))],
            progress=lines.progress_chart(terms, tables["progress"]),
        )


def _budget_chart(terms: Terms, firm: Firm) -> BudgetChart | None:
    series = budget_series(terms.result, firm)[: len(lines.SERIES_COLOURS)]
    if not series:
        return None
    name = terms.result.problem.settings.name(firm)
    legend = list(zip((line.label for line in series), lines.SERIES_COLOURS, strict=False))
    drawing = lines.budget_chart(terms, series, name, f"{firm.lower()}-budget-chart")
    return BudgetChart(possessive(name), drawing, legend)
