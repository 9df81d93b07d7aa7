"""Checks that every distance that is needed is there, and is believable."""

import numpy as np

from cfl_excel.model.arrays import Bools
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.case import Case, with_scenarios
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.matrices.figures import SET_MISSING_DISTANCES, Matrix
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema import sheets as schema


def what_needs_distances(problem: Problem) -> str:
    """Words to go before 'distances', such as 'profits from rates need'. Empty if nothing does."""
    if problem.profits_derived:
        return "profits from rates need"
    if problem.choice.needs_distances:
        return f"the rule '{problem.rule}' needs"
    if problem.settings.max_delivery_distance is not None:
        return "Max delivery distance needs"
    if problem.choice.contested and problem.longest_delivery(Firm.FOLLOWER) is not None:
        return "Follower max delivery distance needs"
    return ""


def _are_distances_readable(case: Case) -> bool:
    needed = *schema.LISTS, *schema.MATRICES, *schema.LOCATION, schema.OWNER
    return case.log.readable(*needed) and case.sources.settings_readable("missing_distances")


def no_distances(case: Case) -> None:
    """Error: distances are needed, and there are none at all."""
    problem, needs = case.problem, what_needs_distances(case.problem)
    if not needs and problem.choice.contested and problem.has_promise:
        needs = "Service distance needs"
    has_none = problem.distance_sheet is None and problem.geography is None
    if not (needs and has_none and _are_distances_readable(case)):
        return
    if case.not_already_reported("distances"):
        remedy = (
            "Give every site, existing DC and customer a Town, or a Latitude and Longitude "
            f"(or X and Y), or fill in the sheet '{schema.DISTANCES.name}'."
        )
        remedy += case.log.or_rename(*case.log.unused)
        found = f"There are no distances, which {needs}"
        case.fault(case.sources.settings.title, [], found, remedy)


def missing_distances(case: Case) -> None:
    """Error: there is no distance for a pair that a firm might use."""
    problem, needs = case.problem, what_needs_distances(case.problem)
    if not needs or not _are_distances_readable(case) or problem.distances is None:
        return
    unknown = np.isnan(problem.distances) & ~problem.barred_routes
    if not unknown.any():
        return
    lacking = unknown & possible_links(problem)
    if lacking.any() and case.not_already_reported("distances"):
        _report_lacking(case, lacking, needs)


def _uses_map(problem: Problem) -> bool:
    return problem.distance_sheet is None or problem.settings.missing_distances == "from the map"


def _report_lacking(case: Case, lacking: Bools, needs: str) -> None:
    problem, matrix = case.problem, case.sources.distances
    if not _uses_map(problem):
        if matrix is not None:
            _report_blank_distances(case, matrix, lacking, needs)
        else:  # The problem is checked without its workbook.
            found = f"The sheet '{schema.DISTANCES.name}' leaves out distances, which {needs}"
            case.setting_fault(["missing_distances"], found, f"Add them. {SET_MISSING_DISTANCES}")
    elif problem.geography is not None:
        _report_unplaced_rows(case, problem.geography, lacking, needs)
    else:
        case.setting_fault(
            ["missing_distances"],
            "Missing distances is 'from the map', but no place has a Town or coordinates",
            "Give every site, existing DC and customer a Town, or a Latitude and Longitude.",
        )


def possible_links(problem: Problem) -> Bools:
    """The pairs of DC and customer that any firm might use."""
    loyalties = [customer.loyal_to for customer in problem.customers]
    links = np.outer(problem.owns(OTHER), [loyalty is None for loyalty in loyalties])
    for firm in Firm if problem.has_competitor else [Firm.LEADER]:
        if problem.profits_derived:
            may_buy = [loyalty in (None, firm) for loyalty in loyalties]
            links |= np.outer(problem.usable(firm), may_buy)
        else:
            links |= ~np.isnan(problem.links[firm])
    return links


def _report_unplaced_rows(case: Case, geography: Geography, lacking: Bools, needs: str) -> None:
    lists = case.sources.lists
    dcs = np.flatnonzero(lacking.any(axis=1) & np.isnan(geography.dcs[:, 0]))
    for dc in dcs.tolist():
        _report_unplaced_row(case, *lists.dc_entry(dc), geography.on_globe, needs)
    table = lists.customer_table
    for customer in np.flatnonzero(lacking.any(axis=0) & np.isnan(geography.customers[:, 0])):
        _report_unplaced_row(case, table, table.records[customer], geography.on_globe, needs)


