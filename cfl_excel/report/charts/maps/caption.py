"""The legend and the notes under a map."""

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.places import CREDIT, share_at_towns
from cfl_excel.report.charts.figures import LegendItem
from cfl_excel.report.charts.maps.basemap import Basemap, has_place
from cfl_excel.report.charts.maps.contents import MapContents
from cfl_excel.report.charts.symbols import REJECTED, Symbol

# Coordinates from another source agree with GeoNames' to the last digit only by rare chance.
SHARE_COPIED_FROM_GEONAMES = 0.25


def map_legend(contents: MapContents) -> list[LegendItem]:
    """The leader's symbols, the follower's, the other firms', and then those of nobody."""
    marks = sorted(contents.dcs, key=lambda mark: mark.symbol.shape == "crossed square")
    symbols = [*dict.fromkeys(mark.symbol for mark in marks), *contents.customers.symbols]
    if contents.rejected:
        symbols.append(REJECTED)
    firms = [contents.result.problem.settings.name(firm) for firm in Firm]

    def rank(symbol: Symbol) -> int:
        if symbol.owner in firms:
            return firms.index(symbol.owner)
        return 2 if symbol.owner else 3

    return [symbol.legend_item() for symbol in sorted(symbols, key=rank)]


def map_notes(contents: MapContents, all_dcs_named: bool) -> list[str]:
    """How to read the map, what it leaves out, and where its data come from."""
    problem = contents.result.problem
    notes = _customer_notes(contents)
    if problem.phases:
        notes.append("The year under a name is when that step is decided.")
    if contents.result.outcome.year > 1:
        notes.append(f"Deliveries are those of year {contents.result.outcome.year}.")
    if not all_dcs_named:
        notes.append("Where the map is crowded, some DCs go unnamed.")
    return notes + _missing_notes(contents.basemap) + map_credits(problem, contents.basemap)


def map_credits(problem: Problem, basemap: Basemap) -> list[str]:
    """The sources that any map of this problem has to name."""
    credits = []
    if basemap.has_outlines:
        credits.append("Outlines: Natural Earth.")
    if _places_are_from_geonames(problem):
        credits.append(CREDIT)
    return credits


def _customer_notes(contents: MapContents) -> list[str]:
    customers = contents.customers
    notes = []
    if customers.is_split.any():
        notes.append(
            "Circles are customers, cut by share; a DC on the same spot is drawn at the rim."
        )
    if any(symbol.owner for symbol in customers.symbols):
        source = "its main DC" if contents.main_links_only else "where it is served from"
        notes.append(f"Lines join each customer to {source}.")
    if customers.symbols and customers.sized_by:
        notes.append(f"Larger circles mean more {customers.sized_by}.")
    return notes


def _missing_notes(basemap: Basemap) -> list[str]:
    notes = []
    for points, singular, plural in (
        (basemap.dcs, "DC or site", "DCs or sites"),
        (basemap.customers, "customer", "customers"),
    ):
        if missing := int((~has_place(points)).sum()):
            noun = singular if missing == 1 else plural
            notes.append(f"Not shown for want of coordinates: {missing:,} {noun}.")
    return notes


def _places_are_from_geonames(problem: Problem) -> bool:
    """Whether towns were looked up, or coordinates were copied from GeoNames, as in the samples."""
    if problem.matched_towns:
        return True
    geography = problem.geography
    if geography is None or not geography.on_globe:
        return False
    points = np.vstack([geography.dcs, geography.customers])
    longitudes, latitudes = points[has_place(points)].T
    return share_at_towns(latitudes, longitudes) >= SHARE_COPIED_FROM_GEONAMES
