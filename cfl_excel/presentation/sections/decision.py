"""The top of the first page: what to approve, its key figures, and what a board must know."""

import re
from dataclasses import dataclass, replace

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.finance import Finance
from cfl_excel.presentation import market
from cfl_excel.presentation.amounts import Amount, profit_of
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.section import KeyFigure, Section
from cfl_excel.presentation.sections.by_year import LoadsByYear
from cfl_excel.presentation.sections.loads import Loads
from cfl_excel.presentation.sections.service import Promise
from cfl_excel.presentation.sections.site_values import NewSites
from cfl_excel.presentation.sections.why_not import WhyNots
from cfl_excel.presentation.terms import counted, estimate_mark, is_or_are, named, paragraph
from cfl_excel.presentation.wording import cautions, downside, timetable, verdict
from cfl_excel.presentation.wording.certainty import QUESTION, certainty

# More doubts than this would crowd the first page. The others are counted there.
MOST_DOUBTS = 3
# If no more than this share of the demand won goes undelivered, only the appendix says so.
LITTLE_TURNED_AWAY = 0.01


class Decision(Section):
    """The headline, the doubts and the key figures."""

    key = "decision"

    def headline_halves(self) -> tuple[str, str]:
        """What to do, and what that is worth."""
        return verdict.headline_halves(self.result)

    def decision_clauses(self) -> list[str]:
        """What to do, cut before each later year, which is where a line may best end."""
        decision, _ = self.headline_halves()
        return re.split(r"(?<=\.) (?=Year \d+:)", decision)

    def alarm(self) -> str:
        """The one warning that comes before the headline; usually ''."""
        return cautions.counted_many_times(self.problem, self.result.leader)

    def doubts(self) -> list[str]:
        """The other warnings that put the result in doubt, the gravest first."""
        alarm = self.alarm()
        return [doubt for doubt in cautions.doubts(self.result) if doubt != alarm]

    def figures(self) -> list[KeyFigure]:
        """The headline figure comes first."""
        worth = self.terms.headline_worth
        if worth is None or self.terms.does_nothing:
            return [self._profit(), self._investment(), self._place_in_market()]
        finance = self.result.finance
        return [
            replace(self._worth(worth), key="worth"),
            self._downside() or self._place_in_market(),
            self._investment(),
            replace(self._payback(finance), key="payback") if finance else self._profit(),
        ]

    def _money(self, label: str, amount: Amount, note: str) -> KeyFigure:
        label += estimate_mark(amount.proven)
        return KeyFigure(label, self.terms.cost(amount.value), note, amount.value, amount.value < 0)

    def _worth(self, worth: Amount) -> KeyFigure:
        terms = self.terms
        if terms.has_years:
            note = f"{terms.horizon}{',' if terms.for_futures else ''}{terms.headline_markets}"
            return self._money("Net present value (NPV)", worth, note)
        return self._money("Gain", worth, f"against doing nothing{terms.headline_markets}")

    def _downside(self) -> KeyFigure | None:
        cases = downside.tested_cases(self.terms)
        if not cases:
            return None
        return self._money(self.terms.downside_label, cases[0].worth, cases[0].where)

    def _investment(self) -> KeyFigure:
        plan = self.result.leader
        note = counted(len(plan.sites), "new site")
        if plan.closed:
            note += f", {counted(len(plan.closed), 'DC')} closed"
        if budget := self._budget():
            note += f"; {budget}"
        label = "Investment" if self.terms.has_years or plan.closing_cost else "Setup cost"
        cost = plan.investment
        return KeyFigure(label, self.terms.cost(cost), note, cost, key="investment")

    def _budget(self) -> str:
        problem, plan = self.problem, self.result.leader
        if problem.settings.leader_budget is None:
            return ""
        later = sum(phase.leader_budget or 0.0 for phase in problem.phases)
        budget = problem.settings.leader_budget + later
        # The budget limits the costs as listed, before any `Setup cost factor`.
        listed_cost = sum(s.leader_cost or 0.0 for s in problem.sites if s.name in plan.sites)
        name = "setup budget" if plan.closing_cost else "budget"
        if listed_cost > budget * (1 + PRECISION):
            return f"over the {name} of {self.terms.cost(budget)}"
        return f"{name} {self.terms.cost(budget)}"

    def _payback(self, finance: Finance) -> KeyFigure:
        label, years = "Payback" + estimate_mark(finance.proven), finance.payback_years
        note = (
            "before discounting, in the base case"
            if self.terms.for_futures
            else "before discounting"
        )
        last_year = self.problem.horizon.last_year
        if years is None and finance.investment <= 0:
            return KeyFigure(label, "Not needed", "the plan takes no cash")
        if years is None:
            return KeyFigure(label, "None", f"within {counted(last_year, 'year')}")
        if not years:
            return KeyFigure(label, "At once", "there is nothing to pay back")
        if years > last_year:
            note = f"beyond the {counted(last_year, 'year')} that are counted"
        if years < 0.95:
            return KeyFigure(label, counted(max(round(12 * years), 1), "month"), note)
        return KeyFigure(label, f"{years:,.1f} years", note)

    def _profit(self) -> KeyFigure:
        terms = self.terms
        note = (
            "after costs and the competitor's reply"
            if self.result.follower.sites
            else "after costs"
        )
        if terms.do_nothing and not terms.does_nothing:
            note = f"against {terms.money(profit_of(terms.do_nothing))} by doing nothing"
        label = f"Profit{terms.a_year}"
        return self._money(label, profit_of(self.result.outcome), note + terms.in_base_case)

    def _place_in_market(self) -> KeyFigure:
        problem, plan, today = self.problem, self.result.leader, self.terms.today
        mark = estimate_mark(self.result.outcome.proven)
        share = market.market_share(problem, plan)
        if share is None:
            served = f"{market.customer_count(plan):,} of {len(problem.customers):,}"
            note = f"{market.customer_count(today.leader):,} today" if today else ""
            return KeyFigure(f"Customers served{mark}", served, note)
        note = f"of demand{self.terms.in_shown_year}"
        if today:
            note += f"; {percent(market.market_share(problem, today.leader) or 0.0)} today"
        return KeyFigure(f"Market share{mark}", percent(share), note)

    def terminal(self) -> list[str]:
        lines = [f"Warning: {self.alarm()}", ""] if self.alarm() else []
        lines.append(paragraph(verdict.headline(self.result), verdict.unnamed_sites(self.result)))
        lines.append("")
        for figure in self.figures():
            note = f" ({figure.note})" if figure.note else ""
            lines.append(f"  {figure.label}: {figure.text}{note}")
        return lines


