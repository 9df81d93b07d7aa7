"""The names, units and turns of phrase that one result is described in."""

import re
from dataclasses import dataclass

from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import with_currency
from cfl_excel.presentation.numbers import in_short
from cfl_excel.presentation.tables.columns import Content

# Control codes would steer a terminal, and XML allows neither them nor the rest.
UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a space for each code that no output can hold."""
    return UNPRINTABLE.sub(" ", text)


def counted(count: int, noun: str) -> str:
    """'1 site' or '2 sites'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def possessive(name: str) -> str:
    """A name with its apostrophe."""
    return f"{name}'" if name.endswith("s") else f"{name}'s"


@dataclass(frozen=True)
class Terms:
    """How one result names its firms, its plan and its amounts."""

    result: Result

    @property
    def leader(self) -> str:
        """The planner's firm, by name."""
        return self.result.problem.settings.leader_name

    @property
    def follower(self) -> str:
        """The competitor, by name."""
        return self.result.problem.settings.follower_name

    @property
    def evaluated(self) -> bool:
        """Whether the planner chose the plan."""
        return self.result.method == "evaluate"

    @property
    def contested(self) -> bool:
        """Whether a competitor can take the leader's customers."""
        return self.result.problem.choice.contested and self.result.problem.has_competitor

    @property
    def plan(self) -> str:
        """What the plan is called."""
        return "planner's plan" if self.evaluated else "recommended plan"

    @property
    def firms(self) -> tuple[Firm, ...]:
        """The firms that are in the market."""
        return tuple(Firm) if self.result.problem.has_competitor else (Firm.LEADER,)

    def about_competitor(self, header: str) -> str:
        """The header, or the empty one that hides its column where there is no competitor."""
        return header if self.result.problem.has_competitor else ""

    def money(self, amount: float) -> str:
        """An amount for a sentence, such as '€1.5 million'."""
        return with_currency(in_short(amount), self.unit(Content.MONEY))

    def change(self, amount: float) -> str:
        """An amount with its sign."""
        return with_currency("+" * (amount > 0) + in_short(amount), self.unit(Content.MONEY))

    def earns(self, profit: float, proven: bool = True) -> str:
        """'earns €5' or 'loses an estimated €5'."""
        verb = "loses" if profit < 0 else "earns"
        return f"{verb} {'' if proven else 'an estimated '}{self.money(abs(profit))}"

    def difference(self, profit: float, other: float) -> float:
        """`profit - other`, and exactly zero where only rounding sets them apart."""
        change = float(profit - other)
        return 0.0 if abs(change) <= self.result.problem.tolerance else change

    def against(self, profit: float, other: float) -> str:
        """'5 more than', '5 less than' or 'the same as'."""
        change = self.difference(profit, other)
        if not change:
            return "the same as"
        return f"{self.money(abs(change))} {'more' if change > 0 else 'less'} than"

    def unit(self, kind: Content) -> str:
        """The unit that follows such a column's header; '' where there is none."""
        problem = self.result.problem
        if kind is Content.DISTANCE and problem.distance_sheet is None and problem.geography:
            return "km" if problem.geography.on_globe else ""
        return problem.settings.currency if kind is Content.MONEY else ""
