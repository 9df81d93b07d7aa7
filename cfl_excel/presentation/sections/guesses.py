"""Which guess matters most, and how wrong each can be before the plan stops paying."""

from dataclasses import dataclass
from functools import cached_property

from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import BreakEven, Guess, StressTest
from cfl_excel.presentation.amounts import Amount, worth_of
from cfl_excel.presentation.cases import changes_to
from cfl_excel.presentation.charts import Chart, Series, Tornado
from cfl_excel.presentation.numbers import significant
from cfl_excel.presentation.palette import LOSS, PALE_BLUE
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, length, paragraph
from cfl_excel.presentation.wording import downside
from cfl_excel.presentation.wording.guesses import (
    condition,
    guess_label,
    guess_name,
    how_changed,
    range_tried,
)

# These guesses are not changed by a factor, and so have no break-even.
NO_FACTOR = ("sites", "beside")


@dataclass(frozen=True)
class _Swing:
    """A stress test, and how far it moves the plan's worth from the base case's."""

    test: StressTest
    worth: Amount
    change: float


@dataclass(frozen=True)
class _GuessRange:
    """A guess with the tests that lower and raise the plan's worth most, if any do."""

    guess: Guess
    worse: _Swing | None
    better: _Swing | None
    proven: bool


def _change(swing: _Swing | None) -> float:
    return swing.change if swing else 0.0


def _labels(terms: Terms, swings: list[_Swing | None]) -> list[str]:
    return [terms.label(swing.worth) if swing else "" for swing in swings]


