"""Good plans, quickly: greedy construction and exchanges of sites."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from cfl_excel.model.arrays import Floats, Ints
from cfl_excel.solvers.choices import NO_SITE, Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.location import LocationProblem

# Double exchanges are formed from this many single ones.
_PAIRED_MOVES = 60
# Gains are only estimates where capacities bind; this many are tried before giving up.
_TRIES = 6


class Outlook(Protocol):
    """A firm's view of what its plans earn, if the other firm keeps to given moves."""

    @property
    def choices(self) -> Choices:
        """The plans that the firm may choose from."""

    @property
    def tolerance(self) -> float:
        """Profits that differ by no more than this are equal."""

    def estimate(self, plan: Plan) -> float:
        """About what the plan earns."""

    def gains(self, plan: Plan) -> Floats:
        """About what each row would add to the plan, before its charge."""

    def swap_gains(self, plan: Plan, leaving: Ints, entering: Ints) -> Floats:
        """An optimistic change of profit for each leaving site (rows) and entering one."""


def appeal(location: Outlook, plan: Plan) -> Floats:
    """Each site's net gain, per unit of money where the budget is what limits the firm."""
    choices = location.choices
    cost, setup = choices.cost, choices.setup
    net = np.maximum(location.gains(plan) - cost, 0.0)
    net[net <= location.tolerance] = 0.0
    if 0 < choices.budget < np.sort(setup[choices.optional])[::-1][: choices.most].sum():
        return np.asarray(net / (setup / choices.budget + 1e-3))
    return np.asarray(net)


def greedy(location: LocationProblem) -> Plan:
    """Add the most appealing site until none pays."""
    choices, plan = location.choices, location.choices.required
    while len(sites := choices.addable(plan, choices.optional)):
        wanted = appeal(location, plan)[sites]
        if not wanted.any():
            break
        plan = as_plan((*plan, sites[wanted.argmax()]))
        if location.overtime.expired:
            break
    return plan


def improve(location: LocationProblem, plan: Plan, clock: Clock) -> Plan:
    """Exchange sites until no single or double exchange pays."""
    value = location.estimate(plan)
    while not clock.expired:
        leaving, entering = movable(location.choices, plan)
        gains = location.swap_gains(plan, leaving, entering)
        floor = location.network.tolerance
        for other in exchanges(location.choices, plan, leaving, entering, gains, floor, _TRIES):
            if (other_value := location.estimate(other)) > value + floor:
                plan, value = other, other_value
                break
            if clock.expired:
                return plan
        else:
            break
    return plan


def movable(choices: Choices, plan: Plan) -> tuple[Ints, Ints]:
    """The sites that may leave the plan and those that may enter, each with NO_SITE last."""
    leaving = [site for site in plan if site not in choices.required]
    return np.array([*leaving, NO_SITE]), np.append(choices.left_out_of(plan), NO_SITE)


def single_changes(choices: Choices, plan: Plan) -> list[Plan]:
    """Every allowed plan that one addition, drop or swap makes of this one."""
    leaving, entering = movable(choices, plan)
    changed = []
    for site in leaving.tolist():
        rest = as_plan(set(plan) - {site})
        if site != NO_SITE:
            changed.append(rest)
        changed += [as_plan((*rest, new)) for new in choices.addable(rest, entering[:-1]).tolist()]
    return changed


def exchanges(
    choices: Choices,
    plan: Plan,
    leaving: Ints,
    entering: Ints,
    gains: Floats,
    floor: float,
    limit: int,
) -> Iterator[Plan]:
    """Allowed neighbours that may gain more than `floor`: up to `limit` singles, then doubles.

    A tight budget blocks most single exchanges. A double lets one exchange pay for another, and
    is ranked as if their gains added up.
    """
    out, into = np.repeat(leaving, len(entering))[:-1], np.tile(entering, len(leaving))[:-1]
    clashes = choices.taken_by(plan)[into] & (choices.group[into] != choices.group[out])
    gain = np.where(clashes, -np.inf, gains.ravel()[:-1])
    dearer = choices.setup[into] - choices.setup[out]
    larger = choices.new[into] - choices.new[out]
    money, slots = choices.budget - choices.spend(plan), choices.new_sites_left(plan)

    def best(total: Floats, extra_cost: Floats, extra_sites: Ints) -> Ints:
        allowed = np.flatnonzero((total > floor) & (extra_cost <= money) & (extra_sites <= slots))
        return allowed[np.argsort(-total[allowed], kind="stable")[:limit]]

    def after(moves: Ints) -> Plan:
        return as_plan({*plan, *into[moves].tolist()} - {*out[moves].tolist()})

    for move in best(gain, dearer, larger):
        yield after(np.array([move]))

    blocked = (gain > floor) & (dearer > max(money, 0.0))
    if not blocked.any():
        return
    # Money is worth about what the blocked exchanges would make of it.
    price = float((gain[blocked] / dearer[blocked]).max())
    priced = gain - min(price, float(gain[blocked].max() / dearer[blocked].mean())) * dearer
    up, down = np.flatnonzero(blocked), np.flatnonzero(dearer < 0)
    up, down = (moves[np.argsort(-priced[moves])[:_PAIRED_MOVES]] for moves in (up, down))
    clash = (out[up, None] == out[down]) | (
        (choices.group[into[up, None]] == choices.group[into[down]]) & (into[down] != NO_SITE)
    )
    total = np.where(clash, -np.inf, gain[up, None] + gain[down])
    extra_cost, extra_sites = dearer[up, None] + dearer[down], larger[up, None] + larger[down]
    for pair in best(total.ravel(), extra_cost.ravel(), extra_sites.ravel()):
        yield after(np.array([up[pair // len(down)], down[pair % len(down)]]))
