"""A whole study: invented drinks wholesalers in the real towns of Germany.

german_towns.csv is from GeoNames (geonames.org, CC BY 4.0). It starts from the towns of 50,000
people or more, without city districts. A town within 30 km of a larger one is added to that one,
and totals under 60,000 are dropped.
"""

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, ExistingDC, Scenario, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.samples.sites import priced_site
from cfl_excel.samples.towns import Towns

ABOUT = (
    "Quellhof Drinks supplies shops and restaurants all over Germany from three DCs, and has EUR "
    "40 million to invest. Its rival, Brunnwald Wholesale, will answer with DCs of its own. "
    "Regional wholesalers hold the rest of the market, and will not react.",
    "Customers split their orders (the rule 'shared'): a DC 100 km farther away wins half as much. "
    "Quellhof has 30% of the market today. It may build small or large in four of the towns, and "
    "may close its old DC in Kassel, which is dear to run and whose land can be sold.",
    "Demand and capacity are pallets a year. Setup and closing costs are paid once, and the plan "
    "is judged over ten years. The scenarios are futures with likelihoods, and the plan has to be "
    "the best on average over them.",
    "Firms and money are invented. Towns, coordinates and the populations behind the demand are "
    "from GeoNames (geonames.org), under the Creative Commons Attribution 4.0 licence.",
)

_PALLETS_PER_PERSON = 0.04
# Pallets a year, setup cost, running cost, and handling cost a pallet, at average local prices.
_SIZES = {"small": (80_000, 10e6, 0.9e6, 14.0), "large": (160_000, 16e6, 1.4e6, 12.0)}
# Local prices of land and labour, against the average.
_PRICES = {
    "Berlin": 1.05, "Hamburg": 1.15, "Dortmund": 1.0, "Mannheim": 1.05, "Cologne": 1.15,
    "Munich": 1.35, "Augsburg": 1.05, "Stuttgart": 1.25, "Frankfurt": 1.25, "Leipzig": 0.85,
    "Bremen": 0.95, "Erfurt": 0.8,
}  # fmt: skip
# The sizes that each plot allows.
_PLOTS = (
    dict.fromkeys(_PRICES, ("small",))
    | dict.fromkeys(("Cologne", "Erfurt"), ("large",))
    | dict.fromkeys(("Berlin", "Hamburg", "Dortmund", "Mannheim"), ("small", "large"))
)
_EXISTING = (
    ExistingDC("Hanover", Firm.LEADER, capacity=200_000, running_cost=1.7e6, handling_cost=13),
    ExistingDC("Nuremberg", Firm.LEADER, capacity=150_000, running_cost=1.4e6, handling_cost=13),
    ExistingDC(
        "Kassel",
        Firm.LEADER,
        capacity=180_000,
        running_cost=2.4e6,
        handling_cost=19,
        decision="may close",
        closing_cost=-1.5e6,
    ),
    ExistingDC("Bielefeld", Firm.FOLLOWER, capacity=300_000, running_cost=2.2e6, handling_cost=13),
    ExistingDC("Karlsruhe", Firm.FOLLOWER, capacity=200_000, running_cost=1.7e6, handling_cost=13),
    ExistingDC("Magdeburg", Firm.FOLLOWER, capacity=160_000, running_cost=1.3e6, handling_cost=12),
    *(ExistingDC(town, OTHER, appeal=0.6) for town in ("Essen", "Ulm", "Lübeck", "Dresden")),
)


def problem() -> Problem:
    """The study as its workbook holds it."""
    towns = Towns("german_towns.csv")
    plots = [(town, size) for town, sizes in _PLOTS.items() for size in sizes]
    return Problem(
        settings=Settings(
            leader_name="Quellhof Drinks",
            follower_name="Brunnwald Wholesale",
            currency="EUR",
            leader_budget=40_000_000,
            follower_budget=32_000_000,
            customer_choice=Rule.SHARED,
            halving_distance=100,
            leader_share_today=0.3,
            follower_builds_beside="yes",
            leader_margin=75,
            leader_transport_cost=0.11,
            road_factor=1.25,
            years=10,
            discount_rate=0.08,
            plan_for="average",
        ),
        sites=tuple(_site(town, size) for town, size in plots),
        existing=_EXISTING,
        customers=towns.customers(_PALLETS_PER_PERSON),
        profit_sheets=None,
        geography=towns.geography([*(town for town, _ in plots), *(dc.name for dc in _EXISTING)]),
        scenarios=(
            Scenario("Rival builds nothing", {"follower_budget": 0.0}, likelihood=0.15),
            Scenario("Rival finds an investor", {"follower_budget": 44e6}, likelihood=0.2),
            Scenario("Demand falls by 15%", {"demand_factor": 0.85}, likelihood=0.15),
        ),
    )


def _site(town: str, size: str) -> Site:
    if len(_PLOTS[town]) == 1:
        return priced_site(town, _SIZES[size], _PRICES[town])
    return priced_site(f"{town} {size}", _SIZES[size], _PRICES[town], group=town)
