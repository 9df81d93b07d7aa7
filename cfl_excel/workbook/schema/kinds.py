"""What a cell may hold."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm, PlanFor, Rule


@dataclass(frozen=True, eq=False)
class ValueKind:
    """A type of value. `words` maps the keywords that it takes to what they stand for."""

    expects: str
    form: Literal["text", "word", "number", "whole number"]
    low: float = -math.inf
    high: float = math.inf
    words: Mapping[str, object] = field(default_factory=dict)
    # Understood, but neither offered nor documented.
    synonyms: Mapping[str, object] = field(default_factory=dict)
    # Whether the text '8%' is read as 0.08.
    percent: bool = False
    # Whether it is a rate or a share, so that a bare 8 is probably meant as 8%.
    is_percentage: bool = False

    @property
    def numeric(self) -> bool:
        """Whether a number may be typed."""
        return self.form in ("number", "whole number")

    def allows(self, number: float) -> bool:
        """Whether the number is in range, and whole if it must be."""
        whole = math.isclose(number, round(number), rel_tol=1e-12)
        return self.low <= number <= self.high and (whole or self.form != "whole number")


@dataclass(frozen=True, eq=False)
class Field:
    """A column or a setting. `attribute` is its name in the model."""

    name: str
    attribute: str
    kind: ValueKind
    note: str
    blank: str = ""
    required: bool = False
    aliases: tuple[str, ...] = ()
    # The column whose values apply where this one is wholly blank.
    borrows: "Field | None" = None
    # The remedy, if a blank cell in a list is a fault; {} stands for what the column takes.
    if_blank: str = ""
    # The first workbook format that has it.
    since: int = 1
    # False for a column that is known but says nothing of the problem, such as Notes.
    is_input: bool = True


NO_LIMIT = "no limit"
NOT_AVAILABLE = "n/a"
_UNLIMITED = ("unlimited", "none")
_NOBODY = dict.fromkeys(("none", NOT_AVAILABLE, "-"))


def _limit(kind: ValueKind) -> ValueKind:
    expects = f"{kind.expects}, or '{NO_LIMIT}'"
    return replace(
        kind, expects=expects, words={NO_LIMIT: None}, synonyms=dict.fromkeys(_UNLIMITED)
    )


def choice(words: Mapping[str, object], synonyms: Mapping[str, object] | None = None) -> ValueKind:
    """The kind that takes just these keywords."""
    *first, last = (f"'{word}'" for word in words)
    return ValueKind(f"{', '.join(first)} or {last}", "word", words=words, synonyms=synonyms or {})


def _words(*words: str, **synonyms: object) -> ValueKind:
    return choice({word: word for word in words}, synonyms)


TEXT = ValueKind("text", "text")
NUMBER = ValueKind("a number", "number")
AMOUNT = ValueKind("a number, 0 or more", "number", low=0)
COUNT = ValueKind("a whole number, 0 or more", "whole number", low=0)
POSITIVE_COUNT = ValueKind("a whole number, 1 or more", "whole number", low=1)
POSITIVE = ValueKind("a number above 0", "number", low=1e-100)
FACTOR = replace(POSITIVE, percent=True)
FRACTION = ValueKind(
    "a percentage up to 100%, as 8% or 0.08",
    "number",
    low=0,
    high=1,
    percent=True,
    is_percentage=True,
)
_JUST_BELOW_1 = 0.999999
TAX_RATE = replace(FRACTION, expects="a percentage below 100%, as 25% or 0.25", high=_JUST_BELOW_1)
GROWTH = replace(
    FRACTION, expects="a percentage above -100%, as 3% or 0.03", low=-_JUST_BELOW_1, high=math.inf
)
SHARE = ValueKind("a number from 0 to 1", "number", low=0, high=1)
SECONDS = ValueKind("a number of seconds above 0", "number", low=0.001)
LATITUDE = ValueKind("decimal degrees from -90 to 90", "number", low=-90, high=90)
LONGITUDE = ValueKind("decimal degrees from -180 to 180", "number", low=-180, high=180)
AMOUNT_LIMIT = _limit(AMOUNT)
COUNT_LIMIT = _limit(COUNT)
# A limit whose blank takes another setting's value, so that 'no limit' is a value of its own.
OWN_LIMIT = replace(
    AMOUNT_LIMIT, words={NO_LIMIT: NO_LIMIT}, synonyms=dict.fromkeys(_UNLIMITED, NO_LIMIT)
)
PHASE_YEAR = ValueKind(
    "a whole number from 2 to Years (year 1's budgets are on Settings)", "whole number", low=2
)
SITE_LIST = ValueKind("names from Sites", "text")
_ALSO_NOT_AVAILABLE = dict.fromkeys(("na", "n.a."))
COST = replace(
    AMOUNT,
    expects=f"{AMOUNT.expects}, or 'n/a'",
    words={NOT_AVAILABLE: None},
    synonyms=_ALSO_NOT_AVAILABLE,
)
PROFIT = replace(NUMBER, synonyms={NOT_AVAILABLE: None, **_ALSO_NOT_AVAILABLE})
# A route that is not available has an infinite distance.
DISTANCE = replace(AMOUNT, synonyms=dict.fromkeys(PROFIT.synonyms, math.inf))
DC_CAP = replace(
    POSITIVE_COUNT,
    expects=f"{POSITIVE_COUNT.expects}, or 'all'",
    words={"all": "all"},
    synonyms={NO_LIMIT: "all", "unlimited": "all"},
)
THRESHOLD = replace(
    NUMBER,
    expects=f"a number, 'auto' or '{NO_LIMIT}'",
    words={"auto": "auto", NO_LIMIT: None},
    synonyms={"none": None},
)
# Text in which a dash or 'none' is a blank, and not a name that several rows share.
LABEL = replace(TEXT, synonyms=_NOBODY)
RULE = choice({rule.value: rule for rule in Rule})
DECISION = _words("open", "closed", **_NOBODY)
DC_DECISION = _words("open", "closed", "may close", **_NOBODY)
YES_OR_NO = _words("yes", "no", true="yes", false="no", y="yes", n="no")
DISTANCE_UNIT = _words("km", "miles", kilometres="km", kilometers="km", mile="miles", mi="miles")
DELIVER_FROM = choice(
    {"any DC": "any DC", "winning DCs": "winning DCs"}, {"winning DC": "winning DCs"}
)
PLAN_FOR = _words(*get_args(PlanFor))
MISSING_DISTANCES = _words("error", "from the map", "no link", map="from the map")
MONEY_SCALE = _words(
    "thousands",
    "millions",
    "lakh",
    "crore",
    thousand="thousands",
    million="millions",
    lakhs="lakh",
    crores="crore",
)
_FIRMS = {firm.value: firm for firm in Firm}
OWNER = ValueKind(
    "'Leader', 'Follower', 'Other' or a firm's name", "word", words={**_FIRMS, OTHER: OTHER}
)
LOYALTY = ValueKind("'Leader', 'Follower' or a firm's name", "word", words=_FIRMS, synonyms=_NOBODY)
