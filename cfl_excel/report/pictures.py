"""Which pictures a result calls for."""

from dataclasses import dataclass

from markupsafe import Markup

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.tables.scenarios import budget_series
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, possessive
from cfl_excel.report.charts import bars, lines
from cfl_excel.report.charts.network_map import network_map, share_placed
from cfl_excel.report.charts.svg import house_style
from cfl_excel.report.charts.symbols import Picture
from cfl_excel.report.charts.who_serves import who_serves_whom

# A map needs this share of the DCs or of the customers, and stands alone with that of both.
WORTH_A_MAP, WHOLE_MAP = 0.3, 0.8


@dataclass(frozen=True)
class BudgetChart:
    whose: str
    drawing: Markup
    # Each line's label and colour.
    legend: list[tuple[str, str]]


@dataclass(frozen=True)
class Pictures:
    map: Picture | None
    links: Picture | None
    comparison: Markup | None
    scenarios: Markup | None
    budgets: list[BudgetChart]
    progress: Markup | None


def draw_pictures(result: Result, tables: dict[str, ResultTable]) -> Pictures:
    terms, geography, placed = Terms(result), result.problem.geography, share_placed(result)
    cases, scenarios = tables["comparison"], tables["scenarios"]
    mapped = max(placed) >= WORTH_A_MAP
    delivered = len(tables["assignments"]) > 0
    with house_style():
        return Pictures(
            map=network_map(result, geography) if geography and mapped else None,
            links=who_serves_whom(result) if delivered and min(placed) < WHOLE_MAP else None,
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
