"""Which pictures a result calls for."""

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.charts import Chart as Description
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts import descriptions
from cfl_excel.report.charts.assignments import assignment_diagram
from cfl_excel.report.charts.drawing import draw_chart
from cfl_excel.report.charts.figures import Chart, Picture
from cfl_excel.report.charts.maps.network_map import network_map, share_placed

# A map needs coordinates for this share of the DCs or of the customers.
SHARE_FOR_A_MAP = 0.3
# With coordinates for this share of both, the map needs no diagram of deliveries beside it.
SHARE_FOR_A_MAP_ALONE = 0.8


def network_pictures(result: Result) -> list[Picture]:
    """The map, the diagram of who serves whom, or both. The main one comes first."""
    geography = result.problem.geography
    shares = share_placed(result)
    pictures = []
    if geography and max(shares) >= SHARE_FOR_A_MAP:
        pictures.append(network_map(result, geography))
    has_deliveries = any(len(result.outcome.plan(firm).link_dcs) for firm in Firm)
    if has_deliveries and min(shares) < SHARE_FOR_A_MAP_ALONE:
        pictures.append(assignment_diagram(result))
    return pictures


def draw_pictures(
    result: Result, tables: dict[str, ResultTable]
) -> dict[str, Picture | Chart | None]:
    """Every picture of a report; None where the result has no figures for one."""
    terms = Terms(result)
    # The futures have a chart of their own.
    what_ifs = [n for n, row in enumerate(result.scenarios) if not row.scenario.likelihood]
    charts: dict[str, Description | None] = {
        "comparison": descriptions.comparison_chart(terms, tables["comparison"]),
        "bridge": descriptions.bridge_chart(terms, tables["bridge"]),
        "cash": descriptions.cash_chart(terms, tables["cash_flow"]),
        "tornado": descriptions.tornado_chart(terms, tables["sensitivity"]),
        "futures": descriptions.futures_chart(terms, tables["futures"]),
        "share": descriptions.share_chart(terms, tables["market_shares"]),
        "load": descriptions.load_chart(terms, tables["loads"]),
        "coverage": descriptions.coverage_chart(terms, tables["coverage"]),
        "scenario": descriptions.scenario_chart(terms, tables["scenarios"].rows(what_ifs)),
        "progress": descriptions.progress_chart(terms, tables["progress"]),
    }
    for firm in Firm:
        budget = descriptions.budget_chart(terms, firm) if what_ifs else None
        charts[f"{firm.lower()}_budget"] = budget
    pictures: dict[str, Picture | Chart | None] = {"map": None, "links": None}
    pictures |= {picture.name: picture for picture in network_pictures(result)}
    for name, chart in charts.items():
        pictures[name] = draw_chart(chart, f"{name.replace('_', '-')}-chart") if chart else None
    # The templates' names for these three.
    pictures |= {f"{name}s": pictures[name] for name in ("share", "load", "scenario")}
    return pictures
