"""Checks of the given distances against the map, and against each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.wording import figure
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.distance_scale import usual_ratio
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.matrices.figures import Matrix
from cfl_excel.workbook.schema.sheets import DISTANCES

# A place that is given by its town may be this far from its point, in km or miles.
_SLACK = 25.0
# Figures are taken for road distances if their usual ratio to the straight line is in this range.
_USUAL_DETOURS = (1.1, 1.6)
# No road is shorter than a straight line. A drive time can be much less than the usual one.
_LEAST_OF_STRAIGHT, _LEAST_OF_USUAL = 0.8, 0.4
# A route is too long at so many times the usual detour or, as a correction, the straight line.
_MOST_OF_USUAL, _MOST_IN_A_CORRECTION = 3.0, 100.0
_FEWEST_ROUTES_OF_A_PLACE = 3
_MOST_PLACES_TRIED = 50
_MOST_ROUTES_NAMED = 1_000
_ZEROS_TRIED = 20
_FAILED_ROUTE = "A distance is 0 between places that are far apart, as when a router finds no route"
_MEND_ROUTE = (
    "Correct it. To have it taken from the map, clear it and set Missing distances to "
    "'from the map'; n/a then bars a route."
)


def distances_against_the_map(problem: Problem, sources: Sources) -> None:
    """Warning: given distances are much shorter or longer than the map allows."""
    matrix, straight = sources.distances, sources.straight_lines
    if matrix is None or straight is None or DISTANCES in sources.log.doubted:
        return
    warnings = _RouteWarnings(problem, sources, matrix)
    comparison = _Comparison(problem, matrix.figures, straight)
    failed = _zeros_among_distances(matrix) & (straight > 2 * comparison.slack)
    warnings.of_routes(failed, _FAILED_ROUTE)
    misfits = comparison.misfits & (matrix.figures > 0)
    if not misfits.any():
        return
    # A place that is at fault gets one warning, and its routes get none.
    for culprit in _culprits(comparison.by_dc, misfits):
        warnings.of_dc(culprit)
        misfits[culprit.place] = False
    for culprit in _culprits(comparison.by_customer, misfits.T):
        warnings.of_customer(culprit)
        misfits[:, culprit.place] = False
    warnings.of_routes(misfits & comparison.too_short, "A distance is too short for the map")
    warnings.of_routes(misfits & ~comparison.too_short, "A distance is far longer than the map's")


def _zeros_among_distances(matrix: Matrix) -> Bools:
    """The routes of 0. A DC with nothing but zeros is left out, as it has a warning of its own."""
    return np.asarray((matrix.figures == 0) & matrix.figures.any(axis=1, keepdims=True))


class _Distances(NamedTuple):
    """A row for each DC, or for each customer. `given` is NaN where either figure is unknown."""

    given: Floats
    straight: Floats
    # The usual ratio of the two.
    detour: float

    def better_place(self, place: int) -> int | None:
        """The other place whose straight lines fit this one's given distances far better."""
        known = ~np.isnan(self.given[place])
        if known.sum() < _FEWEST_ROUTES_OF_A_PLACE:
            return None
        expected = self.straight[:, known] * self.detour
        errors = np.abs(expected - self.given[place, known]).mean(axis=1)
        best = int(np.argmin(np.nan_to_num(errors, nan=np.inf)))
        return best if errors[best] < errors[place] / 3 else None


class _Comparison:
    """The given distances beside the straight lines, as DCs by customers."""

    def __init__(self, problem: Problem, given: Floats, straight: Floats) -> None:
        on_globe = problem.geography is not None and problem.geography.on_globe
        # How far a place may be from its point. On a flat grid the unit is not known.
        self.slack = _SLACK if on_globe else 0.1 * float(np.nanmax(straight, initial=0.0))
        # Distances that only correct the map are typed because they are unusual.
        self._are_corrections = problem.settings.missing_distances == "from the map"
        detour = 1.0 if self._are_corrections else usual_ratio(given, straight) or 1.0
        self._are_roads = on_globe and _USUAL_DETOURS[0] <= detour <= _USUAL_DETOURS[1]
        known = np.isfinite(given) & ~np.isnan(straight)
        given = given if known.all() else np.where(known, given, np.nan)
        self.by_dc = _Distances(given, straight, detour)
        self.by_customer = _Distances(given.T, straight.T, detour)

    @cached_property
    def too_short(self) -> Bools:
        """The routes that are shorter than any road could be."""
        given, straight, detour = self.by_dc
        are_lengths = self._are_roads or self._are_corrections
        least = _LEAST_OF_STRAIGHT if are_lengths else _LEAST_OF_USUAL * detour
        return np.asarray(given < least * (straight - self.slack))

    @cached_property
    def misfits(self) -> Bools:
        """The routes that are too short, or much longer than usual."""
        given, straight, detour = self.by_dc
        most = _MOST_IN_A_CORRECTION if self._are_corrections else _MOST_OF_USUAL * detour
        return np.asarray(self.too_short | (given > most * (straight + self.slack)))