@dataclass(frozen=True)
class Point:
    """A paragraph under a few words in bold."""

    lead: str
    text: str
    # Whether it is bad news that must not be missed.
    is_warning: bool = False


class MainPoints(Section):
    """What a board must know beside the headline, a paragraph for each subject."""

    key = "main_points"

    def points(self) -> list[Point]:
        """Those that have something to say."""
        terms, result = self.terms, self.result
        answer = certainty(result)
        plan = paragraph(
            verdict.sites_sentence(result),
            *NewSites(result).sentences()[:2],
            WhyNots(result).why_no_site(),
            WhyNots(result).kept_dcs(),
        )
        promise = Promise(result)
        points = [
            Point("The plan.", plan),
            Point("Building time.", timetable.lead_time(terms)),
            Point(
                "What if the figures are wrong?",
                downside.risk_summary(terms),
                is_warning=downside.loses_money(terms),
            ),
            Point("The competitor.", verdict.reply_sentence(result)),
            Point("Against today.", self._fall_from_today()),
            Point("Capacity.", self._full_dcs()),
            Point("The promise.", paragraph(*promise.sentences()), promise.is_broken),
            Point(f"{QUESTION} {answer.label}.", answer.sentence),
        ]
        return [point for point in points if point.text]

    def _fall_from_today(self) -> str:
        """A gain over doing nothing must not hide that the firm will earn less than it does."""
        terms, today, idle = self.terms, self.terms.today, self.terms.do_nothing
        profit = profit_of(self.result.outcome)
        if today is None or terms.lead(profit, profit_of(today)).value >= 0:
            return ""
        said = (
            f"Profit{terms.in_base_case} falls from {terms.yearly(profit_of(today))} "
            f"{terms.standstill} to {terms.money(profit)}."
        )
        if idle is None or terms.lead(profit, profit_of(idle)).value <= 0:
            return said
        return (
            f"{said} Without the plan it would fall to {terms.money(profit_of(idle))}, because "
            f"{terms.follower} is expected to build in any case."
        )

    def _full_dcs(self) -> str:
        if not self.problem.has_capacity:
            return ""
        loads = Loads(self.result)
        turned_away = loads.turned_away(negligible=LITTLE_TURNED_AWAY)
        if not self.problem.horizon.trade_is_level:
            return paragraph(LoadsByYear(self.result).when_full(), turned_away)
        if not (full := loads.full_dcs()):
            return turned_away
        seem = is_or_are(full) if self.result.outcome.proven else "would probably be"
        return paragraph(f"{named(full)} {seem} full.", turned_away)

    def sentences(self) -> list[str]:
        return [f"{point.lead} {point.text}" for point in self.points()]

    def terminal(self) -> list[str]:
        status = self.result.status + (" for these sites" if self.terms.evaluated else "")
        *others, best_plan = self.points()
        lines = [f"{point.lead} {point.text}" for point in others]
        return [*lines, f"{best_plan.lead.removesuffix('.')} (status: {status}). {best_plan.text}"]


class Network(Section):
    """The place of the map, which the report draws straight from the result."""

    key = "network"
