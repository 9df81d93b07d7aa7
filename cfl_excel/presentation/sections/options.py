"""The options that a board could approve, side by side."""

from cfl_excel.model import promise
from cfl_excel.model.findings import Option
from cfl_excel.presentation import market
from cfl_excel.presentation.amounts import worth_of
from cfl_excel.presentation.cases import changes_cell, changes_to
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import all_proven, gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import counted, length, paragraph
from cfl_excel.presentation.wording.downside import what_was_tested

# The brief has room for this many of the scenarios that name their own sites.
MOST_SCENARIOS = 4


def _always_gains(option: Option) -> bool:
    worst = option.worst_gain
    return worst is not None and worst.proven and worst.value > 0


class Options(TableSection):
    """Doing nothing, each scenario that names its own sites, a cheaper plan, and the plan."""

    key = "options"
    sheet = "Options"
    about = "The plan beside doing nothing and the other plans that could be approved."
    heading = "The options"

    @property
    def _options(self) -> tuple[Option, ...]:
        return self.result.analysis.options if self.result.analysis else ()

    def build_table(self) -> ResultTable:
        terms, options = self.terms, self._options
        proven = [all_proven(option.gain, option.worst_gain) for option in options]
        columns = [
            *self._naming_columns(),
            col.money("investment", "Investment", [o.outcome.leader.investment for o in options]),
            *gain_columns(terms, [option.gain for option in options]),
            *self._downside_columns(),
            *self._market_columns(),
            col.proven("proven", "Figures", proven),
        ]
        return ResultTable("The options", self._note(), columns)

    @property
    def _has_downsides(self) -> bool:
        """That of doing nothing is zero whether or not anything was tested."""
        return any(option.worst_gain for option in self._options if option.kind != "do nothing")

    def _downside_columns(self) -> list[col.Column]:
        downsides = [option.worst_gain for option in self._options]
        columns = gain_columns(self.terms, downsides, self.terms.downside_label, "worst_")
        return [column.shown_if(self._has_downsides) for column in columns]

    def _naming_columns(self) -> list[col.Column]:
        options = self._options
        cases = ["plan" if o.kind == "recommended" else o.kind.replace(" ", "_") for o in options]
        return [
            col.text("case", "", cases),
            col.text("option", "Option", [self._label(option) for option in options]),
            col.text("change", "How it differs", [self._difference(option) for option in options]),
            col.names("sites", "", [option.outcome.leader.sites for option in options]),
            col.names("closed", "", [option.outcome.leader.closed for option in options]),
        ]

    def _label(self, option: Option) -> str:
        labels = {
            "do nothing": "Do nothing",
            "cheaper": "A cheaper plan",
            "recommended": self.terms.plan.capitalize(),
        }
        return labels.get(option.kind, option.name)

    def _difference(self, option: Option) -> str | None:
        if option.kind in ("do nothing", "recommended"):
            return None
        change = changes_cell(self.result.leader, option.outcome.leader)
        return f"{change}. Not within the workbook's limits" if option.breaches else change

    @property
    def _year(self) -> int:
        """The first year in which every option has taken full effect."""
        return max((option.outcome.year for option in self._options), default=1)

    def _market_columns(self) -> list[col.Column]:
        problem = self.problem
        plans = [option.outcome.in_year(problem, self._year).leader for option in self._options]
        shares = [market.market_share(problem, plan) for plan in plans]
        customers = [market.customer_count(plan) for plan in plans]
        distances = [market.delivery_distances(problem, plan).weighted for plan in plans]
        header = ""
        served: list[float | None] = [None] * len(plans)
        if problem.has_promise:
            header = f"Demand within {length(problem, problem.settings.service_distance or 0.0)}"
            served = [promise.final_share(problem, plan) for plan in plans]
        return [
            col.count("customers", "Customers", customers).shown_if(None in shares),
            col.share("market_share", "Market share", shares),
            col.distance("weighted_distance", "Average delivery", distances).shown_if(not header),
            col.share("service", header, served),
        ]

    def _note(self) -> str:
        terms = self.terms
        note = f"Each option is set against doing nothing{terms.headline_markets}"
        note += f", with {terms.follower} replying to each." if terms.contested else "."
        note += self._about_downsides()
        if not self.problem.horizon.trade_is_level:
            note += f" Share and distance are those of year {self._year}{terms.in_base_case}."
        elif terms.for_futures:
            note += " Share and distance are the base case's."
        return note

    def _about_downsides(self) -> str:
        if not self._has_downsides:
            return ""
        tested = what_was_tested(self.result) or "the base case"
        said = f" Its downside is the lowest {self.terms.worth} in {tested}"
        if all(option.worst_gain for option in self._options):
            return f"{said}."
        return f"{said}, and is blank where time ran out."

    def page_table(self) -> PageTable | None:
        plans = {frozenset(option.outcome.leader.schedule) for option in self._options}
        if len(plans) < 2:
            return None
        scenarios = [row for row, case in enumerate(self.table["case"]) if case == "scenario"]
        left_out = scenarios[MOST_SCENARIOS:]
        table = self.table.rows([row for row in range(len(self.table)) if row not in left_out])
        if left_out:
            more = counted(len(left_out), "more option")
            table = table.with_note(f"The sheet '{self.sheet}' has {more}.")
        return PageTable(table, beneath={"change": "option"}, rounded=True)

    def sentences(self) -> list[str]:
        plan = next((o for o in self._options if o.kind == "recommended"), None)
        if plan is None:
            return []
        return [paragraph(self._cheaper(plan), self._safer(plan))]

    def _cheaper(self, plan: Option) -> str:
        terms = self.terms
        cheaper = next((option for option in self._options if option.kind == "cheaper"), None)
        if cheaper is None:
            return ""
        saving = terms.cost(plan.outcome.leader.investment - cheaper.outcome.leader.investment)
        lead = terms.lead(worth_of(plan.gain), worth_of(cheaper.gain))
        effect = f"its {terms.worth} is {terms.money(lead)} lower"
        if lead.value < 0:
            effect = f"its {terms.worth} is {terms.money(abs(lead))} higher"
        change = changes_to(plan.outcome.leader, cheaper.outcome.leader)
        return f"The cheaper plan ({change}) takes {saving} less cash, and {effect}."

    def _safer(self, plan: Option) -> str:
        """Where the plan can lose money, name an option that lost none."""
        if plan.worst_gain is None or plan.worst_gain.value >= 0:
            return ""
        safe = [option for option in self._options if _always_gains(option) and not option.breaches]
        if not safe:
            return ""
        best = max(safe, key=lambda option: option.gain.value)
        name = "The cheaper plan" if best.kind == "cheaper" else f"'{best.name}'"
        return f"{name} gains in every test, whereas the {self.terms.plan} can lose money."
