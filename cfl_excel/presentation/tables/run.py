"""Tables about the run itself: what it assumed, and how the search went."""

from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.result import Result
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.inputs import COLONY_SETTINGS
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms
from cfl_excel.presentation.wording.cautions import warnings
from cfl_excel.presentation.wording.inputs import choice_notes, places_sentence


def notes_table(result: Result) -> ResultTable:
    """Warnings, assumptions and notes on the reading."""
    notes = [("Warning", text) for text in warnings(result)]
    notes += [("Assumption", text) for text in assumptions(result.problem)]
    notes += [("Assumption", text) for text in choice_notes(result.problem)]
    notes += [
        ("Note", text) for text in (places_sentence(result.problem), *result.problem.notes) if text
    ]
    columns = [
        col.text("kind", "Kind", [kind for kind, _ in notes]),
        col.text("text", "Detail", [text for _, text in notes]),
    ]
    note = "Warnings, defaults that shape the answer, and notes on how the workbook was read."
    return ResultTable("Assumptions", note, columns)


def solver_table(result: Result) -> ResultTable:
    """The run's size, ending, bounds and parameters."""
    problem, settings, terms = result.problem, result.problem.settings, Terms(result)
    gap, solved = finite(result.gap), result.no_follower_solved
    floor = result.analysis.floor if result.analysis else None
    rows: list[tuple[str, str, object]] = [
        ("source", "Workbook", problem.source or None),
        ("sites", "Candidate sites", len(problem.sites)),
        ("existing_dcs", "Existing DCs", len(problem.existing)),
        ("customers", "Customers", len(problem.customers)),
        ("method", "Method", result.method),
        ("status", "Status", result.status),
        ("stopped_by", "Stopped by", result.stopped_by),
        ("figures", "Figures", "proven" if result.objective_proven else "estimated"),
        ("profit", "Profit", finite(result.leader.profit)),
        (
            "objective",
            f"Objective: {problem.plan_for}",
            finite(result.objective) if terms.for_futures else None,
        ),
        ("upper_bound", "Upper bound", finite(result.upper_bound)),
        ("gap_percent", "Gap (%)", None if gap is None else 100 * gap),
        (
            "floor",
            f"Floor, {'proven' if floor and floor.proven else 'estimated'}",
            floor and finite(floor.profit),
        ),
        ("no_follower_bound", "No-follower bound", finite(result.no_follower_bound)),
        ("no_follower_solved", "No-follower bound solved exactly", "yes" if solved else "no"),
        ("seconds", "Seconds taken", round(float(result.seconds), 2)),
        ("time_limit", "Time limit (seconds)", settings.time_limit),
        ("seed", "Seed", settings.seed),
    ]
    if colony := result.colony:
        first = " in the first future" * terms.for_futures
        rows += [
            ("iterations", "Colony iterations run", int(colony.iterations)),
            (
                "colony_leader",
                f"Colony {terms.objective}, {terms.leader}",
                finite(terms.as_shown(colony.leader_profit)),
            ),
            (
                "colony_follower",
                f"Colony profit{first}, {terms.follower}",
                finite(colony.follower_profit),
            ),
        ]
        rows += [
            (f, f.replace("_", " ").capitalize(), getattr(settings, f)) for f in COLONY_SETTINGS
        ]
    keys, labels, values = zip(*(row for row in rows if row[2] is not None), strict=True)
    columns = [
        col.text("key", "", keys),
        col.text("item", "Item", labels),
        col.mixed("value", "Value", values),
    ]
    note = "For whoever checks or repeats the run."
    return ResultTable("Solver details", note, columns)


def progress_table(result: Result) -> ResultTable:
    """The search's history."""
    steps = result.history
    columns = [
        col.number("seconds", "Seconds", [float(step.seconds) for step in steps]),
        col.text("stage", "Stage", [step.stage for step in steps]),
        col.yearly(
            "profit",
            "Best plan" if Terms(result).for_futures else "Best profit",
            [finite(step.profit) for step in steps],
        ),
        col.yearly("bound", "Upper bound", [finite(step.bound) for step in steps]),
    ]
    note = "Each change of the best profit or of the upper bound."
    return ResultTable("Search progress", note, columns)
