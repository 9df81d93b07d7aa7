"""How a plan goes against a firm's limits, the `Decision` columns or the promise, in words."""

from collections.abc import Collection, Iterator

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import final_share, keeps_promise, shown_share
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, listed, money


def breaches(problem: Problem, plan: FirmPlan) -> tuple[str, ...]:
    """Every reason why the leader's plan is not allowed, a sentence each."""
    return (
        *limit_breaches(problem, Firm.LEADER, plan.schedule),
        *decision_breaches(problem, plan.schedule),
        *promise_breaches(problem, plan),
    )


def limit_breaches(problem: Problem, firm: Firm, schedule: Schedule) -> tuple[str, ...]:
    """How the sites, as listed, exceed the firm's budget, its maximum or a group."""
    said = list(_overspending(problem, firm, schedule))
    names, most = schedule.sites, problem.settings.max_new_sites(firm)
    if most is not None and len(names) > most:
        said.append(f"The maximum of new sites is {most}, and the plan has {len(names)}.")
    return (*said, *_clashes_in_groups(problem, names))


def _clashes_in_groups(problem: Problem, opened: Collection[str]) -> Iterator[str]:
    members: dict[str, list[str]] = {}
    for site in problem.sites:
        if site.group and site.name in opened:
            members.setdefault(site.group, []).append(site.name)
    for group, names in members.items():
        if len(names) > 1:
            yield f"The plan opens {listed(names)}, which are alternatives in the group '{group}'."


def earlier_year(problem: Problem, firm: Firm, schedule: Schedule, step: Step) -> int | None:
    """The first phase before the step's own in which the firm could add it to the schedule."""
    for year in problem.horizon.phase_years:
        sooner = schedule.with_step(step._replace(year=year))
        if year < step.year and not limit_breaches(problem, firm, sooner):
            return year
    return None


def _overspending(problem: Problem, firm: Firm, schedule: Schedule) -> Iterator[str]:
    """A sentence for the first phase by which more is spent than has been released, if any.

    The audit relies on this, so it adds the budgets up without `Horizon`.
    """
    settings, released = problem.settings, problem.settings.budget(firm)
    if released is None:
        return
    costs = {site.name: site.cost(firm) or 0.0 for site in problem.sites}
    releases = {1: 0.0} | {phase.year: phase.budget(firm) for phase in problem.phases}
    for year in sorted(releases):
        released += releases[year]
        spent = sum(costs.get(step.name, 0.0) for step in schedule if step.year <= year)
        if spent > released * (1 + PRECISION):
            opening = f"By year {year} the plan" if problem.phases else "The plan"
            yield (
                f"{opening} costs {money(spent, settings)}, which is "
                f"{money(spent - released, settings)} over the budget of "
                f"{money(released, settings)}."
            )
            return


def decision_breaches(problem: Problem, schedule: Schedule) -> tuple[str, ...]:
    """How the leader's plan goes against the `Decision` columns."""
    years = {step.name: step.year for step in schedule}
    said = [_against_site(s.name, s.decision, years.get(s.name)) for s in problem.sites]
    for dc in problem.existing:
        if dc.owner == Firm.LEADER:
            said.append(_against_existing(dc.name, dc.decision, years.get(dc.name)))
    return tuple(filter(None, said))


def _against_site(name: str, decision: str | None, opened_in: int | None) -> str | None:
    if decision == "closed" and opened_in:
        return f"The plan opens {name}, which is marked 'closed'."
    if decision == "open" and opened_in is None:
        return f"The plan leaves out {name}, which is marked 'open'."
    if decision == "open" and opened_in != 1:
        return f"The plan puts off {name}, which is marked 'open', until year {opened_in}."
    return None


def _against_existing(name: str, decision: str | None, closed_in: int | None) -> str | None:
    if decision in (None, "open") and closed_in:
        return f"The plan closes {name}, which is to stay open."
    if decision == "closed" and closed_in is None:
        return f"The plan keeps {name}, which is marked 'closed'."
    if decision == "closed" and closed_in != 1:
        return f"The plan keeps {name}, which is marked 'closed', until year {closed_in}."
    return None


def lost_sites(problem: Problem, plan: FirmPlan) -> tuple[str, ...]:
    """A sentence for each site that the leader lists, but the follower takes first."""
    rival = problem.settings.follower_name
    return tuple(
        f"{step.name} is lost: {rival} takes its place first, so it is not built and costs nothing."
        for step in plan.lost
    )


def promise_breaches(problem: Problem, plan: FirmPlan) -> tuple[str, ...]:
    """How the leader's plan falls short of the service promise."""
    if keeps_promise(problem, plan):
        return ()
    share = final_share(problem, plan)
    return (f"The plan breaks the service promise: {promise_shortfall(problem, share)}.",)


def promise_shortfall(problem: Problem, share: float) -> str:
    """A clause that sets a share against the promised one."""
    settings = problem.settings
    reached = round(100 * shown_share(problem, share), 1)
    promised = round(100 * (settings.service_level or 0.0), 6)
    distance = f"{figure(settings.service_distance or 0.0)} {problem.distance_unit}".strip()
    return (
        f"{figure(reached)}% of demand lies within {distance} of a DC, "
        f"and {figure(promised)}% is promised"
    )
