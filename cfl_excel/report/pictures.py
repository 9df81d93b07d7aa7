"""Which pictures a result calls for."""

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.report.charts.assignments import assignment_diagram
from cfl_excel.report.charts.figures import Picture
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
