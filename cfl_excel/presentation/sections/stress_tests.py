"""The stress tests one by one, and how they move the firm's whole profit."""

from cfl_excel.model.findings import Guess, StressTest
from cfl_excel.presentation.amounts import profit_of
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import all_proven, gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.wording.downside import stress_tests
from cfl_excel.presentation.wording.guesses import guess_label, how_changed


class StressTests(TableSection):
    """A row for each stress test."""

    key = "stress_tests"
    sheet = "Stress tests"
    about = "The plan with one guess changed at a time."

    def build_table(self) -> ResultTable:
        terms, tests = self.terms, stress_tests(self.result)
        replies = [test.follower_sites for test in tests]
        columns = [
            col.text("guess", "", [test.guess for test in tests]),
            col.number("change", "", [float(test.change) for test in tests]),
            col.text("label", "What changes", [self._label(test) for test in tests]),
            *gain_columns(terms, [test.gain for test in tests]),
            *self._profit_columns(tests),
            col.names("follower_sites", terms.about_competitor("{} opens"), replies),
            col.proven("proven", "Figures", [t.proven and all_proven(t.gain) for t in tests]),
        ]
        return ResultTable("Stress tests", self._note(tests), columns)

    def _label(self, test: StressTest) -> str:
        how = how_changed(test.guess, test.change)
        return f"{guess_label(self.terms, test.guess)}: {how}"

    def _profit_columns(self, tests: tuple[StressTest, ...]) -> list[col.Column]:
        against = [self.terms.difference(test.profit, self.result.leader.profit) for test in tests]
        return [
            col.yearly("leader_profit", "The plan earns", [finite(test.profit) for test in tests]),
            col.yearly("against_plan", "Change", against),
        ]

    def _note(self, tests: tuple[StressTest, ...]) -> str:
        terms = self.terms
        anew = f", and {terms.follower} replies anew" if terms.contested else ""
        note = (
            f"One guess changes at a time. The plan keeps its DCs{anew}. Its {terms.worth} is "
            "against doing nothing in that same market, so it can rise where profit falls."
        )
        is_calibrated = self.problem.settings.leader_share_today is not None
        if is_calibrated and any(test.guess == "sensitivity" for test in tests):
            note += " With another sensitivity, the brand is calibrated anew to today's share."
        return note

    def page_table(self) -> PageTable:
        return PageTable(self.table.without("against_plan"))


class ProfitSensitivity(TableSection):
    """How far each guess moves the whole profit. The report has the tornado of the gain instead."""

    key = "sensitivity"
    sheet = "Sensitivity"
    about = "How far each guess moves the whole profit."

    def build_table(self) -> ResultTable:
        terms = self.terms
        ranked = sorted(stress_tests(self.result), key=lambda test: test.profit)
        lowest = {test.guess: test for test in reversed(ranked)}
        highest = {test.guess: test for test in ranked}

        def deepest_fall_first(guess: Guess) -> tuple[float, float]:
            return min(self._change(lowest[guess]), 0), -max(self._change(highest[guess]), 0)

        guesses = sorted(highest, key=deepest_fall_first)
        proven = [bool(lowest[guess].proven and highest[guess].proven) for guess in guesses]
        columns = [
            col.text("guess", "", guesses),
            col.text("label", "Guess", [guess_label(terms, guess) for guess in guesses]),
            *self._side_columns("worse", "Profit falls", [lowest[g] for g in guesses], -1),
            *self._side_columns("better", "Profit rises", [highest[g] for g in guesses], 1),
            col.proven("proven", "Figures", proven),
        ]
        start = terms.yearly(profit_of(self.result.outcome))
        note = (
            f"How far each guess moves the whole profit of {terms.leader} from {start}. That is "
            "not what the plan adds: judge the plan by the sheet 'Guesses'."
        )
        return ResultTable("How each guess moves the profit", note, columns)

    def _change(self, test: StressTest) -> float:
        return self.terms.difference(test.profit, self.result.leader.profit)

    def _side_columns(
        self, key: str, header: str, tests: list[StressTest], sign: int
    ) -> list[col.Column]:
        """The tests that move profit in the direction of `sign`, and by how much."""
        moving = [test if sign * self._change(test) > 0 else None for test in tests]
        cases = [test and how_changed(test.guess, test.change) for test in moving]
        changes = [self._change(test) if test else 0.0 for test in moving]
        return [
            col.text(f"{key}_case", f"{key.capitalize()} if", cases),
            col.yearly(key, header, changes),
        ]

    def page_table(self) -> PageTable | None:
        return None
