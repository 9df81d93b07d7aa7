"""What happens if the figures are wrong, in sentences."""

from cfl_excel.model.result import Result, StressTest
from cfl_excel.model.wording import listed, lower_first
from cfl_excel.presentation.cases import swap
from cfl_excel.presentation.tables.risk import (
    futures_table,
    guess_name,
    how_changed,
    stress_tests_table,
)
from cfl_excel.presentation.terms import Terms, counted, possessive, sentences
from cfl_excel.presentation.wording.verdict import Answer

WRONG_FIGURES = "What if the figures are wrong?"


def robustness(result: Result) -> Answer:
    """The range of the plan's profit over stress tests and futures, and what matters most."""
    terms = Terms(result)
    tried = {"stress test": stress_tests_table(result), "future": futures_table(result)}
    across = listed([counted(len(table), name) for name, table in tried.items() if len(table)])
    if not across:
        said = "No stress test was run, so the answer holds only for the figures given."
        return Answer(WRONG_FIGURES, "Not tested", sentences(said, _untested(terms)))
    profits = [result.leader.profit, *(p for t in tried.values() for p in t["leader_profit"])]
    span = " to ".join(dict.fromkeys(terms.money(end(profits)) for end in (min, max)))
    exact = all(tried["stress test"]["proven"])
    exact &= terms.proven_with(*(future.outcome for future in result.futures))
    label = f"{'Profit' if exact else 'Estimated profit'} of {span}{terms.a_year}"
    said = f"That is across {across}, against {terms.money(profits[0])} on the figures given"
    said += f"{terms.after_investment}."
    most = _matters_most(terms)
    lowest = [
        row["future"] for row in tried["future"].records() if row["leader_profit"] == min(profits)
    ]
    if lowest and terms.difference(min(profits), profits[0]):
        said += f" The low end is the future '{lowest[0]}'."
        most = most and f"In the stress tests, {lower_first(most)}"
    return Answer(WRONG_FIGURES, label, sentences(said, most, _untested(terms)))


def _worst_test(terms: Terms) -> StressTest | None:
    """The test with the lowest profit, if that is below the plan's own."""
    result = terms.result
    tests = result.analysis.stress_tests if result.analysis else ()
    falls = [test for test in tests if terms.difference(test.profit, result.leader.profit) < 0]
    return min(falls, key=lambda test: test.profit, default=None)


def _in_sentence(terms: Terms, name: str) -> str:
    return name if name.startswith(possessive(terms.follower)) else lower_first(name)


def _matters_most(terms: Terms) -> str:
    if (worst := _worst_test(terms)) is None:
        return ""
    fall, how = terms.result.leader.profit - worst.profit, how_changed(terms, worst)
    condition = {"beside": f"if it can build {how}", "sites": f"with {how}"}
    return (
        f"The guess that matters most is {_in_sentence(terms, guess_name(terms, worst.guess))}: "
        f"{condition.get(worst.guess, f'if it is {how}')}, profit falls by "
        f"{'' if worst.proven else 'an estimated '}{terms.yearly(fall)}."
    )


def stress_findings(result: Result) -> list[str]:
    """Which guess matters most, whether a runner-up would then be better, and what is untested."""
    terms, analysis, said = Terms(result), result.analysis, []
    if analysis is None:
        return []
    if worst := _worst_test(terms):
        said.append(sentences(_matters_most(terms), _runner_up(terms, worst)))
    elif analysis.stress_tests:
        said.append("No stress test lowers the plan's profit.")
    return [*said, *filter(None, [_untested(terms)])]


def _untested(terms: Terms) -> str:
    guesses = terms.result.analysis.untested if terms.result.analysis else ()
    names = listed([_in_sentence(terms, guess_name(terms, guess)) for guess in guesses], 6)
    return names and f"The run ended before it had fully tested {names}."


