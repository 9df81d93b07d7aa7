"""A plan as Finance counts it: its cash year by year, and what it adds to doing nothing.

The money is worked out in three places, which must agree: line by line here, as a DC's charge for
the solvers in `horizon.py`, and once more by itself in `audit/cash.py`.
"""

from dataclasses import dataclass, field, fields

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.outcome import FirmPlan, Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.settings import Firm


@dataclass(frozen=True)
class Gain:
    """By how much one plan's profit exceeds another's. Unless `proven`, it is an estimate."""

    value: float
    # The same as a net present value; None without `Years`.
    npv: float | None
    proven: bool

    @classmethod
    def of(cls, problem: Problem, profit: float, other: float, proven: bool) -> "Gain":
        """The gain of `profit` over `other`."""
        value = problem.difference(profit, other)
        npv = None if problem.settings.years is None else problem.horizon.annuity * value
        return cls(value, npv, bool(proven))

    @classmethod
    def between(cls, problem: Problem, outcome: Outcome, other: Outcome) -> "Gain":
        """The leader's gain in `outcome` over `other`, which is usually doing nothing."""
        proven = outcome.proven and other.proven
        return cls.of(problem, outcome.leader.profit, other.leader.profit, proven)


@dataclass(frozen=True, eq=False)
class CashFlow:
    """A firm's cash at the times 0 to T, line by line. Money that goes out is negative."""

    deliveries: Floats
    running: Floats
    setup: Floats
    closing: Floats
    # At the end: what is left of the new DCs, and what the DCs that are kept can be sold for.
    book_value: Floats
    proceeds: Floats
    # No cash in itself, but it lowers the tax.
    depreciation: Floats
    tax_rate: float

    @property
    def tax(self) -> Floats:
        """The tax that is paid. A loss earns a credit."""
        taxable = self.deliveries + self.running + self.depreciation + self.closing + self.proceeds
        return -self.tax_rate * taxable

    @property
    def operating(self) -> Floats:
        """The cash that comes in bit by bit over each year, after tax."""
        trading = self.deliveries + self.running
        return trading - self.tax_rate * (trading + self.depreciation)

    @property
    def investment(self) -> Floats:
        """Setup and closing costs."""
        return self.setup + self.closing

    @property
    def recovered(self) -> Floats:
        """What the DCs are worth at the end, before tax."""
        return self.book_value + self.proceeds

    @property
    def net(self) -> Floats:
        """The sum of all lines."""
        return self.deliveries + self.running + self.tax + self.investment + self.recovered

    def less(self, other: "CashFlow") -> "CashFlow":
        """This cash flow less another, line by line."""
        names = [line.name for line in fields(self) if line.name != "tax_rate"]
        lines = {name: getattr(self, name) - getattr(other, name) for name in names}
        return CashFlow(**lines, tax_rate=self.tax_rate)


def cash_flow(problem: Problem, firm: Firm, plan: FirmPlan) -> CashFlow:
    """The firm's cash under its plan."""
    horizon = problem.horizon
    lines = np.zeros((7, horizon.last_year + 1))
    deliveries, running, setup, closing, book_value, proceeds, depreciation = lines
    for year in horizon.years:
        deliveries[year] = plan.deliveries_in(year).profits(problem, firm, year).sum()

    decided = {step.name: step.year for step in plan.steps}
    for dc in problem.facilities[firm].values():
        if dc.name in decided:
            first_year = horizon.takes_effect(firm, decided[dc.name])
            if dc.is_new:
                setup[decided[dc.name] - 1] -= dc.setup_cost
                running[first_year:] -= dc.running_cost
                depreciation -= dc.setup_cost * horizon.depreciation(first_year)
                book_value[-1] += dc.setup_cost * horizon.book_value(first_year)
            else:
                running[1:first_year] -= dc.running_cost
                closing[first_year - 1] -= dc.closing_cost
        elif not dc.is_new:
            running[1:] -= dc.running_cost
            proceeds[-1] += horizon.final_proceeds(firm, dc)
    return CashFlow(
        deliveries, running, setup, closing, book_value, proceeds, depreciation, horizon.tax_rate
    )


