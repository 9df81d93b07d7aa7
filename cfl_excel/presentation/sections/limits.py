"""The main assumptions, and what the model leaves out, for a reader who has only the brief."""

from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import with_currency
from cfl_excel.presentation.numbers import exact_decimals, in_full, typed_percent
from cfl_excel.presentation.section import Section
from cfl_excel.presentation.terms import counted, length, named, paragraph
from cfl_excel.presentation.wording import cautions
from cfl_excel.presentation.wording.inputs import choice_notes


def _unit_price(price: float, currency: str) -> str:
    """With all its digits, and with two decimals rather than one."""
    decimals = exact_decimals(price)
    return with_currency(in_full(price, 2 if decimals == 1 else decimals), currency)


class MainAssumptions(Section):
    """The few figures and rules that shape the answer most."""

    key = "main_assumptions"
    heading = "The main assumptions"
    is_list = True
    half_width = True

    def sentences(self) -> list[str]:
        said = [self._competitor(), self._choice(), self._rates(), self._years(), self._reach()]
        said.append(self._calibration())
        if remarks := cautions.remarks(self.result):
            said.append(f"The appendix has {counted(len(remarks), 'warning')} for the planner.")
        return list(filter(None, said))

    def terminal(self) -> list[str]:
        return list(filter(None, [self._calibration()]))

    def _competitor(self) -> str:
        terms, problem = self.terms, self.problem
        if not problem.may_build(Firm.FOLLOWER):
            return ""
        settings, limits = problem.settings, []
        if settings.follower_budget is not None:
            at_first = " at first" if problem.phases else ""
            limits.append(f"a budget of {terms.cost(settings.follower_budget)}{at_first}")
        if settings.follower_max_new_sites is not None:
            limits.append(f"at most {counted(settings.follower_max_new_sites, 'site')}")
        sees = "each phase's steps but not the later ones" if problem.phases else "the plan"
        return (
            f"{terms.follower} sees {sees}, and then builds what earns it the most, "
            f"with {named(limits) or 'no limit on its spending'}."
        )

    def _choice(self) -> str:
        problem = self.problem
        is_alone = not problem.has_competitor and not problem.owns(OTHER).any()
        if is_alone and problem.choice.contested:
            return ""
        rule = f"Customer choice is '{problem.rule}': {problem.choice.summary}."
        return paragraph(rule, *choice_notes(problem)[:1])

    def _calibration(self) -> str:
        share = self.problem.settings.leader_share_today
        if share is None or not self.problem.choice.splits_demand:
            return ""
        return (
            f"The brand is calibrated so that today's DCs give a share of {typed_percent(share)}. "
            "A rival DC that is yet to open belongs in 'Follower open sites', not 'Existing DCs'."
        )

    def _rates(self) -> str:
        settings = self.problem.settings
        margin, transport = settings.rates(Firm.LEADER)
        if not self.problem.profits_derived or transport is None:
            return ""
        rate = _unit_price(transport, settings.currency)
        units = {"km": "a kilometre", "miles": "a mile"}
        each = units.get(self.problem.distance_unit, "for each unit of distance")
        carrying = f"costs {rate} {each} to carry"
        if margin is None or any(c.leader_margin is not None for c in self.problem.customers):
            return f"The margin differs by customer. A unit {carrying}."
        earned = _unit_price(margin * (settings.margin_factor or 1), settings.currency)
        return f"A unit earns a margin of {earned}, and {carrying}."

    def _years(self) -> str:
        settings = self.problem.settings
        if not self.terms.has_years:
            return "Setup costs count in full against one period's profit."
        said = [f"Cash is counted {self.terms.horizon}."]
        if any(customer.growth is not None for customer in self.problem.customers):
            said.append("Demand grows at each customer's own rate.")
        elif settings.demand_growth:
            verb = "grows" if settings.demand_growth > 0 else "shrinks"
            said.append(f"Demand {verb} by {typed_percent(abs(settings.demand_growth))} a year.")
        if settings.tax_rate:
            said.append(f"Tax is {typed_percent(settings.tax_rate)}.")
        if settings.leader_build_years:
            said.append(f"A DC takes {counted(settings.leader_build_years, 'year')} to build.")
        if not self.problem.horizon.years_are_alike:
            said.append('A profit "a year" is the level amount with the same present value.')
        return paragraph(*said)

    def _reach(self) -> str:
        settings = self.problem.settings
        if settings.max_delivery_distance is None:
            return ""
        is_for_all = self.problem.has_competitor and settings.follower_max_delivery_distance is None
        who = (
            "No firm, rivals included, delivers"
            if is_for_all
            else f"{self.terms.leader} does not deliver"
        )
        return f"{who} farther than {length(self.problem, settings.max_delivery_distance)}."


class LeftOut(Section):
    """What could change the answer and is in none of its figures."""

    key = "left_out"
    heading = "What the model leaves out"
    is_list = True
    half_width = True

    def sentences(self) -> list[str]:
        said = [
            self._of_the_competitor(),
            self._of_finance(),
            "Stock, suppliers and disruption, unless they are in the costs.",
        ]
        if self.problem.owns(OTHER).any():
            said.insert(1, "Any move by the other firms in the market.")
        if self.result.analysis and self.result.analysis.stress_tests:
            said.append("Several guesses being wrong at once.")
        return list(filter(None, said))

    def _of_the_competitor(self) -> str:
        terms = self.terms
        if not self.problem.has_competitor:
            return "Any new firm that enters the market."
        return (
            f"Any answer by {terms.follower} but building at the listed sites, such as a price cut."
        )

    def _of_finance(self) -> str:
        if not self.terms.has_years:
            return "Time: there is one period, with no growth, discounting or tax."
        settings = self.problem.settings
        is_counted = {
            "growth in demand": self.problem.horizon.growth.any(),
            "the time to build": settings.leader_build_years,
            "tax": settings.tax_rate,
            "what the DCs are worth after the last year": settings.asset_life,
        }
        missing = [item for item, given in is_counted.items() if not given]
        return f"{named(['Changes in prices and costs', *missing])}."
