"""The names, units and turns of phrase that one result is described in."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Owner
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure, listed, with_currency
from cfl_excel.presentation.amounts import Amount, worth_of
from cfl_excel.presentation.charts import Axis
from cfl_excel.presentation.numbers import (
    CHOSEN_SCALES,
    Scale,
    common_scale,
    in_short,
    typed_percent,
)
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


def paragraph(*sentences: str) -> str:
    """A paragraph of those sentences that are not empty."""
    return " ".join(filter(None, sentences))


def upper_first(text: str) -> str:
    """The text as it would start a sentence."""
    return text[:1].upper() + text[1:]


def quoted(names: Sequence[str], most: int = 5) -> str:
    """A list of scenarios' names, each in quotation marks."""
    return named([f"'{name}'" for name in names], most)


def named(names: Sequence[str], most: int = 8, last: str = " and ") -> str:
    """'A, B and C'. A long list is cut after `most`, but never to hide only one or two names."""
    return listed(names, most if len(names) > most + 2 else len(names), last)


def is_or_are(names: Sequence[str]) -> str:
    """The verb that agrees with a list of these names."""
    return "are" if len(names) > 1 else "is"


def estimate_mark(proven: bool) -> str:
    """What follows a label or a chart's title whose figures are not proven."""
    return "" if proven else " (est.)"


def length(problem: Problem, distance: float) -> str:
    """A distance for a sentence, such as '80 km'."""
    return f"{figure(distance)} {problem.distance_unit or 'units of distance'}"