def _report_unplaced_row(
    case: Case, table: ListTable, record: Record, on_globe: bool, needs: str
) -> None:
    first, second = (schema.LATITUDE, schema.LONGITUDE) if on_globe else (schema.X, schema.Y)
    found = f"There is no {first.name} and {second.name}, and {needs} distances"
    fill_in = "Fill them in, or a Town" if on_globe else "Fill them in"
    remedy = f"{fill_in}; all places must use the same kind of coordinates."
    column = first
    if first not in table.columns:
        remedy += case.log.or_rename(table.title)
        column = schema.TOWN if on_globe else first
    case.fault(table.title, [table.address(record, column)], found, remedy, quoted(record.name))


def _report_blank_distances(case: Case, matrix: Matrix, lacking: Bools, needs: str) -> None:
    for dc in np.flatnonzero(lacking.any(axis=1)).tolist():
        if matrix.heading(dc):
            _report_gaps(case, matrix, dc, np.flatnonzero(lacking[dc]).tolist(), needs)
        else:
            found = f"A DC is missing, and {needs} its distances"
            remedy = f"Add {matrix.dc_line} for it. {SET_MISSING_DISTANCES}"
            case.fault(matrix.title, [], found, remedy, quoted(case.problem.dc_names[dc]))


def _report_gaps(case: Case, matrix: Matrix, dc: int, customers: list[int], needs: str) -> None:
    """Report the customers to which a DC that is on the sheet has no distance."""
    problem, name = case.problem, quoted(case.problem.dc_names[dc])
    cells = {at: matrix.address(dc, at) for at in customers}
    absent = [quoted(problem.customers[at].name) for at in customers if not cells[at]]
    # Unless the base case allows gaps, a customer that a matrix lacks has been reported already.
    if absent and (matrix.is_list or case.base.settings.missing_distances not in (None, "error")):
        found = f"A pair has no row, though {needs} its distance"
        pairs = f"{name} to {listed(absent, 3)}"
        case.fault(matrix.title, [], found, f"Add it. {SET_MISSING_DISTANCES}", pairs)
    if any(cells.values()):
        found = f"A distance is blank, though {needs} it"
        remedy = f"Fill it in. {SET_MISSING_DISTANCES} With either, n/a bars a route."
        case.fault(matrix.title, list(cells.values()), found, remedy, name)


def no_link_without_distances(problem: Problem, sources: Sources) -> None:
    """Warning: under 'no link', the sheet is empty or leaves out a whole DC."""
    if problem.settings.missing_distances != "no link":
        return
    if problem.distance_sheet is None:
        found = "Missing distances is 'no link', but has no effect, as the Distances sheet is empty"
        remedy = "List the routes that exist there, or clear this setting."
        sources.warn_of_setting("missing_distances", found, remedy, minor=True)
        return
    found = "A DC has no distance at all, so under 'no link' it can serve nobody"
    remedy = "Add its routes, or set Missing distances to 'from the map'."
    for dc in np.flatnonzero(np.isnan(problem.distance_sheet).all(axis=1)):
        name = quoted(problem.dc_names[dc])
        sources.log.warnings.add(sources.titles[schema.DISTANCES], (), found, remedy, name)


def dc_at_distance_zero(problem: Problem, sources: Sources) -> None:
    """Warning: all of a DC's distances are 0."""
    if problem.distance_sheet is None or len(problem.customers) < 2:
        return
    found = "Every customer is at distance 0 from this DC"
    remedy = "Fill in its distances, or empty the sheet to use coordinates."
    for dc in np.flatnonzero((problem.distance_sheet == 0).all(axis=1)):
        name = quoted(problem.dc_names[dc])
        sources.log.warnings.add(schema.DISTANCES.name, (), found, remedy, name)


def doubtful_road_factor(problem: Problem, sources: Sources) -> None:
    """Warning: the Road factor is not used, or makes roads shorter than straight lines."""
    factor = problem.settings.road_factor
    if factor is None or factor == 1:
        return
    if not any(map(_uses_map, with_scenarios(problem))):
        found = "Road factor has no effect, as the Distances sheet is taken as it is"
        sources.warn_of_setting("road_factor", found, "Clear it, or empty that sheet.", minor=True)
    elif factor < 1 and problem.geography is not None and problem.geography.on_globe:
        (cell,) = sources.setting_cells("road_factor")
        if cell and sources.log.warnings.concerns(sources.settings.title, cell):
            return  # It was typed with a plus sign, and has had its warning.
        found = f"Road factor is {factor:g}, which makes roads shorter than straight lines"
        sources.warn_of_setting("road_factor", found, "For roads that are 30% longer, type 1.3.")
