"""Where the gain comes from: from today through the competitor's moves, and item by item."""

from itertools import accumulate

from cfl_excel.model.finance import profit_parts
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.wording import listed
from cfl_excel.presentation.amounts import Amount, profit_of
from cfl_excel.presentation.cases import same_dcs
from cfl_excel.presentation.charts import Chart, Waterfall, WaterfallStep
from cfl_excel.presentation.palette import BLUE, GAIN, GREY, LOSS
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, counted, paragraph, upper_first

# Each item's label, and what it is called when it adds to profit and when it takes from it.
_ITEMS = {
    "deliveries": ("Deliveries", "from deliveries", "on deliveries"),
    "margin": ("Margin on sales", "from more sales", "for lost sales"),
    "transport": ("Transport", "from lower transport costs", "for transport"),
    "handling": ("Handling", "from lower handling costs", "for handling"),
    "running": ("Running costs", "from lower running costs", "for running costs"),
    "setup": ("Setup costs", "from setup", "for setup"),
    "closing": ("Closing", "from the proceeds of closing", "for closing"),
    "tax": ("Tax", "from lower tax", "for tax"),
    "recovered": ("Value at the end", "from what is left at the end", "for what is sold early"),
}


def _total(terms: Terms, label: str, profit: Amount, colour: str) -> WaterfallStep:
    return WaterfallStep(label, 0.0, profit.value, terms.label(profit), colour)


def _change(terms: Terms, label: str, start: Amount, end: Amount) -> WaterfallStep:
    change = terms.lead(end, start)
    colour = GAIN if change.value > 0 else LOSS
    return WaterfallStep(label, start.value, end.value, terms.signed_label(change), colour)


class Recovery(Section):
    """From today's profit, through what the competitor takes, to what the plan wins back."""

    key = "recovery"
    heading = "From today to the plan"
    half_width = True

    def charts(self) -> list[Chart]:
        terms = self.terms
        if terms.today is None or terms.do_nothing is None:
            return []
        today, idle = profit_of(terms.today), profit_of(terms.do_nothing)
        plan = profit_of(self.result.outcome)
        terms = terms.on_one_scale([today, idle, plan])
        steps = [_total(terms, upper_first(terms.standstill), today, GREY)]
        if terms.lead(idle, today).value:
            steps.append(_change(terms, "The rival builds", today, idle))
            steps.append(_total(terms, "Doing nothing", idle, GREY))
        if terms.lead(plan, idle).value:
            steps += self._plan_steps(terms, idle, plan)
            steps.append(_total(terms, "With the plan", plan, BLUE))
        title = terms.profit_title(f"of {terms.leader}{terms.in_base_case}")
        return [Waterfall(title, steps)] if len(steps) > 1 else []

    def _plan_steps(self, terms: Terms, idle: Amount, plan: Amount) -> list[WaterfallStep]:
        """With the investment apart, the yearly cash and the rise in profit are both on view."""
        finance = self.result.finance
        if finance is None or not (finance.investment and finance.yearly_gain):
            return [_change(terms, "The plan adds", idle, plan)]
        before_investment = Amount(idle.value + finance.yearly_gain, finance.proven)
        return [
            _change(terms, "The plan brings in", idle, before_investment),
            _change(terms, "Investment, spread", before_investment, plan),
        ]

    def sentences(self) -> list[str]:
        today, idle = self.terms.today, self.terms.do_nothing
        if today is None or idle is None:
            return []
        return [paragraph(self._damage(today, idle), self._recovery(idle))]

    def _damage(self, today: Outcome, idle: Outcome) -> str:
        terms = self.terms
        damage = terms.lead(profit_of(today), profit_of(idle))
        if damage.value <= 0:
            return ""
        sites = counted(len(idle.follower.sites), "site")
        return (
            f"If {terms.leader} does nothing, {terms.follower} is expected to open {sites}, which "
            f"would cost {terms.leader} {terms.yearly(damage)}."
        )

    def _recovery(self, idle: Outcome) -> str:
        terms = self.terms
        gain = terms.lead(profit_of(self.result.outcome), profit_of(idle))
        if not gain.value or terms.base_worth is None:
            return ""
        verb = "adds" if gain.value > 0 else "loses"
        adds = f"{verb} {terms.yearly(abs(gain))}"
        finance = self.result.finance
        if finance is None:
            return (
                f"Against doing nothing, the plan {adds}{terms.in_base_case}, after its costs. "
                "That is its gain."
            )
        said = f"Against doing nothing, the plan {adds}, after a yearly share of its investment."
        if finance.investment > 0 and finance.yearly_gain > 0:
            brings_in = terms.yearly(Amount(finance.yearly_gain, finance.proven))
            said = (
                f"Against doing nothing, the plan brings in {brings_in}. Less a yearly share of "
                f"its investment, it {adds}."
            )
        npv = f"{terms.money(terms.base_worth)}{terms.in_base_case}"
        return f"{said} Counted {terms.horizon}, that is the NPV of {npv}."


