"""Checks of the two firms' names, and of what the competitor is known to do."""

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.workbook.reading.cells.text import quoted, word_key
from cfl_excel.workbook.reading.checks.building import alternatives_among
from cfl_excel.workbook.reading.checks.case import Case
from cfl_excel.workbook.reading.checks.sources import Sources
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.setting_rows import FIELDS


def firms_with_one_name(case: Case) -> None:
    """Error: Owner and Loyal to take a role or a firm's name, so each word must mean one firm."""
    settings = case.problem.settings
    leader, follower = ({word_key(firm), word_key(settings.name(firm))} for firm in Firm)
    if case.is_base and leader & follower:
        names = " and ".join(quoted(settings.name(firm)) for firm in Firm)
        found = f"The firms {names} cannot be told apart"
        remedy = "Give each firm a name of its own, and neither the other's role."
        case.setting_fault(["leader_name", "follower_name"], found, remedy)


def _announced(problem: Problem) -> list[int]:
    names = problem.settings.follower_open_sites or ()
    return [at for at, site in enumerate(problem.sites) if site.name in names]


def impossible_follower_sites(case: Case) -> None:
    """Error: Follower open sites names a site that the follower cannot have."""
    problem, announced = case.problem, _announced(case.problem)
    for site in (problem.sites[at] for at in announced):
        if site.follower_cost is None:
            name = quoted(site.name)
            found = f"Follower open sites names {name}, where the Follower setup cost is n/a"
            remedy = f"Type the competitor's cost for {name} on Sites, or take the name out."
            case.setting_fault(["follower_open_sites"], found, remedy)
    for group, members in alternatives_among(problem, announced).items():
        names = listed([quoted(problem.sites[at].name) for at in members])
        found = f"Follower open sites names {names}, which are alternatives"
        remedy = f"Name one site of Either-or group {quoted(group)} at most."
        case.setting_fault(["follower_open_sites"], found, remedy)


def open_site_already_taken(problem: Problem, sources: Sources) -> None:
    """Warning: a site that is marked open lies at a place that the follower has taken."""
    announced = problem.settings.follower_open_sites
    if not announced or not problem.sites_are_exclusive:
        return
    taken, table = {problem.places[name] for name in announced}, sources.lists.site_table
    found = "A site is marked open, but Follower open sites takes its place first, so you lose it"
    remedy = "Clear its Decision, or set Follower may build beside you to 'yes'."
    for site, record in zip(problem.sites, table.records, strict=True):
        if site.decision == "open" and problem.places[site.name] in taken:
            table.warn(record, schema.DECISION, found, remedy, minor=True)


def radius_binds_rivals_too(problem: Problem, sources: Sources) -> None:
    """Warning: a what-if changes Max delivery distance, and with it the rivals' reach."""
    found = (
        "Max delivery distance binds your rivals too, so a shorter one takes customers from them "
        "and can raise your profit"
    )
    remedy = (
        "To change only your own, also give Follower max delivery distance, which may be "
        "'no limit'. For a promise to customers, use Service level and Service distance."
    )
    setting, table = FIELDS["max_delivery_distance"], sources.scenarios
    base_radius = problem.settings.max_delivery_distance
    is_overridden = bool(sources.overrides_of(setting.attribute))
    if is_overridden and base_radius is not None and _rivals_share_radius(problem):
        sources.warn_of_setting(setting.attribute, found, remedy, minor=True)
    for scenario, record in zip(problem.scenarios, table.records, strict=True):
        is_changed = scenario.settings.get(setting.attribute, base_radius) != base_radius
        if is_changed and _rivals_share_radius(problem.in_scenario(scenario)):
            table.warn(record, setting, found, remedy, minor=True)


def _rivals_share_radius(problem: Problem) -> bool:
    has_rivals = problem.has_competitor or bool(problem.owns(OTHER).any())
    has_own_radius = problem.settings.follower_max_delivery_distance is not None
    return has_rivals and problem.choice.contested and not has_own_radius
