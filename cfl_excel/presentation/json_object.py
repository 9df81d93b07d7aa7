"""The result as one object of plain values, ready for `json.dumps`.

Programs rely on these keys, so each is spelt out here and none follows from the list of sections.
"""

from dataclasses import asdict
from typing import Any

from cfl_excel.model.actuals import Actuals
from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.finance import Finance, Gain
from cfl_excel.model.findings import Analysis, BreakEven, Floor, Service, WhyNot
from cfl_excel.model.result import ColonyFigures, Result, ScenarioResult
from cfl_excel.model.run_record import RunRecord
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.section import TableSection
from cfl_excel.presentation.sections import (
    actuals,
    alternatives,
    bridge,
    by_year,
    comparison,
    futures,
    last_run,
    loads,
    market_share,
    network,
    options,
    rival,
    scenarios,
    service,
    site_values,
    steps,
    stress_tests,
    timetable,
    why_not,
)
from cfl_excel.presentation.sections.assumptions import MatchedTowns
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.wording import cautions, verdict
from cfl_excel.presentation.wording.inputs import choice_notes

Json = dict[str, Any]
CASES = ("today", "do_nothing", "naive_promised", "naive_real", "base_case_best")


def result_json(result: Result) -> Json:
    """The result as a dictionary of plain values. Numbers are finite; what is unknown is None.

    Args:
        result: What `solve` or `evaluate` returned.
    """
    rows = zip(result.scenarios, _rows(scenarios.Scenarios(result)), strict=True)
    return {
        **_run(result),
        "run": {**_identity(result.record), "overrides": dict(result.problem.overrides)},
        "last_run": _last_run(result, result.last_run) if result.last_run else None,
        "analysis": _analysis(result, result.analysis) if result.analysis else None,
        "scenarios": [_scenario(scenario, row) for scenario, row in rows],
        "sites_in_every_scenario": scenarios.ScenarioSites(result).always_chosen(),
        "failed_scenarios": [{"name": n, "reason": why} for n, why in result.failed_scenarios],
        "futures": _rows(futures.Futures(result)),
        "matched_towns": _rows(MatchedTowns(result)),
        "countries": {country: int(places) for country, places in result.problem.countries},
    }


def _run(result: Result) -> Json:
    """What the main run and each scenario's run have in common."""
    assignments = network.Assignments(result).table
    return {
        "status": result.status,
        "stopped_by": result.stopped_by,
        "single_changes_tried": bool(result.single_changes_tried),
        "objective": {
            "name": result.problem.plan_for,
            "value": finite(result.objective),
            "proven": bool(result.objective_proven),
        },
        "upper_bound": finite(result.upper_bound),
        "gap": finite(result.gap),
        "no_follower_bound": finite(result.no_follower_bound),
        "no_follower_solved": bool(result.no_follower_solved),
        "year": int(result.outcome.year),
        "leader": {
            **_firm(result, Firm.LEADER, assignments),
            "lost": {step.name: int(step.year) for step in result.leader.lost},
        },
        "follower": {
            **_firm(result, Firm.FOLLOWER, assignments),
            "proven": bool(result.outcome.proven),
        },
        "colony": _colony(result.colony) if result.colony else None,
        "seconds": float(result.seconds),
        "method": result.method,
        "rule": result.problem.rule.value,
        "currency": result.problem.settings.currency,
        "headline": verdict.headline(result),
        "assumptions": [*assumptions(result.problem), *choice_notes(result.problem)],
        "warnings": cautions.warnings(result),
        "notes": list(result.problem.notes),
    }


def _firm(result: Result, firm: Firm, assignments: ResultTable) -> Json:
    plan = result.outcome.plan(firm)
    links = assignments.where("role", firm).only("dc", "customer", "profit", "share")
    return {
        "name": result.problem.settings.name(firm),
        "sites": list(plan.sites),
        "profit": finite(plan.profit),
        "setup_cost": finite(plan.setup_cost),
        "closed": list(plan.closed),
        "decided": {step.name: int(step.year) for step in plan.steps},
        "closing_cost": finite(plan.closing_cost),
        "running_cost": finite(plan.running_cost),
        "assignments": links.records(),
    }


def _colony(colony: ColonyFigures) -> Json:
    return {
        "leader_profit": finite(colony.leader_profit),
        "follower_profit": finite(colony.follower_profit),
        "iterations": int(colony.iterations),
    }


def _scenario(scenario: ScenarioResult, row: Json) -> Json:
    return {
        "name": scenario.name,
        "likelihood": scenario.scenario.likelihood,
        **_run(scenario.result),
        "gain": row["gain"],
        "npv": row["npv"],
        "base_plan": {
            "profit": row["base_plan_profit"],
            "gain": row["base_plan_gain"],
            "npv": row["base_plan_npv"],
            "shortfall": row["shortfall"],
            "follower_sites": list(scenario.base_plan.follower.sites),
            "proven": row["base_plan_proven"],
            "breaches": list(scenario.base_plan_breaches),
        },
    }