def _runner_up(terms: Terms, worst: StressTest) -> str:
    result = terms.result
    others = result.analysis.alternatives if result.analysis else ()
    tried = list(zip(worst.alternative_profits, others, strict=False))
    if not tried:
        return "No runner-up plan was tried in that case."
    profit, best = max(tried, key=lambda pair: pair[0])
    if terms.difference(profit, worst.profit) <= 0:
        rivals = f"any of the {len(tried)} runners-up" if len(tried) > 1 else "its runner-up"
        return f"The plan would then still do no worse than {rivals}."
    return (
        f"A runner-up ({swap(result.leader, best.leader, inline=True)}) would then earn "
        f"{terms.against(profit, worst.profit)} the plan."
    )


def floor_finding(result: Result) -> str:
    """The least that the plan earns, whatever the competitor builds within its limits."""
    terms, settings = Terms(result), result.problem.settings
    floor = result.analysis.floor if result.analysis else None
    if floor is None or not result.problem.has_competitor:
        return ""
    amount = terms.yearly(floor.profit) + (terms.in_base_case or " on the figures given")
    sites = listed(floor.follower_sites) or "nothing"
    lower = terms.difference(floor.profit, result.leader.profit) < 0
    reply = f"if {terms.follower} opened {sites}, whatever that did to its own profit"
    if not floor.proven:
        said = f"The plan's floor is estimated at {amount}"
        said += f", which it would earn {reply}." if lower else "."
        said += " A more harmful reply may exist."
    else:
        said = (
            f"The plan's floor is proven: whatever {terms.follower} builds within its limits, "
            f"profit is at least {amount}. "
        )
        said += (
            f"It would fall that far {reply}."
            if lower
            else "No reply hurts more than the expected one."
        )
    if lower and settings.follower_budget is None and settings.follower_max_new_sites is None:
        said += f" The floor is so low because the workbook gives {terms.follower} no budget and no"
        said += " maximum of sites."
    return said


def future_findings(result: Result) -> list[str]:
    """What the plan earns across the futures, and what that safety costs in the base case."""
    terms, rows = Terms(result), futures_table(result).records()
    if not rows:
        return []
    low, high = (end(rows, key=lambda row: row["leader_profit"]) for end in (min, max))
    exact = all(future.outcome.proven for future in result.futures)
    average = sum(row["likelihood"] * row["leader_profit"] for row in rows)
    said = f"Weighted by likelihood, the plan {terms.earns(average, exact)}"
    said += f" over {counted(len(rows), 'future')}"
    if terms.difference(high["leader_profit"], low["leader_profit"]):
        said += (
            f": from {terms.money(low['leader_profit'])} in '{low['future']}' to "
            f"{terms.money(high['leader_profit'])} in '{high['future']}'"
        )
    regret = ""
    if all(row["regret"] is not None for row in rows):
        most = max(rows, key=lambda row: row["regret"])
        regret = "No better plan is known for any one of them."
        if most["regret"]:
            regret = (
                f"Its largest regret is {terms.yearly(most['regret'])}, in '{most['future']}': "
                "a plan made for that future alone would earn that much more there."
            )
    return list(filter(None, [f"{said}.", regret, safety_finding(result)]))


def safety_finding(result: Result) -> str:
    """What planning for the futures costs in the base case."""
    terms = Terms(result)
    best = result.analysis.base_case_best if result.analysis else None
    if terms.evaluated or not any(future.scenario for future in result.futures):
        return ""
    if not terms.for_futures:
        return "The plan was chosen for the base case alone; 'Plan for' can weigh the futures too."
    if best is None:
        return "The run ended before the cost of safety in the base case was worked out."
    known = "" if best.proven else " found"
    cost = terms.difference(best.leader.profit, result.leader.profit)
    if cost <= 0:
        return (
            f"The safety of planning for the futures costs nothing: the plan is also the "
            f"best{known} for the base case."
        )
    change = swap(result.leader, best.leader, inline=True)
    return (
        f"The safety of planning for the futures costs {terms.yearly(cost)} in the base case, "
        f"against the best plan{known} for that case alone ({change})."
    )
