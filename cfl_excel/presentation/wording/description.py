"""What `check` says about a workbook."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from cfl_excel.model.actuals import Actuals, compare_with_sales
from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, joined, listed, money
from cfl_excel.places import CREDIT
from cfl_excel.presentation.terms import counted, named, paragraph, printable
from cfl_excel.presentation.wording import actuals as sales
from cfl_excel.presentation.wording.cautions import counted_many_times
from cfl_excel.presentation.wording.inputs import choice_notes, places_sentence
from cfl_excel.presentation.wording.study_facts import study_facts

_AIMS = {
    "base case": "the most profit in the base case",
    "average": "the most profit on average over the futures",
    "worst case": "the most profit in its worst future",
    "least regret": "the least regret: never far behind a future's own best plan",
}


def describe(problem: Problem, trial: FirmPlan | None = None, width: int | None = None) -> str:
    """The workbook as it was understood, in lines no longer than `width`.

    `trial` is a good plan of the leader's, which shows whether customers count many times.
    """

    def line(start: str, text: str) -> str:
        text = printable(text)
        if width is None:
            return start + text
        return textwrap.fill(text, width, initial_indent=start, subsequent_indent=" " * len(start))

    caution = counted_many_times(problem, trial) if trial else ""
    lists = _lists(problem)
    warned = caution or "Warnings" in lists
    verdict = "can be solved, but see the warnings" if warned else "is ready to solve"
    blocks = [
        [line("Warning: ", caution)] if caution else [],
        [line("", f"{problem.source} {verdict}.")],
        [line(f"  {label + ':':17}", fact) for label, fact in facts(problem).items() if fact],
    ]
    for title, texts in lists.items():
        blocks.append([f"{title}:", *(line("  - ", text) for text in texts)])
    return "\n\n".join(map("\n".join, filter(None, blocks)))


def _lists(problem: Problem) -> dict[str, Sequence[str]]:
    """Each list that has any items, under its title."""
    actuals = compare_with_sales(problem)
    poor_match = sales.poor_match(problem, actuals)
    lists: dict[str, Sequence[str]] = {
        "Towns found": _towns(problem),
        "Assumptions": assumptions(problem),
        "How it was read": problem.notes,
        "The model against actual sales": _sales(problem, actuals) if actuals else (),
        "Warnings": [*problem.warnings, poor_match] if poor_match else problem.warnings,
    }
    return {title: texts for title, texts in lists.items() if texts}


def _sales(problem: Problem, actuals: Actuals) -> list[str]:
    said = [
        sales.match_sentence(problem, actuals),
        sales.furthest_out(actuals.regions, "region"),
        sales.furthest_out(actuals.customers, "customer"),
        sales.fit_sentence(problem, actuals),
    ]
    return list(filter(None, said))


def facts(problem: Problem) -> dict[str, str]:
    """Each label with its fact, which is empty where the workbook has nothing of the kind."""
    settings, others = problem.settings, int(problem.owns(OTHER).sum())
    source = "from demand, margin and transport cost" if problem.profits_derived else "as typed"
    return {
        "Customer choice": f"{problem.rule} ({problem.choice.summary})",
        "Shares": paragraph(*choice_notes(problem)),
        "Candidate sites": f"{len(problem.sites):,}" + _decided(problem),
        "Either-or": _groups(problem),
        "Customers": _customers(problem),
        **{str(firm): _firm(problem, firm) for firm in Firm},
        "Other firms": counted(others, "DC") if others else "",
        "May close": _existing(problem, "may close"),
        "Will close": _existing(problem, "closed"),
        "Capacity": _capacity(problem),
        "Profits": source,
        "Money": _money(problem),
        **{label: _parts(parts) for label, parts in study_facts(problem).items()},
        "Distances": _parts([_distances(problem), *_missing_distances(problem)]),
        "Geography": places_sentence(problem),
        "Scenarios": joined([scenario.name for scenario in problem.scenarios]) or "none",
        **_futures(problem),
        "Time limit": f"{figure(settings.time_limit)} s",
    }


def _futures(problem: Problem) -> dict[str, str]:
    if not any(scenario for scenario, _ in problem.futures):
        return {}
    futures = [
        f"{scenario.name if scenario else 'base case'} ({100 * likelihood:.4g}%)"
        for scenario, likelihood in problem.futures
    ]
    return {"Futures": joined(futures), "Plan for": _AIMS[problem.plan_for]}


def _parts(parts: Iterable[str]) -> str:
    return "; ".join(filter(None, parts))


def _decided(problem: Problem) -> str:
    decisions = [site.decision for site in problem.sites]
    return "".join(
        f", {decisions.count(d)} marked {d}" for d in ("open", "closed") if d in decisions
    )


def _groups(problem: Problem) -> str:
    groups = defaultdict(list)
    for site in problem.sites:
        groups[site.group].append(site.name)
    choices = [listed(names, last=" or ") for group, names in groups.items() if group]
    if len(choices) > 5:
        return _parts([*choices[:5], f"and {counted(len(choices) - 5, 'more group')}"])
    return _parts(choices)


def _customers(problem: Problem) -> str:
    known = problem.demand[np.isfinite(problem.demand)]
    said = f"{len(problem.customers):,}"
    if len(known):
        said += f", with a demand of {figure(known.sum())}"
    if 0 < len(known) < len(problem.customers):
        said += f" among the {len(known):,} that give one"
    return said


def _firm(problem: Problem, firm: Firm) -> str:
    if firm is Firm.FOLLOWER and not problem.has_competitor:
        return "none"
    settings = problem.settings
    budget, most = settings.budget(firm), settings.max_new_sites(firm)
    when = " in year 1" if problem.phases else ""
    return _parts(
        [
            "" if settings.name(firm) == firm else settings.name(firm),
            "no budget limit" if budget is None else f"budget {money(budget, settings)}{when}",
            "" if most is None else f"new sites at most {most}",
            f"existing DCs {problem.owns(firm).sum()}",
            f"possible deliveries {np.isfinite(problem.links[firm]).sum():,}",
        ]
    )


def _existing(problem: Problem, decision: str) -> str:
    def cost(amount: float | None) -> str:
        verb = "brings in" if amount and amount < 0 else "costs"
        return f"{verb} {money(abs(amount), problem.settings)}" if amount else "costs nothing"

    dcs = [dc for dc in problem.existing if dc.decision == decision]
    return named([f"{dc.name} (closing {cost(dc.closing_cost)})" for dc in dcs])


def _capacity(problem: Problem) -> str:
    sizes = [dc.capacity for dc in problem.dcs if dc.capacity is not None]
    unit = "units of demand" if sizes else "customers"
    sizes = sizes or [size for size in problem.max_customers.tolist() if size < np.inf]
    if not sizes:
        return ""
    span = " to ".join(map(figure, sorted({min(sizes), max(sizes)})))
    return f"{span} {unit} a DC, at {len(sizes):,} of {len(problem.dcs):,} sites and DCs"


def _money(problem: Problem) -> str:
    years = problem.settings.years
    running = [f.running_cost for f in problem.facilities[Firm.LEADER].values() if f.running_cost]
    said = [f"profits are a year's, for {counted(years, 'year')}"] if years else []
    if running:
        ends = sorted({min(running), max(running)})
        span = " to ".join(money(cost, problem.settings) for cost in ends)
        said.append(f"a DC costs you {span} {'a year' if years else 'a period'} to run")
    return _parts(said)


def _distances(problem: Problem) -> str:
    unit = problem.distance_unit
    if problem.distance_sheet is not None:
        source = "the sheet 'Distances'"
    elif len(problem.matched_towns) == len(problem.dc_names) + len(problem.customers):
        source = "the towns"
    elif problem.geography:
        source = "latitude and longitude" if problem.geography.on_globe else "X and Y"
    else:
        return "none"
    return f"from {source}, in {unit}" if unit else f"from {source}"


def _missing_distances(problem: Problem) -> list[str]:
    sheet, said = problem.distance_sheet, []
    if sheet is not None and problem.settings.missing_distances == "from the map":
        said.append(
            f"{counted(int(np.isfinite(sheet).sum()), 'pair')} typed, the rest from the map"
        )
    if barred := int(problem.barred_routes.sum()):
        said.append(f"{counted(barred, 'route')} barred")
    return said


def _towns(problem: Problem) -> list[str]:
    """A line for each town, after the names of the rows that were placed there."""
    rows = defaultdict(list)
    for match in problem.matched_towns:
        town = ", ".join(filter(None, (match.town, match.region, match.country)))
        rows[f"{town} ({match.latitude:.2f}, {match.longitude:.2f})"].append(match.name)
    lines = [f"{joined(list(dict.fromkeys(names)))}: {town}" for town, names in rows.items()]
    return lines and [*lines, CREDIT]
