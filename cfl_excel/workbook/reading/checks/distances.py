"""Checks that every distance that is needed is there, and is believable."""

import numpy as np

from cfl_excel.model.arrays import Bools
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.cells.text import quoted
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.reading.matrices.figures import Matrix
from cfl_excel.workbook.reading.tables.table import ListTable, Record
from cfl_excel.workbook.schema import sheets as schema

_NO_ROUTE = "For a route that is out of the question, type a very long one."


def what_needs_distances(problem: Problem) -> str:
    """Words to go before 'distances', such as 'profits from rates need'. Empty if nothing does."""
    if problem.profits_derived:
        return "profits from rates need"
    if problem.choice.needs_distances:
        return f"the rule '{problem.rule}' needs"
    if problem.settings.max_delivery_distance is not None:
        return "Max delivery distance needs"
    return ""


def missing_distances(case: Case) -> None:
    """Error: there are no distances, or none for a pair that a firm might use."""
    problem, needs = case.problem, what_needs_distances(case.problem)
    needed_input = *schema.LISTS, *schema.MATRICES, *schema.LOCATION, schema.OWNER
    if not needs or not case.log.readable(*needed_input):
        return
    if problem.distances is None:
        if case.not_already_reported("distances"):
            _report_no_distances(case, needs)
        return
    unknown = np.isnan(problem.distances)
    if not unknown.any():
        return
    lacking = unknown & _possible_links(problem)
    if not lacking.any() or not case.not_already_reported("distances"):
        return
    if case.sources.distances is not None:
        _report_blank_distances(case, case.sources.distances, lacking, needs)
    elif problem.geography is not None:
        _report_unplaced_rows(case, problem.geography, lacking, needs)


def _possible_links(problem: Problem) -> Bools:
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


def _report_no_distances(case: Case, needs: str) -> None:
    remedy = (
        "Give every site, existing DC and customer a Town, or a Latitude and Longitude "
        f"(or X and Y), or fill in the sheet '{schema.DISTANCES.name}'."
    )
    remedy += case.log.or_rename(*case.log.unused)
    case.fault(case.sources.settings.title, [], f"There are no distances, which {needs}", remedy)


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
    problem = case.problem
    for dc in np.flatnonzero(lacking.any(axis=1)).tolist():
        name = quoted(problem.dc_names[dc])
        if not matrix.heading(dc):
            found = f"A DC is missing, and {needs} its distances"
            case.fault(matrix.title, [], found, f"Add {matrix.dc_line} for it.", name)
            continue
        cells = {at: matrix.address(dc, at) for at in np.flatnonzero(lacking[dc]).tolist()}
        without_row = [quoted(problem.customers[at].name) for at in cells if not cells[at]]
        if without_row and matrix.is_list:
            found = f"A pair has no row, though {needs} its distance"
            pairs = f"{name} to {listed(without_row, 3)}"
            case.fault(matrix.title, [], found, f"Add it. {_NO_ROUTE}", pairs)
        if any(cells.values()):
            found = f"A distance is blank, though {needs} it"
            case.fault(matrix.title, list(cells.values()), found, f"Fill it in. {_NO_ROUTE}", name)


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
    if problem.distance_sheet is not None:
        found = "Road factor has no effect, as the Distances sheet is taken as it is"
        sources.warn_of_setting("road_factor", found, "Clear it, or empty that sheet.", minor=True)
    elif factor < 1 and problem.geography is not None and problem.geography.on_globe:
        found = f"Road factor is {factor:g}, which makes roads shorter than straight lines"
        sources.warn_of_setting("road_factor", found, "For roads that are 30% longer, type 1.3.")
