"""The paired bound on a set of plans.

It is the bound of `batches/joint_bound.py`, with the maximum taken over the leader's plan too. Each
customer picks a pair: the leader's strongest open DC, and the follower's DC that serves it. So both
firms get their true shares, and the known reply's revenue is counted against that same DC.

These constraints are dualised, so that any multipliers of 0 or more give a bound: the follower's DC
is open; the leader's is open; no stronger DC of the leader's is open; and both firms' capacities.
The leader may serve a customer from a weaker DC, if that is open, for what it would earn more.

The bound holds with budgets, groups, announced sites and ties. It needs one DC a customer, which
serves only what it wins. It holds over years that differ, but not if deliveries cannot be split.
"""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.tables import singles
from cfl_excel.solvers.bilevel.pairs.replies import Assured
from cfl_excel.solvers.bilevel.pairs.slots import Pairs
from cfl_excel.solvers.choices import Choices
from cfl_excel.solvers.single_level.knapsack import fill_sites

# The exchange rate, as a multiple of the even one. On distributors without budgets, 2 and 3 both
# gave higher bounds.
_RATE = 2.5
# The tables of pairs are in single precision, which errs by far less than this share.
_ROUNDING = 1e-5


class Multipliers(NamedTuple):
    """One for each dualised constraint. The first three are by slot, the others by row."""

    theirs_is_open: Floats
    ours_is_open: Floats
    none_stronger: Floats
    their_duals: Floats
    our_duals: Floats

    def times(self, factor: float) -> "Multipliers":
        """Each of these, times the factor."""
        return Multipliers(*(each * factor for each in self))

    def mixed_with(self, other: "Multipliers", part: float) -> "Multipliers":
        """An average, in which the others have that part."""
        return Multipliers(*(a + part * (b - a) for a, b in zip(self, other, strict=True)))

    def moved(self, direction: "Multipliers", lengths: "Multipliers") -> "Multipliers":
        """The multipliers after a step. None falls below 0."""
        parts = zip(self, direction, lengths, strict=True)
        return Multipliers(*(np.maximum(at + way * length, 0.0) for at, way, length in parts))


class Solution(NamedTuple):
    """The relaxation's solution at some multipliers."""

    bound: float
    # By how much it breaks each constraint.
    violations: Multipliers
    # How far it opens each of the leader's rows, and 1 in each customer's strongest slot.
    opened: Floats
    strongest: Floats
    # For each optional site of the leader's: by how much the bound falls without it, if positive,
    # or with it, if negative.
    net_worth: Floats


class _Picks(NamedTuple):
    """What the customers pick, as a slot for each, and what that is worth in all."""

    value: float
    strongest: Ints
    # The leader's DC that serves the customer, and the follower's.
    server: Ints
    rival: Ints


