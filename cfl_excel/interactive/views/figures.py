"""A plan's figures beside another's, with the differences."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from cfl_excel.interactive.ready_market import Score
from cfl_excel.interactive.views.data import Data
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.problem import Problem
from cfl_excel.model.promise import final_share
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.amounts import Amount, worth_of
from cfl_excel.presentation.numbers import CHOSEN_SCALES, IN_FULL, Scale, in_full, percent
from cfl_excel.presentation.terms import Terms, length, named, possessive
from cfl_excel.presentation.wording.timetable import by_year

_MINUS = "\N{MINUS SIGN}"


class _Figure(NamedTuple):
    label: str
    value: float
    # These word the value, and a difference without its sign.
    as_text: Callable[[float], str]
    as_difference: Callable[[float], str]
    # 1 if more is better, -1 if less is, and 0 if neither.
    direction: int = 1
    unit: str = ""


def of_plan(score: Score, other: Score, year: int) -> Data:
    """The moves, the warnings and the figures. The first figure is the report's headline."""
    scale = _scale_for(other)
    ours, theirs = (dict(_figures(each, year, scale)) for each in (score, other))
    rows = [_row(key, figure, theirs.get(key)) for key, figure in ours.items()]
    return {**moves(score), "warnings": list(score.warnings), "figures": rows}


def moves(score: Score) -> Data:
    """What each firm does, with a line for each phase in which it acts."""
    problem = score.result.problem
    reply = _lines(problem, score.follower) or ["Builds nothing"]
    return {
        "plan": _lines(problem, score.leader) or ["Do nothing"],
        "reply": reply if problem.has_competitor else [],
    }


def _lines(problem: Problem, plan: FirmPlan) -> list[str]:
    lines = []
    for year, due in by_year(plan.steps).items():
        parts = [f"open {named(due.sites)}"] if due.sites else []
        parts += [f"close {named(due.closed)}"] if due.closed else []
        line = "; ".join(parts)
        lines.append(f"Year {year}: {line}" if problem.phases else line[0].upper() + line[1:])
    return lines


def _row(key: str, figure: _Figure, other: _Figure | None) -> Data:
    row = {"key": key, "label": figure.label, "value": figure.value, "other": "", "change": ""}
    row |= {"text": _shown(figure), "unit": figure.unit, "verdict": 0}
    if other is None:
        return row
    row["other"] = _shown(other)
    change = figure.value - other.value
    size = figure.as_difference(abs(change))
    if math.isclose(figure.value, other.value, abs_tol=1e-9) or size == figure.as_difference(0):
        return row
    sign = "+" if change > 0 else _MINUS
    return row | {"change": sign + size, "verdict": figure.direction * int(np.sign(change))}


def _shown(figure: _Figure) -> str:
    return figure.as_text(figure.value).replace("-", _MINUS)


def _scale_for(score: Score) -> Scale:
    """The one scale of the table's money."""
    amounts = (score.leader.profit, score.leader.investment, score.follower.profit)
    fitted = CHOSEN_SCALES["millions"] if max(map(abs, amounts)) >= 1e6 else IN_FULL
    return Terms(score.result).scale or fitted


def _figures(score: Score, year: int, scale: Scale) -> Iterator[tuple[str, _Figure]]:
    problem, terms = score.result.problem, Terms(score.result)
    unit = f"{problem.settings.currency} {scale.word}".strip()

    def scaled(value: float) -> str:
        return in_full(value / scale.divisor, 2 if scale.word else None)

    def money(label: str, value: float, direction: int = 1) -> _Figure:
        return _Figure(label, value, scaled, scaled, direction, unit)

    headline, where = _headline(score)
    yield "headline", _Figure(terms.worth_label + where, headline.value, terms.cost, terms.cost)
    yield from _service_figures(problem, score.leader.in_year(problem, Firm.LEADER, year))
    if where != terms.in_base_case:
        yield "base", money(f"{terms.worth_label}, base case", worth_of(score.base_gain).value)
    yield "investment", money("Investment", score.leader.investment, 0)
    yield "profit", money("Yearly profit" if terms.has_years else "Profit", score.leader.profit)
    if problem.has_competitor:
        yield "rival", money("Rival's profit", score.follower.profit, 0)


