"""Checks of the given distances against the map, the rates, and each other."""

from dataclasses import dataclass
from functools import cached_property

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
# No road is shorter than a straight line. A drive time can be much less than the usual one.
_LEAST_OF_STRAIGHT, _LEAST_OF_USUAL = 0.8, 0.4
_MOST_OF_USUAL = 3.0
# A DC or a customer is itself at fault if this share of its routes do not fit.
_SHARE_OF_A_PLACE = 0.5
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
    routes = _Routes(problem, sources, matrix)
    comparison = _Comparison(problem, matrix.figures, straight)
    zeros = (matrix.figures == 0) & (straight > 2 * comparison.slack)
    # A DC with nothing but zeros has a warning of its own.
    routes.warn(zeros & matrix.figures.any(axis=1, keepdims=True), _FAILED_ROUTE, straight)
    misfits = comparison.misfits & (matrix.figures > 0)
    if not misfits.any():
        return
    misfits = _blame_places(routes, comparison, misfits, axis=0)
    misfits = _blame_places(routes, comparison, misfits, axis=1)
    routes.warn(misfits & comparison.too_short, "A distance is too short for the map", straight)
    routes.warn(
        misfits & ~comparison.too_short, "A distance is far longer than the map's", straight
    )


@dataclass(frozen=True)
class _Routes:
    """Words the warnings about the figures of the sheet Distances."""

    problem: Problem
    sources: Sources
    matrix: Matrix

    def names(self, axis: int) -> list[str]:
        """Those of the DCs for axis 0, and of the customers for axis 1."""
        return [place.name for place in (self.problem.customers if axis else self.problem.dcs)]

    def warn(self, flagged: Bools, found: str, straight: Floats | None = None) -> None:
        """Warn of each flagged pair."""
        problem, matrix = self.problem, self.matrix
        for dc, customer in np.argwhere(flagged)[:_MOST_ROUTES_NAMED].tolist():
            item = f"{quoted(problem.dc_names[dc])} to {quoted(problem.customers[customer].name)}"
            if straight is not None:
                given, on_map = matrix.figures[dc, customer], straight[dc, customer]
                item += f" ({figure(given)}, where a straight line is {on_map:,.0f})"
            cell = matrix.address(dc, customer)
            self.sources.log.warnings.add(matrix.title, cell, found, _MEND_ROUTE, item)


class _Comparison:
    """The given distances beside the straight lines. Both are NaN where either is unknown."""

    def __init__(self, problem: Problem, given: Floats, straight: Floats) -> None:
        self.known = np.isfinite(given) & ~np.isnan(straight)
        self._given = given if self.known.all() else np.where(self.known, given, np.nan)
        self._straight = straight
        on_globe = problem.geography is not None and problem.geography.on_globe
        self.slack = _SLACK if on_globe else 0.1 * float(np.nanmax(straight, initial=0.0))
        # Distances that only correct the map are typed because they are unusual.
        self._are_corrections = problem.settings.missing_distances == "from the map"
        self._ratio = 1.0 if self._are_corrections else usual_ratio(given, straight) or 1.0
        self._are_lengths = on_globe and 1.1 <= self._ratio <= 1.6

    @cached_property
    def too_short(self) -> Bools:
        """The routes that are shorter than any road could be."""
        are_lengths = self._are_lengths or self._are_corrections
        least = _LEAST_OF_STRAIGHT if are_lengths else _LEAST_OF_USUAL * self._ratio
        return np.asarray(self._given < least * (self._straight - self.slack))

    @cached_property
    def misfits(self) -> Bools:
        """The routes that are too short, or much longer than usual."""
        most = 100.0 if self._are_corrections else _MOST_OF_USUAL * self._ratio
        return np.asarray(self.too_short | (self._given > most * (self._straight + self.slack)))

    def better_place(self, line: int, axis: int) -> int | None:
        """The other DC, or customer, whose place fits this one's figures far better."""
        given = self._given[:, line] if axis else self._given[line]
        straight = self._straight.T if axis else self._straight
        known = ~np.isnan(given)
        if known.sum() < 3:
            return None
        errors = np.abs(straight[:, known] * self._ratio - given[known]).mean(axis=1)
        best = int(np.argmin(np.nan_to_num(errors, nan=np.inf)))
        return best if errors[best] < errors[line] / 3 else None


def _blame_places(routes: _Routes, comparison: _Comparison, misfits: Bools, axis: int) -> Bools:
    """Warn of each DC or customer whose figures are wrong as a whole. Returns the other misfits."""
    counts, totals = misfits.sum(axis=1 - axis), comparison.known.sum(axis=1 - axis)
    names, matrix, rest = routes.names(axis), routes.matrix, misfits.copy()
    noun = "customer" if axis else "DC"
    for line in np.argsort(-counts, kind="stable")[: min(np.count_nonzero(counts), 50)].tolist():
        other = comparison.better_place(line, axis)
        if other is not None:
            found = f"A {noun}'s distances fit the place of another, so the two may be swapped"
            item = f"{quoted(names[line])} has those of {quoted(names[other])}"
        elif counts[line] >= max(3, _SHARE_OF_A_PLACE * totals[line]):
            found, item = f"A {noun}'s distances do not fit its place", quoted(names[line])
        else:
            continue
        remedy = "Check where it lies, and that the figures stand by the right names."
        first = int(misfits.take(line, axis).argmax())
        cell = matrix.address(first, line) if axis else matrix.heading(line)
        routes.sources.log.warnings.add(matrix.title, cell, found, remedy, item)
        (rest.T if axis else rest)[line] = False
    return rest


def zeros_against_other_routes(problem: Problem, sources: Sources) -> None:
    """Warning: with no map to tell, a distance of 0 does not fit the rest of the sheet."""
    matrix = sources.distances
    if matrix is None or problem.geography is not None or DISTANCES in sources.log.doubted:
        return
    zeros = (matrix.figures == 0) & matrix.figures.any(axis=1, keepdims=True)
    if not zeros.any() or min(zeros.shape) < 3:
        return
    given = np.where(np.isfinite(matrix.figures), matrix.figures, np.nan)
    # Figures that are no real distances have shortcuts everywhere.
    nearest = np.where(given > 0, given, np.inf).argmin(axis=1)
    shortcuts = [_is_shortcut(given, dc, int(at)) for dc, at in enumerate(nearest[:_ZEROS_TRIED])]
    if np.mean(shortcuts) > 0.2:
        return
    failed = np.zeros_like(zeros)
    for dc, customer in np.argwhere(zeros)[:_ZEROS_TRIED].tolist():
        failed[dc, customer] = _is_shortcut(given, dc, customer)
    _Routes(problem, sources, matrix).warn(failed, _FAILED_ROUTE)


def _is_shortcut(given: Floats, dc: int, customer: int) -> bool:
    """Whether going through this pair, and back through another DC, beats a direct route by far."""
    step = max(1, given.shape[1] // 500)
    others = np.where(given[:, ::step] > 0, given[:, ::step], np.nan)
    back = np.where(given[:, [customer]] > 0, given[:, [customer]], np.nan)
    # Either the DC reaches another customer by way of this one, or another DC reaches this one.
    onward = others[dc] - (given[dc, customer] + back + others)
    inward = back - (given[dc, customer] + others[dc] + others)
    saving = np.fmax.reduce(np.fmax(onward, inward), axis=None, initial=0.0)
    return bool(saving > 0.25 * np.nanmedian(given[:, ::step]))
