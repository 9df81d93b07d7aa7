"""The model against actual sales, in the words that `check` and the results share."""

from collections.abc import Sequence

from cfl_excel.model.actuals import Actuals, BestFit, Sales
from cfl_excel.model.problem import Problem
from cfl_excel.model.wording import figure, listed
from cfl_excel.presentation.numbers import in_short, percent, significant
from cfl_excel.presentation.terms import counted, length, paragraph

# As shares of the actual sales. Beyond either, the match is a doubt on the first page.
POOR_IN_TOTAL = 0.10
POOR_BY_CUSTOMER = 0.25
# A fit that lowers the error by less than this is not worth typing in.
WORTHWHILE = 0.01
MOST_NAMED = 3


def volume(amount: float) -> str:
    """A volume to three digits, as the model knows it no better."""
    rounded = significant(amount, 3)
    return in_short(rounded) if rounded >= 100 else figure(rounded)


def match_sentence(problem: Problem, actuals: Actuals) -> str:
    """The two totals, and how far the customers are out one by one."""
    total = actuals.total
    where = "" if total.customers == len(problem.customers) else _at_known_customers(total)
    said = (
        f"The model gives {problem.settings.leader_name} {volume(total.model)} units today{where}, "
        f"against {volume(total.actual)} really sold."
    )
    if total.error is None or total.customers == 1:
        return said
    return f"{said} Customer by customer, it is out by {percent(total.error)} of those sales."


def _at_known_customers(total: Sales) -> str:
    return f" at the {counted(total.customers, 'customer')} whose sales are known"


def furthest_out(rows: Sequence[Sales], noun: str) -> str:
    """The customers or regions that differ most; '' if none differs visibly."""
    differing = [row for row in rows if row.name and volume(row.model) != volume(row.actual)]
    cases = [
        f"{row.name} ({volume(row.model)} against {volume(row.actual)} sold)"
        for row in differing[:MOST_NAMED]
    ]
    return f"By {noun}, the model is furthest out in {listed(cases)}." if cases else ""


def fit_sentence(problem: Problem, actuals: Actuals) -> str:
    """The settings that fit best, under the one rule that has any."""
    fit = actuals.best_fit
    if not problem.choice.splits_demand:
        return ""
    if fit is None:
        return "These sales do not settle how much distance matters."
    said = f"The sales are fitted best by {_fitted_settings(problem, fit)}"
    if not _is_worthwhile(actuals):
        return f"{said}, but the workbook's own settings do about as well."
    return (
        f"{said}, which leave the model out by {percent(fit.error)}. "
        "They are not used until you type them in."
    )


def _is_worthwhile(actuals: Actuals) -> bool:
    fit, error = actuals.best_fit, actuals.total.error
    return fit is not None and error is not None and fit.error < error - WORTHWHILE


def _fitted_settings(problem: Problem, fit: BestFit) -> str:
    value = significant(fit.distance_setting, 3)
    setting = f"'Distance exponent' of {figure(value)}"
    if problem.settings.halving_distance is not None:
        setting = f"'Halving distance' of {length(problem, value)}"
    return f"a {setting} and a 'Leader share today' of {percent(fit.leader_share_today)}"


def poor_match(problem: Problem, actuals: Actuals | None) -> str:
    """The doubt where the model does not reproduce today's sales; otherwise ''."""
    if actuals is None:
        return ""
    total = actuals.total
    if total.mismatch > POOR_BY_CUSTOMER * total.actual and total.error is not None:
        how = f"customer by customer, it is out by {percent(total.error)}"
    elif abs(total.difference) > POOR_IN_TOTAL * total.actual:
        how = f"it gives {volume(total.model)} units, against {volume(total.actual)} really sold"
    else:
        return ""
    return paragraph(f"The model matches today's sales poorly: {how}.", _remedy(problem, actuals))


def _remedy(problem: Problem, actuals: Actuals) -> str:
    if actuals.best_fit and _is_worthwhile(actuals):
        return f"Try {_fitted_settings(problem, actuals.best_fit)}."
    divided = [row for row in actuals.customers if 0 < row.actual < row.demand]
    if not problem.choice.splits_demand and 2 * len(divided) > len(actuals.customers):
        return "Most customers divide their purchases, so try 'shared' as the 'Customer choice'."
    return "Check that all rivals' DCs are listed, and the customers that differ most."
