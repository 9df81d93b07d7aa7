"""The run itself, for whoever checks it: the method, the bounds and how the search went."""

from typing import NamedTuple

import numpy as np

from cfl_excel.model.records import OTHER
from cfl_excel.model.run_record import program_version
from cfl_excel.presentation.charts import Axis, Chart, Line, LineChart
from cfl_excel.presentation.numbers import finite, percent_at_most
from cfl_excel.presentation.palette import BLUE, MUTED
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.columns import Content
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import possessive
from cfl_excel.presentation.wording.settings import COLONY_SETTINGS
from cfl_excel.presentation.wording.stamp import moment, overrides

METHODS = {
    "auto": "The method 'auto' lets an ant colony propose plans, then looks for a proof.",
    "aco": "The method 'aco' lets an ant colony propose plans, and improves them locally.",
    "exact": "The method 'exact' goes through the plans, ruling out those that cannot win.",
    "paper": "The method 'paper' is the bi-level ant colony as published, with nothing added.",
    "evaluate": "The sites were fixed by the planner. Status and bounds speak of those sites only.",
}
ENDINGS = {
    "proof": "The run ended with a proof.",
    "time limit": "The run ended at its time limit.",
    "no progress": "The run ended when it had stopped making progress.",
    "iterations": "The run ended after its set number of iterations.",
    "interrupt": "The run was interrupted.",
}
PAPER = "Yousefi Yegane, Nakhai Kamalabadi and Farughi (2016), doi:10.5829/idosi.ije.2016.29.08b.13"


class _Detail(NamedTuple):
    """A row of the table. One whose value is None is left out."""

    key: str
    label: str
    value: object


class SolverDetails(TableSection):
    """The run's size, ending, bounds and parameters."""

    key = "solver"
    sheet = "Solver details"
    about = "The method, the bounds and the time taken."
    heading = "How the plan was found"

    def build_table(self) -> ResultTable:
        details = [*self._run(), *self._bounds(), *self._limits(), *self._colony()]
        details = [detail for detail in details if detail.value is not None]
        columns = [
            col.text("key", "", [detail.key for detail in details]),
            col.text("item", "Item", [detail.label for detail in details]),
            col.mixed("value", "Value", [detail.value for detail in details]),
        ]
        return ResultTable("Solver details", "For whoever checks or repeats the run.", columns)

    def _run(self) -> list[_Detail]:
        result, problem = self.result, self.problem
        objective = finite(result.objective) if self.terms.for_futures else None
        return [
            _Detail("source", "Workbook", problem.source or None),
            _Detail("fingerprint", "Fingerprint", problem.fingerprint or None),
            _Detail("overrides", "Set for this run", "; ".join(overrides(problem)) or None),
            _Detail("version", "Version of cfl-excel", program_version()),
            _Detail("time", "Time", moment(result.finished)),
            _Detail("sites", "Candidate sites", len(problem.sites)),
            _Detail("existing_dcs", "Existing DCs", len(problem.existing)),
            _Detail("customers", "Customers", len(problem.customers)),
            _Detail("method", "Method", result.method),
            _Detail("status", "Status", result.status),
            _Detail("stopped_by", "Stopped by", result.stopped_by),
            _Detail("figures", "Figures", "proven" if result.objective_proven else "estimated"),
            _Detail("profit", "Profit", finite(result.leader.profit)),
            _Detail("objective", f"Objective: {problem.plan_for}", objective),
        ]

    def _bounds(self) -> list[_Detail]:
        result, gap = self.result, finite(self.result.gap)
        details = [
            _Detail("upper_bound", "Upper bound", finite(result.upper_bound)),
            _Detail("gap_percent", "Gap (%)", None if gap is None else 100 * gap),
        ]
        if result.analysis and (floor := result.analysis.floor):
            label = "Floor, proven" if floor.proven else "Floor, estimated"
            details.append(_Detail("floor", label, finite(floor.profit)))
        solved = "yes" if result.no_follower_solved else "no"
        return [
            *details,
            _Detail("no_follower_bound", "No-follower bound", finite(result.no_follower_bound)),
            _Detail("no_follower_solved", "No-follower bound solved exactly", solved),
        ]

    def _limits(self) -> list[_Detail]:
        settings = self.problem.settings
        return [
            _Detail("seconds", "Seconds taken", round(float(self.result.seconds), 2)),
            _Detail("time_limit", "Time limit (seconds)", settings.time_limit),
            _Detail("seed", "Seed", settings.seed),
        ]

    def _colony(self) -> list[_Detail]:
        terms, colony = self.terms, self.result.colony
        if colony is None:
            return []
        ours = f"Colony {terms.objective}, {terms.leader}"
        where = " in the first future" if terms.for_futures else ""
        theirs = f"Colony profit{where}, {terms.follower}"
        parameters = [
            _Detail(name, name.replace("_", " ").capitalize(), getattr(self.problem.settings, name))
            for name in COLONY_SETTINGS
        ]
        return [
            _Detail("iterations", "Colony iterations run", int(colony.iterations)),
            _Detail("colony_leader", ours, finite(terms.as_shown(colony.leader_profit))),
            _Detail("colony_follower", theirs, finite(colony.follower_profit)),
            *parameters,
        ]

    def page_table(self) -> PageTable:
        keys = self.table["key"]
        general = [row for row, key in enumerate(keys) if key not in COLONY_SETTINGS]
        return PageTable(self.table.rows(general))

    def sentences(self) -> list[str]:
        return [
            f"{METHODS[self.result.method]} {ENDINGS[self.result.stopped_by]}",
            self._upper_bound(),
            self._no_follower_bound(),
            "Each figure is exact for the sites that it speaks of, on the workbook's numbers, "
            "unless it is called an estimate. An estimate is the best that was found before the "
            "run ended.",
            f"The model and the ant colony follow {PAPER}.",
        ]

    def _upper_bound(self) -> str:
        terms, result = self.terms, self.result
        if finite(result.upper_bound) is None:
            return ""
        bound = terms.cost(terms.as_shown(result.upper_bound)) + terms.a_year
        side, limit = ("lower", "limit to") if terms.less_is_better else ("upper", "ceiling on")
        plans = "these sites" if terms.evaluated else "any allowed plan"
        said = f"The {side} bound, {bound}, is a {limit} the {terms.objective} of {plans}."
        if result.gap:
            return f"{said} The gap between it and the plan is {percent_at_most(result.gap)}."
        if result.objective_proven:
            return f"{said} The plan reaches it, so the gap is zero."
        return f"{said} The plan's estimate reaches it, but is not proven."

    def _no_follower_bound(self) -> str:
        terms, result, problem = self.terms, self.result, self.problem
        if finite(result.no_follower_bound) is None:
            return ""
        bound = terms.cost(result.no_follower_bound) + terms.a_year
        most = "the most" if result.no_follower_solved else "a ceiling on what"
        market = f"{terms.follower} gone" if problem.owns(OTHER).any() else "the market to itself"
        said = (
            f"The paper's no-follower bound, {bound}, is {most} {terms.leader} could earn"
            f"{terms.in_base_case} with {market}"
        )
        if terms.evaluated:
            return f"{said}, from these sites."
        if not problem.choice.contested:
            return (
                f"{said}. Under '{problem.rule}' no competitor can take a claimed customer, so "
                "this bound, solved exactly, is itself the best possible profit."
            )
        if problem.has_competitor:
            return f"{said}. It leaves out {possessive(terms.follower)} DCs, so it is no target."
        return f"{said}."


