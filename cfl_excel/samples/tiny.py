"""A market small enough to solve by hand."""

import numpy as np

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import Customer, ExistingDC, Site
from cfl_excel.model.settings import Firm, Rule, Settings

ABOUT = (
    "An example to check by hand, under the rule 'first claim'. Our depot can claim two of the "
    "four customers, and our budget buys one new site, which may serve those same two.",
    "North earns most with the Bakery and the Cafe: (400 + 900) + (300 + 800) - 1,000 = 1,400. "
    "South, with the Deli and the Cafe: (200 + 1,300) + (300 + 700) - 1,200 = 1,300. East, with "
    "the Grocer and the Bakery: (100 + 1,000) + (400 + 300) - 900 = 900. So we open North.",
    "That leaves the Deli and the Grocer to the rival. It earns most by opening South: "
    "(500 + 1,300) + (400 + 600) - 1,200 = 1,600, against 1,400 with East.",
)


def problem() -> Problem:
    """The market as its workbook holds it."""
    sites = [[900, 800, 300, 200], [200, 700, 1300, 600], [300, 200, 400, 1000]]
    blank = [np.nan] * 4
    return Problem(
        settings=Settings(
            leader_name="Our firm",
            follower_name="Rival",
            currency="EUR",
            leader_budget=1500,
            follower_budget=1500,
            customer_choice=Rule.FIRST_CLAIM,
            customers_per_existing_dc=2,
        ),
        sites=(Site("North", 1000, 1000), Site("South", 1200, 1200), Site("East", 900, 900)),
        existing=(ExistingDC("Our depot", Firm.LEADER), ExistingDC("Rival depot", Firm.FOLLOWER)),
        customers=tuple(map(Customer, ("Bakery", "Cafe", "Deli", "Grocer"))),
        profit_sheets={
            Firm.LEADER: np.array([*sites, [400, 300, 200, 100], blank]),
            Firm.FOLLOWER: np.array([*sites, blank, [200, 300, 500, 400]]),
        },
    )
