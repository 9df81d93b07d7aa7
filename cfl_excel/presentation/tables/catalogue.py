"""Every result table, under the key that the API gives it."""

from cfl_excel.model.result import Result
from cfl_excel.presentation.tables import (
    customers,
    demand,
    inputs,
    money,
    network,
    plans,
    risk,
    run,
    scenarios,
)
from cfl_excel.presentation.tables.table import ResultTable


def all_tables(result: Result) -> dict[str, ResultTable]:
    """The same keys and columns for every result. A table that does not apply has no rows."""
    return {
        "summary": network.firms_table(result),
        "comparison": plans.comparison_table(result),
        "new_sites": plans.new_sites_table(result),
        "alternatives": plans.alternatives_table(result),
        "scenarios": scenarios.scenarios_table(result),
        "scenario_sites": scenarios.scenario_sites_table(result),
        "dcs": network.dcs_table(result),
        "assignments": network.assignments_table(result),
        "customers": customers.customers_table(result),
        "customer_changes": customers.movements_table(result),
        "distances": demand.distances_table(result),
        "bridge": money.bridge_table(result),
        "cash_flow": money.cash_flow_table(result),
        "closures": plans.closures_table(result),
        "market_shares": demand.market_shares_table(result),
        "loads": demand.loads_table(result),
        "coverage": demand.coverage_table(result),
        "sensitivity": risk.sensitivity_table(result),
        "stress_tests": risk.stress_tests_table(result),
        "futures": risk.futures_table(result),
        "towns": inputs.towns_table(result),
        "sites": network.sites_table(result),
        "settings": inputs.settings_table(result),
        "notes": run.notes_table(result),
        "solver": run.solver_table(result),
        "progress": run.progress_table(result),
    }
