"""What stays the same from click to click: the land, and where the DCs and customers are."""

from collections import defaultdict

import numpy as np

from cfl_excel.interactive.views.data import OWNER_KEYS, Data
from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, ExistingDC
from cfl_excel.model.settings import Firm
from cfl_excel.report.charts.maps.basemap import Basemap, Viewport, has_place

# All places fit a square of this side. Land is drawn beyond it, for a wide window and for panning.
_SIDE = 1200
_LAND_WIDTH, _LAND_HEIGHT = 3 * _SIDE, 2 * _SIDE


def of_market(problem: Problem) -> Data:
    """Points are in the pixels of `land`, which is None where no place has coordinates."""
    land, dc_points, customer_points = _drawn(problem)
    demands = np.array([customer.demand or 0.0 for customer in problem.customers])
    sizes = np.sqrt(demands / demands.max()) if demands.any() else np.full(len(demands), 0.4)
    settings = problem.settings
    return {
        "firms": {
            "leader": settings.leader_name,
            "follower": settings.follower_name if problem.has_competitor else None,
            "other": "Other firms" if problem.owns(OTHER).any() else None,
        },
        "land": land,
        "dc_points": dc_points,
        "places": _places(problem),
        "customers": {
            "names": [customer.name for customer in problem.customers],
            "points": customer_points,
            "sizes": sizes.round(3).tolist(),
        },
    }


def _drawn(problem: Problem) -> tuple[Data | None, list[object], list[object]]:
    geography = problem.geography
    if geography is None or not has_place(np.vstack([geography.dcs, geography.customers])).any():
        return None, [None] * len(problem.dcs), [None] * len(problem.customers)
    basemap = Basemap(geography)
    fitted = basemap.view(_SIDE, _SIDE)
    view = Viewport(_LAND_WIDTH, _LAND_HEIGHT, fitted.centre, fitted.pixels_per_unit)
    land = {
        "svg": str(basemap.draw(view).icon()),
        "width": view.width,
        "height": view.height,
        "has_sea": basemap.has_outlines,
    }
    return land, _points(view.pixels(basemap.dcs)), _points(view.pixels(basemap.customers))


def _points(pixels: Floats) -> list[object]:
    pairs = zip(pixels.round(2).tolist(), has_place(pixels), strict=True)
    return [point if is_known else None for point, is_known in pairs]


def _places(problem: Problem) -> list[Data]:
    """One mark for each existing DC, and one for all the sites of an either-or group."""
    rows = defaultdict(list)
    for row, dc in enumerate(problem.dcs):
        rows[problem.places.get(dc.name, dc.name)].append(row)
    usable = problem.facilities[Firm.LEADER]
    places = []
    for members in rows.values():
        dc = problem.dcs[members[0]]
        group = None if isinstance(dc, ExistingDC) or len(members) == 1 else dc.group
        places.append(
            {
                "name": group or dc.name,
                # A DC whose owner could not be read is drawn as another firm's.
                "owner": OWNER_KEYS.get(dc.owner, "other") if isinstance(dc, ExistingDC) else None,
                "dcs": [
                    {"row": row, "name": problem.dc_names[row], "is_ours": row in usable}
                    for row in members
                ],
            }
        )
    return places
