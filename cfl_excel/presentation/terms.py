"""The names, units and turns of phrase that one result is described in."""

import re
from dataclasses import dataclass

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Owner
from cfl_excel.model.result import Outcome, Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, listed, with_currency
from cfl_excel.presentation.numbers import in_short
from cfl_excel.presentation.tables.columns import Content

# Control codes would steer a terminal, and XML allows neither them nor the rest.
UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
OBJECTIVES = {
    "base case": "profit",
    "average": "average profit over the futures",
    "worst case": "profit in the worst future",
    "least regret": "largest regret",
}


def printable(text: str) -> str:
    """The text with a space for each code that no output can hold."""
    return UNPRINTABLE.sub(" ", text)


def counted(count: int, noun: str) -> str:
    """'1 site' or '2 sites'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def possessive(name: str) -> str:
    """A name with its apostrophe."""
    return f"{name}'" if name.endswith("s") else f"{name}'s"


def sentences(*parts: str) -> str:
    """A paragraph of those that are not empty."""
    return " ".join(filter(None, parts))


def distance_unit(problem: Problem) -> str:
    """'km' or 'miles'; '' where the workbook does not tell."""
    on_globe = problem.distance_sheet is None and problem.geography and problem.geography.on_globe
    return problem.settings.distance_unit or ("km" if on_globe else "")


def length(problem: Problem, distance: float) -> str:
    """A distance for a sentence, such as '80 km'."""
    return f"{figure(distance)} {distance_unit(problem) or 'units of distance'}"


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

    def name(self, owner: Owner | None) -> str:
        """What a row is called that belongs to this owner, or to nobody."""
        if isinstance(owner, Firm):
            return self.result.problem.settings.name(owner)
        return "Other firms" if owner else "Unserved"

    @property
    def firms(self) -> tuple[Firm, ...]:
        """The firms that are in the market."""
        return tuple(Firm) if self.result.problem.has_competitor else (Firm.LEADER,)

    def about_competitor(self, header: str) -> str:
        """The header with the competitor's name for {}, or without one '', which hides a column."""
        return header.format(self.follower) if self.result.problem.has_competitor else ""

    @property
    def contested(self) -> bool:
        """Whether a competitor can take the leader's customers."""
        return self.result.problem.choice.contested and self.result.problem.has_competitor

    @property
    def evaluated(self) -> bool:
        """Whether the planner chose the plan."""
        return self.result.method == "evaluate"

    @property
    def plan(self) -> str:
        """What the plan is called."""
        return "planner's plan" if self.evaluated else "recommended plan"

    @property
    def today(self) -> Outcome | None:
        """The market as it is; None for a result with no comparisons."""
        return self.result.analysis.today if self.result.analysis else None

    @property
    def do_nothing(self) -> Outcome | None:
        """The market if only the competitor moves; None where that was not worked out."""
        return self.result.analysis.do_nothing if self.result.analysis else None

    def proven_with(self, *others: Outcome | None) -> bool:
        """Whether a comparison of the plan with these is exact."""
        return all(outcome.proven for outcome in (self.result.outcome, *others) if outcome)

    @property
    def for_futures(self) -> bool:
        """Whether the plan is judged by the futures, and not by the base case alone."""
        return self.result.problem.plan_for != "base case"

    @property
    def in_base_case(self) -> str:
        """The words that keep a base-case figure from being taken for the objective."""
        return " in the base case" * self.for_futures

    @property
    def objective(self) -> str:
        """What the plan is judged by."""
        return OBJECTIVES[self.result.problem.plan_for]

    @property
    def less_is_better(self) -> bool:
        """Whether the objective is a regret, which the search holds as a figure below zero."""
        return self.result.problem.plan_for == "least regret"

    def as_shown(self, value: float) -> float:
        """A value of the objective for a reader, to whom a regret is above zero."""
        return 0 - value if self.less_is_better else value

    @property
    def costs(self) -> str:
        """What profit is net of."""
        facilities = self.result.problem.facilities.values()
        every = [facility for own in facilities for facility in own.values()]
        once = "setup and closing costs" if any(f.closing_cost for f in every) else "setup costs"
        if years := self.result.problem.settings.years:
            once += f" spread over {counted(years, 'year')}"
        running = ["running costs"] * any(facility.running_cost for facility in every)
        return listed([*running, once], last=", and " if " and " in once or years else " and ")

    @property
    def a_year(self) -> str:
        """What follows a yearly figure; '' where the workbook does not say that it is one."""
        return " a year" * (self.result.problem.settings.years is not None)

    @property
    def after_investment(self) -> str:
        """The words that set a profit apart from the headline's gain, which is in cash."""
        plan, years = self.result.leader, self.result.problem.settings.years
        if years is None or not plan.setup_cost + plan.closing_cost:
            return ""
        return f", with the investment spread over {counted(years, 'year')}"

    def money(self, amount: float) -> str:
        """An amount for a sentence, such as '€1.5 million'."""
        return with_currency(in_short(amount), self.unit(Content.MONEY))

    def yearly(self, amount: float) -> str:
        """An amount that comes every period, such as '€1.5 million a year'."""
        return self.money(amount) + self.a_year

    def change(self, amount: float) -> str:
        """An amount with its sign."""
        return with_currency("+" * (amount > 0) + in_short(amount), self.unit(Content.MONEY))

    def earns(self, profit: float, proven: bool = True) -> str:
        """'earns €5' or 'loses an estimated €5'."""
        verb = "loses" if profit < 0 else "earns"
        return f"{verb} {'' if proven else 'an estimated '}{self.yearly(abs(profit))}"

    def difference(self, profit: float, other: float) -> float:
        """`profit - other`, and exactly zero where only rounding sets them apart."""
        change = float(profit - other)
        return 0.0 if abs(change) <= self.result.problem.tolerance else change

    def against(self, profit: float, other: float) -> str:
        """'5 more than', '5 less than' or 'the same as'."""
        change = self.difference(profit, other)
        if not change:
            return "the same as"
        return f"{self.yearly(abs(change))} {'more' if change > 0 else 'less'} than"

    def unit(self, kind: Content) -> str:
        """The unit that follows such a column's header; '' where there is none."""
        currency = self.result.problem.settings.currency
        return {
            Content.MONEY: currency,
            Content.YEARLY: (currency + self.a_year).strip(),
            Content.DEMAND: self.a_year and "units a year",
            Content.DISTANCE: distance_unit(self.result.problem),
        }.get(kind, "")
