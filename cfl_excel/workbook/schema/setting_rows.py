"""The rows of the Settings sheet, in groups that each answer one of the planner's questions."""

from cfl_excel.model.settings import Settings
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field, ValueKind

# In a scenario, a blank cell keeps the value from Settings. This word gives the default instead.
DEFAULT_WORD = "default"


def _setting(
    name: str, kind: ValueKind, note: str, blank: str = "", attribute: str = "", since: int = 1
) -> Field:
    """A setting. Unless they are given, `attribute` and `blank` follow from its name."""
    attribute = attribute or name.lower().replace(" ", "_")
    spelt_out = name.replace("Max ", "Maximum ").replace(" max ", " maximum ")
    blank = blank or _default_in_words(attribute, kind)
    return Field(name, attribute, kind, note, blank, aliases=(attribute, spelt_out), since=since)


def _default_in_words(attribute: str, kind: ValueKind) -> str:
    if kinds.NO_LIMIT in kind.words:
        return kinds.NO_LIMIT
    default = getattr(Settings(), attribute)
    return f"{default:g}" if isinstance(default, float) else str(default)


_CHOICE = (
    _setting(
        "Customer choice",
        kinds.RULE,
        "Whom does a customer buy from? 'nearest': only from the firm with the nearest DC. "
        "'shared': from every firm, and most from the nearest; it needs a Halving distance. "
        "'best offer': only from the firm that earns more on it, and so can undercut. "
        "'first claim': from you if one of your existing DCs serves it, whatever the competitor "
        "does; its profit then counts once for each DC that serves it.",
        "first claim, or nearest when profits come from rates",
    ),
    _setting(
        "Halving distance",
        kinds.POSITIVE,
        "How much distance matters. With 100, a DC 100 km farther away wins half as much. "
        "The shorter it is, the more customers keep to the nearest DC.",
        "Distance exponent is used",
        since=2,
    ),
    _setting(
        "Distance exponent",
        kinds.POSITIVE,
        "In place of Halving distance. A DC twice as far away wins about half as much with 1, "
        "and about a quarter as much with 2.",
        "Halving distance is used",
        since=2,
    ),
    _setting(
        "Leader share today",
        kinds.FRACTION,
        "Your share of all Demand today, if you know it. The strength of your brand is then set "
        "so that today's DCs give that share.",
        "all brands are equally strong",
        since=2,
    ),
)
_FIRMS = (
    _setting("Leader name", kinds.TEXT, "Your firm, which builds first."),
    _setting("Follower name", kinds.TEXT, "The competitor, which sees your sites and responds."),
    _setting("Currency", kinds.TEXT, "A label such as EUR. Nothing is converted.", "none"),
    _setting(
        "Show money in",
        kinds.MONEY_SCALE,
        "How the report shows amounts. You still type every amount in full.",
        "chosen by the size of the amounts",
        "money_scale",
        since=3,
    ),
)
_BUILDING = (
    _setting("Leader budget", kinds.AMOUNT_LIMIT, "The most you can spend on setup."),
    _setting("Follower budget", kinds.AMOUNT_LIMIT, "The most the competitor can spend on setup."),
    _setting("Leader max new sites", kinds.COUNT_LIMIT, "The most sites you open."),
    _setting(
        "Follower max new sites",
        kinds.COUNT_LIMIT,
        "The most sites the competitor opens. With no competitor, type 0 and list no DCs for it.",
    ),
)
_EARNINGS = (
    _setting(
        "Leader margin per unit",
        kinds.AMOUNT,
        "What you earn on a unit before transport, where a customer has no margin of its own. "
        "Profit = demand x (margin - handling cost - transport cost x distance).",
        "profits come from the profit sheets",
        "leader_margin",
    ),
    _setting(
        "Leader transport cost per unit distance",
        kinds.AMOUNT,
        "What it costs you to carry one unit one kilometre, or one mile if you work in miles.",
        "profits come from the profit sheets",
        "leader_transport_cost",
    ),
    _setting(
        "Follower margin per unit",
        kinds.AMOUNT,
        "The competitor's margin.",
        "the same as yours",
        "follower_margin",
    ),
    _setting(
        "Follower transport cost per unit distance",
        kinds.AMOUNT,
        "The competitor's transport cost.",
        "the same as yours",
        "follower_transport_cost",
    ),
    _setting(
        "Minimum charged distance",
        kinds.AMOUNT,
        "Transport is paid for at least this distance, so that a customer in the DC's own town is "
        "not served for free. Not for use with the profit sheets.",
        "0",
        since=3,
    ),
)
_YEARS = (
    _setting(
        "Years",
        kinds.POSITIVE_COUNT,
        "The years over which a new DC must pay for itself. Profits and running costs are then "
        "a year's, and setup and closing costs are paid once.",
        "setup costs count in full against one period's profit",
        since=2,
    ),
    _setting(
        "Discount rate",
        kinds.FRACTION,
        "Your yearly cost of capital, such as 8%. Needs Years.",
        "0",
        since=2,
    ),
    _setting(
        "Demand growth",
        kinds.GROWTH,
        "How much demand grows each year, such as 3%. Demand and the profit sheets are then year "
        "1's. A customer's own Growth comes first. Needs Years.",
        "0",
        since=3,
    ),
    _setting(
        "Leader build years",
        kinds.COUNT,
        "The years from your decision to a DC's opening. A closure takes as long, so that a move "
        "leaves no gap. Needs Years.",
        "0",
        since=3,
    ),
    _setting(
        "Follower build years",
        kinds.COUNT,
        "The same for the competitor. One that is slow to answer has a larger figure. Needs Years.",
        "the same as yours",
        since=3,
    ),
    _setting(
        "Tax rate",
        kinds.TAX_RATE,
        "The tax on both firms' profits, such as 25%. A loss earns a credit. Needs Years.",
        "0",
        since=3,
    ),
    _setting(
        "Asset life",
        kinds.POSITIVE_COUNT,
        "The years over which a new DC is written off. What is left after the last year is "
        "recovered. Needs Years.",
        "from its opening to the last year",
        since=3,
    ),
)
_RIVAL = (
    _setting(
        "Follower open sites",
        kinds.SITE_LIST,
        "Sites that the competitor is known to be building at, separated by semicolons. It takes "
        "them before you move, whatever its limits.",
        "none",
        since=3,
    ),
    _setting(
        "Follower may build beside you",
        kinds.YES_OR_NO,
        "'yes' if the competitor could find land next to a site that you take. "
        "With 'no', taking a site keeps it out of that place.",
        "no",
        "follower_builds_beside",
        since=2,
    ),
    _setting(
        "Follower max delivery distance",
        kinds.OWN_LIMIT,
        "The longest delivery of the competitor and of any third firm.",
        "Max delivery distance",
        since=3,
    ),
)
_PROMISE = (
    _setting(
        "Service level",
        kinds.FRACTION,
        "The share of all Demand that must lie within the Service distance of one of your DCs, "
        "such as 90%.",
        "no promise",
        since=3,
    ),
    _setting(
        "Service distance",
        kinds.AMOUNT,
        "The distance that the Service level speaks of, in the Distance unit.",
        "no promise",
        since=3,
    ),
)
_DISTANCES = (
    _setting(
        "Country",
        kinds.TEXT,
        "The country of each Town that has no Country of its own, by name or code.",
        "towns are looked up worldwide",
        since=2,
    ),
    _setting(
        "Distance unit",
        kinds.DISTANCE_UNIT,
        "The unit of every distance in this workbook. Those from towns or from latitude and "
        "longitude are worked out in it; those that you type are not converted.",
        "km",
        since=2,
    ),
    _setting(
        "Road factor",
        kinds.FACTOR,
        "How much longer roads are than straight lines, such as 1.3. "
        "It does not apply to the distances that you type.",
        "1",
        since=2,
    ),
    _setting(
        "Missing distances",
        kinds.MISSING_DISTANCES,
        "What a pair means that the Distances sheet leaves out. 'from the map': it takes its "
        "distance from the coordinates, so you type only the corrections. 'no link': that DC "
        "cannot serve that customer. With either, n/a on the sheet bars a route.",
        "error",
        since=3,
    ),
)
_SERVING = (
    _setting(
        "Max delivery distance",
        kinds.AMOUNT_LIMIT,
        "No DC serves a customer farther away, in the Distance unit. "
        "It binds your rivals too, unless Follower max delivery distance is given.",
    ),
    _setting(
        "Customers per existing DC",
        kinds.COUNT_LIMIT,
        "The most customers for an existing DC that has no Max customers of its own.",
    ),
    _setting(
        "DCs per customer",
        kinds.DC_CAP,
        "How many of a firm's DCs may serve one customer, each adding its profit. "
        "Under first claim, existing and new DCs are counted apart.",
        "all under first claim, else 1",
    ),
    _setting(
        "Minimum link profit",
        kinds.THRESHOLD,
        "No DC serves a customer for less. "
        "'auto' finds each DC's lowest profit and takes the highest of those.",
    ),
    _setting(
        "Deliver from",
        kinds.DELIVER_FROM,
        "For 'nearest' and 'best offer'. 'any DC': a firm that wins a customer may serve it from "
        "any of its DCs. 'winning DCs': only from one that would win the customer by itself.",
        "winning DCs if any DC has a Capacity, else any DC",
        since=2,
    ),
    _setting(
        "Split deliveries",
        kinds.YES_OR_NO,
        "Where DCs have a Capacity: may a customer be served in part, or from several DCs?",
        "yes",
        since=2,
    ),
)
_WHAT_IF = (
    _setting(
        "Demand factor",
        kinds.FACTOR,
        "Multiplies all demand, and all figures on the profit sheets: 1.1 is 10% more.",
        "1",
        since=2,
    ),
    _setting(
        "Margin factor",
        kinds.FACTOR,
        "Multiplies every margin of both firms: 0.9 is a price war that takes 10% off. Not for "
        "use with the profit sheets.",
        "1",
        since=3,
    ),
    _setting(
        "Setup cost factor",
        kinds.FACTOR,
        "Multiplies what you pay for new sites: 1.2 is an overrun of 20%. Your budget still "
        "limits the costs as they are listed.",
        "1",
        since=3,
    ),
    _setting(
        "Running cost factor",
        kinds.FACTOR,
        "Multiplies the running costs of all your DCs.",
        "1",
        since=3,
    ),
    _setting(
        "Plan for",
        kinds.PLAN_FOR,
        "Give scenarios a Likelihood to get one plan for all of them. 'average' earns most on "
        "average, 'worst case' earns most in its worst future, and 'least regret' falls least "
        "short of the best plan for each future.",
        "base case",
        since=2,
    ),
)
_SEARCH = (
    _setting("Time limit", kinds.SECONDS, "Seconds to search. It ends sooner if it has a proof."),
    _setting("Seed", kinds.COUNT, "Another number gives another random search."),
)
_GREED = "How often an ant of the {} takes the best-looking site instead of drawing one."
_FADING = "How fast the {} colony's pheromone fades."
_COLONIES = (
    _setting("Leader ants", kinds.POSITIVE_COUNT, "Plans built for the leader in each round."),
    _setting("Follower ants", kinds.POSITIVE_COUNT, "Replies built in each round."),
    _setting("Leader q0", kinds.SHARE, _GREED.format("leader")),
    _setting("Follower q0", kinds.SHARE, _GREED.format("follower")),
    _setting("Leader rho", kinds.SHARE, _FADING.format("leader")),
    _setting("Follower rho", kinds.SHARE, _FADING.format("follower")),
    _setting(
        "Beta",
        kinds.SHARE,
        "How much a site's profit counts against its pheromone. "
        "Only the method 'paper' weighs nearness with it too.",
    ),
    _setting(
        "Colony iterations",
        kinds.POSITIVE_COUNT,
        "The most rounds that the colonies run.",
        "50 with the method 'paper', else until progress stops",
    ),
)

ADVANCED_GROUP = "How do the ant colonies search? (best left blank)"
GROUPS = {
    "How do customers choose?": _CHOICE,
    "How are firms and money shown?": _FIRMS,
    "How much can each firm build?": _BUILDING,
    "What does a delivery earn?": _EARNINGS,
    "What about growth, building time and tax?": _YEARS,
    "What do you know of the competitor?": _RIVAL,
    "Have you promised customers a DC nearby?": _PROMISE,
    "How far apart are the places?": _DISTANCES,
    "Which DC may serve which customer?": _SERVING,
    "What if your figures turn out wrong?": _WHAT_IF,
    "How long may the search take?": _SEARCH,
    ADVANCED_GROUP: _COLONIES,
}
FIELDS = {field.attribute: field for group in GROUPS.values() for field in group}
RATES = tuple(
    FIELDS[attribute]
    for attribute in (
        "leader_margin",
        "leader_transport_cost",
        "follower_margin",
        "follower_transport_cost",
    )
)
