"""Which DCs and sites a map shows, and what it writes by each."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.palette import FIRM_INK, LOSS
from cfl_excel.presentation.terms import Terms
from cfl_excel.report.charts.maps.basemap import has_place
from cfl_excel.report.charts.symbols import Symbol, closed_symbol, dc_symbol, is_expected

# The directions in which a mark may step aside, the best first.
UP_RIGHT = np.array([0.8, -0.6])
STRAIGHT_STEPS = np.array([(1, 0), (-1, 0), (0, -1), (0, 1)])
# Two marks are clear of each other at this share of the sum of their radii.
CLEAR_DISTANCE = 0.8


@dataclass(frozen=True)
class DcMark:
    """A DC on the map. Both firms may have one on the same row of the lists."""

    # Its position in `Problem.dc_names`.
    row: int
    owner: Owner
    symbol: Symbol
    name: str
    # Written under the name, such as "closes, year 3".
    note: str
    text_colour: str
    opens_or_closes: bool


def dc_marks(result: Result) -> list[DcMark]:
    """Every DC that is open or closes. The plan's own changes come first, then the rival's."""
    problem = result.problem
    open_dcs: list[tuple[Owner, int]] = [
        (firm, row) for firm in Firm for row in market.open_dcs(problem, result.outcome, firm)
    ]
    open_dcs += [(OTHER, row) for row in np.flatnonzero(problem.owns(OTHER)).tolist()]
    dcs_per_place = Counter(_place(result, row) for _, row in open_dcs)
    marks = [
        _open_mark(result, owner, row, shares_place=dcs_per_place[_place(result, row)] > 1)
        for owner, row in open_dcs
    ]
    marks += [_closed_mark(result, name) for name in result.leader.closed]
    return sorted(marks, key=lambda mark: (not mark.opens_or_closes, mark.owner != Firm.LEADER))


def rejected_sites(result: Result, points: Floats) -> dict[int, str]:
    """The names of the sites that nobody opens, by row.

    Either-or sizes at one point are one place, which goes by the name of their group.
    """
    sites = result.problem.sites
    rows_by_place: dict[tuple[object, ...], list[int]] = {}
    for row in np.flatnonzero(has_place(points[: len(sites)])).tolist():
        rows_by_place.setdefault((_place(result, row), *points[row]), []).append(row)
    opened = {*result.leader.sites, *result.follower.sites}
    rejected = {}
    for rows in rows_by_place.values():
        if opened.isdisjoint(sites[row].name for row in rows):
            first = sites[rows[0]]
            rejected[rows[0]] = first.group if first.group and len(rows) > 1 else first.name
    return rejected


def separate(points: Floats, radii: Floats, circles: Floats) -> Floats:
    """Where to draw marks, so that none hides an earlier one, or an (x, y, radius) circle."""
    spots = points.copy()
    for index, (home, radius) in enumerate(zip(points, radii, strict=True)):
        distances = np.hypot(*(circles[:, :2] - home).T)
        radii_beneath = circles[distances < circles[:, 2] / 2, 2]
        if len(radii_beneath):
            home = home + UP_RIGHT * (radii_beneath.max() + 0.7 * radius)
        steps = np.vstack([(0, 0), 1.9 * STRAIGHT_STEPS, 3 * UP_RIGHT, 3 * STRAIGHT_STEPS])
        candidates = home + radius * steps
        to_earlier = np.linalg.norm(candidates[:, None] - spots[:index], axis=2)
        clearance = (to_earlier / (radii[:index] + radius)).min(axis=1, initial=CLEAR_DISTANCE)
        # The first candidate that is clear, or else the one that comes nearest to it.
        spots[index] = candidates[clearance.argmax()]
    return spots


def _place(result: Result, row: int) -> str | int:
    """Equal for one row of the lists, and for the sizes in one either-or group."""
    sites = result.problem.sites
    group = sites[row].group if row < len(sites) else None
    return group or row


def _open_mark(result: Result, owner: Owner, row: int, shares_place: bool) -> DcMark:
    problem, terms = result.problem, Terms(result)
    name, is_new = problem.dc_names[row], row < len(problem.sites)
    notes = []
    if shares_place:
        notes.append(terms.name(owner))
    if is_expected(problem, owner, row):
        notes.append("expected")
    if is_new and isinstance(owner, Firm):
        notes += _year_note(result, owner, name)
    symbol = dc_symbol(terms, owner, row)
    return DcMark(row, owner, symbol, name, ", ".join(notes), FIRM_INK[owner], is_new)


def _closed_mark(result: Result, name: str) -> DcMark:
    row = result.problem.dc_names.index(name)
    note = ", ".join(["closes", *_year_note(result, Firm.LEADER, name)])
    return DcMark(row, Firm.LEADER, closed_symbol(Terms(result)), name, note, LOSS, True)


def _year_note(result: Result, firm: Firm, name: str) -> list[str]:
    """The year in which a step is decided. Nothing if the plan has no phases."""
    if not result.problem.phases:
        return []
    return [f"year {result.outcome.plan(firm).decided.get(name, 1)}"]
