"""Tables of the money: where the gain comes from, and when the cash is back."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from cfl_excel.model.result import Result
from cfl_excel.presentation.cases import same_dcs
from cfl_excel.presentation.finance import finance, profit_parts
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import Terms, counted

STEPS = {
    "do_nothing": "Do nothing",
    "deliveries": "Deliveries",
    "margin": "Margin on sales",
    "transport": "Transport",
    "handling": "Handling",
    "running": "Running costs",
    "setup": "Setup costs",
    "closing": "Closing",
}
# A longer study shows this many of its years, evenly spaced.
MOST_YEARS = 100


def bridge_table(result: Result) -> ResultTable:
    """From the profit of doing nothing to the plan's, a row for each part that changes."""
    terms, problem, idle = Terms(result), result.problem, Terms(result).do_nothing
    changes: dict[str, float | None] = {}
    levels: list[float] = []
    if idle and not same_dcs(idle, result.outcome):
        before, after = profit_parts(problem, idle.leader), profit_parts(problem, result.leader)
        steps = {key: c for key in after if (c := terms.difference(after[key], before[key]))}
        changes = {"do_nothing": None, **steps, "plan": None}
        levels = [*accumulate(steps.values(), initial=idle.leader.profit), result.leader.profit]
    labels = STEPS | {"plan": terms.plan.capitalize()}
    if years := problem.settings.years:
        spread = f", spread over {counted(years, 'year')}"
        labels |= {key: labels[key] + spread for key in ("setup", "closing")}
    columns = [
        col.text("step", "", list(changes)),
        col.text("label", "Step", [labels[key] for key in changes]),
        col.yearly("change", "Change", list(changes.values())),
        col.yearly("profit", "Profit", [float(level) for level in levels]),
        col.proven("proven", "Figures", [terms.proven_with(idle)] * len(changes)),
    ]
    note = f"What each item adds to the profit of {terms.leader}, or takes from it."
    return ResultTable("From doing nothing to the plan", note, columns)


def cash_flow_table(result: Result) -> ResultTable:
    """The cash that the plan takes and brings in each year, against doing nothing."""
    money, settings = finance(result), result.problem.settings
    years: list[int] = []
    spent = gain = 0.0
    if money and settings.years and (money.investment or money.yearly_gain):
        spent, gain = money.investment, money.yearly_gain
        shown = np.linspace(0, settings.years, min(settings.years, MOST_YEARS) + 1)
        years = [round(year) for year in shown.tolist()]
    worth = [replace(settings, years=year).annuity if year else 0.0 for year in years]
    discounted = [annuity * gain - spent for annuity in worth]
    columns = [
        col.count("year", "Year", years),
        col.money("cash", "Cash in the year", [gain if year else 0 - spent for year in years]),
        col.money("cumulative", "Cumulative", [year * gain - spent for year in years]),
        col.money("discounted", "Cumulative, discounted", discounted).shown_if(
            settings.discount_rate
        ),
        col.proven("proven", "Figures", [bool(money and money.proven)] * len(years)),
    ]
    note = "Cash against doing nothing. Year 0 is the investment, and the last figure is the net"
    note += " present value."
    return ResultTable("Cash flow", note, columns)
