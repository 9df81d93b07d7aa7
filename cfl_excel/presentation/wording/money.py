"""The plan as an investment, in sentences."""

from cfl_excel.model.result import Result
from cfl_excel.model.wording import listed
from cfl_excel.presentation.finance import Finance, finance
from cfl_excel.presentation.tables.inputs import setting_value
from cfl_excel.presentation.tables.money import bridge_table
from cfl_excel.presentation.terms import Terms, counted

# What each step of the bridge is called when it adds to profit, and when it takes from it.
_CAUSES = {
    "deliveries": ("from deliveries", "on deliveries"),
    "margin": ("from more sales", "for lost sales"),
    "transport": ("from lower transport costs", "for transport"),
    "handling": ("from lower handling costs", "for handling"),
    "running": ("from lower running costs", "for running costs"),
    "setup": ("from setup", "for setup"),
    "closing": ("from the proceeds of closing", "for closing"),
}


def horizon(terms: Terms) -> str:
    """'over 10 years at 8%'."""
    settings = terms.result.problem.settings
    rate = settings.discount_rate
    discounted = f" at {setting_value('discount_rate', rate)}" if rate else " without discounting"
    return f"over {counted(settings.years or 1, 'year')}{discounted}"


def falls_short(terms: Terms, money: Finance) -> bool:
    """Whether the net present value is below zero, by more than rounding."""
    return terms.difference(money.npv / terms.result.problem.settings.annuity, 0) < 0


def payback(terms: Terms, money: Finance) -> str:
    """'pays back in 2.4 years'; '' where there is nothing to pay back."""
    years = money.payback_years
    if money.investment <= 0:
        return ""
    if years is None:
        return "never pays back"
    if years > (terms.result.problem.settings.years or 0):
        return f"would need {years:,.1f} years to pay back"
    time = counted(max(round(12 * years), 1), "month") if years < 0.95 else f"{years:,.1f} years"
    return f"pays back in {time}" + " before discounting" * falls_short(terms, money)


def finance_findings(result: Result) -> list[str]:
    """Cash, yearly gain, payback and net present value, and how they square with profit."""
    terms, money = Terms(result), finance(result)
    if money is None or not (money.investment or money.yearly_gain):
        return []
    cash = (
        f"{'takes' if money.investment > 0 else 'brings in'} {terms.money(abs(money.investment))}"
    )
    estimate = "" if money.proven else ", by estimate,"
    back = payback(terms, money)
    said = [
        f"The plan {cash if money.investment else 'takes no cash'} at the start, and then "
        f"earns{estimate} {terms.against(money.yearly_gain, 0)} doing nothing{terms.in_base_case}. "
        f"{back and f'It {back}. '}"
        f"Its net present value {horizon(terms)} is {terms.money(money.npv)}."
    ]
    if money.investment:
        annuity = result.problem.settings.annuity
        said.append(
            f"Spread over those years, the cash at the start comes to "
            f"{terms.yearly(abs(money.investment) / annuity)}. Every figure called profit includes "
            f"it, so the plan's profit is {terms.against(money.npv / annuity, 0)} "
            "that of doing nothing."
        )
    return said


def bridge_finding(result: Result) -> str:
    """Where the gain over doing nothing comes from, and what it costs."""
    terms, said = Terms(result), []
    steps = [row for row in bridge_table(result).records() if row["change"]]
    for falls, verb in enumerate(("rises", "falls")):
        causes = [
            f"{terms.money(abs(row['change']))} {_CAUSES[row['step']][falls]}"
            for row in steps
            if (row["change"] < 0) == falls
        ]
        if causes:
            said.append(f"{verb} by {listed(causes, len(_CAUSES))}.")
    profit = "yearly profit" if terms.a_year else "profit"
    return f"Against doing nothing, {profit} {' It '.join(said)}" if said else ""
