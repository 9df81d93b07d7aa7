"""A schedule in words: when each step falls, and why."""

from collections.abc import Sequence
from itertools import groupby

from cfl_excel.model.breaches import earlier_year, limit_breaches
from cfl_excel.model.findings import Delay, Exposure
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.result import Result
from cfl_excel.model.schedule import Schedule, Step
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation.amounts import worth_of
from cfl_excel.presentation.cases import dated
from cfl_excel.presentation.terms import Terms, counted, is_or_are, named, paragraph


def by_year(steps: Sequence[Step]) -> dict[int, Schedule]:
    """The steps of each phase that has any, earliest first."""
    in_order = sorted(steps, key=lambda step: step.year)
    return {year: Schedule(tuple(due)) for year, due in groupby(in_order, lambda step: step.year)}


def timetable(plan: FirmPlan, most_names: int = 8) -> str:
    """'Now: open A. Year 3: open B and close C.' Longer lists than `most_names` are counted."""
    phases = {1: Schedule()} | by_year(plan.steps)
    return " ".join(
        f"{'Now' if year == 1 else f'Year {year}'}: {_instruction(due, most_names)}."
        for year, due in phases.items()
    )


def _instruction(due: Schedule, most_names: int) -> str:
    def objects(names: Sequence[str], noun: str) -> str:
        return named(names, most_names) if len(names) <= most_names else counted(len(names), noun)

    parts = [f"open {objects(due.sites, 'site')}"] if due.sites else []
    if due.closed:
        parts.append(f"close {objects(due.closed, 'DC')}")
    return (", and " if len(due) > 2 else " and ").join(parts) or "wait"


def sites_by_year(steps: Sequence[Step]) -> str:
    """'A and B in year 1, then C in year 3'."""
    phases = [f"{named(due.sites)} in year {year}" for year, due in by_year(steps).items()]
    return ", then ".join(phases)


def lead_time(terms: Terms) -> str:
    """That the years are those of the decisions; '' where a decision takes effect at once."""
    result = terms.result
    years = result.problem.settings.build_years(Firm.LEADER)
    if not years or not result.leader.steps:
        return ""
    return f"Each step takes effect {counted(years, 'year')} after it is decided."


def lost_sites(terms: Terms) -> str:
    """The sites that the plan lists and cannot build; usually ''."""
    lost = [step.name for step in terms.result.leader.lost]
    if not lost:
        return ""
    names = dated(terms.result.leader, lost)
    return (
        f"{named(names)} {is_or_are(lost)} listed too, but not built{terms.in_base_case}, because "
        f"{terms.follower} is there first."
    )


def waiting_for_money(result: Result) -> list[Step]:
    """The later sites that no earlier phase could pay for, beside the rest of the plan."""
    problem, schedule = result.problem, result.leader.schedule
    if limit_breaches(problem, Firm.LEADER, schedule):
        return []
    later = [step for step in result.leader.steps if step.year > 1 and not step.closes]
    return [step for step in later if not earlier_year(problem, Firm.LEADER, schedule, step)]


def money_sentence(result: Result) -> str:
    """Which sites wait only for their money; '' if none does."""
    names = [step.name for step in waiting_for_money(result)]
    if not names:
        return ""
    verb = "wait" if len(names) > 1 else "waits"
    return f"{named(names, 4)} {verb} until enough money is released."


def delay_sentence(terms: Terms, delay: Delay) -> str:
    """Why a site that is affordable earlier is decided later."""
    step = delay.step
    start = f"{step.name} is affordable in year {delay.affordable_in}"
    if delay.reason == "tie":
        as_good = "as good" if delay.worth.proven else "about as good"
        return f"{start}, which would be {as_good} as year {step.year}."
    worth = worth_of(delay.worth)
    effect = (
        f"adds {terms.money(worth)}" if worth.value >= 0 else f"costs {terms.money(abs(worth))}"
    )
    return f"{start}, but waits until year {step.year} {why_it_waits(terms, delay)}. That {effect}."


def why_it_waits(terms: Terms, delay: Delay) -> str:
    """The reason, to follow 'waits'."""
    if delay.reason == "rival":
        return f"so that {terms.follower} commits itself first"
    if (terms.result.problem.horizon.growth > 0).any():
        return "because demand has yet to grow"
    return "because it would not pay before then"


def exposure_sentence(terms: Terms, exposures: Sequence[Exposure]) -> str:
    """The later sites that the competitor could take first, the costliest first."""
    if not exposures:
        return ""
    ranked = sorted(exposures, key=lambda exposure: -exposure.cost.value)
    names = [exposure.step.name for exposure in ranked]
    said = f"{terms.follower} could afford {named(names, 4, ' or ')} before {terms.leader} decides."
    costs = [
        f"{terms.money(worth_of(exposure.cost))} for {exposure.step.name}"
        for exposure in ranked[:3]
        if exposure.cost.value > 0
    ]
    if not costs:
        would = "would" if all(exposure.cost.proven for exposure in ranked) else "would probably"
        return paragraph(said, f"If it built there at once, the plan {would} earn no less.")
    # Not called a fall in NPV: in that market, doing nothing would earn another amount too.
    loss = f"would lose{terms.in_base_case} {listed(costs, last=' or ')}"
    return paragraph(said, f"If it built there at once, this plan {loss}, in present value.")
