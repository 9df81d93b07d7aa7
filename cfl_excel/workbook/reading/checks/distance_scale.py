"""Checks that the distances as a whole are in the unit that the rates and the limits expect."""

import re

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, listed
from cfl_excel.workbook.reading.cells.drive_times import DISTANCE_SETTINGS
from cfl_excel.workbook.reading.cells.text import split_unit
from cfl_excel.workbook.reading.cells.units import unit_named
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema.setting_rows import FIELDS
from cfl_excel.workbook.schema.sheets import DISTANCES, X, Y

_SAMPLE = 20_000
_FEWEST_ROUTES = 4
# In km or miles. Shorter routes are not compared, as a place may lie that far from its town.
_SHORTEST_COMPARED = 20.0
# A typical distance above this is rare in km or miles.
_LONG_FOR_KM = 3_000
_HALF_ROUND_THE_EARTH_KM = 20_000
# What the distances look like under each Distance unit, by their usual ratio to the straight line.
# The first entry that the ratio does not exceed applies. It is empty where all is well.
# Roads are usually 1.1 to 1.5 times as long.
_LOOKS = {
    "km": (
        (0.003, "days, which is how Excel keeps a time"),
        (0.1, "hours or counts"),
        (0.97, "miles or minutes"),
        (2.3, ""),
        (20, "round trips, sums or minutes"),
        (400, "seconds"),
        (np.inf, "metres"),
    ),
    "miles": (
        (0.005, "days, which is how Excel keeps a time"),
        (0.15, "hours or counts"),
        (0.97, "minutes"),
        (1.58, ""),
        (2.5, "kilometres or minutes"),
        (30, "round trips, sums or minutes"),
        (600, "seconds"),
        (4_000, "metres"),
        (np.inf, "feet"),
    ),
}


def _sample(matrix: Floats) -> Floats:
    """Figures from all over the matrix. Matrices of one shape give the same positions."""
    flat = matrix.ravel()
    if len(flat) <= _SAMPLE:
        return flat
    return flat[np.random.default_rng(0).integers(len(flat), size=_SAMPLE)]


def usual_ratio(given: Floats, straight: Floats, shortest: float = 0.0) -> float | None:
    """The median of given over straight distance. None if too few are longer than `shortest`."""
    given, straight = _sample(given), _sample(straight)
    usable = np.isfinite(given) & (given > 0) & (straight > shortest)
    if usable.sum() < _FEWEST_ROUTES:
        return None
    return float(np.median(given[usable] / straight[usable]))


def _typical(distances: Floats) -> float:
    sample = _sample(distances)
    known = sample[np.isfinite(sample)]
    return float(np.median(known)) if known.size else 0.0


def _settings_in_distance(problem: Problem) -> list[str]:
    """The attributes of the given settings that are a distance, or a cost for each unit of it."""
    attributes = (*DISTANCE_SETTINGS, "leader_transport_cost", "follower_transport_cost")
    values = {attribute: getattr(problem.settings, attribute) for attribute in attributes}
    return [attribute for attribute, value in values.items() if value not in (None, 0, "no limit")]


def _reach(problem: Problem) -> float:
    """About the longest delivery that the settings expect. Infinite if they give no hint."""
    settings = problem.settings
    reaches = [settings.max_delivery_distance, settings.service_distance]
    reaches.append(settings.halving_distance and 10 * settings.halving_distance)
    if problem.profits_derived and settings.leader_transport_cost:
        reaches.append(problem.margins(Firm.LEADER).max() / settings.leader_transport_cost)
    return min(filter(None, reaches), default=np.inf)


def _look_like_metres(problem: Problem, distances: Floats) -> bool:
    """Whether the distances are too long for the Earth, or put most customers out of reach."""
    typical, reach = _typical(distances), _reach(problem)
    if typical <= _LONG_FOR_KM:
        return False
    if typical > max(_HALF_ROUND_THE_EARTH_KM, 10 * reach):
        return True
    to_nearest_dc = np.where(distances > 0, distances, np.inf).min(axis=0)
    return _typical(to_nearest_dc) > 2 * reach


def grid_in_metres(problem: Problem, sources: Sources) -> None:
    """Warning: the distances come from an X and a Y that are too large for the settings."""
    geography = problem.geography
    if geography is None or geography.on_globe or problem.distance_sheet is not None:
        return
    if problem.distances is None or not _look_like_metres(problem, problem.distances):
        return
    table, unit = sources.lists.customer_table, problem.settings.distance_unit or "km"
    found = (
        f"X and Y look like metres: a typical distance is {_typical(problem.distances):,.0f}, "
        "which is far beyond what the transport cost and the limits allow"
    )
    metres_in_unit = "1,000" if unit == "km" else "1,609.344"
    remedy = f"Divide X and Y on every list by {metres_in_unit}, for {unit}."
    cells = [table.heading_address(X), table.heading_address(Y)]
    sources.log.warnings.add(table.title, cells, found, remedy)
    sources.log.doubted.add(DISTANCES)


def distances_in_another_unit(problem: Problem, sources: Sources) -> None:
    """Warning: the given distances are all alike, or look like metres, miles or a time."""
    given, log, title = problem.distance_sheet, sources.log, sources.titles[DISTANCES]
    if given is None or DISTANCES in log.doubted:
        return
    unit = problem.settings.distance_unit or "km"
    if _units_stated("length", sources) - {unit}:  # That has a warning of its own.
        log.doubted.add(DISTANCES)
    elif _are_all_ones(given):
        found = "Every distance is 1, as when a pivot table counts rows"
        log.warnings.add(title, (), found, "Fill in the distances themselves.")
        log.doubted.add(DISTANCES)
    elif not _are_times(sources) and (found := _other_unit(problem, given, sources)):
        log.warnings.add(title, (), found, _remedy_for_unit(found, unit))
        log.doubted.add(DISTANCES)