class SearchProgress(TableSection):
    """A row for each change of the best plan or of the bound."""

    key = "progress"
    sheet = "Search progress"
    about = "The best profit and the bound as the search went on."

    def build_table(self) -> ResultTable:
        steps = self.result.history
        best = "Best plan" if self.terms.for_futures else "Best profit"
        columns = [
            col.number("seconds", "Seconds", [float(step.seconds) for step in steps]),
            col.text("stage", "Stage", [step.stage for step in steps]),
            col.yearly("profit", best, [finite(step.profit) for step in steps]),
            col.yearly("bound", "Upper bound", [finite(step.bound) for step in steps]),
        ]
        note = "Each change of the best profit or of the upper bound."
        return ResultTable("Search progress", note, columns)

    def page_table(self) -> PageTable | None:
        return None

    def charts(self) -> list[Chart]:
        terms, result, table = self.terms, self.result, self.table
        if all(profit is None for profit in table["profit"]):
            return []
        end = max(result.seconds, table["seconds"][-1])
        steps = [*zip(table["seconds"], table["profit"], table["bound"], strict=True)]
        steps.append((end, result.objective, finite(result.upper_bound)))
        # Each point comes twice, so that the lines are level between changes.
        seconds, profit, bound = np.repeat(np.array(steps, dtype=float), 2, axis=0).T
        # A first, loose bound would flatten everything that follows it.
        last = np.fmax(bound[-1], profit[-1])
        bound[bound > last + abs(last)] = np.nan
        low, high = np.nanmin(profit), np.nanmax([*bound, *profit])
        is_flat = high - low <= 0.01 * abs(high)

        name = "Minus the largest regret" if terms.less_is_better else terms.objective.capitalize()
        up = Axis(name, terms.unit(Content.MONEY), (0,) if is_flat else ())
        times = seconds[1:].tolist()
        lines = [
            Line("Best plan so far", BLUE, times, profit[:-1].tolist()),
            Line("Upper bound", MUTED, times, bound[:-1].tolist(), dashed=True),
        ]
        return [LineChart("Progress of the search", Axis("Seconds", "", (0, end)), up, lines)]
