"""One plan in several futures: what it is worth in each, and what that safety costs."""

from dataclasses import replace

from cfl_excel.model.finance import Gain
from cfl_excel.model.result import FutureResult
from cfl_excel.presentation.amounts import Amount, profit_of, worth_of
from cfl_excel.presentation.cases import changes_to
from cfl_excel.presentation.charts import BarChart, Chart, Series
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.palette import BLUE, LOSS
from cfl_excel.presentation.section import PageTable, Section, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import all_proven, gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import counted, paragraph
from cfl_excel.presentation.wording.downside import named_futures
from cfl_excel.presentation.wording.settings import scenario_changes

# The brief's chart has room for this many futures. With more, it shows the lowest.
MOST_BARS = 6


def _name(future: FutureResult) -> str:
    return future.scenario.name if future.scenario else "Base case"


class Futures(TableSection):
    """The plan in each future, beside the best plan found for that future alone."""

    key = "futures"
    sheet = "Futures"
    about = "What the plan is worth in each future."
    heading = "One plan, several futures"
    half_width = True
    in_place_of_chart = ("future", "likelihood", "gain", "npv", "proven", "changes")

    def build_table(self) -> ResultTable:
        terms, futures = self.terms, named_futures(self.result)
        replies = [future.outcome.follower.sites for future in futures]
        columns = [
            col.text("future", "Future", [_name(future) for future in futures]),
            col.share("likelihood", "Likelihood", [float(future.likelihood) for future in futures]),
            col.text("changes", "What changes", [self._changes(future) for future in futures]),
            *gain_columns(terms, [future.gain for future in futures]),
            *self._profit_columns(futures),
            col.names("follower_sites", terms.about_competitor("{} opens"), replies),
            col.proven("proven", "Figures", [self._is_exact(future) for future in futures]),
        ]
        note = f"The same plan in every future. Its {terms.worth} is against doing nothing there."
        if any(self._best_profit(future) for future in futures):
            note += " Regret is how much more the best plan found for that future would earn there."
        return ResultTable("Futures", note, columns)

    def _changes(self, future: FutureResult) -> str | None:
        if future.scenario is None:
            return None
        return scenario_changes(self.problem, future.problem, future.scenario) or "Nothing"

    def _profit_columns(self, futures: tuple[FutureResult, ...]) -> list[col.Column]:
        profits = [float(future.outcome.leader.profit) for future in futures]
        best = [self._best_profit(future) for future in futures]
        regrets = [self._regret(future) for future in futures]
        return [
            col.yearly("leader_profit", "The plan earns", profits),
            col.yearly("best_profit", "Best plan for it earns", [b and b.value for b in best]),
            col.yearly("regret", "Regret", [regret and regret.value for regret in regrets]),
        ]

    def _is_exact(self, future: FutureResult) -> bool:
        best = self._best_profit(future)
        return bool(future.outcome.proven and (not best or best.proven)) and all_proven(future.gain)

    def _best_profit(self, future: FutureResult) -> Amount | None:
        """The most that any plan is known to earn there. It is `proven` if none earns more."""
        known = self._searched_best(future)
        if known is None:
            return None
        return Amount(max(known.value, float(future.outcome.leader.profit)), known.proven)

    def _searched_best(self, future: FutureResult) -> Amount | None:
        result = self.result
        if future.optimum is not None:
            return Amount(float(future.optimum), future.optimum_proven)
        if future.scenario:
            runs = [row.result for row in result.scenarios if row.name == future.scenario.name]
        elif result.analysis and result.analysis.base_case_best:
            return profit_of(result.analysis.base_case_best)
        else:
            runs = [] if self.terms.evaluated or self.terms.for_futures else [result]
        return Amount(float(runs[0].leader.profit), runs[0].status == "optimal") if runs else None

    def _regret(self, future: FutureResult) -> Amount | None:
        best = self._best_profit(future)
        return best and self.terms.lead(best, profit_of(future.outcome))

    def page_table(self) -> PageTable | None:
        return None

    def charts(self) -> list[Chart]:
        table = self.table
        if not len(table) or None in table["gain"]:
            return []
        by_gain = sorted(range(len(table)), key=table["gain"].__getitem__)
        return [self._chart(sorted(by_gain[:MOST_BARS]))]

    def sheet_chart(self) -> Chart | None:
        if not self.charts():
            return None
        chart = self._chart(list(range(len(self.table))))
        return replace(chart, title=f"{self.terms.worth_label} in each future")

    def _chart(self, rows: list[int]) -> BarChart:
        terms = self.terms
        futures = [named_futures(self.result)[row] for row in rows]
        worths = [worth_of(future.gain) for future in futures if future.gain]
        labels = [f"{_name(f)} ({percent(f.likelihood).replace('.0%', '%')})" for f in futures]
        column = self.table.rows(rows).column("npv" if terms.has_years else "gain")
        losses = {row: LOSS for row, worth in enumerate(worths) if worth.value < 0}
        texts = list(map(terms.on_one_scale(worths).label, worths))
        bars = replace(Series.of(column, BLUE, texts), colours=losses)
        which = "each future" if len(rows) == len(self.table) else f"the {len(rows)} worst futures"
        return BarChart(f"{terms.worth_label} in {which}, with its likelihood", labels, [bars])

    def sentences(self) -> list[str]:
        if not len(self.table):
            return []
        return [paragraph(self._relation_to_headline(), self._largest_regret(), self._safety())]

    def _relation_to_headline(self) -> str:
        terms, worth = self.terms, self.terms.headline_worth
        if worth is None:
            return ""
        headline = f"The {terms.worth} of {terms.money(worth)} on the first page is"
        if not terms.for_futures:
            return f"{headline} the base case's."
        if future := self.result.deciding_future:
            return f"{headline} that of '{_name(future)}'."
        return f"{headline} the average of these {counted(len(self.table), 'future')}."

    def _largest_regret(self) -> str:
        futures = named_futures(self.result)
        regrets = [(regret, future) for future in futures if (regret := self._regret(future))]
        if len(regrets) < len(futures):
            return ""
        regret, future = max(regrets, key=lambda pair: pair[0].value)
        if not regret.value:
            return "No better plan is known for any one future."
        gain = Gain.of(self.problem, regret.value, 0.0, regret.proven)
        return (
            f"The plan is furthest from the best in '{_name(future)}': a plan made for that future "
            f"alone would be worth {self.terms.money(worth_of(gain))} more there."
        )

    def _safety(self) -> str:
        """What planning for the futures costs in the base case."""
        terms, result = self.terms, self.result
        if terms.evaluated:
            return ""
        if not terms.for_futures:
            return "The plan was chosen for the base case alone; 'Plan for' can weigh the futures."
        best = result.analysis.base_case_best if result.analysis else None
        if best is None:
            return "The run ended before the best plan for the base case alone was worked out."
        cost = Gain.between(self.problem, best, result.outcome)
        found = "" if cost.proven else " found"
        if cost.value <= 0:
            return f"The plan is also the best{found} for the base case."
        return (
            f"Planning for the futures gives up {terms.money(worth_of(cost))} in the base case, "
            f"against the best plan{found} for it ({changes_to(result.leader, best.leader)})."
        )


class FuturesInFull(Section):
    """The table of the futures, for which the brief has no room."""

    key = "futures_in_full"

    def page_table(self) -> PageTable:
        return PageTable(Futures(self.result).table, beneath={"changes": "future"})
