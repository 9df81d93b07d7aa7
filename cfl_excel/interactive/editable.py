"""Which figures the page lets a planner change, and how what they type is read."""

import re
from dataclasses import replace
from itertools import chain, count
from typing import Any

from cfl_excel.interactive.changes import AddedSite, column_of
from cfl_excel.model.errors import Fault, InputError
from cfl_excel.model.names import name_key
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.places import PlaceError, Town, find_town
from cfl_excel.workbook.files.grid import refusal
from cfl_excel.workbook.reading.cells.log import Log
from cfl_excel.workbook.reading.cells.values import ValueReader
from cfl_excel.workbook.schema.kinds import Field

# As the page itself writes numbers. The reader decides anything else, and asks where in doubt.
_AS_SHOWN = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?|-?\d+(\.(?!000$)\d+)?")


def guesses(problem: Problem) -> list[str]:
    """The settings that can be changed, by attribute."""
    settings, has_rival = problem.settings, problem.has_competitor
    offered = {
        "leader_budget": True,
        "follower_budget": has_rival,
        "leader_max_new_sites": settings.leader_max_new_sites is not None,
        "follower_max_new_sites": has_rival and settings.follower_max_new_sites is not None,
        "demand_factor": True,
        "margin_factor": problem.profits_derived,
        "leader_margin": problem.profits_derived and settings.leader_margin is not None,
        "leader_transport_cost": problem.profits_derived,
        "follower_transport_cost": has_rival and settings.follower_transport_cost is not None,
        "demand_growth": settings.demand_growth is not None,
        "setup_cost_factor": True,
    }
    return [attribute for attribute, is_offered in offered.items() if is_offered]


def dc_columns(problem: Problem, dc: Site | ExistingDC) -> list[Field]:
    """The figures of a site, or of a DC of the leader's, that can be changed."""
    is_site = isinstance(dc, Site)
    costs = ["leader_cost", "leader_running_cost"] if is_site else ["closing_cost", "running_cost"]
    counts_customers = any(each.max_customers is not None for each in problem.dcs)
    in_units = problem.has_capacity or (problem.profits_derived and not counts_customers)
    limit = "capacity" if in_units else "max_customers"
    return [column_of(attribute, is_site=is_site) for attribute in (*costs, limit)]


def shared_with_follower(problem: Problem, column: Field) -> str | None:
    """The follower's attribute that goes with this one, if both firms pay the same everywhere."""
    theirs = column.attribute.replace("leader_", "follower_")
    if theirs == column.attribute:
        return None
    same = all(getattr(site, theirs) == getattr(site, column.attribute) for site in problem.sites)
    return theirs if same else None


def read_typed(text: str, column: Field) -> Any:
    """The value that a cell with this text would have. Raises `InputError`."""
    text = text.strip()
    if not text and column.if_blank:
        raise refusal(f"{column.name} is blank.", column.if_blank)
    if not text:
        return None
    log = Log()
    cell = float(text.replace(",", "")) if _AS_SHOWN.fullmatch(text) else text
    value = ValueReader(log).read(cell, column.kind, column.name, "", "")
    if log.faults:
        raise InputError(log.faults.as_faults())
    return value


def why_no_new_sites(problem: Problem) -> Fault | None:
    """Why a town cannot be added as a candidate; None if it can."""
    remedy = "Add the site in the workbook."
    if not problem.profits_derived:
        return Fault("The profit sheets have no figures for a new town.", remedy)
    if problem.geography is None or not problem.geography.on_globe:
        return Fault("The places have no latitude and longitude to set a town beside.", remedy)
    if problem.distance_sheet is not None and problem.settings.missing_distances != "from the map":
        remedy = "Add the site in the workbook, or set Missing distances to 'from the map'."
        return Fault("The sheet 'Distances' has no figures for a new town.", remedy)
    return None


def new_site(problem: Problem, typed: str, like: Site) -> tuple[AddedSite, Town]:
    """A candidate in that town, with the other site's figures. Raises `InputError`."""
    if fault := why_no_new_sites(problem):
        raise InputError([fault])
    town = _town(problem, typed.strip())
    taken = set(map(name_key, problem.dc_names))
    names = chain([town.name], (f"{town.name} {number}" for number in count(2)))
    name = next(name for name in names if name_key(name) not in taken)
    site = replace(like, name=name, group=None, decision=None)
    return AddedSite(site, town.longitude, town.latitude, like.name), town


def _town(problem: Problem, typed: str) -> Town:
    if not typed:
        raise refusal("No town is given.", "Type its name.")
    only_country = problem.countries[0][0] if len(problem.countries) == 1 else ""
    # What follows a comma may name another country.
    country = "" if "," in typed else problem.settings.country or only_country
    try:
        match = find_town(typed, country=country)
    except PlaceError as error:
        found = f"{error.found}: {error.item()}".rstrip(".")
        found += "" if found.endswith("?") else "."
        remedy = "Type a town nearby, or add its region or country after a comma."
        raise refusal(found, remedy) from None
    if match.doubt:
        remedy = "Add its region or country after a comma."
        raise refusal(f"The town may be the wrong one: {match.doubt.rstrip('.')}.", remedy)
    return match.town
