"""The few figures that open the report and the Summary sheet."""

from dataclasses import dataclass

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.result import Result
from cfl_excel.presentation.market import customer_count, movements
from cfl_excel.presentation.terms import Terms, counted
from cfl_excel.presentation.wording.verdict import certainty


@dataclass(frozen=True)
class KeyFigure:
    """A figure in large type, between its label and a note."""

    label: str
    text: str
    note: str
    # The amount of money behind the text, where there is one.
    amount: float | None = None


def key_figures(result: Result) -> list[KeyFigure]:
    """Cost, profit, gain and certainty."""
    terms, plan, sure = Terms(result), result.leader, certainty(result)
    budget = result.problem.settings.leader_budget
    spent = counted(len(plan.sites), "new site")
    if budget is not None:
        over = plan.setup_cost > budget * (1 + PRECISION)
        spent += f"; {'over the budget of' if over else 'budget'} {terms.money(budget)}"
    return [
        KeyFigure("Setup cost", terms.money(plan.setup_cost), spent, plan.setup_cost),
        KeyFigure(
            "Profit" if result.outcome.proven else "Estimated profit",
            terms.money(plan.profit),
            "after setup costs" + (" and the competitor's reply" if result.follower.sites else ""),
            plan.profit,
        ),
        _gain(terms) or _customers(result),
        KeyFigure("How sure", sure.label, sure.phrase),
    ]


def _gain(terms: Terms) -> KeyFigure | None:
    result = terms.result
    idle = result.analysis.do_nothing if result.analysis else None
    if idle is None or not result.leader.sites:
        return None
    gain = terms.difference(result.leader.profit, idle.leader.profit)
    return KeyFigure(
        "Against doing nothing",
        terms.change(gain),
        f"which {terms.earns(idle.leader.profit, idle.proven)}",
        gain,
    )


def _customers(result: Result) -> KeyFigure:
    moved = movements(result)
    return KeyFigure(
        "Customers served",
        f"{customer_count(result.leader):,} of {len(result.problem.customers):,}",
        f"{moved.kept + moved.lost:,} today" if moved else "",
    )