def _analysis(result: Result, analysis: Analysis) -> Json:
    cases = {row.pop("case"): row for row in _rows(comparison.Comparisons(result))}
    reasons = why_not.WhyNots(result).table["reason"]
    finance, movements = result.finance, market.movements(result)
    return {
        **{key: cases.get(key) for key in CASES},
        "headline_gain": _gain(result.headline_gain),
        "base_gain": _gain(result.base_gain),
        "finance": _finance(finance) if finance else None,
        "steps": _rows(steps.Steps(result)),
        "options": _rows(options.Options(result)),
        "why_not": list(map(_why_not, analysis.why_not, reasons)),
        "site_values": _rows(site_values.NewSites(result)),
        "alternatives": _rows(alternatives.Alternatives(result)),
        "closures": _rows(site_values.Closures(result)),
        "bridge": _rows(bridge.Bridge(result)),
        "floor": _floor(analysis.floor) if analysis.floor else None,
        "stress_tests": _rows(stress_tests.StressTests(result)),
        "untested": list(analysis.untested),
        "break_evens": [_break_even(found) for found in analysis.break_evens],
        "rival_moves": _rows(rival.RivalMoves(result)),
        "market_shares": _rows(market_share.MarketShare(result)),
        "loads": _rows(loads.Loads(result)),
        "customers": asdict(movements) if movements else None,
        "customer_shares": _customer_shares(result),
        "distances": _distances(result),
        "distance_bands": _rows(service.DistanceBands(result)),
        "service": _service(analysis.service) if analysis.service else None,
        "timeline": _rows(timetable.Moves(result)),
        "later_sites": _rows(timetable.LaterSites(result)),
        "share_by_year": _rows(by_year.ShareByYear(result)),
        "loads_by_year": _rows(by_year.LoadsByYear(result)),
        "actuals": _actuals(result, result.actuals) if result.actuals else None,
    }


def _gain(gain: Gain | None) -> Json | None:
    if gain is None:
        return None
    return {"gain": finite(gain.value), "npv": finite(gain.npv), "proven": gain.proven}


def _finance(finance: Finance) -> Json:
    return {
        "investment": finite(finance.investment),
        "yearly_gain": finite(finance.yearly_gain),
        "npv": finite(finance.npv),
        "payback_years": finite(finance.payback_years),
        "irr": finite(finance.irr),
        "cash_flow": [finite(cash) for cash in finance.cash.net],
        "proven": bool(finance.proven),
    }


def _service(found: Service) -> Json:
    cost = found.cost
    return {
        "share": finite(found.share),
        "share_by_year": [finite(share) for share in found.share_by_year],
        "kept": bool(found.kept),
        "cost": finite(cost.value) if cost else None,
        "cost_npv": finite(cost.npv) if cost else None,
        "cost_proven": bool(cost and cost.proven),
    }


def _actuals(result: Result, found: Actuals) -> Json:
    return {
        "model": finite(found.total.model),
        "actual": finite(found.total.actual),
        "error": finite(found.total.error),
        "best_fit": asdict(found.best_fit) if found.best_fit else None,
        "regions": _rows(actuals.SalesByRegion(result)),
        "customers": _rows(actuals.SalesByCustomer(result)),
    }


def _why_not(row: WhyNot, reason: str) -> Json:
    return {
        "name": row.name,
        "closes": row.closes,
        "objective": finite(row.objective),
        "sites": list(row.outcome.leader.sites),
        "closed": list(row.outcome.leader.closed),
        "follower_sites": list(row.outcome.follower.sites),
        "proven": bool(row.proven),
        "cost": _gain(row.cost),
        "reason": reason,
    }


def _break_even(found: BreakEven) -> Json:
    return {
        "guess": found.guess,
        "factor": finite(found.factor),
        "limit": finite(found.limit),
        "settings": dict(found.settings),
        "proven": bool(found.proven),
    }


def _floor(floor: Floor) -> Json:
    return {
        "profit": finite(floor.profit),
        "follower_sites": list(floor.follower_sites),
        "proven": bool(floor.proven),
    }


def _customer_shares(result: Result) -> list[Json]:
    shares = market.delivered_shares(result.problem, result.outcome)
    return [
        {"customer": customer.name}
        | {owner.lower(): float(owned[position]) for owner, owned in shares.items()}
        for position, customer in enumerate(result.problem.customers)
    ]


def _distances(result: Result) -> Json:
    return {
        firm["role"].lower(): {
            "average": firm["average_distance"],
            "weighted": firm["weighted_distance"],
            "longest": firm["longest_distance"],
            "proven": firm["proven"],
        }
        for firm in network.Firms(result).table.records()
    }


def _rows(section: TableSection) -> list[Json]:
    """The rows of a section's table, with lists in place of tuples."""
    return [
        {key: list(value) if isinstance(value, tuple) else value for key, value in row.items()}
        for row in section.table.records()
    ]


def _identity(run: RunRecord) -> Json:
    return {
        "version": run.version,
        "time": run.finished.isoformat(timespec="seconds"),
        "input": run.source,
        "fingerprint": run.fingerprint,
    }


def _last_run(result: Result, run: RunRecord) -> Json:
    given = result.given_plan
    cost = given.cost if given else None
    return {
        **_identity(run),
        "sites": list(run.schedule.sites),
        "closed": list(run.schedule.closed),
        "changes": _rows(last_run.SinceLastRun(result)),
        "adopted": bool(given and given.adopted),
        "breaches": list(given.breaches) if given else [],
        "cost": cost and {"gain": cost.value, "npv": cost.npv, "proven": cost.proven},
    }
