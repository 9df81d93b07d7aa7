"""Checks of typed coordinates against their towns, the map, and the other places."""

from collections import defaultdict

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.places import PlaceError, Town, find_country, near_towns, possible_towns
from cfl_excel.workbook.reading.cells.text import as_text, quoted
from cfl_excel.workbook.reading.checks.outliers import find_outliers, middle_of
from cfl_excel.workbook.reading.checks.slips import (
    SWAPPED,
    WRONG_SIGNS,
    Slip,
    are_possible,
    countries_of,
    country_centres,
    kilometres,
    possible_slips,
)
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema.kinds import Field
from cfl_excel.workbook.schema.sheets import COUNTRY, LATITUDE, LONGITUDE, POINT, REGION, TOWN

# In public lists of stores and towns, all but one row in a thousand lie this close to their town.
_NEAR_ITS_TOWN_KM = 75.0
# Looking a town up takes several times as long as reading its row.
_MOST_TOWNS_CHECKED = 1_000
_FEWEST_PLACES = 5
# Hardly anyone lives beyond this latitude, while as a longitude it spans America and Asia.
POLAR_LATITUDE = 72.0


def misplaced_coordinates(problem: Problem, sources: Sources) -> None:
    """Warning: typed coordinates do not fit. Each place gets one warning, by the surest test."""
    geography = problem.geography
    if geography is None or not geography.on_globe or sources.lists.customer_table.grid is None:
        return
    places = _Places(problem, sources, np.vstack([geography.dcs, geography.customers]))
    if not places.unchecked.any():
        return
    _check_zeros(places)
    _check_against_towns(places)
    _check_country_centres(places)
    # The customers often come from another source than the DCs, and have a slip of their own.
    is_customer = np.arange(len(places.points)) >= len(problem.dcs)
    for group in (np.ones_like(is_customer), is_customer, ~is_customer):
        _check_slip_in_every_row(places, group)
    _check_against_the_others(places)
    for at in places.unchecked_among(np.abs(places.points[:, 1]) > POLAR_LATITUDE):
        places.warn_of_slip(at, SWAPPED)


class _Places:
    """The DCs and then the customers, with a longitude and a latitude for each."""

    def __init__(self, problem: Problem, sources: Sources, points: Floats) -> None:
        self.problem, self.points, self._log = problem, points, sources.log
        self._entries = [(table, row) for table in sources.lists.tables for row in table.records]
        # The places that have a point, and no warning so far.
        self.believed: Bools = ~np.isnan(points[:, 0])
        # Those that are still to be checked: their point was typed, and no town confirms it.
        self.unchecked = self.believed.copy()
        self.unchecked[list(sources.lists.locations.towns)] = False
        self.has_towns = any(TOWN in table.columns for table in sources.lists.tables)

    def unchecked_among(self, flagged: Bools) -> list[int]:
        """The flagged places that are still to be checked."""
        return list(map(int, np.flatnonzero(flagged & self.unchecked)))

    def address_of(self, at: int) -> tuple[str, str, str]:
        """The town, the region and the country that are typed for a place."""
        table, record = self._entries[at]
        town, region, country = (as_text(table.cell(record, c)) for c in (TOWN, REGION, COUNTRY))
        return town, region, country or self.problem.settings.country or ""

    def warn(
        self, at: int, found: str, remedy: str, detail: str = "", column: Field = LATITUDE
    ) -> None:
        """Warn at the place's cell in `column`, or at the one cell that has both coordinates."""
        table, record = self._entries[at]
        filled = (one for one in (column, LATITUDE, LONGITUDE) if not table.is_blank(record, one))
        cell = table.address(record, next(filled, POINT))
        item = quoted(record.name) + (f" ({detail})" if detail else "")
        self._log.warnings.add(table.title, cell, found, remedy, item)
        self._log.misplaced.add(at)
        self.believed[at] = self.unchecked[at] = False

    def warn_of_slip(self, at: int, slip: Slip) -> None:
        """Warn of a slip, and suggest the coordinates without it."""
        meant = slip.undo(self.points[[at]])
        longitude, latitude = meant[0]
        is_shown = slip is not SWAPPED and are_possible(meant)[0]
        detail = f"did you mean {latitude:.8g}, {longitude:.8g}?" if is_shown else ""
        self.warn(at, slip.found, slip.remedy, detail, slip.column)


def _check_zeros(places: _Places) -> None:
    """A failed look-up gives 0 for both."""
    for at in places.unchecked_among(np.asarray((places.points == 0).all(axis=1))):
        places.warn(
            at, "Latitude and Longitude are both 0, which is in the Atlantic", "Check them."
        )