def _headline(score: Score) -> tuple[Amount, str]:
    """The report's headline figure, and where it holds. Regret needs each future's optimum."""
    result, terms = score.result, Terms(score.result)
    lacks_optima = terms.less_is_better and any(f.optimum is None for f in result.futures)
    worth = terms.headline_worth
    if not terms.for_futures or lacks_optima or worth is None:
        return worth_of(score.base_gain), terms.in_base_case
    return worth, terms.headline_markets


def _service_figures(problem: Problem, plan: FirmPlan) -> Iterator[tuple[str, _Figure]]:
    when = "" if problem.horizon.trade_is_level else f", year {plan.year}"
    if (share := market.market_share(problem, plan)) is not None:
        yield "share", _Figure(f"Market share{when}", share, percent, _points)
    if share is None or not problem.choice.splits_demand:
        yield "customers", _Figure("Customers", market.customer_count(plan), in_full, in_full)
    if problem.has_promise:
        label = f"Demand within {length(problem, problem.settings.service_distance or 0.0)}"
        yield "service", _Figure(label, final_share(problem, plan), percent, _points)
    distances = market.delivery_distances(problem, plan)
    average = distances.average if distances.weighted is None else distances.weighted
    if average is not None:
        as_text, unit = partial(in_full, decimals=1), problem.distance_unit
        yield "distance", _Figure("Average delivery", average, as_text, as_text, -1, unit)


def _points(share: float) -> str:
    return f"{100 * share:.1f} pts"


def loads(score: Score, other: Score, year: int) -> Data:
    """What each of the leader's DCs delivers under the two plans, against its limit."""
    problem = score.result.problem
    in_units = problem.has_capacity or not (
        np.isfinite(problem.max_customers).any() or np.isnan(problem.demand).all()
    )
    ours, theirs = (_loads(problem, each.leader, year, in_units) for each in (score, other))
    rows = []
    for row in sorted(ours | theirs):
        dc, load, before = problem.facilities[Firm.LEADER][row], ours.get(row), theirs.get(row)
        has_limit = 0 < dc.capacity < math.inf
        change = round(load or 0.0) - round(before or 0.0)
        rows.append(
            {
                "name": dc.name,
                "load": load,
                "other": before,
                "limit": dc.capacity if has_limit else None,
                "text": "not open" if load is None else in_full(load, 0),
                "use": f"{load / dc.capacity:.0%}" if has_limit and load is not None else "",
                "change": f"{change:+,}".replace("-", _MINUS) if change else "",
            }
        )
    when = "" if problem.horizon.trade_is_level else f" in year {year}"
    return {"title": f"Loads{when}, in {'units' if in_units else 'customers'}", "rows": rows}


def _loads(problem: Problem, plan: FirmPlan, year: int, in_units: bool) -> dict[int, float]:
    plan = plan.in_year(problem, Firm.LEADER, year)
    carried = np.nan_to_num(plan.link_loads(problem)) if in_units else None
    totals = np.bincount(plan.link_dcs, carried, len(problem.dcs))
    return {
        int(dc): float(totals[dc]) for dc in np.flatnonzero(plan.open_dcs(problem, Firm.LEADER))
    }


def held_sentence(held: Score, answered: Score) -> str:
    """What the follower's answer would change, if it were not held still."""
    terms = Terms(held.result)
    still, free = _headline(held)[0], _headline(answered)[0]
    start = f"{possessive(terms.follower)} reply is held still."
    effect = terms.lead(free, still)
    if not effect.value:
        return f"{start} Letting it answer would not change the {terms.worth}."
    verb = "lower" if effect.value < 0 else "raise"
    return (
        f"{start} Letting it answer would {verb} the {terms.worth} by {terms.money(abs(effect))}."
    )