class Guesses(TableSection):
    """The tornado: a row for each guess, with the deepest fall in the plan's worth first."""

    key = "guesses"
    sheet = "Guesses"
    about = "How far each guess moves what the plan is worth."
    heading = "One guess at a time"
    in_place_of_chart = (
        "label",
        "worse_case",
        "worse",
        "better_case",
        "better",
        "break_even",
        "proven",
    )

    @cached_property
    def _ranges(self) -> list[_GuessRange]:
        base = self.result.base_gain
        if base is None:
            return []
        by_guess: dict[Guess, list[_Swing]] = {}
        for test in downside.stress_tests(self.result):
            if test.gain:
                change = Gain.of(self.problem, test.gain.value, base.value, proven=True)
                swing = _Swing(test, worth_of(test.gain), worth_of(change).value)
                by_guess.setdefault(test.guess, []).append(swing)
        ranges = [_range(guess, swings, base.proven) for guess, swings in by_guess.items()]
        return sorted(ranges, key=lambda row: (_change(row.worse), -_change(row.better)))

    @property
    def _break_evens(self) -> tuple[BreakEven, ...]:
        return self.result.analysis.break_evens if self.result.analysis else ()

    def build_table(self) -> ResultTable:
        terms, rows = self.terms, self._ranges
        break_evens = {found.guess: self._break_even_cell(found) for found in self._break_evens}
        columns = [
            col.text("guess", "", [row.guess for row in rows]),
            col.text("label", "Guess", [guess_label(terms, row.guess) for row in rows]),
            *self._side_columns("worse", "falls", [row.worse for row in rows]),
            *self._side_columns("better", "rises", [row.better for row in rows]),
            col.text("break_even", "Falls to zero if", [break_evens.get(r.guess) for r in rows]),
            col.proven("proven", "Figures", [row.proven for row in rows]),
        ]
        note = f"How far each guess, changed by itself, moves the plan's {terms.worth}"
        if terms.base_worth:
            note += f"{terms.in_base_case} from {terms.money(terms.base_worth)}"
        return ResultTable("Which guess matters most", f"{note}.", columns)

    def _side_columns(self, key: str, verb: str, swings: list[_Swing | None]) -> list[col.Column]:
        cases = [swing and self._how(swing.test) for swing in swings]
        return [
            col.text(f"{key}_case", f"{key.capitalize()} if", cases),
            col.money(key, f"{self.terms.worth_label} {verb}", list(map(_change, swings))),
        ]

    def _how(self, test: StressTest) -> str:
        return how_changed(test.guess, test.change)

    def _break_even_cell(self, found: BreakEven) -> str:
        if found.factor is None:
            return f"not found {range_tried(found.limit)}"
        return f"about {how_changed(found.guess, found.factor)}"

    def page_table(self) -> PageTable | None:
        return None

    def charts(self) -> list[Chart]:
        terms, table, centre = self.terms, self.table, self.terms.base_worth
        if centre is None or not any((*table["worse"], *table["better"])):
            return []
        terms = terms.on_one_scale([centre])
        worse = Series.of(
            table.column("worse"), LOSS, _labels(terms, [r.worse for r in self._ranges])
        )
        better = Series.of(
            table.column("better"), PALE_BLUE, _labels(terms, [r.better for r in self._ranges])
        )
        return [
            Tornado(
                f"{terms.worth_label} if one guess is wrong",
                table["label"],
                worse,
                better,
                [case or "" for case in table["worse_case"]],
                [case or "" for case in table["better_case"]],
                centre.value,
                terms.label(centre) + terms.in_base_case,
            )
        ]

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)

    def sentences(self) -> list[str]:
        if self.terms.does_nothing:
            return []
        said = [
            self._matters_most(),
            self._reaches_zero(),
            self._stays_above_zero(),
            self._no_break_even(),
            downside.untested(self.terms),
        ]
        return list(filter(None, said))

    def _matters_most(self) -> str:
        terms = self.terms
        if not self._ranges or terms.base_worth is None:
            return ""
        worst = self._ranges[0].worse
        if worst is None:
            lowers = "lowers" if all(self.table["proven"]) else "seems to lower"
            return f"No stress test {lowers} the plan's {terms.worth}."
        test = worst.test
        case = f"it is {self._how(test)}"
        if test.guess in NO_FACTOR:
            case = condition(terms, test.guess, test.change)
        said = (
            f"The guess that matters most is {guess_name(terms, test.guess)}. "
            f"If {case}, the {terms.worth}"
            f"{terms.in_base_case} falls from {terms.money(terms.base_worth)} to "
            f"{terms.money(worst.worth)}"
        )
        return paragraph(
            f"{said}, a loss." if worst.worth.value < 0 else f"{said}.", self._runner_up(worst)
        )

    def _runner_up(self, worst: _Swing) -> str:
        """Whether another plan that the search met would do better in the worst test."""
        terms, analysis = self.terms, self.result.analysis
        others = analysis.alternatives if analysis else ()
        tried = list(zip(worst.test.alternative_gains, others, strict=False))
        if not tried:
            return ""
        gain, best = max(tried, key=lambda pair: pair[0].value)
        lead = terms.lead(worth_of(gain), worst.worth)
        if lead.value <= 0:
            sure = worst.worth.proven and all(other.proven for other, _ in tried)
            would = "would" if sure else "would, by estimate,"
            return f"None of the runners-up that were tried {would} do better there."
        other = "Doing nothing"
        if best.leader.steps:
            other = f"A runner-up ({changes_to(self.result.leader, best.leader)})"
        if lead.proven:
            return f"{other} would then be worth {terms.money(lead)} more."
        return (
            f"{other} might then be worth {terms.money(lead)} more, but time ran "
            "out before that was settled."
        )

    def _reaches_zero(self) -> str:
        cases = [
            f"if {self._break_even_condition(found, found.factor)}"
            for found in self._break_evens
            if found.factor is not None
        ]
        if not cases:
            return ""
        sure = all(found.proven for found in self._break_evens if found.factor is not None)
        falls = "falls" if sure else "is estimated to fall"
        return f"The {self.terms.worth} {falls} to zero {', or '.join(cases)}."

    def _break_even_condition(self, found: BreakEven, factor: float) -> str:
        said = condition(self.terms, found.guess, factor)
        if halving := found.settings.get("halving_distance"):
            said += f" (a 'Halving distance' of {length(self.problem, significant(halving, 3))})"
        return said

    def _stays_above_zero(self) -> str:
        terms = self.terms
        unreached = [found for found in self._break_evens if found.factor is None]
        if not unreached:
            return ""
        ranges = ", or ".join(
            f"with {guess_name(terms, found.guess)} {range_tried(found.limit)}"
            for found in unreached
        )
        stayed = "stayed" if all(found.proven for found in unreached) else "seems to stay"
        return f"The {terms.worth} {stayed} above zero at each value tried, even {ranges}."

    def _no_break_even(self) -> str:
        """Silence could be read as there being none."""
        base = self.terms.base_worth
        can_fall = any(row.worse and row.guess not in NO_FACTOR for row in self._ranges)
        if self._break_evens or not can_fall or base is None or base.value <= 0:
            return ""
        return f"The run ended before it had worked out where the {self.terms.worth} falls to zero."

    def terminal(self) -> list[str]:
        return self.sentences()[:1] if self._ranges else []


def _range(guess: Guess, swings: list[_Swing], base_proven: bool) -> _GuessRange:
    lowest = min(swings, key=_change)
    highest = max(swings, key=_change)
    return _GuessRange(
        guess,
        worse=lowest if lowest.change < 0 else None,
        better=highest if highest.change > 0 else None,
        proven=base_proven and all(swing.worth.proven for swing in swings),
    )
