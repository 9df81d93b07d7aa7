"""The plan beside today, doing nothing and ignoring the competitor."""

from dataclasses import replace
from functools import cached_property

from cfl_excel.model.outcome import Outcome
from cfl_excel.presentation.amounts import Amount, profit_of
from cfl_excel.presentation.cases import Comparison, comparison_cases, moves, same_dcs
from cfl_excel.presentation.charts import BarChart, Chart, Series
from cfl_excel.presentation.palette import BLUE, CASE_FILL
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import outcome_columns, proven_column
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import counted, named, paragraph, possessive


class Comparisons(TableSection):
    """A row for each course of action."""

    key = "comparison"
    sheet = "Comparison"
    about = "The profit today, by doing nothing, by ignoring the competitor, and with the plan."
    heading = "How the plan compares"

    @cached_property
    def _cases(self) -> dict[str, Comparison]:
        return comparison_cases(self.result)

    @property
    def _profit(self) -> Amount:
        return profit_of(self.result.outcome)

    def build_table(self) -> ResultTable:
        terms, cases = self.terms, self._cases.values()
        outcomes = [case.outcome for case in cases]
        columns = [
            col.text("case", "", [case.key for case in cases]),
            col.text("label", "Case", [case.label for case in cases]),
            col.text("covered_by", "", [case.covered_by for case in cases]),
            *outcome_columns(terms, outcomes),
            proven_column(outcomes),
        ]
        note = f"What {terms.leader} earns{terms.in_base_case}, after {terms.costs}."
        return ResultTable("Comparison", note, columns)

    def sheet_table(self) -> ResultTable:
        return self.table.where("covered_by", None)

    def page_table(self) -> PageTable | None:
        table = self.sheet_table()
        return PageTable(table.without("against_plan")) if any(table["against_plan"]) else None

    def charts(self) -> list[Chart]:
        return [self.profit_chart()] if any(self.sheet_table()["against_plan"]) else []

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)

    def sheet_sentences(self) -> list[str]:
        """None, as scripts read this sheet to its last row."""
        return []

    def profit_chart(self) -> BarChart:
        """A bar for each case that is shown. The naive plan's promise is only outlined."""
        table = self.sheet_table()
        cases = table["case"]
        texts = [self.terms.label(profit_of(self._cases[case].outcome)) for case in cases]
        bars = replace(
            Series.of(table.column("leader_profit"), BLUE, texts),
            colours={row: CASE_FILL[case] for row, case in enumerate(cases)},
            hollow=frozenset(row for row, case in enumerate(cases) if case == "naive_promised"),
        )
        return BarChart(self.terms.profit_title("in each case"), table["label"], [bars])

    def sentences(self) -> list[str]:
        contested = self.terms.contested
        said = [self._doing_nothing()]
        if contested:
            said.append(self._ignoring_competitor())
        else:
            said += [self._harmless_competitor(), self._better_plan()]
        if "do_nothing" not in self._cases or (contested and "naive_real" not in self._cases):
            said.append("Some comparisons are missing: the run ended before they were worked out.")
        return list(filter(None, said))

    def _doing_nothing(self) -> str:
        terms, case = self.terms, self._cases.get("do_nothing")
        if case is None:
            return ""
        outcome = self._without_the_plan(case.outcome, self._cases["today"].outcome)
        if case.covered_by == "plan":
            return f"The {terms.plan} is to do nothing: {outcome}."
        gain = terms.against(self._profit, profit_of(case.outcome))
        return (
            f"If {terms.leader} does nothing, {outcome}. "
            f"The {terms.plan} earns {gain} that{terms.in_base_case}{self._after_investment()}."
        )

    def _without_the_plan(self, idle: Outcome, today: Outcome) -> str:
        terms = self.terms
        if len(idle.leader.link_dcs) or len(today.leader.link_dcs):
            versus = terms.against(profit_of(idle), profit_of(today))
            earns = terms.earns(profit_of(idle))
            ours = f"{terms.leader} {earns}, which is {versus} {terms.standstill}"
        else:
            ours = f"{terms.leader} serves nobody, as today"
        if not idle.follower.sites:
            return ours
        return f"{terms.follower} is expected to open {named(idle.follower.sites)}, and {ours}"

    def _after_investment(self) -> str:
        plan, years = self.result.leader, self.problem.settings.years
        if years is None or not plan.setup_cost + plan.closing_cost:
            return ""
        return f", with the investment spread over {counted(years, 'year')}"

    def _harmless_competitor(self) -> str:
        terms = self.terms
        if not self.problem.has_competitor:
            return ""
        return (
            f"Under the rule '{self.problem.rule}', {terms.follower} cannot take a customer that "
            f"{terms.leader} has claimed, so its reply costs {terms.leader} nothing. The best plan "
            "is therefore the same whether or not it allows for the competitor."
        )

    def _better_plan(self) -> str:
        """Where no reply can hurt, the naive plan is another try at the best one."""
        terms = self.terms
        naive = self._cases.get("naive_real") or self._cases.get("naive_promised")
        if naive is None:
            return ""
        if naive.covered_by is None:
            lead = terms.against(profit_of(naive.outcome), self._profit)
            return (
                f"A better plan is known. It {moves(naive.outcome.leader)}, and earns {lead} "
                f"the {terms.plan}."
            )
        if terms.evaluated and terms.proven_with(naive.outcome) and not terms.for_futures:
            return "No plan within the limits earns more than the planner's."
        return ""

    def _ignoring_competitor(self) -> str:
        terms, case = self.terms, self._cases.get("naive_promised")
        if case is None:
            return ""
        promised = case.outcome
        if same_dcs(promised, self.result.outcome):
            return self._same_plan_if_ignored(promised)
        said = (
            f"A plan that ignores {possessive(terms.follower)} reply {moves(promised.leader)}. "
            f"It promises {terms.yearly(profit_of(promised))}."
        )
        if "naive_real" not in self._cases:
            return said
        real = profit_of(self._cases["naive_real"].outcome)
        versus = f"{terms.against(real, self._profit)} the {terms.plan}{terms.in_base_case}"
        lost = [step.name for step in self._cases["naive_real"].outcome.leader.lost]
        taken = f"But {terms.follower} takes {named(lost)} first." if lost else ""
        return paragraph(said, taken, f"After the reply it {terms.earns(real)}, which is {versus}.")

    def _same_plan_if_ignored(self, promised: Outcome) -> str:
        terms = self.terms
        leads = "would lead" if promised.proven else "seems to lead"
        said = f"Ignoring {terms.follower} {leads} to the same plan"
        excess = terms.lead(profit_of(promised), self._profit)
        if excess.value > 0:
            return f"{said}, but would overstate its profit by {terms.yearly(excess)}."
        takes = "takes" if excess.proven else "seems to take"
        return f"{said}, and {possessive(terms.follower)} reply {takes} nothing from its profit."