@dataclass(frozen=True)
class Terms:
    """How one result names its firms, its plan and its amounts."""

    result: Result
    # The scale for all money, unless the planner has chosen one. None fits each figure.
    shared_scale: Scale | None = None

    # The firms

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

    # The plan, and what it is judged by

    @property
    def evaluated(self) -> bool:
        """Whether the planner chose the plan."""
        return self.result.method == "evaluate"

    @property
    def plan(self) -> str:
        """What the plan is called."""
        return "planner's plan" if self.evaluated else "recommended plan"

    @property
    def does_nothing(self) -> bool:
        """Whether the plan neither opens nor closes anything."""
        return not (self.result.leader.sites or self.result.leader.closed)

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
        return " in the base case" if self.for_futures else ""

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

    # The headline figure

    @property
    def worth(self) -> str:
        """What the plan's gain over doing nothing is called, inside a sentence."""
        return "NPV" if self.has_years else "gain"

    @property
    def worth_label(self) -> str:
        """The same for a heading."""
        return "NPV" if self.has_years else "Gain"

    @property
    def downside_label(self) -> str:
        """The heading for the lowest worth over the base case, the stress tests and the futures."""
        return f"Downside {self.worth}"

    @property
    def headline_worth(self) -> Amount | None:
        """The one figure that the brief is about; None if doing nothing was not worked out."""
        gain = self.result.headline_gain
        return worth_of(gain) if gain else None

    @property
    def base_worth(self) -> Amount | None:
        """The same in the base case."""
        gain = self.result.base_gain
        return worth_of(gain) if gain else None

    @property
    def headline_markets(self) -> str:
        """Where the headline figure holds, such as ' on average over the futures'."""
        if not self.for_futures:
            return ""
        future = self.result.deciding_future
        if future is None:
            return " on average over the futures"
        name = f"'{future.scenario.name}'" if future.scenario else "the base case"
        which = "of largest regret" if self.less_is_better else "with the lowest profit"
        return f" in the future {which} ({name})"

    # Time

    @property
    def has_years(self) -> bool:
        """Whether profits are a year's, so that a plan has a net present value."""
        return self.result.problem.settings.years is not None

    @property
    def a_year(self) -> str:
        """What follows a yearly figure; '' where the workbook does not say that it is one."""
        return " a year" if self.has_years else ""

    @property
    def in_shown_year(self) -> str:
        """The year that deliveries, shares and loads are of; '' where all years have the same."""
        is_level = self.result.problem.horizon.trade_is_level
        return "" if is_level else f" in year {self.result.outcome.year}"

    @property
    def standstill(self) -> str:
        """When the profit of `today` holds. With growth, it is more than today's own profit."""
        return "if nobody builds" if self.result.problem.horizon.growth.any() else "today"

    @property
    def horizon(self) -> str:
        """'over 10 years at 8%'."""
        settings = self.result.problem.settings
        years = counted(settings.years or 1, "year")
        if settings.discount_rate:
            return f"over {years} at {typed_percent(settings.discount_rate)}"
        return f"over {years} without discounting"

    @property
    def costs(self) -> str:
        """What profit is net of."""
        problem = self.result.problem
        facilities = [*chain(*(own.values() for own in problem.facilities.values()))]
        has_closing = any(facility.closing_cost for facility in facilities)
        paid_once = "setup and closing costs" if has_closing else "setup costs"
        if years := problem.settings.years:
            paid_once += f" spread over {counted(years, 'year')}"
        items = ["running costs"] if any(each.running_cost for each in facilities) else []
        if problem.settings.tax_rate:
            items.append("tax")
        return listed([*items, paid_once], last=", and " if has_closing or years else " and ")

    def money_axis(self, title: str) -> Axis:
        """A chart's scale of money that starts from zero."""
        return Axis(title, self.unit(Content.MONEY), (0,), scale=self.scale)

    def profit_title(self, what: str) -> str:
        """The title of a chart of profits, with the period where there is one."""
        return f"{'Yearly profit' if self.has_years else 'Profit'} {what}"

    # Money. What the run worked out is an `Amount`, so that an estimate is always called one.

    @property
    def scale(self) -> Scale | None:
        """The scale for money; None to fit each figure."""
        return CHOSEN_SCALES.get(self.result.problem.settings.money_scale or "", self.shared_scale)

    def on_one_scale(self, amounts: Iterable[Amount]) -> "Terms":
        """The same terms for a chart of these amounts, whose labels are compared at a glance."""
        return replace(self, shared_scale=common_scale(amount.value for amount in amounts))

    def cost(self, value: float) -> str:
        """Money that cannot be an estimate: a cost or budget as typed, or a proven limit."""
        return with_currency(in_short(value, self.scale), self.unit(Content.MONEY))

    def money(self, amount: Amount) -> str:
        """For a sentence: '€1.5 million' or 'an estimated €1.5 million'."""
        text = self.cost(amount.value)
        return text if amount.proven else f"an estimated {text}"

    def yearly(self, amount: Amount) -> str:
        """The same for an amount that comes every period, such as '€1.5 million a year'."""
        return self.money(amount) + self.a_year

    def of_worth(self, gain: Gain) -> str:
        """A difference between plans on the headline figure's scale: '€1.5 million of NPV'."""
        return self.money(worth_of(gain)) + (" of NPV" if gain.npv is not None else "")

    def label(self, amount: Amount) -> str:
        """For a chart or a key figure: '€1.5 million' or '€1.5 million (est.)'."""
        return self.cost(amount.value) + estimate_mark(amount.proven)

    def signed_label(self, amount: Amount) -> str:
        """The same with a sign, for a change."""
        sign = "+" if amount.value > 0 else ""
        text = with_currency(sign + in_short(amount.value, self.scale), self.unit(Content.MONEY))
        return text + estimate_mark(amount.proven)

    def earns(self, profit: Amount) -> str:
        """'earns €5' or 'loses an estimated €5'."""
        verb = "loses" if profit.value < 0 else "earns"
        return f"{verb} {self.yearly(abs(profit))}"

    def difference(self, profit: float, other: float) -> float:
        """`profit - other`, and exactly zero where only rounding sets them apart."""
        return self.result.problem.difference(profit, other)

    def lead(self, profit: Amount, other: Amount) -> Amount:
        """How far `profit` is above `other`. It is proven only if both are."""
        return Amount(self.difference(profit.value, other.value), profit.proven and other.proven)

    def against(self, profit: Amount, other: Amount) -> str:
        """'€5 more than', 'an estimated €5 less than' or 'the same as'."""
        lead = self.lead(profit, other)
        if not lead.value:
            return "the same as" if lead.proven else "about the same as"
        return f"{self.yearly(abs(lead))} {'more' if lead.value > 0 else 'less'} than"

    def unit(self, kind: Content) -> str:
        """The unit that follows such a column's header; '' where there is none."""
        currency = self.result.problem.settings.currency
        return {
            Content.MONEY: currency,
            Content.YEARLY: (currency + self.a_year).strip(),
            Content.DEMAND: "units a year" if self.has_years else "",
            Content.DISTANCE: self.result.problem.distance_unit,
        }.get(kind, "")
