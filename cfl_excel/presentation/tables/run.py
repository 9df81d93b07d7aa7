"""Tables about the run itself: what it assumed, and how the search went."""

from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.result import Result
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables.inputs import COLONY_SETTINGS
from cfl_excel.presentation.tables.table import Column, Content, ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.presentation.wording.verdict import warnings


def notes_table(result: Result) -> ResultTable:
    notes = [("Warning", text) for text in warnings(result)]
    notes += [("Assumption", text) for text in assumptions(result.problem)]
    notes += [("Note", text) for text in result.problem.notes]
    return ResultTable(
        "Assumptions",
        "Warnings, defaults that shape the answer, and notes on how the workbook was read.",
        (
            Column("kind", "Kind", Content.TEXT, [kind for kind, _ in notes]),
            Column("text", "Detail", Content.TEXT, [text for _, text in notes]),
        ),
    )


def solver_table(result: Result) -> ResultTable:
    problem, settings, terms = result.problem, result.problem.settings, Terms(result)
    gap, solved = finite(result.gap), result.no_follower_solved
    rows: list[tuple[str, str, object]] = [
        ("source", "Workbook", problem.source or None),
        ("sites", "Candidate sites", len(problem.sites)),
        ("existing_dcs", "Existing DCs", len(problem.existing)),
        ("customers", "Customers", len(problem.customers)),
        ("method", "Method", result.method),
        ("status", "Status", result.status),
        ("stopped_by", "Stopped by", result.stopped_by),
        ("figures", "Figures", "proven" if result.outcome.proven else "estimated"),
        ("profit", "Profit", finite(result.leader.profit)),
        ("upper_bound", "Upper bound", finite(result.upper_bound)),
        ("gap_percent", "Gap (%)", None if gap is None else 100 * gap),
        ("no_follower_bound", "No-follower bound", finite(result.no_follower_bound)),
        ("no_follower_solved", "No-follower bound solved exactly", "yes" if solved else "no"),
        ("seconds", "Seconds taken", round(float(result.seconds), 2)),
        ("time_limit", "Time limit (seconds)", settings.time_limit),
        ("seed", "Seed", settings.seed),
    ]
    if colony := result.colony:
        rows += [
            ("iterations", "Colony iterations run", int(colony.iterations)),
            ("colony_leader", f"Colony profit, {terms.leader}", finite(colony.leader_profit)),
            ("colony_follower", f"Colony profit, {terms.follower}", finite(colony.follower_profit)),
        ]
        rows += [
            (f, f.replace("_", " ").capitalize(), getattr(settings, f)) for f in COLONY_SETTINGS
        ]
    keys, labels, values = zip(*(row for row in rows if row[2] is not None), strict=True)
    return ResultTable(
        "Solver details",
        "For whoever checks or repeats the run.",
        (
            Column("key", "", Content.TEXT, keys),
            Column("item", "Item", Content.TEXT, labels),
            Column("value", "Value", Content.MIXED, values),
        ),
    )


def progress_table(result: Result) -> ResultTable:
    steps = result.history
    return ResultTable(
        "Search progress",
        "Each change of the best profit or of the upper bound.",
        (
            Column("seconds", "Seconds", Content.NUMBER, [float(step.seconds) for step in steps]),
            Column("stage", "Stage", Content.TEXT, [step.stage for step in steps]),
            Column("profit", "Best profit", Content.MONEY, [finite(step.profit) for step in steps]),
            Column("bound", "Upper bound", Content.MONEY, [finite(step.bound) for step in steps]),
        ),
    )
