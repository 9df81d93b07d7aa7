"""Tables of what the plan earns if the figures are wrong: stress tests and futures."""

from cfl_excel.model.result import FutureResult, Guess, Result, StressTest
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.scenarios import changes
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, possessive

BASE_CASE = "Base case"


def guess_name(terms: Terms, guess: Guess) -> str:
    """What is guessed at, as it would start a sentence."""
    theirs = possessive(terms.follower)
    return {
        "demand": "Demand",
        "budget": f"{theirs} budget",
        "sites": f"{theirs} number of sites",
        "beside": f"Where {terms.follower} may build",
        "sensitivity": "Customers' sensitivity to distance",
        "transport": "Transport cost",
    }[guess]


def how_changed(terms: Terms, test: StressTest) -> str:
    """'10% lower', 'one more' and the like."""
    if test.guess == "beside":
        return f"beside {terms.leader}"
    if test.guess == "sites":
        return "one more" if test.change > 0 else "one fewer"
    by = f"{abs(test.change - 1):.0%} {'higher' if test.change > 1 else 'lower'}"
    return {0.5: "halved", 2: "doubled"}.get(test.change, by)


def stress_tests_table(result: Result) -> ResultTable:
    """A row for each stress test."""
    terms, tests = Terms(result), result.analysis.stress_tests if result.analysis else ()
    labels = [f"{guess_name(terms, test.guess)}: {how_changed(terms, test)}" for test in tests]
    against = [terms.difference(test.profit, result.leader.profit) for test in tests]
    opens = terms.about_competitor("{} opens")
    columns = [
        col.text("guess", "", [test.guess for test in tests]),
        col.number("change", "", [float(test.change) for test in tests]),
        col.text("label", "What changes", labels),
        col.yearly("leader_profit", "The plan earns", [finite(test.profit) for test in tests]),
        col.yearly("against_plan", "Change", against),
        col.names("follower_sites", opens, [test.follower_sites for test in tests]),
        col.proven("proven", "Figures", [bool(test.proven) for test in tests]),
    ]
    anew = f", and {terms.follower} replies anew" * terms.contested
    note = f"One guess changes at a time. The plan keeps its DCs{anew}."
    return ResultTable("Stress tests", note, columns)


def sensitivity_table(result: Result) -> ResultTable:
    """The tornado: how far each guess moves the profit down and up, the deepest fall first."""
    terms, tests = Terms(result), result.analysis.stress_tests if result.analysis else ()
    ranked = sorted(tests, key=lambda test: test.profit)
    worst, best = {t.guess: t for t in reversed(ranked)}, {t.guess: t for t in ranked}
    falls = {
        g: min(terms.difference(t.profit, result.leader.profit), 0.0) for g, t in worst.items()
    }
    rises = {g: max(terms.difference(t.profit, result.leader.profit), 0.0) for g, t in best.items()}
    rows = sorted(best, key=lambda guess: (falls[guess], -rises[guess]))
    worse = [how_changed(terms, worst[guess]) if falls[guess] else None for guess in rows]
    better = [how_changed(terms, best[guess]) if rises[guess] else None for guess in rows]
    proven = [bool(worst[guess].proven and best[guess].proven) for guess in rows]
    columns = [
        col.text("guess", "", rows),
        col.text("label", "Guess", [guess_name(terms, guess) for guess in rows]),
        col.text("worse_case", "Worse if", worse),
        col.yearly("worse", "Profit falls", [falls[guess] for guess in rows]),
        col.text("better_case", "Better if", better),
        col.yearly("better", "Profit rises", [rises[guess] for guess in rows]),
        col.proven("proven", "Figures", proven),
    ]
    start = terms.yearly(result.leader.profit)
    note = f"How far each guess, changed by itself, moves the plan's profit from {start}."
    note += " The deepest fall comes first."
    return ResultTable("Which guess matters most", note, columns)


def futures_table(result: Result) -> ResultTable:
    """The plan in each future, beside the best plan for that future alone."""
    terms = Terms(result)
    rows = result.futures if any(future.scenario for future in result.futures) else ()
    profits = [float(future.outcome.leader.profit) for future in rows]
    optima = [_own_best(terms, future) for future in rows]
    best = [None if o is None else max(o, p) for (o, _), p in zip(optima, profits, strict=True)]
    regrets = [
        b if b is None else terms.difference(b, p) for b, p in zip(best, profits, strict=True)
    ]
    proven = [bool(f.outcome.proven and sure) for f, (_, sure) in zip(rows, optima, strict=True)]
    differences = [f.scenario and changes(result.problem, f.problem, f.scenario) for f in rows]
    opens = terms.about_competitor("{} opens")
    columns = [
        col.text("future", "Future", [f.scenario.name if f.scenario else BASE_CASE for f in rows]),
        col.share("likelihood", "Likelihood", [float(future.likelihood) for future in rows]),
        col.text("changes", "What changes", differences),
        col.yearly("leader_profit", "The plan earns", profits),
        col.yearly("best_profit", "Best plan for it earns", best),
        col.yearly("regret", "Regret", regrets),
        col.names("follower_sites", opens, [future.outcome.follower.sites for future in rows]),
        col.proven("proven", "Figures", proven),
    ]
    note = "The same plan in every future."
    if any(regret is not None for regret in regrets):
        note += " Regret is how much more the best plan for that future alone would earn there."
    return ResultTable("Futures", note, columns)


def _own_best(terms: Terms, future: FutureResult) -> tuple[float | None, bool]:
    """The most that a plan is known to earn in the future, and whether that is its optimum."""
    result = terms.result
    if future.optimum is not None:
        return float(future.optimum), future.optimum_proven
    if future.scenario is None and result.analysis and (best := result.analysis.base_case_best):
        return float(best.leader.profit), best.proven
    runs = {row.name: row.result for row in result.scenarios}
    if future.scenario:
        run = runs.get(future.scenario.name)
    else:
        run = None if terms.evaluated or terms.for_futures else result
    return (float(run.leader.profit), run.status == "optimal") if run else (None, True)
