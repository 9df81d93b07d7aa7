"""A study over years and in phases: invented distributors of chilled food in the towns of France.

french_towns.csv is from GeoNames (geonames.org, CC BY 4.0). It starts from the mainland's towns of
20,000 people or more, without the districts of Paris, Marseille and Lyon. A town within 40 km of a
larger one is added to that one, and totals under 70,000 are dropped.
"""

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, ExistingDC, Phase, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.samples.sites import priced_site
from cfl_excel.samples.towns import Towns

ABOUT = (
    "Givrelle delivers chilled food all over France from three DCs, and its market grows by 4% a "
    "year. The board releases capital in three tranches: EUR 22 million now, and 12 and 10 million "
    "in years 3 and 5 (see the sheet 'Phases'). What should it build, and when?",
    "Its rival, Frimas Distribution, has EUR 12 million now and as much again in year 3. It "
    "answers each step, and may take a plot that Givrelle was keeping for later. Regional "
    "wholesalers hold the rest of the market, and will not react.",
    "Customers split their orders (the rule 'shared'): a DC 120 km farther away wins half as much. "
    "Givrelle has 30% of the market today. It may close its old DC in Amiens, which is costly to "
    "run.",
    "Demand and capacity are pallets a year. A DC takes a year to build and is written off over "
    "twenty. Profit is taxed at 25%, and the plan is judged over ten years.",
    "Firms and money are invented. Towns, coordinates and the populations behind the demand are "
    "from GeoNames (geonames.org), under the Creative Commons Attribution 4.0 licence.",
)

_PALLETS_PER_PERSON = 0.05
# Pallets a year, setup cost, running cost, and handling cost a pallet, at average local prices.
_SIZES = {"small": (70_000, 10e6, 0.9e6, 15.0), "large": (140_000, 16e6, 1.4e6, 13.0)}
# The size that each plot allows, and local prices of land and labour against the average.
_PLOTS = {
    "Meaux": ("large", 1.25),
    "Lille": ("small", 0.95),
    "Metz": ("small", 0.85),
    "Nantes": ("small", 1.0),
    "Bordeaux": ("small", 1.05),
    "Toulouse": ("small", 1.0),
    "Nîmes": ("small", 0.9),
    "Marseille": ("large", 1.1),
}
_EXISTING = (
    ExistingDC("Orléans", Firm.LEADER, capacity=220_000, running_cost=1.9e6, handling_cost=14),
    ExistingDC("Lyon", Firm.LEADER, capacity=160_000, running_cost=1.6e6, handling_cost=14),
    ExistingDC(
        "Amiens",
        Firm.LEADER,
        capacity=90_000,
        running_cost=1.8e6,
        handling_cost=21,
        decision="may close",
        closing_cost=0.8e6,
    ),
    ExistingDC("Rouen", Firm.FOLLOWER, capacity=320_000, running_cost=2.3e6, handling_cost=14),
    ExistingDC("Valence", Firm.FOLLOWER, capacity=220_000, running_cost=1.8e6, handling_cost=14),
    *(ExistingDC(town, OTHER, appeal=0.5) for town in ("Paris", "Rennes", "Albi", "Mulhouse")),
)


def problem() -> Problem:
    """The study as its workbook holds it."""
    towns = Towns("french_towns.csv")
    return Problem(
        settings=Settings(
            leader_name="Givrelle",
            follower_name="Frimas Distribution",
            currency="EUR",
            leader_budget=22_000_000,
            follower_budget=12_000_000,
            customer_choice=Rule.SHARED,
            halving_distance=120,
            leader_share_today=0.3,
            leader_margin=105,
            leader_transport_cost=0.13,
            minimum_charged_distance=25,
            road_factor=1.25,
            years=10,
            discount_rate=0.08,
            demand_growth=0.04,
            leader_build_years=1,
            tax_rate=0.25,
            asset_life=20,
        ),
        sites=tuple(map(_site, _PLOTS)),
        existing=_EXISTING,
        customers=towns.customers(_PALLETS_PER_PERSON),
        profit_sheets=None,
        geography=towns.geography([*_PLOTS, *(dc.name for dc in _EXISTING)]),
        phases=(Phase(3, 12_000_000, 12_000_000), Phase(5, 10_000_000)),
    )


def _site(town: str) -> Site:
    size, price_level = _PLOTS[town]
    return priced_site(town, _SIZES[size], price_level)
