"""The rows of the Settings sheet, in the groups that the template shows."""

from cfl_excel.model.settings import Settings
from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import Field, ValueKind

# In a scenario, where a blank cell inherits, this word stands for a blank one in Settings.
DEFAULT_WORD = "default"


def _setting(name: str, kind: ValueKind, note: str, blank: str = "", attribute: str = "") -> Field:
    attribute = attribute or name.lower().replace(" ", "_")
    default = getattr(Settings(), attribute)
    if not blank:
        blank = f"{default:g}" if isinstance(default, float) else str(default)
    aliases = (attribute, name.replace("Max ", "Maximum ").replace(" max ", " maximum "))
    return Field(name, attribute, kind, note, blank, aliases=aliases)


_FIRMS = (
    _setting("Leader name", kinds.TEXT, "Your firm, which builds first."),
    _setting("Follower name", kinds.TEXT, "The competitor, which sees your sites and responds."),
    _setting("Currency", kinds.TEXT, "A label such as EUR. Nothing is converted.", "none"),
)
_BUILDING = (
    _setting("Leader budget", kinds.AMOUNT_LIMIT, "The most you can spend on setup.", "no limit"),
    _setting(
        "Follower budget",
        kinds.AMOUNT_LIMIT,
        "The most the competitor can spend on setup.",
        "no limit",
    ),
    _setting("Leader max new sites", kinds.COUNT_LIMIT, "The most sites you open.", "no limit"),
    _setting(
        "Follower max new sites",
        kinds.COUNT_LIMIT,
        "The most sites the competitor opens. With no competitor, type 0 and list no DCs for it.",
        "no limit",
    ),
)
_SERVING = (
    _setting(
        "Customer choice",
        kinds.RULE,
        "'nearest': a customer buys from the firm with the nearest DC. "
        "'best offer': from the firm that earns more on it, and so can undercut. "
        "'first claim': you keep whoever your existing DCs serve, and the competitor may have "
        "the rest.",
        "first claim, or nearest when profits come from rates",
    ),
    _setting(
        "Customers per existing DC",
        kinds.COUNT_LIMIT,
        "The most customers for an existing DC that has no Max customers of its own.",
        "no limit",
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
        "no limit",
    ),
    _setting(
        "Max delivery distance",
        kinds.AMOUNT_LIMIT,
        "No DC serves a customer farther away. In kilometres with latitude and longitude, "
        "else in the unit of your distances.",
        "no limit",
    ),
)
RATES = (
    _setting(
        "Leader margin per unit",
        kinds.AMOUNT,
        "What you earn on a unit before transport. "
        "Profit = demand x (margin - transport cost x distance).",
        "profits come from the profit sheets",
        "leader_margin",
    ),
    _setting(
        "Leader transport cost per unit distance",
        kinds.AMOUNT,
        "What it costs you to carry one unit one kilometre, or one unit of your distances.",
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
    _setting("Beta", kinds.SHARE, "The weight of profit and distance against pheromone."),
    _setting(
        "Colony iterations",
        kinds.POSITIVE_COUNT,
        "The most rounds that the colonies run.",
        "50 with the method 'paper', else until progress stops",
    ),
)

ADVANCED_GROUP = "Advanced: the ant colonies (best left blank)"
GROUPS = {
    "The two firms": _FIRMS,
    "What each firm can build": _BUILDING,
    "How customers are served": _SERVING,
    "Rates (only if you leave the profit sheets empty)": RATES,
    "The search": _SEARCH,
    ADVANCED_GROUP: _COLONIES,
}
FIELDS = {field.attribute: field for group in GROUPS.values() for field in group}
