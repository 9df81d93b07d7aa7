"""The check of a finished outcome against the rules.

It trusts `Problem.links` and the calibration. It works out all else from the workbook's own rows,
with code that neither the solvers nor `Horizon` use.
"""

from collections.abc import Iterator

from cfl_excel.model.audit.cash import money_faults
from cfl_excel.model.audit.customer_choice import choice_faults
from cfl_excel.model.audit.deliveries import delivery_faults
from cfl_excel.model.audit.years import years_of
from cfl_excel.model.breaches import breaches, limit_breaches
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.schedule import Schedule
from cfl_excel.model.settings import Firm


class AuditError(RuntimeError):
    """A solver produced an outcome that breaks the rules: a bug, never the planner's mistake."""


def audit(problem: Problem, outcome: Outcome, *, leader_is_free: bool = False) -> None:
    """Raise AuditError unless the outcome obeys every rule.

    With `leader_is_free`, as in a what-if, the leader may break its limits, decisions and promise.
    """
    broken = [
        *_follower_faults(problem, outcome),
        *_place_faults(problem, outcome),
        *_phase_faults(problem, outcome),
    ]
    if not leader_is_free:
        broken += breaches(problem, outcome.leader)
    years = years_of(problem, outcome)
    for firm in Firm:
        faults = list(money_faults(problem, firm, outcome.plan(firm), years))
        for year in years:
            faults += delivery_faults(problem, firm, year)
        broken += [f"{firm}: {fault}." for fault in faults]
    for year in years:
        broken += choice_faults(problem, year)
    if broken:
        raise AuditError("The plan failed its check. " + " ".join(dict.fromkeys(broken)))


def _follower_faults(problem: Problem, outcome: Outcome) -> Iterator[str]:
    """The sites that the follower has announced may exceed its limits, but then it adds none."""
    steps = outcome.follower.steps
    announced = set(Schedule.of(problem.settings.follower_open_sites or ()))
    if not announced <= set(steps):
        yield "The follower does not build a site that it has announced."
    for year in {step.year for step in steps if step not in announced}:
        # Money that was short in an earlier phase matters only if a site was added then.
        so_far = Schedule(tuple(step._replace(year=year) for step in steps if step.year <= year))
        yield from limit_breaches(problem, Firm.FOLLOWER, so_far)


def _place_faults(problem: Problem, outcome: Outcome) -> Iterator[str]:
    """A place is a site, or a whole either-or group."""
    place = {site.name: (site.group,) if site.group else site.name for site in problem.sites}
    # For each place that is barred to the leader, the year in which the follower takes it.
    barred_in = {}
    if problem.settings.follower_builds_beside != "yes":
        announced = problem.settings.follower_open_sites or ()
        for step in outcome.follower.steps:
            barred_in[place.get(step.name)] = 0 if step.name in announced else step.year
    if any(place.get(name) in barred_in for name in outcome.leader.sites):
        yield "Both firms open one site."
    for step in outcome.leader.lost:
        if barred_in.get(place[step.name], step.year) >= step.year:
            yield "The leader loses a site that the follower had not taken."


def _phase_faults(problem: Problem, outcome: Outcome) -> Iterator[str]:
    phase_years = {1, *(phase.year for phase in problem.phases)}
    steps = (*outcome.leader.steps, *outcome.follower.steps)
    if any(step.year not in phase_years for step in steps):
        yield "A step is decided in a year without a phase."
