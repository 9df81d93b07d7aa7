"""The result as one object of plain values, ready for `json.dumps`."""

from dataclasses import asdict
from typing import Any

from cfl_excel.model.assumptions import assumptions
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.presentation.finance import finance
from cfl_excel.presentation.numbers import finite
from cfl_excel.presentation.tables import demand, inputs, money, network, plans, risk, scenarios
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.wording import cautions, verdict

Json = dict[str, Any]
CASES = ("today", "do_nothing", "naive_promised", "naive_real", "base_case_best")


def result_json(result: Result) -> Json:
    """Numbers are finite; what is unknown is None."""
    rows = zip(result.scenarios, scenarios.scenarios_table(result).records(), strict=True)
    chosen = scenarios.scenario_sites_table(result)
    return {
        **_run(result),
        "analysis": _analysis(result),
        "scenarios": [
            {
                "name": what_if.name,
                "likelihood": what_if.scenario.likelihood,
                **_run(what_if.result),
                "base_plan": {
                    "profit": row["base_plan_profit"],
                    "shortfall": row["shortfall"],
                    "follower_sites": list(what_if.base_plan.follower.sites),
                    "proven": row["base_plan_proven"],
                    "breaches": list(what_if.base_plan_breaches),
                },
            }
            for what_if, row in rows
        ],
        "sites_in_every_scenario": list(chosen.where("in_every_scenario", True)["site"]),
        "failed_scenarios": [{"name": n, "reason": why} for n, why in result.failed_scenarios],
        "futures": _records(risk.futures_table(result)),
        "matched_towns": _records(inputs.towns_table(result)),
        "countries": {country: int(places) for country, places in result.problem.countries},
    }


def _run(result: Result) -> Json:
    colony, assignments = result.colony, network.assignments_table(result)
    return {
        "status": result.status,
        "stopped_by": result.stopped_by,
        "objective": {
            "name": result.problem.plan_for,
            "value": finite(result.objective),
            "proven": bool(result.objective_proven),
        },
        "upper_bound": finite(result.upper_bound),
        "gap": finite(result.gap),
        "no_follower_bound": finite(result.no_follower_bound),
        "no_follower_solved": bool(result.no_follower_solved),
        "leader": _firm(result, Firm.LEADER, assignments),
        "follower": {
            **_firm(result, Firm.FOLLOWER, assignments),
            "proven": bool(result.outcome.proven),
        },
        "colony": colony
        and {
            "leader_profit": finite(colony.leader_profit),
            "follower_profit": finite(colony.follower_profit),
            "iterations": int(colony.iterations),
        },
        "seconds": float(result.seconds),
        "method": result.method,
        "rule": result.problem.rule.value,
        "currency": result.problem.settings.currency,
        "headline": verdict.headline(result),
        "assumptions": list(assumptions(result.problem)),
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
        "closing_cost": finite(plan.closing_cost),
        "running_cost": finite(plan.running_cost),
        "assignments": links.records(),
    }


def _analysis(result: Result) -> Json | None:
    movements = market.movements(result)
    if result.analysis is None or movements is None:
        return None
    cases = {row.pop("case"): row for row in _records(plans.comparison_table(result))}
    firms = network.firms_table(result).records()
    floor, investment = result.analysis.floor, finance(result)
    shares = market.delivered_shares(result.problem, result.outcome)
    return {
        **{key: cases.get(key) for key in CASES},
        "site_values": _records(plans.new_sites_table(result)),
        "alternatives": _records(plans.alternatives_table(result)),
        "closures": _records(plans.closures_table(result)),
        "finance": investment and asdict(investment),
        "bridge": _records(money.bridge_table(result)),
        "floor": floor
        and {
            "profit": finite(floor.profit),
            "follower_sites": list(floor.follower_sites),
            "proven": bool(floor.proven),
        },
        "stress_tests": _records(risk.stress_tests_table(result)),
        "untested": list(result.analysis.untested),
        "market_shares": _records(demand.market_shares_table(result)),
        "loads": _records(demand.loads_table(result)),
        "customers": asdict(movements),
        "customer_shares": [
            {"customer": customer.name}
            | {owner.lower(): float(s[c]) for owner, s in shares.items()}
            for c, customer in enumerate(result.problem.customers)
        ],
        "distances": {
            firm["role"].lower(): {
                "average": firm["average_distance"],
                "weighted": firm["weighted_distance"],
                "longest": firm["longest_distance"],
                "proven": firm["proven"],
            }
            for firm in firms
        },
    }


def _records(table: ResultTable) -> list[Json]:
    return [
        {key: list(value) if isinstance(value, tuple) else value for key, value in row.items()}
        for row in table.records()
    ]
