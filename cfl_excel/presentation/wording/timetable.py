"""A schedule in words: when each step falls, and why."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from cfl_excel.model.breaches import earlier_year, limit_breaches
from cfl_excel.model.finance import Gain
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
    if delay.worth is None:
        return f"{start}. There was no time to test why it waits until year {step.year}."
    if delay.reason == "tie":
        as_good = "as good" if delay.worth.proven else "about as good"
        return f"{start}, which would be {as_good} as year {step.year}."
    amount = terms.money(abs(worth_of(delay.worth)))
    if delay.reason == "loss":
        return f"{start}. Waiting until year {step.year} costs {amount}."
    why = why_it_waits(terms, delay)
    return f"{start}, but waits until year {step.year} {why}. That adds {amount}."


def why_it_waits(terms: Terms, delay: Delay) -> str:
    """The reason, to follow 'waits'."""
    if delay.reason == "rival":
        return f"so that {terms.follower} commits itself first"
    if (terms.result.problem.horizon.growth > 0).any():
        return "because demand has yet to grow"
    return "because it would not pay before then"


def exposure_sentence(terms: Terms, exposures: Sequence[Exposure]) -> str:
    """The later sites that the competitor could take first, and what losing them would mean."""
    if not exposures:
        return ""

    def either(chosen: Iterable[Exposure]) -> str:
        return named([exposure.step.name for exposure in chosen], 4, " or ")

    said = [f"{terms.follower} could afford {either(exposures)} before {terms.leader} decides."]
    costs = {each.step.name: each.cost for each in exposures if each.cost}
    if costs:
        said.append(f"If it built there at once, {_losses(terms, costs, len(exposures) > 1)}.")
    if needed := either(each for each in exposures if each.breaks_promise):
        said.append(f"Losing {needed} would break the service promise.")
    if untested := either(each for each in exposures if each.cost is None):
        said.append(f"There was no time to work out the cost of losing {untested}.")
    return paragraph(*said)


def _losses(terms: Terms, costs: Mapping[str, Gain], with_names: bool) -> str:
    """The largest losses. They are not falls in NPV, as doing nothing would change too."""
    losing = [name for name in costs if costs[name].value > 0]
    if not losing:
        would = "would" if all(cost.proven for cost in costs.values()) else "would probably"
        without = f" without {named(list(costs), 4, ' or ')}" if with_names else ""
        return f"the plan {would} earn no less{without}{terms.in_base_case}"
    amounts = [
        terms.money(worth_of(costs[name])) + (f" for {name}" if with_names else "")
        for name in sorted(losing, key=lambda name: -costs[name].value)[:3]
    ]
    return f"the loss in present value{terms.in_base_case} would be {listed(amounts, last=' or ')}"
