"""The sheets of the input workbook and their columns."""

from dataclasses import dataclass
from functools import partial

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field, ValueKind

FORMAT_VERSION = 3
FORMAT_LABEL = "Template format"
START_SHEET = "Start here"
# A results workbook carries this in its properties, so that it is refused as input.
RESULTS_KEYWORD = "cfl-excel results"


@dataclass(frozen=True, eq=False)
class SheetSpec:
    """A table whose first column names its rows. A matrix has a `cells` kind and one column."""

    name: str
    purpose: str
    columns: tuple[Field, ...]
    required: bool = False
    cells: ValueKind | None = None
    aliases: tuple[str, ...] = ()

    @property
    def key(self) -> Field:
        """The column of names."""
        return self.columns[0]


def _name(title: str, note: str, *aliases: str) -> Field:
    aliases = (f"{title} name", f"{title} ID", *aliases, "Name", "Row Labels")
    return Field(title, "name", kinds.TEXT, note, required=True, aliases=aliases)


def _max_customers(kind: ValueKind, blank: str) -> Field:
    note = "The most customers that this DC can serve."
    aliases = ("Maximum customers",)
    return Field("Max customers", "max_customers", kind, note, blank, aliases=aliases)


_Format2 = partial(Field, since=2)
_Format3 = partial(Field, since=3)


def _axis_aliases(names: tuple[str, ...], *directions: str) -> tuple[str, ...]:
    """Headings such as 'Lon', 'Longitude W' and 'Degrees west'."""
    ways = [way for direction in directions for way in (direction, direction[0])]
    forms = ("{0} {1}", "{0} deg {1}", "{0} degrees {1}", "{1} {0}")
    combined = (form.format(name, way) for form in forms for name in names for way in ways)
    return (*names, *combined, *(f"Degrees {direction}" for direction in directions))


_LATITUDES, _LONGITUDES = ("Latitude", "Lat"), ("Longitude", "Lon", "Long", "Lng")
LATITUDE = Field(
    "Latitude",
    "latitude",
    kinds.LATITUDE,
    "North is positive: Lyon is at 45.76. Gives distances and a map.",
    "that of the Town",
    aliases=_axis_aliases(_LATITUDES, "north", "south"),
)
LONGITUDE = Field(
    "Longitude",
    "longitude",
    kinds.LONGITUDE,
    "East is positive: Lyon is at 4.84, Dublin at -6.26.",
    "that of the Town",
    aliases=_axis_aliases(_LONGITUDES, "east", "west"),
)
X = Field("X", "x", kinds.NUMBER, "Position on a flat grid, if you have no latitude and longitude.")
Y = Field("Y", "y", kinds.NUMBER, "Position on a flat grid, in the same unit as X.")
COORDINATES = (LATITUDE, LONGITUDE, X, Y)
# Read on any list, but not shown in the templates.
POINT = _Format2(
    "Latitude, Longitude",
    "point",
    kinds.TEXT,
    "Both in one cell, as a map copies them.",
    aliases=(
        *(f"{lat} {lon}" for lat in _LATITUDES for lon in _LONGITUDES),
        *(f"{lon} {lat}" for lat in _LATITUDES for lon in _LONGITUDES),
        *("Latitude and longitude", "Coordinates", "GPS", "GPS coordinates"),
        "WKT",
    ),
)
TOWN = _Format2(
    "Town",
    "town",
    kinds.LABEL,
    "In place of Latitude and Longitude: its town, or the nearest one of 500 people or more.",
    aliases=("City", "Town or city"),
)
REGION = _Format2(
    "Region",
    "region",
    kinds.LABEL,
    "The town's state or province. Needed where several towns share the name.",
    aliases=("State", "Province"),
)
COUNTRY = _Format2(
    "Country", "country", kinds.TEXT, "The town's country, by name or code.", "the setting Country"
)
PLACE_NAMES = (TOWN, REGION, COUNTRY)
# The columns that say where a row lies. Every other one fills a field of the row's record.
LOCATION = (*COORDINATES, *PLACE_NAMES)