class Bridge(TableSection):
    """From the profit of doing nothing to the plan's, a row for each item that changes."""

    key = "bridge"
    sheet = "Bridge"
    about = "From the profit of doing nothing to the plan's, item by item."
    heading = "What makes the difference"

    def build_table(self) -> ResultTable:
        terms, idle = self.terms, self.terms.do_nothing
        changes: dict[str, float | None] = {}
        levels: list[float] = []
        if idle and not same_dcs(idle, self.result.outcome):
            items = self._changed_items(idle)
            changes = {"do_nothing": None, **items, "plan": None}
            levels = [*accumulate(items.values(), initial=idle.leader.profit)]
            levels.append(self.result.leader.profit)
        columns = [
            col.text("step", "", list(changes)),
            col.text("label", "Step", [self._label(step) for step in changes]),
            col.yearly("change", "Change", list(changes.values())),
            col.yearly("profit", "Profit", [float(level) for level in levels]),
            col.proven("proven", "Figures", [terms.proven_with(idle)] * len(changes)),
        ]
        note = f"What each item adds to the profit of {terms.leader}, or takes from it."
        return ResultTable("From doing nothing to the plan", note, columns)

    def _changed_items(self, idle: Outcome) -> dict[str, float]:
        before = profit_parts(self.problem, idle.leader)
        after = profit_parts(self.problem, self.result.leader)
        changes = {item: self.terms.difference(after[item], before[item]) for item in after}
        return {item: change for item, change in changes.items() if change}

    def _label(self, step: str) -> str:
        if step not in _ITEMS:
            return self.terms.plan.capitalize() if step == "plan" else "Do nothing"
        label, years = _ITEMS[step][0], self.problem.settings.years
        if years and step in ("setup", "closing"):
            return f"{label}, spread over {counted(years, 'year')}"
        return label

    def page_table(self) -> PageTable | None:
        return None

    def sentences(self) -> list[str]:
        rises, falls = [], []
        for row in self.table.records():
            if row["change"]:
                amount = self.terms.money(Amount(abs(row["change"]), row["proven"]))
                _, if_rise, if_fall = _ITEMS[row["step"]]
                if row["change"] > 0:
                    rises.append(f"{amount} {if_rise}")
                else:
                    falls.append(f"{amount} {if_fall}")
        moves = [
            f"{verb} by {listed(causes, len(causes))}."
            for verb, causes in (("rises", rises), ("falls", falls))
            if causes
        ]
        profit = self.terms.profit_title(self.terms.in_base_case.strip()).lower().strip()
        return [f"Against doing nothing, {profit} {' It '.join(moves)}"] if moves else []

    def charts(self) -> list[Chart]:
        if not any(self.table["change"]):
            return []
        terms = self.terms.on_one_scale([profit_of(self.result.outcome)])
        steps: list[WaterfallStep] = []
        for row in self.table.records():
            end = Amount(row["profit"], row["proven"])
            if row["change"] is None:
                steps.append(_total(terms, row["label"], end, BLUE if steps else GREY))
            else:
                start = Amount(row["profit"] - row["change"], row["proven"])
                steps.append(_change(terms, row["label"], start, end))
        return [Waterfall(terms.profit_title("from doing nothing to the plan"), steps)]

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)
