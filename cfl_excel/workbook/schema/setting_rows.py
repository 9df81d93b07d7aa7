"""The rows of the Settings sheet, in the groups that the template shows."""

from dataclasses import replace

from cfl_excel.model.settings import Settings
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field, ValueKind

# In a scenario, where a blank cell inherits, this word stands for a blank one in Settings.
DEFAULT_WORD = "default"


def _setting(name: str, kind: ValueKind, note: str, blank: str = "", attribute: str = "") -> Field:
    attribute = attribute or name.lower().replace(" ", "_")
    default = getattr(Settings(), attribute)
    if kinds.NO_LIMIT in kind.words:
        blank = kinds.NO_LIMIT
    elif not blank:
        blank = f"{default:g}" if isinstance(default, float) else str(default)
    aliases = (attribute, name.replace("Max ", "Maximum ").replace(" max ", " maximum "))
    return Field(name, attribute, kind, note, blank, aliases=aliases)


def _format_2(name: str, kind: ValueKind, note: str, blank: str, attribute: str = "") -> Field:
    return replace(_setting(name, kind, note, blank, attribute), since=2)


_CHOICE = (
    _setting(
        "Customer choice",
        kinds.RULE,
        "Whom does a customer buy from? 'nearest': only from the firm with the nearest DC. "
        "'shared': from every firm, and most from the nearest. "
        "'best offer': only from the firm that earns more on it, and so can undercut. "
        "'first claim': from you if one of your existing DCs serves it, whatever the competitor "
        "does; its profit then counts once for each DC that serves it.",
        "first claim, or nearest when profits come from rates",
    ),
)
_SHARED = (
    _format_2(
        "Halving distance",
        kinds.POSITIVE,
        "How much distance matters. With 100, a DC 100 km farther away wins half as much. "
        "The shorter it is, the more customers keep to the nearest DC.",
        "Distance exponent is used",
    ),
    _format_2(
        "Distance exponent",
        kinds.POSITIVE,
        "In place of Halving distance. A DC twice as far away wins about half as much with 1, "
        "and about a quarter as much with 2.",
        "Halving distance is used",
    ),
    _format_2(
        "Leader share today",
        kinds.FRACTION,
        "Your share of all Demand today, if you know it. The strength of your brand is then set "
        "so that today's DCs give that share.",
        "all brands are equally strong",
    ),
)
_FIRMS = (
    _setting("Leader name", kinds.TEXT, "Your firm, which builds first."),
    _setting("Follower name", kinds.TEXT, "The competitor, which sees your sites and responds."),
    _setting("Currency", kinds.TEXT, "A label such as EUR. Nothing is converted.", "none"),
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
    _format_2(
        "Follower may build beside you",
        kinds.YES_OR_NO,
        "'yes' if the competitor could find land next to a site that you take. "
        "With 'no', taking a site keeps it out of that place.",
        "no",
        "follower_builds_beside",
    ),
)
_MONEY = (
    _format_2(
        "Years",
        kinds.POSITIVE_COUNT,
        "The years over which a new DC must pay for itself. Profits and running costs are then "
        "a year's, and setup and closing costs are paid once, at the start.",
        "setup costs count in full against one period's profit",
    ),
    _format_2(
        "Discount rate",
        kinds.FRACTION,
        "Your yearly cost of capital, such as 8%. Needs Years.",
        "0",
    ),
)
_SERVING = (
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
        "Max delivery distance",
        kinds.AMOUNT_LIMIT,
        "No DC serves a customer farther away, in the Distance unit.",
    ),
    _format_2(
        "Deliver from",
        kinds.DELIVER_FROM,
        "For 'nearest' and 'best offer'. 'any DC': a firm that wins a customer may serve it from "
        "any of its DCs. 'winning DCs': only from one that would win the customer by itself.",
        "winning DCs if any DC has a Capacity, else any DC",
    ),
    _format_2(
        "Split deliveries",
        kinds.YES_OR_NO,
        "Where DCs have a Capacity: may a customer be served in part, or from several DCs?",
        "yes",
    ),
)
_DISTANCES = (
    _format_2(
        "Country",
        kinds.TEXT,
        "The country of each Town that has no Country of its own, by name or code.",
        "towns are looked up worldwide",
    ),
    _format_2(
        "Distance unit",
        kinds.DISTANCE_UNIT,
        "The unit of every distance in this workbook. Those from towns or from latitude and "
        "longitude are worked out in it; those that you type are not converted.",
        "km",
    ),
    _format_2(
        "Road factor",
        kinds.FACTOR,
        "How much longer roads are than straight lines, such as 1.3. "
        "It does not apply to the Distances sheet.",
        "1",
    ),
)
_FUTURES = (
    _format_2(
        "Demand factor",
        kinds.FACTOR,
        "Multiplies all demand, and all figures on the profit sheets: 1.1 is 10% more.",
        "1",
    ),
    _format_2(
        "Plan for",
        kinds.PLAN_FOR,
        "Give scenarios a Likelihood to get one plan for all of them. 'average' earns most on "
        "average, 'worst case' earns most in its worst future, and 'least regret' falls least "
        "short of the best plan for each future.",
        "base case",
    ),
)
RATES = (
    _setting(
        "Leader margin per unit",
        kinds.AMOUNT,
        "What you earn on a unit before transport. "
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

ADVANCED_GROUP = "Advanced: the ant colonies (best left blank)"
GROUPS = {
    "First: how customers choose": _CHOICE,
    "If Customer choice is 'shared'": _SHARED,
    "The two firms": _FIRMS,
    "What each firm can build": _BUILDING,
    "Rates (only if you leave the profit sheets empty)": RATES,
    "Money over the years": _MONEY,
    "Places and distances": _DISTANCES,
    "How customers are served": _SERVING,
    "If the future is uncertain": _FUTURES,
    "The search": _SEARCH,
    ADVANCED_GROUP: _COLONIES,
}
FIELDS = {field.attribute: field for group in GROUPS.values() for field in group}
NEW_SETTINGS = tuple(field for field in FIELDS.values() if field.since > 1)
