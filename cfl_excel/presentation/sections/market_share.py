"""Each firm's part of all demand: today, after doing nothing, and under the plan."""

import numpy as np

from cfl_excel.model.outcome import Outcome
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation import market
from cfl_excel.presentation.charts import BarChart, Chart, Series, StackedBars
from cfl_excel.presentation.numbers import percent
from cfl_excel.presentation.palette import BLUE, FIRM_FILL, GREY, PALE_BLUE, RULE
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import estimate_mark, paragraph

# The demand that each owner delivers. None stands for nobody.
Demands = dict[Owner | None, float]
# A share today that is further than this below the typed one needs explaining.
NOTICEABLE = 0.005


class MarketShare(TableSection):
    """A row for each firm, and one for unserved demand."""

    key = "market_shares"
    sheet = "Market share"
    about = "Each firm's share today, by doing nothing, and with the plan."
    shows_one_year = True
    heading = "Market share"

    def build_table(self) -> ResultTable:
        terms = self.terms
        # Growth fills DCs, so only the same year makes a fair comparison.
        do_nothing = terms.do_nothing and terms.do_nothing.in_year(
            self.problem, self.result.outcome.year
        )
        today = self._demands(terms.today)
        idle = self._demands(do_nothing)
        plan = self._demands(self.result.outcome)
        owners = self._owners(today, idle, plan)
        idle_shares = self._shares(do_nothing, owners)
        undelivered = [self._undelivered(owner) for owner in owners]
        proven = terms.proven_with(terms.today, terms.do_nothing)
        columns = [
            col.text("role", "", [owner and str(owner) for owner in owners]),
            col.text("firm", "Firm", [terms.name(owner) for owner in owners]),
            col.share("share_today", "Share today", self._shares(terms.today, owners)),
            col.share("share_do_nothing", "Share after doing nothing", idle_shares),
            col.share("share", "Share under the plan", self._shares(self.result.outcome, owners)),
            col.demand("demand_today", "Demand today", [today.get(owner) for owner in owners]),
            col.demand("demand", "Demand under the plan", [plan[owner] for owner in owners]),
            col.demand("undelivered", "Won but not delivered", undelivered).if_any(),
            col.proven("proven", "Figures", [proven] * len(owners)),
        ]
        return ResultTable("Market share", self._note(any(undelivered)), columns)

    def _demands(self, outcome: Outcome | None) -> Demands:
        """Empty where the outcome or the demand is unknown."""
        if outcome is None or not np.nansum(self.problem.demand):
            return {}
        shares = market.delivered_shares(self.problem, outcome)
        unserved = 1 - shares[Firm.LEADER] - shares[Firm.FOLLOWER] - shares[OTHER]
        parts = [*shares.items(), (None, market.without_rounding(unserved))]
        return {
            owner: market.demand_of(self.problem, share, outcome.year) or 0.0
            for owner, share in parts
        }

    def _owners(self, today: Demands, idle: Demands, plan: Demands) -> list[Owner | None]:
        return [
            owner
            for owner in plan
            if owner in self.terms.firms or today.get(owner) or idle.get(owner) or plan[owner]
        ]

    def _shares(self, outcome: Outcome | None, owners: list[Owner | None]) -> list[float | None]:
        if outcome is None or not (demands := self._demands(outcome)):
            return [None] * len(owners)
        total = float(np.nansum(self.problem.demand_in(outcome.year)))
        return [demands[owner] / total for owner in owners]

    def _undelivered(self, owner: Owner | None) -> float | None:
        if not isinstance(owner, Firm):
            return None
        shares = market.undelivered(self.problem, self.result.outcome, owner)
        return market.demand_of(self.problem, shares, self.result.outcome.year)

    def _note(self, some_undelivered: bool) -> str:
        note = "Demand that each firm delivers, as a share of all demand."
        if some_undelivered:
            note += " What a firm wins but does not deliver is unserved."
        if np.isnan(self.problem.demand).any():
            note += " Customers with no demand given are left out."
        return note

    def page_table(self) -> PageTable | None:
        return None

    def sentences(self) -> list[str]:
        if not len(self.table):
            return []
        ours = self.table.records()[0]
        moments = {"share_today": "today", "share_do_nothing": "if it does nothing"}
        others = [
            f"{percent(ours[key])} {when}" for key, when in moments.items() if ours[key] is not None
        ]
        estimated = "" if ours["proven"] else "an estimated "
        said = f"Under the plan {self.terms.leader} delivers {estimated}{percent(ours['share'])}"
        said += f" of all demand{self.terms.in_shown_year}"
        said += f", against {listed(others)}." if others else "."
        return [paragraph(said, self._below_typed_share(ours["share_today"]))]

    def _below_typed_share(self, today: float | None) -> str:
        typed = self.problem.settings.leader_share_today
        if typed is None or today is None or not self.problem.choice.splits_demand:
            return ""
        if typed - today < NOTICEABLE:
            return ""
        return (
            f"The workbook's share today, {percent(typed)}, is what customers would buy; "
            "its DCs cannot deliver all of that."
        )

    def charts(self) -> list[Chart]:
        labels = {
            "share_today": "Today",
            "share_do_nothing": "Do nothing",
            "share": self.terms.plan.capitalize(),
        }
        keys = [key for key in labels if any(self.table[key])]
        series = []
        for row in self.table.records():
            shares = [row[key] for key in keys]
            if any(shares):
                colour = FIRM_FILL[row["role"]] if row["role"] else RULE
                series.append(Series(row["firm"], colour, shares, list(map(percent, shares))))
        title = "Market share by demand" + estimate_mark(all(self.table["proven"]))
        return [StackedBars(title, [labels[key] for key in keys], series)] if series else []

    def sheet_chart(self) -> Chart:
        colours = {"share_today": GREY, "share_do_nothing": PALE_BLUE, "share": BLUE}
        series = [Series.of(self.table.column(key), colour) for key, colour in colours.items()]
        return BarChart("Share of demand", self.table["firm"], series)
