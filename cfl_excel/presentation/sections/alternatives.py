"""The runners-up: the next best plans that the search met."""

from cfl_excel.model.outcome import Outcome
from cfl_excel.presentation.amounts import Amount
from cfl_excel.presentation.cases import changes_cell
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import outcome_columns, proven_column
from cfl_excel.presentation.tables.table import ResultTable


class Alternatives(TableSection):
    """A row for each runner-up, best first."""

    key = "alternatives"
    sheet = "Next best plans"
    about = "The runners-up that the search met."
    heading = "The next best plans found"

    @property
    def _outcomes(self) -> tuple[Outcome, ...]:
        return self.result.analysis.alternatives if self.result.analysis else ()

    @property
    def _values(self) -> list[float]:
        """Each runner-up's value of the objective, as a reader sees it."""
        analysis = self.result.analysis
        if analysis and analysis.alternative_values:
            return [self.terms.as_shown(value) for value in analysis.alternative_values]
        return [self.terms.as_shown(outcome.leader.profit) for outcome in self._outcomes]

    @property
    def _own_value(self) -> Amount:
        return Amount(self.terms.as_shown(self.result.objective), self.result.objective_proven)

    def build_table(self) -> ResultTable:
        terms, result, outcomes = self.terms, self.result, self._outcomes
        changes = [changes_cell(result.leader, other.leader) for other in outcomes]
        replies = [changes_cell(result.follower, other.follower) for other in outcomes]
        objective = col.yearly(
            "objective", terms.objective.capitalize(), [*map(finite, self._values)]
        )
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
        if not self._outcomes:
            return []
        terms = self.terms
        versus = terms.against(Amount(self._values[0], self._outcomes[0].proven), self._own_value)
        if terms.for_futures:
            return [
                f"The {terms.objective} of the closest other plan found is {versus} this one's."
            ]
        return [f"The closest other plan found earns {versus} the {terms.plan}."]