class PairedRelaxation:
    """The relaxation for one set of plans, and the replies that are left to them."""

    def __init__(self, pairs: Pairs, plans: Choices, replies: Choices) -> None:
        self._pairs, self._plans, self._replies = pairs, plans, replies
        self._rate = _RATE * pairs.even_rate
        ours, theirs = pairs.ours, pairs.theirs
        self._our_open, our_free = ours.states(plans)
        self._their_open, their_free = theirs.states(replies)
        self._our_free, self._their_free = our_free[ours.rows], their_free[theirs.rows]
        is_open, theirs_is_open = self._our_open[ours.rows], self._their_open[theirs.rows]
        is_outdone = np.cumsum(is_open[::-1], axis=0)[::-1] > is_open
        # Adding one of these to the slots' values rules out the slots that cannot be picked.
        self._can_serve = np.where(is_open | self._our_free, 0.0, -np.inf)
        self._can_be_strongest = np.where(is_outdone, -np.inf, self._can_serve)
        self._can_be_rival = np.where(theirs_is_open | self._their_free, 0.0, -np.inf)
        self._slots = np.arange(len(ours.rows))[:, None]

    def undecided(self, multipliers: Multipliers) -> Multipliers:
        """The multipliers of the sites that are still undecided, and 0 for the others."""
        return multipliers._replace(
            theirs_is_open=multipliers.theirs_is_open * self._their_free,
            ours_is_open=multipliers.ours_is_open * self._our_free,
            none_stronger=multipliers.none_stronger * self._our_free,
        )

    def solve(self, multipliers: Multipliers, assured: Assured) -> Solution:
        """The customers, the leader's sites and the follower's sites each choose by themselves."""
        pairs, ours, theirs = self._pairs, self._pairs.ours, self._pairs.theirs
        earned = pairs.unopposed * ours.priced(multipliers.our_duals)
        their_earned = self._rate * theirs.priced(multipliers.their_duals)
        picks = self._picks(multipliers, assured, earned, their_earned)

        worth = ours.by_row(multipliers.ours_is_open - multipliers.none_stronger)
        worth += multipliers.our_duals * ours.capacity + self._rate * assured.barred
        our_total, opened, net_worth = _best_sites(worth * pairs.unit, self._our_open, self._plans)
        worth = (
            theirs.by_row(multipliers.theirs_is_open) / self._rate
            + multipliers.their_duals * theirs.capacity
        )
        their_total, their_opened, _ = _best_sites(
            worth * pairs.unit, self._their_open, self._replies
        )

        rounding = _ROUNDING * (earned.max(axis=0).sum() + their_earned.max(axis=0).sum())
        bound = (picks.value + self._rate * assured.charges + rounding) * pairs.unit
        bound += our_total - self._plans.charge(self._plans.required) + self._rate * their_total
        is_strongest, ours_open = self._slots == picks.strongest, opened[ours.rows]
        is_rival = np.arange(len(theirs.rows))[:, None] == picks.rival
        our_loads, their_loads = self._loads(picks, earned, their_earned)
        violations = Multipliers(
            theirs_is_open=(is_rival - their_opened[theirs.rows]) * self._their_free,
            ours_is_open=((is_strongest | (self._slots == picks.server)) - ours_open)
            * self._our_free,
            none_stronger=(ours_open - (self._slots <= picks.strongest)) * self._our_free,
            their_duals=(their_loads - their_opened * theirs.capacity) * theirs.limited,
            our_duals=(our_loads - opened * ours.capacity) * ours.limited,
        )
        return Solution(float(bound), violations, opened, is_strongest * 1.0, net_worth)

    def _picks(
        self, multipliers: Multipliers, assured: Assured, earned: Floats, their_earned: Floats
    ) -> _Picks:
        pairs, every = self._pairs, self._pairs.ours.columns
        by_pair = pairs.kept * singles(earned)
        by_pair += pairs.won * singles(their_earned)[:, None]
        by_pair += singles(self._can_be_rival - multipliers.theirs_is_open)[:, None]
        as_server = earned - multipliers.ours_is_open + self._can_serve
        from_weaker = np.maximum(np.maximum.accumulate(as_server, axis=0) - earned, 0.0)
        value = by_pair.max(axis=0) + from_weaker - self._rate * assured.revenue
        value += multipliers.none_stronger.cumsum(axis=0) - multipliers.ours_is_open
        strongest = (value + self._can_be_strongest).argmax(axis=0)
        weaker = np.where(self._slots <= strongest, as_server, -np.inf).argmax(axis=0)
        return _Picks(
            value=float(value[strongest, every].sum()),
            strongest=strongest,
            server=np.where(from_weaker[strongest, every] > 0, weaker, strongest),
            rival=by_pair[:, strongest, every].argmax(axis=0),
        )

    def _loads(self, picks: _Picks, earned: Floats, their_earned: Floats) -> tuple[Floats, Floats]:
        """About what each row of the leader's delivers, and each of the follower's."""
        pairs, ours, theirs = self._pairs, self._pairs.ours, self._pairs.theirs
        pair = (picks.rival, picks.strongest, ours.columns)
        server, rival = (picks.server, ours.columns), (picks.rival, ours.columns)
        our_load = ours.load * pairs.unopposed[server] * pairs.kept[pair] * (earned[server] > 0)
        their_load = theirs.load * pairs.won[pair] * (their_earned[rival] > 0)
        return ours.by_row(our_load, ours.rows[server]), theirs.by_row(
            their_load, theirs.rows[rival]
        )


def _best_sites(worth: Floats, is_open: Bools, choices: Choices) -> tuple[float, Floats, Floats]:
    """The worth of the open rows and of the best optional sites, less those sites' charges.

    With it come how far each row is open, and each optional site's reduced cost.
    """
    total, taken, net_worth = fill_sites((worth - choices.cost)[choices.optional], choices)
    opened = is_open.astype(float)
    opened[choices.optional] = taken
    return total + float(worth[is_open].sum()), opened, net_worth
