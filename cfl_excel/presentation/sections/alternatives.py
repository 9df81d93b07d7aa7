"""The runners-up: the next best plans that the run met."""

from functools import cached_property

from cfl_excel.presentation.amounts import Amount
from cfl_excel.presentation.cases import changes_cell
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.other_plans import OtherPlan, runners_up
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import outcome_columns, proven_column
from cfl_excel.presentation.tables.table import ResultTable

MOST_ROWS = 3


class Alternatives(TableSection):
    """A row for each runner-up, best first."""

    key = "alternatives"
    sheet = "Next best plans"
    about = "The runners-up that the run met."
    heading = "The next best plans found"

    @cached_property
    def _plans(self) -> list[OtherPlan]:
        return runners_up(self.result)[:MOST_ROWS]

    @property
    def _own_value(self) -> Amount:
        return Amount(self.terms.as_shown(self.result.objective), self.result.objective_proven)

    def build_table(self) -> ResultTable:
        terms, result = self.terms, self.result
        outcomes = [plan.outcome for plan in self._plans]
        values = [finite(terms.as_shown(plan.objective)) for plan in self._plans]
        changes = [changes_cell(result.leader, other.leader) for other in outcomes]
        replies = [changes_cell(result.follower, other.follower) for other in outcomes]
        objective = col.yearly("objective", terms.objective.capitalize(), values)
        columns = [
            col.text("change", "Change to the plan", changes),
            objective.shown_if(terms.for_futures),
            *outcome_columns(terms, outcomes),
            col.text("reply_change", terms.about_competitor("Change to the reply of {}"), replies),
            proven_column(outcomes),
        ]
        note = "The search may not have met every plan that lies between these."
        if terms.for_futures:
            note += (
                f" The plan's own {terms.objective} is {terms.yearly(self._own_value)}."
                " Other figures are the base case's."
            )
        return ResultTable("Next best plans", note, columns)

    def page_table(self) -> PageTable:
        hidden = ("leader_sites", "closed", "follower_sites", "follower_profit")
        return PageTable(self.table.without(*hidden))

    def sentences(self) -> list[str]:
        if not self._plans:
            return []
        terms, closest = self.terms, self._plans[0]
        value = Amount(terms.as_shown(closest.objective), closest.cost.proven)
        versus = terms.against(value, self._own_value)
        if terms.for_futures:
            return [
                f"The {terms.objective} of the closest other plan found is {versus} this one's."
            ]
        return [f"The closest other plan found earns {versus} the {terms.plan}."]
