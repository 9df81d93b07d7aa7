"""What the plan is worth if the figures are wrong: its range, and where it loses money."""

from dataclasses import dataclass

from cfl_excel.model.findings import StressTest
from cfl_excel.model.result import FutureResult, Result
from cfl_excel.model.wording import listed
from cfl_excel.presentation.amounts import Amount, worth_of
from cfl_excel.presentation.terms import Terms, counted, named, paragraph
from cfl_excel.presentation.wording.guesses import condition, guess_name

MOST_LOSSES_NAMED = 3


@dataclass(frozen=True)
class Case:
    """A market that the plan was played in, against doing nothing there."""

    # To end a sentence: 'if demand is 10% lower', or "in the future 'Slump'".
    where: str
    worth: Amount


def stress_tests(result: Result) -> tuple[StressTest, ...]:
    """None at all for a result with no analysis."""
    return result.analysis.stress_tests if result.analysis else ()


def named_futures(result: Result) -> tuple[FutureResult, ...]:
    """The futures, unless the base case is the only one."""
    return result.futures if any(future.scenario for future in result.futures) else ()


def tested_cases(terms: Terms) -> list[Case]:
    """The base case, the stress tests and the futures, lowest first. Empty if none was tested."""
    cases = [
        Case(f"if {condition(terms, test.guess, test.change)}", worth_of(test.gain))
        for test in stress_tests(terms.result)
        if test.gain
    ]
    cases += [
        Case(f"in the future '{future.scenario.name}'", worth_of(future.gain))
        for future in terms.result.futures
        if future.scenario and future.gain
    ]
    if cases and terms.base_worth:
        cases.insert(0, Case("in the base case", terms.base_worth))
    return sorted(cases, key=lambda case: case.worth.value)


def _further_cases(terms: Terms) -> list[Case]:
    """The scenarios that are no futures, and a competitor that stands still."""
    cases = [
        Case(f"in the scenario '{row.name}'", worth_of(row.base_plan_gain))
        for row in terms.result.scenarios
        if row.base_plan_gain and not row.scenario.likelihood
    ]
    analysis = terms.result.analysis
    if analysis and (gain := analysis.gain_if_rival_stands_still):
        has_announced = terms.result.problem.settings.follower_open_sites
        builds = "only what it has announced" if has_announced else "nothing"
        cases.append(Case(f"if {terms.follower} builds {builds}", worth_of(gain)))
    return [case for case in cases if case.worth != terms.base_worth]


def what_was_tested(result: Result) -> str:
    """'12 stress tests and 3 futures'."""
    counts = {
        "stress test": sum(test.gain is not None for test in stress_tests(result)),
        "future": sum(future.gain is not None for future in named_futures(result)),
    }
    return listed([counted(count, noun) for noun, count in counts.items() if count])


def risk_summary(terms: Terms) -> str:
    """The range of the plan's worth, each case in which it loses money, and what is untested."""
    if terms.does_nothing:
        return ""
    cases = tested_cases(terms)
    if not cases:
        said = "No stress test was run, so the answer holds only for the figures given."
        return paragraph(said, _losses(terms, _further_cases(terms)), untested(terms))
    lowest, highest = cases[0].worth, cases[-1].worth
    span = f"runs from {terms.money(lowest)} to {terms.money(highest)}"
    if terms.money(lowest) == terms.money(highest):
        span = f"stays at {terms.money(lowest)}"
    said = f"Across {what_was_tested(terms.result)}, the {terms.worth} {span}."
    return paragraph(said, _losses_or_low_end(terms, cases), untested(terms))


def _losses_or_low_end(terms: Terms, tested: list[Case]) -> str:
    further = _further_cases(terms)
    if losses := _losses(terms, [*tested, *further]):
        return losses
    sure = all(case.worth.proven for case in tested)
    said = f"{'The' if sure else 'By estimate, the'} plan loses money in none of them."
    lowest = min(further, key=lambda case: case.worth.value, default=None)
    if lowest and terms.lead(lowest.worth, tested[0].worth).value < 0:
        said += f" Its {terms.worth} is lower still, {terms.money(lowest.worth)}, {lowest.where}."
    return said


def _losses(terms: Terms, cases: list[Case]) -> str:
    losses = sorted((c for c in cases if c.worth.value < 0), key=lambda case: case.worth.value)
    if not losses:
        return ""
    shown = losses if len(losses) <= MOST_LOSSES_NAMED + 1 else losses[:MOST_LOSSES_NAMED]
    parts = [f"{terms.money(abs(case.worth))} {case.where}" for case in shown]
    if others := len(losses) - len(shown):
        parts.append(f"less in {others} other cases")
    *first, last = parts
    amounts = f"{', '.join(first)}, and {last}" if first else last
    return f"Against doing nothing, the plan loses {amounts}."


def loses_money(terms: Terms) -> bool:
    """Whether the plan does worse than doing nothing in any case that was played."""
    if terms.does_nothing:
        return False
    return any(case.worth.value < 0 for case in (*tested_cases(terms), *_further_cases(terms)))


def untested(terms: Terms) -> str:
    """The sentence on the guesses that time did not allow to test; '' if there are none."""
    guesses = terms.result.analysis.untested if terms.result.analysis else ()
    if not guesses:
        return ""
    names = named([guess_name(terms, guess) for guess in guesses])
    return f"The run ended before it had fully tested {names}."