LEADER_COST = Field(
    "Leader setup cost",
    "leader_cost",
    kinds.COST,
    "What opening this site costs you: paid once if Settings has Years, else for the same period "
    "as the profits. Type n/a if you cannot build here.",
    required=True,
    if_blank="Type the cost, or n/a if the firm cannot build there.",
)
FOLLOWER_COST = Field(
    "Follower setup cost",
    "follower_cost",
    kinds.COST,
    "What opening it costs the competitor, or n/a. Fill every row or none.",
    "your costs, if the whole column is blank",
    borrows=LEADER_COST,
    if_blank=LEADER_COST.if_blank,
)
SITE_MAX_CUSTOMERS = _max_customers(kinds.COUNT_LIMIT, "no limit")
DECISION = Field(
    "Decision",
    "decision",
    kinds.DECISION,
    "'open' puts the site in your plan. 'closed' keeps it out; the competitor may still take it.",
    "the search decides",
)
OWNER = Field(
    "Owner",
    "owner",
    kinds.OWNER,
    "Leader (you), Follower (the competitor), or the firm's name from Settings. "
    "Other is any third firm, which never reacts; it needs the rule 'nearest' or 'shared'.",
    required=True,
    if_blank="Type {}.",
)
DC_MAX_CUSTOMERS = _max_customers(kinds.COUNT, "the setting 'Customers per existing DC'")
LOYAL_TO = Field(
    "Loyal to",
    "loyal_to",
    kinds.LOYALTY,
    "The one firm that this customer buys from: Leader, Follower or the firm's name.",
    "either firm can win it",
)
DEMAND = Field(
    "Demand",
    "demand",
    kinds.AMOUNT,
    "Units bought in a period, such as a year. "
    "Needed for profits from margin and transport cost, Capacity, Leader share today and Service "
    "level.",
    aliases=("Sum of Demand", "Sum - Demand"),
)
GROWTH = _Format3(
    "Growth",
    "growth",
    kinds.GROWTH,
    "How much this customer's demand grows each year. Needs Years.",
    "the setting Demand growth",
    aliases=("Demand growth",),
)
LEADER_MARGIN = _Format3(
    "Leader margin per unit",
    "leader_margin",
    kinds.AMOUNT,
    "What you earn on a unit sold here, before transport. Not for use with the profit sheets.",
    "the setting of that name",
    aliases=("Margin per unit",),
)
FOLLOWER_MARGIN = _Format3(
    "Follower margin per unit",
    "follower_margin",
    kinds.AMOUNT,
    "What the competitor earns on a unit sold here.",
    "the setting of that name, or else your margin for this customer",
)
SALES_TODAY = _Format3(
    "Sales today",
    "sales_today",
    kinds.AMOUNT,
    "The units that you really sell here, in the unit of Demand. The report compares the model "
    "with them. They change no plan.",
    "not known",
)
LEADER_RUNNING_COST = _Format2(
    "Leader running cost",
    "leader_running_cost",
    kinds.AMOUNT,
    "What you pay each period while a DC here is open: rent, staff and so on.",
    "0",
)
FOLLOWER_RUNNING_COST = _Format2(
    "Follower running cost",
    "follower_running_cost",
    kinds.AMOUNT,
    "What the competitor pays each period while it has a DC here.",
    "0, or your running costs if the whole column is blank",
    borrows=LEADER_RUNNING_COST,
)
RUNNING_COST = _Format2(
    "Running cost", "running_cost", kinds.AMOUNT, "What its owner pays each period.", "0"
)
DC_DECISION = _Format2(
    "Decision",
    "decision",
    kinds.DC_DECISION,
    "For your own DCs: 'open' keeps it, 'closed' closes it, 'may close' lets the search decide.",
    "open",
)
CLOSING_COST = _Format2(
    "Closing cost",
    "closing_cost",
    kinds.NUMBER,
    "What you pay once if you close it. Negative if its sale brings money in.",
    "0",
)
HANDLING_COST = _Format2(
    "Handling cost per unit",
    "handling_cost",
    kinds.AMOUNT,
    "Handling and inbound freight, taken off the margin of whichever firm runs the DC. "
    "Not for use with the profit sheets.",
    "0",
)
CAPACITY = _Format2(
    "Capacity",
    "capacity",
    kinds.AMOUNT_LIMIT,
    "The most units of Demand that this DC delivers in a period. Use this or Max customers.",
    "no limit",
)
APPEAL = _Format2(
    "Appeal",
    "appeal",
    kinds.POSITIVE,
    "For the rule 'shared': a DC with 2 wins twice as much as an equally near rival with 1.",
    "1",
)
GROUP = _Format2(
    "Either-or group",
    "group",
    kinds.LABEL,
    "Give alternatives at one place, such as a small and a large DC, the same word here. "
    "A firm opens one of them at most.",
    "a place of its own",
)
VALUE = Field("Value", "value", kinds.TEXT, "Blank takes the default.", required=True)
NOTES = Field("Notes", "notes", kinds.TEXT, "For people only; never read.", is_input=False)
OPEN_SITES = Field(
    "Open sites",
    "open_sites",
    kinds.TEXT,
    "Sites that you must open, or DCs of yours that you keep, separated by semicolons or commas.",
)
CLOSED_SITES = Field(
    "Closed sites",
    "closed_sites",
    kinds.TEXT,
    "Sites that you may not open, or DCs of yours that close, separated by semicolons or commas.",
)
LIKELIHOOD = _Format2(
    "Likelihood",
    "likelihood",
    kinds.FRACTION,
    "How likely this future is, for the setting 'Plan for'. The base case has the rest of 100%.",
    "a what-if, which does not affect the recommended plan",
)
PHASE_YEAR = _Format3(
    "Year",
    "year",
    kinds.PHASE_YEAR,
    "The year at whose start the money is released. The first year is 1.",
    required=True,
)
PHASE_LEADER_BUDGET = _Format3(
    "Leader budget",
    "leader_budget",
    kinds.AMOUNT,
    "What you get to spend in that year, on top of what is left from earlier years.",
    "0",
)
PHASE_FOLLOWER_BUDGET = _Format3(
    "Follower budget", "follower_budget", kinds.AMOUNT, "The same for the competitor.", "0"
)
# An extra column on the three lists. Only a format 1 template depends on it; see `linked_names`.
REF = Field(
    "Ref",
    "ref",
    kinds.POSITIVE_COUNT,
    "A number of your own for the row, such as to sort by. It does not affect the answer.",
    is_input=False,
)

