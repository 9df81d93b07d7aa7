"""Two invented wholesalers in the real towns of Spain and Portugal.

iberian_towns.csv is from GeoNames (geonames.org, CC BY 4.0): mainland towns of 45,000 people or
more, less those within 28 km of a larger one and two entries that are not towns.
"""

from cfl_excel.model.problem import Problem
from cfl_excel.model.records import ExistingDC, Scenario, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from cfl_excel.samples.towns import Towns

ABOUT = (
    "Solvara Foods plans new distribution centres in Spain and Portugal, and Tramonta Wholesale "
    "will answer with its own. Each town buys from the firm with the nearest DC.",
    "The profit sheets are empty: profit is worked out from demand (pallets a year), the margin on "
    "a pallet, and the transport cost of a pallet a kilometre. Setup costs and budgets are euros a "
    "year. The scenarios try other budgets for both firms.",
    "Firms and money are invented. Towns, coordinates and the populations behind the demand are "
    "from GeoNames (geonames.org), under the Creative Commons Attribution 4.0 licence.",
)

_PALLETS_PER_PERSON = 0.04
# Thousands of euros a year.
_SETUP_COSTS = {
    "Madrid": 2600, "Barcelona": 2500, "Valencia": 1700, "Sevilla": 1500, "Málaga": 1600,
    "Lisbon": 1800, "Murcia": 1300, "Alicante": 1400, "Bilbao": 1800, "Córdoba": 1200,
    "Vigo": 1300, "Gijón": 1300, "Porto": 1500, "Granada": 1200, "Pamplona": 1400,
    "Alcalá de Henares": 2000, "Burgos": 1200, "Tarragona": 1500, "Coimbra": 1100,
    "Antequera": 1100,
}  # fmt: skip
_EXISTING = {
    Firm.LEADER: ("Toledo", "Zaragoza", "Salamanca"),
    Firm.FOLLOWER: ("Valladolid", "Lleida", "Linares"),
}


def problem() -> Problem:
    """The market as its workbook holds it."""
    towns = Towns("iberian_towns.csv")
    existing = [ExistingDC(name, firm) for firm, names in _EXISTING.items() for name in names]
    dcs = [*_SETUP_COSTS, *(dc.name for dc in existing)]
    return Problem(
        settings=Settings(
            leader_name="Solvara Foods",
            follower_name="Tramonta Wholesale",
            currency="EUR",
            leader_budget=6_000_000,
            follower_budget=4_500_000,
            customer_choice=Rule.NEAREST,
            leader_margin=65,
            leader_transport_cost=0.11,
            follower_margin=62,
            follower_transport_cost=0.11,
        ),
        sites=tuple(Site(name, cost * 1e3, cost * 1e3) for name, cost in _SETUP_COSTS.items()),
        existing=tuple(existing),
        customers=towns.customers(_PALLETS_PER_PERSON),
        profit_sheets=None,
        geography=towns.geography(dcs),
        scenarios=(
            Scenario("We spend 3 million", {"leader_budget": 3e6}),
            Scenario("We spend 4.5 million", {"leader_budget": 4.5e6}),
            Scenario("We spend 7.5 million", {"leader_budget": 7.5e6}),
            Scenario("They spend 3 million", {"follower_budget": 3e6}),
            Scenario("They spend 6 million", {"follower_budget": 6e6}),
            Scenario("No permit in Madrid", closed_sites=("Madrid",)),
        ),
    )
