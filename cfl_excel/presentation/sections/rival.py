"""What the plan is worth if the competitor does something else than expected."""

from dataclasses import replace

from cfl_excel.model.finance import Gain
from cfl_excel.model.findings import Floor
from cfl_excel.model.settings import Firm
from cfl_excel.presentation.amounts import Amount, profit_of, worth_of
from cfl_excel.presentation.charts import BarChart, Chart, Series
from cfl_excel.presentation.palette import BLUE, LOSS, PALE_BLUE
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.shared_columns import gain_columns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import counted, named, paragraph
from cfl_excel.presentation.wording.downside import stress_tests


class RivalMoves(TableSection):
    """The plan's worth if the competitor stands still, replies, or builds beside the leader."""

    key = "rival_moves"
    sheet = "Competitor moves"
    about = "What the plan is worth if the competitor acts otherwise."
    heading = "If the competitor acts otherwise"
    half_width = True
    in_place_of_chart = ("label", "gain", "npv", "proven")

    def _gains(self) -> dict[str, Gain]:
        """By case. Empty where the competitor has no move that could matter."""
        result = self.result
        can_matter = self.terms.contested and self.problem.may_build(Firm.FOLLOWER)
        if result.analysis is None or not can_matter or self.terms.does_nothing:
            return {}
        beside = [test.gain for test in stress_tests(result) if test.guess == "beside"]
        gains = {
            "stands_still": result.analysis.gain_if_rival_stands_still,
            "replies": result.base_gain,
            "builds_beside": beside[0] if beside else None,
        }
        return {case: gain for case, gain in gains.items() if gain}

    def build_table(self) -> ResultTable:
        terms, gains = self.terms, self._gains()
        announced = self.problem.settings.follower_open_sites
        is_beside = self.problem.settings.follower_builds_beside == "yes"
        labels = {
            "stands_still": "Builds only what it has announced" if announced else "Stands still",
            "replies": "Replies, and may build beside" if is_beside else "Replies as expected",
            "builds_beside": "Can build beside the new DCs",
        }
        columns = [
            col.text("move", "", list(gains)),
            col.text("label", f"What {terms.follower} does", [labels[case] for case in gains]),
            *gain_columns(terms, list(gains.values())),
            col.proven("proven", "Figures", [gain.proven for gain in gains.values()]),
        ]
        note = f"The plan against doing nothing{terms.in_base_case}, where {terms.follower} behaves"
        return ResultTable(self.heading, f"{note} in this way towards both.", columns)

    def page_table(self) -> PageTable | None:
        return None

    def charts(self) -> list[Chart]:
        terms, gains = self.terms, self._gains()
        if len(gains) < 2:
            return []
        column = self.table.column("npv" if terms.has_years else "gain")
        worths = [worth_of(gain) for gain in gains.values()]
        texts = list(map(terms.on_one_scale(worths).label, worths))
        colours = {row: BLUE for row, case in enumerate(gains) if case == "replies"}
        colours |= {row: LOSS for row, gain in enumerate(gains.values()) if gain.value < 0}
        bars = replace(Series.of(column, PALE_BLUE, texts), colours=colours)
        title = f"{terms.worth_label}{terms.in_base_case}, by what {terms.follower} does"
        return [BarChart(title, self.table["label"], [bars])]

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)

    def sentences(self) -> list[str]:
        floor = self.result.analysis.floor if self.result.analysis else None
        said = [self._if_it_stands_still()]
        if floor and self.problem.may_build(Firm.FOLLOWER):
            said.append(paragraph(self._floor(floor), self._floor_assumes()))
        return list(filter(None, said))

    def _if_it_stands_still(self) -> str:
        terms, gains = self.terms, self._gains()
        if "stands_still" not in gains or "replies" not in gains:
            return ""
        lead = terms.lead(worth_of(gains["stands_still"]), worth_of(gains["replies"]))
        if not lead.value:
            return ""
        if lead.value > 0:
            return (
                f"The expected reply takes {terms.money(lead)} off the {terms.worth}"
                f"{terms.in_base_case}. The figures on the first page allow for that."
            )
        verb = "is" if lead.proven else "seems to be"
        return (
            f"The plan {verb} worth less if {terms.follower} stands still, because part of its "
            "worth is the profit that it defends."
        )

    def _floor(self, floor: Floor) -> str:
        terms = self.terms
        least, expected = Amount(floor.profit, floor.proven), profit_of(self.result.outcome)
        if terms.lead(least, expected).value >= 0:
            if floor.proven:
                return f"No other reply of {terms.follower} would hurt more than the expected one."
            return "No reply was found that hurts more than the expected one, but one may exist."
        found = "" if floor.proven else " found"
        said = (
            f"If {terms.follower} set out to do harm, its worst reply{found} would be to open "
            f"{named(floor.follower_sites, 4) or 'nothing'}. {self._consequence(floor)}"
        )
        return said if floor.proven else f"{said} A worse one may exist."

    def _consequence(self, floor: Floor) -> str:
        terms, idle = self.terms, self.terms.do_nothing
        least = terms.yearly(Amount(floor.profit, floor.proven))
        said = f"Profit{terms.in_base_case} would fall to {least}"
        if idle is None or terms.does_nothing:
            return f"{said}."
        gain = Gain.of(self.problem, floor.profit, idle.leader.profit, floor.proven and idle.proven)
        return (
            f"{said}, and the {terms.worth} to {terms.money(worth_of(gain))} if doing nothing "
            "provoked no such reply."
        )

    def _floor_assumes(self) -> str:
        terms, settings = self.terms, self.problem.settings
        limits = []
        if settings.follower_budget is not None:
            limits.append(f"spends at most {terms.cost(settings.follower_budget)}")
        if settings.follower_max_new_sites is not None:
            limits.append(f"opens at most {counted(settings.follower_max_new_sites, 'site')}")
        if not limits:
            limits.append("has no limit on its spending")
        if settings.follower_builds_beside != "yes" and self.result.leader.sites:
            limits.append("cannot use the plan's sites")
        return f"This assumes that {terms.follower} {named(limits)}."
