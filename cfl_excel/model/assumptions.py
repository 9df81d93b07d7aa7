"""The defaults that shape a problem, in words."""

from collections.abc import Iterator

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm, Settings
from cfl_excel.model.wording import figure


def assumptions(problem: Problem) -> tuple[str, ...]:
    """Every default that changes the problem, a sentence each."""
    settings = problem.settings
    said = []
    if settings.customer_choice is None:
        said.append(f"Customer choice is blank, so the rule is '{problem.rule}'.")
    for firm in Firm:
        if problem.may_build(firm) and settings.budget(firm) is None:
            most = settings.max_new_sites(firm)
            reach = "every site that pays" if most is None else f"at most {most}, at any cost"
            said.append(f"{settings.name(firm)} has no budget for new sites: it may open {reach}.")
    if problem.dcs_per_customer != 1:
        said.append("Several DCs of a firm may serve one customer, and each adds its profit.")
    elif not problem.choice.contested:
        said.append("An existing DC and a new one may serve one customer; each adds its profit.")
    elif settings.dcs_per_customer is None and not problem.has_capacity:
        said.append("Each customer is served from one DC at most.")
    if settings.minimum_link_profit == "auto" and problem.profit_threshold is not None:
        threshold = figure(problem.profit_threshold)
        said.append(f"Minimum link profit is 'auto': deliveries below {threshold} are left out.")
    if problem.profits_derived:
        handling = " - handling cost" * any(dc.handling_cost for dc in problem.dcs)
        said.append(f"Profit is demand x (margin per unit{handling} - transport cost x distance).")
        rates = {
            "margin per unit": settings.follower_margin,
            "transport cost": settings.follower_transport_cost,
        }
        said += [
            f"{settings.follower_name} has the same {rate} as {settings.leader_name}."
            for rate, value in rates.items()
            if value is None and problem.has_competitor
        ]
    uses_distances = (
        problem.choice.needs_distances
        or problem.profits_derived
        or settings.max_delivery_distance is not None
    )
    if uses_distances and problem.distance_sheet is None and problem.geography:
        said.append(_distances(problem.geography.on_globe, settings))
    return (*said, *_money(settings), *_deliveries(problem), *problem.reading_assumptions)


def _distances(on_globe: bool, settings: Settings) -> str:
    unit = "miles" if settings.distance_unit == "miles" else "kilometres"
    unit, factor = unit if on_globe else "the units of X and Y", settings.road_factor or 1.0
    roads = f", times a road factor of {figure(factor)}" * (factor != 1)
    return f"Distances are as the crow flies, in {unit}{roads}."


def _money(settings: Settings) -> Iterator[str]:
    if settings.years is not None:
        years = f"{settings.years:,} year{'s' * (settings.years != 1)}"
        rate = round(100 * (settings.discount_rate or 0.0), 6)
        discounted = f"at a discount rate of {figure(rate)}%" if rate else "undiscounted"
        yield (
            f"Setup and closing costs are spread over {years}, {discounted}. "
            "Every year is alike, and nothing is recovered after the last."
        )
    if settings.demand_factor not in (None, 1):
        yield f"Every demand, and so every profit, is multiplied by {settings.demand_factor:g}."


def _deliveries(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    ours, theirs = settings.leader_name, settings.follower_name
    if problem.choice.contested and all(map(problem.may_build, Firm)):
        if settings.follower_builds_beside == "yes":
            yield f"{theirs} may build at any site, even one that {ours} has taken."
        else:
            group = ", and from the rest of its group" * any(site.group for site in problem.sites)
            yield f"Once {ours} takes a site, {theirs} is barred from it{group}."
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
