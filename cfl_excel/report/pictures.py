"""Which pictures a result calls for."""

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts import bars, lines
from cfl_excel.report.charts.assignments import assignment_diagram
from cfl_excel.report.charts.network_map import network_map, share_placed
from cfl_excel.report.charts.shares import share_chart
from cfl_excel.report.charts.svg import chart_style
from cfl_excel.report.charts.symbols import Chart, Picture
from cfl_excel.report.charts.tornado import tornado_chart

# A map needs this share of the DCs or of the customers, and stands alone with that of both.
MAP_COVERAGE, FULL_COVERAGE = 0.3, 0.8


def draw_pictures(
    result: Result, tables: dict[str, ResultTable]
) -> dict[str, Picture | Chart | None]:
    """Every picture of a report; None where the result has no figures for one."""
    terms, geography, placed = Terms(result), result.problem.geography, share_placed(result)
    mapped = max(placed) >= MAP_COVERAGE
    linked = len(tables["assignments"]) > 0 and min(placed) < FULL_COVERAGE
    # The futures have a chart of their own.
    what_ifs = [n for n, row in enumerate(result.scenarios) if not row.scenario.likelihood]
    with chart_style():
        return {
            "map": network_map(result, geography) if geography and mapped else None,
            "links": assignment_diagram(result) if linked else None,
            "comparison": bars.comparison_chart(terms, tables["comparison"]),
            "bridge": bars.bridge_chart(terms, tables["bridge"]),
            "cash": lines.cash_chart(terms, tables["cash_flow"]),
            "tornado": tornado_chart(terms, tables["sensitivity"]),
            "futures": bars.futures_chart(terms, tables["futures"]),
            "shares": share_chart(terms, tables["market_shares"]),
            "loads": bars.load_chart(terms, tables["loads"]),
            "coverage": lines.coverage_chart(terms, tables["coverage"]),
            "scenarios": bars.scenario_chart(terms, tables["scenarios"].rows(what_ifs)),
            "leader_budget": lines.budget_chart(terms, Firm.LEADER) if what_ifs else None,
            "follower_budget": lines.budget_chart(terms, Firm.FOLLOWER) if what_ifs else None,
            "progress": lines.progress_chart(terms, tables["progress"]),
        }