@dataclass(frozen=True)
class Finance:
    """The plan as an investment, against doing nothing."""

    # All setup and closing costs, undiscounted. Below zero where a sale brings in more than that.
    investment: float
    # The level yearly amount that would repay the investment and leave the net present value.
    yearly_gain: float
    npv: float
    # Undiscounted; None where nothing is paid back.
    payback_years: float | None
    proven: bool
    # The leader's cash less that of doing nothing.
    cash: CashFlow = field(repr=False)
    # The internal rate of return; None unless there is exactly one.
    irr: float | None


def finance_of(problem: Problem, outcome: Outcome, do_nothing: Outcome) -> Finance | None:
    """The leader's plan as an investment; None without `Years`."""
    gain = Gain.between(problem, outcome, do_nothing)
    if gain.npv is None:
        return None
    horizon, investment = problem.horizon, outcome.leader.investment
    with_plan = cash_flow(problem, Firm.LEADER, outcome.leader)
    cash = with_plan.less(cash_flow(problem, Firm.LEADER, do_nothing.leader))
    yearly_gain = problem.difference(gain.value, -investment / horizon.annuity)
    if horizon.years_are_alike:
        payback = _level_payback(investment, yearly_gain)
    else:
        payback = _payback(cash, problem.tolerance * horizon.last_year)
    irr = _only_rate_of_return(cash.net, problem.tolerance)
    return Finance(investment, yearly_gain, gain.npv, payback, gain.proven, cash, irr)


def _level_payback(investment: float, yearly_gain: float) -> float | None:
    """Where every year is alike, the payback can be told even if it lies after the last."""
    if investment > 0 and yearly_gain > 0:
        return investment / yearly_gain
    return 0.0 if investment <= 0 <= yearly_gain else None


def _payback(cash: CashFlow, tolerance: float) -> float | None:
    """When the cumulative cash last turns from below zero. Operating cash is spread evenly."""
    balance = cash.net.cumsum()
    if balance[-1] < -tolerance:
        return None
    operating = cash.operating
    for year in range(len(balance) - 1, 0, -1):
        at_start = balance[year - 1]
        if at_start + operating[year] < -tolerance:
            return float(year)  # a payment at the end of the year made the turn
        if at_start < -tolerance:
            return year - 1 + min(1.0, float(-at_start / operating[year]))
    return 0.0


def _only_rate_of_return(net_cash: Floats, tolerance: float) -> float | None:
    """The discount rate at which the present value is zero, if there is just one such rate."""
    coefficients = np.where(np.abs(net_cash) > tolerance, net_cash, 0.0)
    # The present value, times (1 + rate) to the power T, is a polynomial in 1 + rate.
    roots = np.roots(coefficients)
    real = roots[np.abs(roots.imag) <= 1e-9 * np.abs(roots)].real
    positive = real[real > 0]
    return float(positive[0] - 1) if len(positive) == 1 else None


def profit_parts(problem: Problem, plan: FirmPlan) -> dict[str, float]:
    """The items that add up to the leader's profit, as far as the input tells them apart.

    Each is a level yearly amount, as the profit is. Tax and what is recovered appear only where
    the years differ.
    """
    horizon, cash = problem.horizon, cash_flow(problem, Firm.LEADER, plan)
    lines = {"deliveries": cash.deliveries}
    if problem.profits_derived:
        lines = _margin_and_delivery_costs(problem, plan)
    lines |= {"running": cash.running, "setup": cash.setup, "closing": cash.closing}
    if not horizon.years_are_alike:
        lines |= {"tax": cash.tax, "recovered": cash.recovered}
    return {name: float(line @ horizon.discount) / horizon.annuity for name, line in lines.items()}


def _margin_and_delivery_costs(problem: Problem, plan: FirmPlan) -> dict[str, Floats]:
    """What the leader's deliveries are made of, at each time."""
    assert problem.distances is not None
    margins = problem.margins(Firm.LEADER)
    rate = problem.settings.leader_transport_cost or 0.0
    handling_costs = np.array([dc.handling_cost or 0.0 for dc in problem.dcs])
    margin, transport, handling = np.zeros((3, problem.horizon.last_year + 1))
    for year in problem.horizon.years:
        made = plan.deliveries_in(year)
        loads = problem.demand_in(year)[made.customers] * made.shares
        distances = problem.charged_distances(problem.distances[made.dcs, made.customers])
        margin[year] = loads @ margins[made.customers]
        transport[year] = -rate * (loads @ distances)
        handling[year] = -(loads @ handling_costs[made.dcs])
    return {"margin": margin, "transport": transport, "handling": handling}
