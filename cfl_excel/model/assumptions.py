"""The defaults that shape a problem, in words."""

from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm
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
    elif settings.dcs_per_customer is None:
        said.append("Each customer is served from one DC at most.")
    if settings.minimum_link_profit == "auto" and problem.profit_threshold is not None:
        threshold = figure(problem.profit_threshold)
        said.append(f"Minimum link profit is 'auto': deliveries below {threshold} are left out.")
    if problem.profits_derived:
        said.append("Profit is demand x (margin per unit - transport cost x distance).")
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
        unit = "kilometres" if problem.geography.on_globe else "the units of X and Y"
        said.append(f"Distances are as the crow flies, in {unit}.")
    return (*said, *problem.reading_assumptions)
