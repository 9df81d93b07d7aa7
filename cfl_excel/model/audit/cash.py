"""A firm's profit, recomputed payment by payment from the workbook's rows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cfl_excel.model.arrays import PRECISION, Floats
from cfl_excel.model.audit.years import Year, effective_year
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import ExistingDC, Site
from cfl_excel.model.settings import Firm


class _Payment(NamedTuple):
    time: int
    amount: float


def money_faults(problem: Problem, firm: Firm, plan: FirmPlan, years: list[Year]) -> Iterator[str]:
    """What is wrong with the firm's sites, closures and sums of money."""
    books = _Books(problem, firm, plan)
    if len(books.built) != len(plan.sites):
        yield "a site is barred, unknown or listed twice"
    if len(books.closed) != len(plan.closed):
        yield "it closes a DC that it cannot close"

    shown = _in_force(years, plan.year)
    profits = _link_profits(problem, firm, shown)
    same_links = profits.shape == plan.link_profits.shape
    if not same_links or not np.allclose(profits, plan.link_profits, rtol=PRECISION, atol=0.0):
        yield "a link does not exist or has another profit"

    payments = [*books.trading(years), *books.building(), *books.closing()]
    stated = (plan.setup_cost, plan.closing_cost, plan.running_cost, plan.profit)
    totals = books.totals()
    profit = books.level_amount(payments)
    size = sum(map(abs, totals)) + abs(profit)
    error = np.abs(np.subtract(stated, (*totals, profit))).max()
    if (
        not error
        <= problem.tolerance * float(years[-1].demand_index.max(initial=1.0)) + PRECISION * size
    ):
        yield "the profit does not add up"


def _in_force(years: list[Year], number: int) -> Year:
    return [year for year in years if year.number <= number][-1]


def _link_profits(problem: Problem, firm: Firm, year: Year) -> Floats:
    made = year.deliveries[firm]
    links = problem.links[firm][made.dcs, made.customers]
    return np.asarray(links * made.shares * year.demand_index[made.customers])


class _Books:
    """One firm's payments."""

    def __init__(self, problem: Problem, firm: Firm, plan: FirmPlan) -> None:
        self._problem, self._firm, self._settings = problem, firm, problem.settings
        self._leads = firm is Firm.LEADER
        self._last_year = self._settings.years or 1
        self._tax = self._settings.tax_rate or 0.0
        self._decided = {step.name: step.year for step in plan.steps}
        self.built = [s for s in problem.sites if s.name in plan.sites and s.cost(firm) is not None]
        self.closed, self._kept = self._closed_and_kept(plan)

    def _closed_and_kept(self, plan: FirmPlan) -> tuple[list[ExistingDC], list[ExistingDC]]:
        """The firm's existing DCs. Only the leader can close one."""
        own = [dc for dc in self._problem.existing if dc.owner == self._firm]
        closed = [dc for dc in own if self._leads and dc.name in plan.closed]
        return closed, [dc for dc in own if dc not in closed]

    def _setup_cost(self, site: Site) -> float:
        factor = self._settings.setup_cost_factor if self._leads else None
        return (site.cost(self._firm) or 0.0) * (factor or 1.0)

    def _running_cost(self, dc: Site | ExistingDC) -> float:
        if isinstance(dc, ExistingDC):
            cost = dc.running_cost
        else:
            cost = dc.leader_running_cost if self._leads else dc.follower_running_cost
        factor = self._settings.running_cost_factor if self._leads else None
        return (cost or 0.0) * (factor or 1.0)

    def totals(self) -> tuple[float, float, float]:
        """The setup costs, the closing costs, and a year's running costs at the end."""
        setup = sum(map(self._setup_cost, self.built))
        closing = sum(dc.closing_cost or 0.0 for dc in self.closed)
        open_at_end: list[Site | ExistingDC] = [*self.built, *self._kept]
        running = sum(map(self._running_cost, open_at_end))
        return setup, closing, running

    def trading(self, years: list[Year]) -> Iterator[_Payment]:
        """Each year's deliveries less running costs, after tax."""
        earned = {}
        for year in years:
            open_rows = np.flatnonzero(year.open_dcs[self._firm]).tolist()
            running = sum(self._running_cost(self._problem.dcs[row]) for row in open_rows)
            earned[year.number] = _link_profits(self._problem, self._firm, year).sum() - running
        for time in range(1, self._last_year + 1):
            yield _Payment(time, (1 - self._tax) * earned[_in_force(years, time).number])

    def building(self) -> Iterator[_Payment]:
        """Each site's cost, the tax that writing it off saves, and what is left of it."""
        for site in self.built:
            cost, decided = self._setup_cost(site), self._decided[site.name]
            yield _Payment(decided - 1, -cost)
            opening = effective_year(self._problem, self._firm, decided)
            in_use = range(opening, self._last_year + 1)
            life = self._settings.asset_life or len(in_use)
            for time in in_use[:life]:
                yield _Payment(time, self._tax * cost / life)
            yield _Payment(self._last_year, cost * (life - len(in_use[:life])) / life)

    def closing(self) -> Iterator[_Payment]:
        """What closures cost, and with `Asset life` what the DCs that are kept would fetch."""
        for dc in self.closed:
            closed_from = effective_year(self._problem, self._firm, self._decided[dc.name])
            yield _Payment(closed_from - 1, -(1 - self._tax) * (dc.closing_cost or 0.0))
        if self._leads and self._settings.asset_life:
            for dc in self._kept:
                proceeds = max(0.0, -(dc.closing_cost or 0.0))
                yield _Payment(self._last_year, (1 - self._tax) * proceeds)

    def level_amount(self, payments: list[_Payment]) -> float:
        """The yearly amount that has the same present value as the payments."""
        factor = 1 / (1 + (self._settings.discount_rate or 0.0))
        present_value = sum(payment.amount * factor**payment.time for payment in payments)
        return present_value / sum(factor**time for time in range(1, self._last_year + 1))
