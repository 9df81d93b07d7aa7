"""The defaults that shape a problem, in words."""

from collections.abc import Iterator

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.model.wording import figure, listed


def assumptions(problem: Problem) -> tuple[str, ...]:
    """Every default that changes the problem, a sentence each."""
    subjects = (_limits, _profits, _distances, _money, _years, _sites, _deliveries)
    said = [sentence for subject in subjects for sentence in subject(problem)]
    return (*said, *problem.reading_assumptions)


def _limits(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    if settings.customer_choice is None:
        yield f"Customer choice is blank, so the rule is '{problem.rule}'."
    for firm in Firm:
        if problem.may_build(firm) and settings.budget(firm) is None:
            most = settings.max_new_sites(firm)
            reach = "every site that pays" if most is None else f"at most {most}, at any cost"
            yield f"{settings.name(firm)} has no budget for new sites: it may open {reach}."
    yield from _suppliers(problem)


def _suppliers(problem: Problem) -> Iterator[str]:
    if problem.dcs_per_customer != 1:
        yield "Several DCs of a firm may serve one customer, and each adds its profit."
    elif not problem.choice.contested:
        yield "An existing DC and a new one may serve one customer; each adds its profit."
    elif problem.settings.dcs_per_customer is None and not problem.has_capacity:
        yield "Each customer is served from one DC at most."


def _profits(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    if settings.minimum_link_profit == "auto" and problem.profit_threshold is not None:
        threshold = figure(problem.profit_threshold)
        yield f"Minimum link profit is 'auto': deliveries below {threshold} are left out."
    if not problem.profits_derived:
        return
    handling = " - handling cost" if any(dc.handling_cost for dc in problem.dcs) else ""
    yield f"Profit is demand x (margin per unit{handling} - transport cost x distance)."
    if settings.minimum_charged_distance:
        least = figure(settings.minimum_charged_distance)
        yield f"Transport is paid for a distance of at least {least}, however near the customer is."
    if problem.has_competitor:
        yield from _borrowed_rates(problem)


def _borrowed_rates(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    own_margins = [customer.follower_margin is not None for customer in problem.customers]
    if settings.follower_margin is None and not all(own_margins):
        unless = ", where a customer's row gives it none of its own" if any(own_margins) else ""
        yield f"{_same_as_leader(settings, 'margin per unit')}{unless}."
    if settings.follower_transport_cost is None:
        yield f"{_same_as_leader(settings, 'transport cost')}."


def _same_as_leader(settings: Settings, what: str) -> str:
    return f"{settings.follower_name} has the same {what} as {settings.leader_name}"


def _distances(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    if _uses_distances(problem) and problem.geography:
        crow = _as_the_crow_flies(problem.geography.on_globe, settings)
        if problem.distance_sheet is None:
            yield f"Distances are {crow}."
        elif settings.missing_distances == "from the map":
            yield f"Distances that the sheet 'Distances' leaves out are {crow}."
    if problem.distance_sheet is not None and settings.missing_distances == "no link":
        yield "A DC cannot serve a customer if the sheet 'Distances' leaves that pair out."
    one_limit = settings.follower_max_delivery_distance is None and problem.has_competitor
    if one_limit and settings.max_delivery_distance is not None:
        yield (
            f"Max delivery distance binds {settings.follower_name} too. "
            "Follower max delivery distance would give it a limit of its own."
        )


def _uses_distances(problem: Problem) -> bool:
    limited = any(problem.longest_delivery(firm) is not None for firm in Firm)
    needed = problem.choice.needs_distances or problem.profits_derived
    return limited or needed or problem.has_promise


def _as_the_crow_flies(on_globe: bool, settings: Settings) -> str:
    unit = "miles" if settings.distance_unit == "miles" else "kilometres"
    phrase = f"as the crow flies, in {unit if on_globe else 'the units of X and Y'}"
    if settings.road_factor in (None, 1):
        return phrase
    return f"{phrase}, times a road factor of {figure(settings.road_factor or 1.0)}"


def _percent(rate: float) -> str:
    return f"{figure(round(100 * rate, 6))}%"


def _count_of_years(years: int) -> str:
    return "1 year" if years == 1 else f"{years:,} years"


def _money(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    if settings.years is not None:
        years, rate = _count_of_years(settings.years), settings.discount_rate
        discounted = f"at a discount rate of {_percent(rate)}" if rate else "undiscounted"
        if problem.horizon.years_are_alike:
            yield (
                f"Setup and closing costs are spread over {years}, {discounted}. "
                "Every year is alike, and nothing is recovered after the last."
            )
        else:
            yield (
                f"Cash is counted over {years}, {discounted}. A profit is the level yearly amount "
                "with the same present value. Margins, costs and capacities are the same each year."
            )
    factors = {
        "Every demand, and so every profit,": settings.demand_factor,
        "Every margin of both firms": settings.margin_factor,
        f"Every setup cost that {settings.leader_name} pays": settings.setup_cost_factor,
        f"Every running cost of {settings.leader_name}": settings.running_cost_factor,
    }
    for subject, factor in factors.items():
        if factor not in (None, 1):
            yield f"{subject} is multiplied by {factor:g}."


def _years(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    if problem.horizon.years_are_alike:
        return
    if settings.leader_build_years and settings.follower_build_years is None:
        yield f"{_same_as_leader(settings, 'building time')}."
    if settings.tax_rate:
        yield f"Both firms pay tax at {_percent(settings.tax_rate)}, and a loss earns a credit."
    if settings.asset_life:
        yield (
            f"A new DC is written off over {_count_of_years(settings.asset_life)}. "
            "What is left of it after the last year is recovered."
        )
    else:
        yield "A new DC is written off by the last year, and nothing is recovered after that."
    if problem.phases and problem.may_build(Firm.FOLLOWER):
        yield (
            f"In each phase {settings.follower_name} answers what has been decided so far, and "
            "does not foresee later steps. Money that is not spent carries over."
        )


def _sites(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    ours, theirs = settings.leader_name, settings.follower_name
    if announced := settings.follower_open_sites:
        yield f"{theirs} builds at {listed(announced, len(announced))}, whatever {ours} does."
    if not (problem.choice.contested and all(map(problem.may_build, Firm))):
        return
    if not problem.sites_are_exclusive:
        yield f"{theirs} may build at any site, even one that {ours} has taken."
    elif any(site.group for site in problem.sites):
        yield (
            f"Once {ours} takes a site, {theirs} is barred from it, and from the rest of its group."
        )
    else:
        yield f"Once {ours} takes a site, {theirs} is barred from it."


def _deliveries(problem: Problem) -> Iterator[str]:
    if problem.has_capacity:
        if not problem.choice.splits_demand:
            yield (
                "A firm may serve a customer that it has won from any of its DCs."
                if problem.delivers_from_any_dc
                else "A DC serves only customers that it would win by itself."
            )
        split = "may" if problem.splits_deliveries else "cannot"
        yield (
            f"A customer's deliveries {split} be split between DCs. What a firm has no room for "
            "is unserved, and does not pass to a rival."
        )
    if problem.owns(OTHER).any():
        yield "Other firms keep the DCs that they have, and do not react."
