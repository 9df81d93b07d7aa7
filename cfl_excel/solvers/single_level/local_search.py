"""Good plans, quickly: greedy construction and exchanges of sites."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.choices import NO_SITE, Choices, Plan, as_plan
from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.single_level.location import LocationProblem

# Double exchanges pair this many that cost too much with as many that save money.
_PAIRED_MOVES = 60
# Where capacities bind, gains are only estimates. So a step tries this many exchanges of each kind.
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


def site_scores(outlook: Outlook, gains: Floats) -> Floats:
    """How well each site would pay, given its `gains`; 0 if it would not.

    That is its net gain, or its net gain per unit of money if the budget is what limits the firm.
    """
    choices = outlook.choices
    net = gains - choices.cost
    net[net <= outlook.tolerance] = 0.0
    dearest_first = np.sort(choices.setup[choices.optional])[::-1]
    if 0 < choices.budget < dearest_first[: choices.most].sum():
        # The small addition keeps the score of a free site finite.
        return np.asarray(net / (choices.setup / choices.budget + 1e-3))
    return np.asarray(net)


def greedy(location: LocationProblem) -> Plan:
    """Add the site with the best score until none pays."""
    choices = location.choices
    plan = choices.required
    while len(sites := choices.addable(plan, choices.optional)):
        scores = site_scores(location, location.gains(plan))[sites]
        if not scores.any():
            break
        plan = as_plan((*plan, sites[scores.argmax()]))
        if location.overtime.expired:
            break
    return plan


def improve(location: LocationProblem, plan: Plan, clock: Clock) -> Plan:
    """Exchange sites until no single or double exchange pays."""
    while (better := _better_neighbour(location, plan, clock)) is not None:
        plan = better
    return plan


def _better_neighbour(location: LocationProblem, plan: Plan, clock: Clock) -> Plan | None:
    to_beat = location.estimate(plan) + location.tolerance
    if clock.expired:
        return None
    choices = location.choices
    leaving, entering = movable(choices, plan)
    gains = location.swap_gains(plan, leaving, entering)
    for other in exchanges(choices, plan, leaving, entering, gains, location.tolerance, _TRIES):
        if location.estimate(other) > to_beat:
            return other
        if clock.expired:
            break
    return None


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
    least_gain: float,
    limit: int,
) -> Iterator[Plan]:
    """Allowed neighbours that may gain more than `least_gain`, given the table of `swap_gains`.

    Up to `limit` single exchanges come first, best first, and then as many double ones. A tight
    budget blocks most single exchanges, and a double one lets one exchange pay for another.
    """
    # The table's last cell is NO_SITE for NO_SITE, which is no change.
    out = np.repeat(leaving, len(entering))[:-1]
    into = np.tile(entering, len(leaving))[:-1]
    group_is_taken = choices.taken_by(plan)[into] & (choices.group[into] != choices.group[out])
    singles = _Effects(
        gain=np.where(group_is_taken, -np.inf, gains.ravel()[:-1]),
        money=choices.setup[into] - choices.setup[out],
        new_sites=choices.new[into] - choices.new[out],
    )
    money_left = choices.budget - choices.spend(plan)
    new_sites_left = choices.new_sites_left(plan)

    def best_allowed(effects: _Effects) -> Ints:
        fits = (effects.money <= money_left) & (effects.new_sites <= new_sites_left)
        allowed = np.flatnonzero(fits & (effects.gain > least_gain))
        return allowed[np.argsort(-effects.gain[allowed], kind="stable")[:limit]]

    def plan_after(moves: list[int]) -> Plan:
        return as_plan({*plan, *into[moves].tolist()} - {*out[moves].tolist()})

    for move in best_allowed(singles).tolist():
        yield plan_after([move])

    blocked = (singles.gain > least_gain) & (singles.money > max(money_left, 0.0))
    if not blocked.any():
        return
    dear, saving = _worth_pairing(singles, blocked)
    same_leaves = out[dear, None] == out[saving]
    same_group = choices.group[into[dear, None]] == choices.group[into[saving]]
    clash = same_leaves | (same_group & (into[saving] != NO_SITE))
    # A double exchange is ranked as if the gains of its two halves added up.
    doubles = _Effects(
        gain=np.where(clash, -np.inf, singles.gain[dear, None] + singles.gain[saving]).ravel(),
        money=(singles.money[dear, None] + singles.money[saving]).ravel(),
        new_sites=(singles.new_sites[dear, None] + singles.new_sites[saving]).ravel(),
    )
    for pair in best_allowed(doubles).tolist():
        row, column = divmod(pair, len(saving))
        yield plan_after([dear[row], saving[column]])


class _Effects(NamedTuple):
    """What each exchange adds to the profit, to the money spent and to the count of new sites."""

    gain: Floats
    money: Floats
    new_sites: Ints


def _worth_pairing(singles: _Effects, blocked: Bools) -> tuple[Ints, Ints]:
    """The best exchanges that the budget blocks, and the best ones that save money."""
    # Money is worth about what the blocked exchanges would make of it.
    gain, money = singles.gain[blocked], singles.money[blocked]
    price = min(float((gain / money).max()), float(gain.max() / money.mean()))
    net = singles.gain - price * singles.money

    def best_of(wanted: Bools) -> Ints:
        moves = np.flatnonzero(wanted)
        return moves[np.argsort(-net[moves])[:_PAIRED_MOVES]]

    return best_of(blocked), best_of(singles.money < 0)