SETTINGS = SheetSpec(
    "Settings",
    "Budgets, limits, and how customers choose between the two firms.",
    (_name("Setting", "The setting's name.", "Parameter"), VALUE, NOTES),
    required=True,
)
SITES = SheetSpec(
    "Sites",
    "The places where either firm could open a new distribution centre (DC).",
    (
        _name("Site", "A name that no other site or existing DC has.", "Candidate site"),
        LEADER_COST,
        FOLLOWER_COST,
        SITE_MAX_CUSTOMERS,
        DECISION,
        *LOCATION,
        LEADER_RUNNING_COST,
        FOLLOWER_RUNNING_COST,
        HANDLING_COST,
        CAPACITY,
        APPEAL,
        GROUP,
    ),
    required=True,
    aliases=("Candidate sites",),
)
EXISTING = SheetSpec(
    "Existing DCs",
    "The DCs that you, the competitor and any other firms run today.",
    (
        _name("DC", "A name that no site or other DC has.", "Existing DC"),
        OWNER,
        DC_MAX_CUSTOMERS,
        *LOCATION,
        RUNNING_COST,
        DC_DECISION,
        CLOSING_COST,
        HANDLING_COST,
        CAPACITY,
        APPEAL,
    ),
)
CUSTOMERS = SheetSpec(
    "Customers",
    "The shops, towns or accounts that the two firms compete for.",
    (
        _name("Customer", "A name that no other customer has. It may also be a site's."),
        LOYAL_TO,
        DEMAND,
        *LOCATION,
        GROWTH,
        LEADER_MARGIN,
        FOLLOWER_MARGIN,
        SALES_TODAY,
    ),
    required=True,
)

_MATRIX_KEY = (_name("Customer", "A row for each customer, and a column for each DC."),)
PROFITS = {
    Firm.LEADER: SheetSpec(
        "Leader profit",
        "Your profit from serving each customer from each site and each of your existing DCs. "
        "A blank cell means that the DC cannot serve that customer.",
        _MATRIX_KEY,
        cells=kinds.PROFIT,
        aliases=("Leader profits",),
    ),
    Firm.FOLLOWER: SheetSpec(
        "Follower profit",
        "The competitor's profit from each site and each of its existing DCs. "
        "A site whose whole column is blank takes your figures.",
        _MATRIX_KEY,
        cells=kinds.PROFIT,
        aliases=("Follower profits",),
    ),
}
DISTANCES = SheetSpec(
    "Distances",
    "Road distances or drive times from each site and existing DC to each customer. "
    "They replace those from the coordinates. To type only a few, set Missing distances.",
    _MATRIX_KEY,
    cells=kinds.DISTANCE,
)
SCENARIOS = SheetSpec(
    "Scenarios",
    "What-if questions, one a row. Any setting's name can head a column. "
    "A blank cell keeps the value from Settings, and 'no limit' lifts a limit.",
    (_name("Scenario", "A short name for the question."), OPEN_SITES, CLOSED_SITES, LIKELIHOOD),
)
PHASES = SheetSpec(
    "Phases",
    "The later years in which more capital is released, four at most. Both firms then build "
    "again. The budgets on Settings are year 1's. Needs Years.",
    (PHASE_YEAR, PHASE_LEADER_BUDGET, PHASE_FOLLOWER_BUDGET),
)

LISTS = (SITES, EXISTING, CUSTOMERS)
MATRICES = (*PROFITS.values(), DISTANCES)
SHEETS = (SETTINGS, *LISTS, *MATRICES, SCENARIOS, PHASES)
