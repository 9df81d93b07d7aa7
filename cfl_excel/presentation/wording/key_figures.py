"""The few figures that open the report and the Summary sheet."""

from dataclasses import dataclass

from cfl_excel.model.arrays import PRECISION
from cfl_excel.model.result import Result
from cfl_excel.presentation.finance import Finance, finance, investment
from cfl_excel.presentation.market import customer_count, movements
from cfl_excel.presentation.numbers import decimals_for, in_full, percent
from cfl_excel.presentation.tables.demand import market_shares_table
from cfl_excel.presentation.terms import Terms, counted
from cfl_excel.presentation.wording.money import horizon, payback


@dataclass(frozen=True)
class KeyFigure:
    """A figure in large type, between its label and a note."""

    label: str
    text: str
    note: str
    # The amount of money behind the text, where there is one.
    amount: float | None = None


def key_figures(result: Result) -> list[KeyFigure]:
    """The cash that the plan takes, what it brings, and its place in the market."""
    terms, money = Terms(result), finance(result)
    if money and (money.investment or money.yearly_gain):
        returns = [_yearly_gain(terms, money), _net_present_value(terms, money)]
    else:
        returns = [_profit(terms), *_gain(terms)]
    return [_cash(terms), *returns, _market_share(terms) or _customers(result)]


def _cash(terms: Terms) -> KeyFigure:
    plan, settings = terms.result.leader, terms.result.problem.settings
    note = counted(len(plan.sites), "new site")
    if plan.closed:
        note += f", {counted(len(plan.closed), 'DC')} closed"
    if (budget := settings.leader_budget) is not None:
        over = plan.setup_cost > budget * (1 + PRECISION)
        name = "setup budget" if plan.closing_cost else "budget"
        note += f"; {f'over the {name} of' if over else name} {terms.money(budget)}"
    label = "Investment" if settings.years or plan.closing_cost else "Setup cost"
    return KeyFigure(label, terms.money(investment(plan)), note, investment(plan))


def _label(words: str, proven: bool) -> str:
    return words if proven else f"Estimated {words.lower()}"


def _yearly_gain(terms: Terms, money: Finance) -> KeyFigure:
    label = _label("Gain a year", money.proven)
    note = f"in cash, against doing nothing{terms.in_base_case}"
    return KeyFigure(label, terms.change(money.yearly_gain), note, money.yearly_gain)


def _net_present_value(terms: Terms, money: Finance) -> KeyFigure:
    note = "; ".join(filter(None, [horizon(terms), payback(terms, money)]))
    return KeyFigure(
        _label("Net present value", money.proven), terms.money(money.npv), note, money.npv
    )


def _profit(terms: Terms) -> KeyFigure:
    result = terms.result
    label = _label(f"Profit{terms.a_year}", result.outcome.proven)
    note = "after costs" + " and the competitor's reply" * bool(result.follower.sites)
    return KeyFigure(label, terms.money(result.leader.profit), note, result.leader.profit)


def _gain(terms: Terms) -> list[KeyFigure]:
    plan, idle = terms.result.leader, terms.do_nothing
    if idle is None or not (plan.sites or plan.closed):
        return []
    gain = terms.difference(plan.profit, idle.leader.profit)
    note = f"which {terms.earns(idle.leader.profit, idle.proven)}"
    return [KeyFigure("Against doing nothing", terms.change(gain), note, gain)]


def _market_share(terms: Terms) -> KeyFigure | None:
    for ours in market_shares_table(terms.result).records()[:1]:
        today = "" if ours["share_today"] is None else f"; {percent(ours['share_today'])} today"
        return KeyFigure("Market share", percent(ours["share"]), f"of demand{today}")
    return None


def _customers(result: Result) -> KeyFigure:
    moved = movements(result)
    return KeyFigure(
        "Customers served",
        f"{customer_count(result.leader):,} of {len(result.problem.customers):,}",
        f"{moved.kept + moved.lost:,} today" if moved else "",
    )


def customer_figures(result: Result) -> list[KeyFigure]:
    """Customers kept, won, lost and unserved; or demand, where customers divide it."""
    if (moved := movements(result)) is None:
        return []
    demands = {"kept": moved.demand_kept, "gained": moved.demand_gained, "lost": moved.demand_lost}
    if result.problem.choice.splits_demand and moved.demand_kept is not None:
        decimals, note = decimals_for(demands.values()), Terms(result).a_year.strip()
        return [
            KeyFigure(f"Demand {k}", in_full(d or 0, decimals), note) for k, d in demands.items()
        ]
    counts = {"Kept": moved.kept, "Won": moved.won, "Lost": moved.lost, "Unserved": moved.unserved}
    return [KeyFigure(label, f"{count:,}", "") for label, count in counts.items()]