def _remedy_for_unit(found: str, unit: str) -> str:
    remedy = f"Nothing is converted: give them in {unit}."
    if re.search("hours|minutes|seconds", found):
        remedy += (
            " If the rates and limits are for drive times too, say so in the sheet's name, "
            "as in 'Distances (minutes)'."
        )
    return remedy


def _units_stated(dimension: str, sources: Sources) -> set[str]:
    """The units of this dimension that the sheet Distances names."""
    title = sources.titles[DISTANCES]
    on_sheet = (unit for unit in sources.log.units if unit.sheet == title)
    return {unit.name for unit in on_sheet if unit.dimension == dimension}


def _are_all_ones(given: Floats) -> bool:
    sample = _sample(given)
    known = sample[np.isfinite(sample)]
    return len(known) >= _FEWEST_ROUTES and bool((known == 1).all())


def _are_times(sources: Sources) -> bool:
    """Whether the sheet holds drive times, or says that it does."""
    return sources.titles[DISTANCES] in sources.log.drive_times or bool(_units_of_time(sources))


def _units_of_time(sources: Sources) -> set[str]:
    """The units of time in the name or the cells of the sheet Distances."""
    in_name = unit_named("time", split_unit(sources.titles[DISTANCES])[1])
    return _units_stated("time", sources) | ({in_name} if in_name else set())


def _other_unit(problem: Problem, given: Floats, sources: Sources) -> str:
    """What the distances look like, and why. Empty if nothing speaks against their unit."""
    if not _settings_in_distance(problem):
        return ""  # Only their order matters.
    unit = problem.settings.distance_unit or "km"
    if ratio := _ratio_to_the_map(problem, given, sources):
        look = next(look for highest, look in _LOOKS[unit] if ratio <= highest)
        times = figure(float(f"{ratio:.2g}"))
        reason = f"they are about {times} times the straight lines on the map"
        return f"The distances look like {look}, and not {unit}: {reason}" if look else ""
    if _look_like_metres(problem, given):
        return (
            f"The distances look like metres or seconds, and not {unit}: a typical one is "
            f"{_typical(given):,.0f}, which is far beyond what the rates and the limits allow"
        )
    return ""


def _ratio_to_the_map(problem: Problem, given: Floats, sources: Sources) -> float | None:
    straight = sources.straight_lines
    if straight is None or problem.geography is None or not problem.geography.on_globe:
        return None
    are_corrections = problem.settings.missing_distances == "from the map"
    if not are_corrections and (ratio := usual_ratio(given, straight, _SHORTEST_COMPARED)):
        return ratio
    # Within a city, or among routes that correct the map, only a gross misfit counts.
    ratio = usual_ratio(given, straight, shortest=1.0)
    return ratio if ratio and not 0.1 < ratio < 30 else None


def drive_times_among_distances(problem: Problem, sources: Sources) -> None:
    """Warning: some figures are drive times, which are read as minutes, and others are not."""
    log = sources.log
    if times := log.drive_times.get(sources.titles[DISTANCES]):
        log.assumptions.append(
            "The distances are drive times, read as minutes, so that 2:30 is 150. "
            f"Where the results say {problem.settings.distance_unit or 'km'}, read minutes."
        )
        _warn_of_plain_settings(problem, sources)
        _warn_of_other_figures(problem, sources, times)
    elif _are_times(sources):
        if _settings_in_distance(problem):
            log.assumptions.append(
                "The distances are drive times, so the limits and the transport cost are taken "
                "to be in the same unit of time."
            )
    else:
        found = "A limit is a drive time and was read as minutes, but the distances are no times"
        for sheet, cells in log.drive_times.items():
            log.warnings.add(sheet, sorted(cells), found, "Give both in the same unit.")


def _warn_of_plain_settings(problem: Problem, sources: Sources) -> None:
    log = sources.log
    typed_as_times = log.drive_times.get(sources.settings.title, set())
    plain = [
        attribute
        for attribute in _settings_in_distance(problem)
        if sources.settings.cells.get(attribute) not in typed_as_times
    ]
    if plain and _units_of_time(sources) != {"minutes"}:
        names = listed([FIELDS[attribute].name for attribute in plain])
        found = f"The distances are drive times, so minutes are the unit of {names}"
        remedy = "Check that. To confirm it, name the sheet 'Distances (minutes)'."
        log.warnings.add(sources.settings.title, sources.setting_cells(*plain), found, remedy)


def _warn_of_other_figures(problem: Problem, sources: Sources, times: set[str]) -> None:
    matrix, warnings = sources.distances, sources.log.warnings
    if matrix is None:
        return
    positive = np.isfinite(matrix.figures) & (matrix.figures > 0)
    if positive.sum() > len(times):
        cells = (matrix.address(*pair) for pair in np.argwhere(positive).tolist())
        found = "Plain numbers stand among drive times, and were read as minutes"
        plain = [cell for cell in cells if cell not in times]
        warnings.add(matrix.title, plain, found, "Give every figure in the same form.")
    if problem.settings.missing_distances == "from the map":
        found = "The sheet's distances are minutes, but those from the map are not"
        remedy = "Check that Road factor turns a straight line into minutes."
        sources.warn_of_setting("missing_distances", found, remedy, minor=True)