class _Culprit(NamedTuple):
    """A DC or a customer whose distances are wrong as a whole."""

    place: int
    # The other end of its first route that does not fit.
    first_misfit: int
    # The place that its distances would fit, if there is one.
    better_place: int | None


def _culprits(distances: _Distances, misfits: Bools) -> list[_Culprit]:
    """The places that have another's distances, or half of whose routes do not fit."""
    counts = misfits.sum(axis=1)
    worst_first = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    culprits = []
    for place in worst_first[:_MOST_PLACES_TRIED].tolist():
        better_place = distances.better_place(place)
        routes = np.count_nonzero(~np.isnan(distances.given[place]))
        if better_place is not None or counts[place] >= max(_FEWEST_ROUTES_OF_A_PLACE, routes / 2):
            culprits.append(_Culprit(place, int(misfits[place].argmax()), better_place))
    return culprits


@dataclass(frozen=True)
class _RouteWarnings:
    """Words and logs the warnings about the sheet Distances."""

    problem: Problem
    sources: Sources
    matrix: Matrix

    def of_routes(self, flagged: Bools, found: str) -> None:
        """Warn of each flagged pair of DC and customer."""
        problem, matrix, straight = self.problem, self.matrix, self.sources.straight_lines
        for dc, customer in np.argwhere(flagged)[:_MOST_ROUTES_NAMED].tolist():
            item = f"{quoted(problem.dc_names[dc])} to {quoted(problem.customers[customer].name)}"
            if straight is not None:
                given, on_map = matrix.figures[dc, customer], straight[dc, customer]
                item += f" ({figure(given)}, where a straight line is {on_map:,.0f})"
            cell = matrix.address(dc, customer)
            self.sources.log.warnings.add(matrix.title, cell, found, _MEND_ROUTE, item)

    def of_dc(self, culprit: _Culprit) -> None:
        """Warn at the DC's name."""
        self._of_place(culprit, "DC", self.problem.dc_names, self.matrix.heading(culprit.place))

    def of_customer(self, culprit: _Culprit) -> None:
        """Warn at the customer's first route that does not fit."""
        names = [customer.name for customer in self.problem.customers]
        cell = self.matrix.address(culprit.first_misfit, culprit.place)
        self._of_place(culprit, "customer", names, cell)

    def _of_place(self, culprit: _Culprit, noun: str, names: Sequence[str], cell: str) -> None:
        found, item = f"A {noun}'s distances do not fit its place", quoted(names[culprit.place])
        if culprit.better_place is not None:
            found = f"A {noun}'s distances fit the place of another, so the two may be swapped"
            item += f" has those of {quoted(names[culprit.better_place])}"
        remedy = "Check where it lies, and that the figures stand by the right names."
        self.sources.log.warnings.add(self.matrix.title, cell, found, remedy, item)


def zeros_against_other_routes(problem: Problem, sources: Sources) -> None:
    """Warning: with no map to tell, a distance of 0 does not fit the rest of the sheet."""
    matrix = sources.distances
    if matrix is None or problem.geography is not None or DISTANCES in sources.log.doubted:
        return
    zeros = _zeros_among_distances(matrix)
    if not zeros.any() or min(zeros.shape) < 3:
        return
    given = np.where(np.isfinite(matrix.figures), matrix.figures, np.nan)
    if not _obey_triangle_inequality(given):
        return
    failed = np.zeros_like(zeros)
    for dc, customer in np.argwhere(zeros)[:_ZEROS_TRIED].tolist():
        failed[dc, customer] = _is_shortcut(given, dc, customer)
    _RouteWarnings(problem, sources, matrix).of_routes(failed, _FAILED_ROUTE)


def _obey_triangle_inequality(given: Floats) -> bool:
    """Whether few of the DCs' shortest routes are shortcuts. Invented figures have many."""
    nearest = np.where(given > 0, given, np.inf).argmin(axis=1)[:_ZEROS_TRIED].tolist()
    shortcuts = [_is_shortcut(given, dc, customer) for dc, customer in enumerate(nearest)]
    return bool(np.mean(shortcuts) <= 0.2)


def _is_shortcut(given: Floats, dc: int, customer: int) -> bool:
    """Whether going through this pair, and back through another DC, beats a direct route by far."""
    # Some 500 customers are enough to show a shortcut.
    step = max(1, given.shape[1] // 500)
    others = np.where(given[:, ::step] > 0, given[:, ::step], np.nan)
    back = np.where(given[:, [customer]] > 0, given[:, [customer]], np.nan)
    # Either the DC reaches another customer by way of this one, or another DC reaches this one.
    onward = others[dc] - (given[dc, customer] + back + others)
    inward = back - (given[dc, customer] + others[dc] + others)
    saving = np.fmax.reduce(np.fmax(onward, inward), axis=None, initial=0.0)
    return bool(saving > 0.25 * np.nanmedian(given[:, ::step]))