def _check_country_centres(places: _Places) -> None:
    found = "The coordinates are a country's centre, which a geocoder gives for an unknown address"
    for at, country in country_centres(places.points).items():
        if places.unchecked[at]:
            places.warn(at, found, "Look the place up again.", country)


def _check_against_towns(places: _Places) -> None:
    if not places.has_towns:
        return
    rows_by_address = defaultdict(list)
    for at in _most_important_first(places):
        if (address := places.address_of(at))[0]:
            rows_by_address[address].append(at)
    for address, rows in list(rows_by_address.items())[:_MOST_TOWNS_CHECKED]:
        if towns := possible_towns(*address):
            town_points = np.array([(town.longitude, town.latitude) for town in towns])
            gaps = kilometres(places.points[rows], town_points).min(axis=1)
            places.unchecked[rows] = False
            for at in np.array(rows)[gaps > _NEAR_ITS_TOWN_KM].tolist():
                _warn_far_from_town(places, at, towns, town_points)


def _most_important_first(places: _Places) -> list[int]:
    """The DCs, and then the customers by their demand."""
    problem = places.problem
    weights = np.concatenate([np.full(len(problem.dcs), np.inf), np.nan_to_num(problem.demand)])
    order = np.argsort(-weights, kind="stable")
    return list(map(int, order[places.unchecked[order]]))


def _warn_far_from_town(places: _Places, at: int, towns: list[Town], town_points: Floats) -> None:
    slips, meant = possible_slips(places.points[at])
    gaps_if_undone = kilometres(meant, town_points).min(axis=1)
    if gaps_if_undone.min() <= _NEAR_ITS_TOWN_KM:
        places.warn_of_slip(at, slips[gaps_if_undone.argmin()])
        return
    gaps = kilometres(places.points[[at]], town_points)[0]
    places.warn(
        at,
        "The coordinates are far from the row's Town, and it is they that count",
        "Correct them, or clear them to use the Town. If the Town is wrong, correct that.",
        f"{gaps.min():,.0f} km from {towns[gaps.argmin()]}",
    )


def _check_slip_in_every_row(places: _Places, group: Bools) -> None:
    """The same slip in every row leaves no outlier, but puts the places where nobody lives."""
    rows = places.unchecked_among(group)
    points = places.points[rows]
    if len(rows) < max(_FEWEST_PLACES, places.believed[group].sum() / 2):
        return
    as_typed = _share_near_towns(points)
    if as_typed > 0.5 or _lie_in_stated_country(places, rows):
        return
    shares = {slip: _share_near_towns(slip.undo(points)) for slip in (SWAPPED, *WRONG_SIGNS)}
    slip = max(shares, key=shares.__getitem__)
    is_far_better = shares[slip] >= max(0.7, as_typed + 0.5)
    if is_far_better and len(np.unique(points, axis=0)) > 2 and _joins_the_rest(places, rows, slip):
        countries = countries_of(slip.undo(points))
        found = (
            f"{slip.found} in every row: as typed, few places lie near any town, "
            f"but corrected they lie in {max(set(countries), key=countries.count)}"
        )
        remedy = f"{slip.remedy} If the places are right, fill in the setting Country."
        for at in rows:
            places.warn(at, found, remedy, column=slip.column)


def _lie_in_stated_country(places: _Places, rows: list[int]) -> bool:
    """Whether most are in the Country of the first row. Mines and farms lie far from any town."""
    try:
        country = find_country(places.address_of(rows[0])[2])
    except PlaceError:
        return False
    return countries_of(places.points[rows]).count(country) > len(rows) / 2


def _joins_the_rest(places: _Places, rows: list[int], slip: Slip) -> bool:
    """Whether undoing the slip in these rows brings them nearer to any other places."""
    others = places.believed.copy()
    others[rows] = False
    if not others.any():
        return True
    middle, points = middle_of(places.points[others]), places.points[rows]
    return bool(kilometres(middle, slip.undo(points)).mean() < kilometres(middle, points).mean())


def _share_near_towns(points: Floats) -> float:
    return float((near_towns(points[:, 1], points[:, 0]) & are_possible(points)).mean())


def _check_against_the_others(places: _Places) -> None:
    if not places.unchecked.any():
        return
    for outlier in find_outliers(places.points, places.believed, places.unchecked):
        if outlier.slip:
            places.warn_of_slip(outlier.place, outlier.slip)
        elif abs(places.points[outlier.place, 1]) <= POLAR_LATITUDE:
            found, remedy = "A place lies far from all the others", "Check its coordinates."
            places.warn(outlier.place, found, remedy, f"{outlier.gap:,.0f} km from the nearest")
