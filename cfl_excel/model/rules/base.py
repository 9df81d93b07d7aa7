"""What every rule of customer choice gives: its needs, its description and its shares."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats, Ints
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm, Rule

if TYPE_CHECKING:
    from cfl_excel.model.problem import Problem

# The strength of no link at all, where minus infinity would give NaN in a difference.
NO_PULL = -1e300
# Picks every customer.
ALL = slice(None)


class ChoiceRule(ABC):
    """A rule, applied to one problem."""

    name: ClassVar[Rule]
    # What the rule does, as a clause for `check` and the template.
    summary: ClassVar[str]
    # Whether the follower can take a customer from the leader.
    contested: ClassVar[bool] = False
    needs_distances: ClassVar[bool] = False
    # Whether the market may hold DCs of third firms, which never move.
    allows_other_firms: ClassVar[bool] = False
    # Whether a customer buys from several firms at once.
    splits_demand: ClassVar[bool] = False

    def __init__(self, problem: "Problem") -> None:
        self.problem = problem

    @abstractmethod
    def explain(self) -> str:
        """The rule in a sentence or two for a manager, with the firms' names."""


class ContestedRule(ChoiceRule):
    """A rule under which customers compare each firm's strongest open link."""

    contested = True

    @abstractmethod
    def _strengths(self, owner: Owner) -> Floats:
        """The strength of each DC at each customer, if it were this owner's and had the link."""

    @cached_property
    def strengths(self) -> dict[Firm, Floats]:
        """How strongly each link draws its customer; minus infinity where there is no link."""
        links = self.problem.links
        return {
            firm: np.where(np.isnan(links[firm]), -np.inf, self._strengths(firm)) for firm in Firm
        }

    @cached_property
    def others(self) -> Floats | None:
        """The strongest link of any third firm to each customer; None if there is no such firm."""
        return self.others_strengths().max(axis=0) if self.problem.owns(OTHER).any() else None

    def others_strengths(self) -> Floats:
        """As `strengths`, for the DCs of third firms."""
        links = self.problem.in_reach(OTHER) & self.problem.owns(OTHER)[:, None]
        return np.where(links, self._strengths(OTHER), -np.inf)

    @abstractmethod
    def shares(
        self, firm: Firm, own: Floats, rival: Floats, customers: Ints | slice = ALL
    ) -> Floats | Bools:
        """The share of a link of strength `own` against the rival's strongest.

        `own` and `rival` broadcast together, with `customers` along their last axis.

        The bounds rely on three things. A share never falls as `own` rises. It never rises as
        `rival` rises. The firms' shares add up to at most 1.
        """


class WinnerTakesAll(ContestedRule):
    """The strongest link wins the whole customer, and a tie goes to the leader."""

    @cached_property
    def tolerance(self) -> float:
        """Two links tie if their strengths differ by no more than this."""
        largest = 0.0
        for strengths in self.strengths.values():
            largest = np.abs(strengths[np.isfinite(strengths)]).max(initial=largest)
        return PRECISION * float(largest)

    def shares(
        self, firm: Firm, own: Floats, rival: Floats, customers: Ints | slice = ALL
    ) -> Bools:
        """Whether the link wins its customer. The tolerance applies to each rival link apart."""
        if firm is Firm.FOLLOWER:
            wins = own > rival + self.tolerance
        else:
            wins = own >= np.maximum(rival - self.tolerance, NO_PULL)
        if self.others is None:
            return wins
        return wins & (own >= self.others[customers] - self.tolerance)
