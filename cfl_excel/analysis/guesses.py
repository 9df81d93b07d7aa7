"""The planner's figures that are stress-tested, and how each is changed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from cfl_excel.model.findings import Guess
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm


class Change(NamedTuple):
    """One wrong guess. The fields are those of a `StressTest`."""

    guess: Guess
    change: float
    settings: dict[str, Any]


@dataclass(frozen=True)
class ScaledGuess:
    """A guess that can be out by a factor."""

    # The fields of `Settings` that the factor multiplies, where they are filled in.
    fields: tuple[str, ...]
    # The two factors of its stress tests, and the range in which a break-even is sought.
    stressed_by: tuple[float, float]
    break_even_range: tuple[float, float]
    # Whether it bears on this problem and this plan of the leader's.
    applies: Callable[[Problem, FirmPlan], bool]
    # Whether the fields are factors themselves, so that a blank stands for 1.
    blank_is_one: bool = False

    def settings_at(self, problem: Problem, factor: float) -> dict[str, Any]:
        """The settings that differ if the guess is out by that factor."""
        changed = {}
        for name in self.fields:
            value = getattr(problem.settings, name)
            if value is None and self.blank_is_one:
                value = 1.0
            if value is not None:
                # Customers who are more sensitive to distance have a shorter halving distance.
                changed[name] = value / factor if name == "halving_distance" else value * factor
        return changed


def _follower_can_hurt(problem: Problem) -> bool:
    return problem.choice.contested and problem.may_build(Firm.FOLLOWER)


def _follower_has_budget(problem: Problem, plan: FirmPlan) -> bool:
    return _follower_can_hurt(problem) and bool(problem.settings.follower_budget)


def _transport_costs_money(problem: Problem, plan: FirmPlan) -> bool:
    rates = (problem.settings.leader_transport_cost, problem.settings.follower_transport_cost)
    return problem.profits_derived and any(rates)


def _leader_has_running_costs(problem: Problem, plan: FirmPlan) -> bool:
    return any(dc.running_cost for dc in problem.facilities[Firm.LEADER].values())


SCALED_GUESSES: dict[Guess, ScaledGuess] = {
    # With phases this is year 1's budget, as in a scenario.
    "budget": ScaledGuess(
        fields=("follower_budget",),
        stressed_by=(0.75, 1.25),
        break_even_range=(0.25, 4.0),
        applies=_follower_has_budget,
    ),
    "demand": ScaledGuess(
        fields=("demand_factor",),
        stressed_by=(0.9, 1.1),
        break_even_range=(0.25, 2.0),
        applies=lambda problem, plan: True,
        blank_is_one=True,
    ),
    "sensitivity": ScaledGuess(
        fields=("halving_distance", "distance_exponent"),
        stressed_by=(0.5, 2.0),
        break_even_range=(0.125, 8.0),
        applies=lambda problem, plan: problem.choice.splits_demand,
    ),
    "transport": ScaledGuess(
        fields=("leader_transport_cost", "follower_transport_cost"),
        stressed_by=(0.8, 1.2),
        break_even_range=(0.25, 4.0),
        applies=_transport_costs_money,
    ),
    "margin": ScaledGuess(
        fields=("margin_factor",),
        stressed_by=(0.9, 1.1),
        break_even_range=(0.25, 2.0),
        applies=lambda problem, plan: problem.profits_derived,
        blank_is_one=True,
    ),
    "setup": ScaledGuess(
        fields=("setup_cost_factor",),
        stressed_by=(0.8, 1.2),
        break_even_range=(0.25, 4.0),
        applies=lambda problem, plan: plan.setup_cost > 0,
        blank_is_one=True,
    ),
    "running": ScaledGuess(
        fields=("running_cost_factor",),
        stressed_by=(0.9, 1.1),
        break_even_range=(0.25, 4.0),
        applies=_leader_has_running_costs,
        blank_is_one=True,
    ),
}


def changes_to_test(problem: Problem, plan: FirmPlan) -> Iterator[Change]:
    """Each wrong guess that applies. Those about the follower come first."""
    yield from _scaled_changes("budget", problem, plan)
    if _follower_can_hurt(problem):
        yield from _other_changes_of_follower(problem, plan)
    for guess in SCALED_GUESSES:
        if guess != "budget":
            yield from _scaled_changes(guess, problem, plan)


def _scaled_changes(guess: Guess, problem: Problem, plan: FirmPlan) -> Iterator[Change]:
    scaled = SCALED_GUESSES[guess]
    if scaled.applies(problem, plan):
        for factor in scaled.stressed_by:
            yield Change(guess, factor, scaled.settings_at(problem, factor))


def _other_changes_of_follower(problem: Problem, plan: FirmPlan) -> Iterator[Change]:
    most = problem.settings.follower_max_new_sites
    if most is not None:
        for more in (-1, 1):
            yield Change("sites", more, {"follower_max_new_sites": most + more})
    if plan.schedule.sites and problem.sites_are_exclusive:
        yield Change("beside", 1, {"follower_builds_beside": "yes"})
