"""Step 5: what must hold, or looks wrong, once every sheet has been read.

Each module holds the checks of one subject. A new check is a function there, and a line in one of
the two lists below.
"""

from collections.abc import Callable, Sequence

from cfl_excel.model.problem import Problem
from cfl_excel.workbook.reading.checks import (
    building,
    coordinates,
    demand,
    distance_scale,
    distances,
    factors,
    money,
    places,
    profits,
    rivals,
    routes,
    rules,
    scenarios,
    service,
    units,
    years,
)
from cfl_excel.workbook.reading.checks.case import Case, cases_to_check
from cfl_excel.workbook.reading.checks.sources import Sources

# Each runs on the base case, and then on every scenario. Cells at fault have stand-in values.
ERRORS: tuple[Callable[[Case], None], ...] = (
    rivals.firms_with_one_name,
    profits.dcs_without_profits,
    building.open_sites_without_a_cost,
    building.open_sites_over_the_limits,
    building.open_sites_in_one_group,
    building.closing_another_firms_dc,
    rivals.impossible_follower_sites,
    profits.rates_beside_profit_sheets,
    profits.margins_beside_profit_sheets,
    profits.missing_rates,
    money.discount_rate_without_years,
    years.options_without_years,
    years.too_many_years,
    years.phase_after_the_last_year,
    years.opening_after_the_last_year,
    rules.first_claim_without_a_dc,
    rules.first_claim_with_rates,
    rules.columns_that_first_claim_lacks,
    rules.settings_that_first_claim_lacks,
    rules.third_firms_under_the_wrong_rule,
    rules.shared_without_one_sensitivity,
    demand.two_kinds_of_capacity,
    demand.demand_counted_twice,
    demand.blank_demand,
    service.half_a_promise,
    service.promise_without_demand,
    service.sales_above_demand,
    distances.no_distances,
    distances.missing_distances,
    rules.share_out_of_reach,
    scenarios.likelihoods_over_100_percent,
    scenarios.future_that_changes_the_plan,
)

# Each runs once, on a problem that has no errors. The causes come first: they fill `Log.doubted`
# and `Log.misplaced`, so that later checks do not warn of their consequences.
WARNINGS: tuple[Callable[[Problem, Sources], None], ...] = (
    coordinates.misplaced_coordinates,
    distance_scale.grid_in_metres,
    distance_scale.distances_in_another_unit,
    distance_scale.drive_times_among_distances,
    routes.distances_against_the_map,
    routes.zeros_against_other_routes,
    building.budget_buys_no_site,
    building.nothing_to_choose,
    demand.sums_among_the_rows,
    demand.customers_out_of_reach,
    rules.competitor_that_cannot_win,
    money.no_site_pays_back,
    distances.dc_at_distance_zero,
    places.degrees_under_x_and_y,
    rules.unused_options_of_shared,
    money.years_like_a_date,
    money.high_discount_rate,
    years.high_growth,
    years.high_tax_rate,
    years.later_money_without_a_limit,
    service.promise_out_of_reach,
    rivals.open_site_already_taken,
    rivals.radius_binds_rivals_too,
    distances.no_link_without_distances,
    distances.doubtful_road_factor,
    scenarios.plan_for_without_futures,
    scenarios.columns_without_effect,
    money.blank_follower_running_costs,
    factors.doubtful_factors,
    factors.factors_against_their_scenario,
    factors.settings_that_no_customer_uses,
    building.blank_as_a_group,
    rules.firm_named_other,
    units.other_unit_of_length,
    units.periods_that_differ,
    units.mixed_units_of_demand,
    units.mixed_units_of_time,
    units.mixed_currencies,
)


def log_errors(
    problem: Problem, sources: Sources, checks: Sequence[Callable[[Case], None]] = ERRORS
) -> None:
    """Log each error of the base case and of every scenario."""
    for case in cases_to_check(problem, sources):
        for check in checks:
            check(case)


def log_warnings(problem: Problem, sources: Sources) -> None:
    """Log each warning about a problem that has no errors."""
    for check in WARNINGS:
        check(problem, sources)
