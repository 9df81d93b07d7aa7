"""Columns that know what they hold, so that each output can format them in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import Any

from cfl_excel.model.wording import joined


class Content(Enum):
    """What a column holds."""

    TEXT = auto()
    NAMES = auto()  # a tuple of names
    COUNT = auto()
    MONEY = auto()  # paid once
    YEARLY = auto()  # money that comes every period
    DEMAND = auto()
    DISTANCE = auto()
    NUMBER = auto()
    SHARE = auto()
    PROVEN = auto()
    YES_NO = auto()
    MIXED = auto()  # text in one row, a number in the next

    @property
    def numeric(self) -> bool:
        """Whether every value is a number or a blank."""
        return self.name not in ("TEXT", "NAMES", "PROVEN", "YES_NO", "MIXED")


MONEY_KINDS = {Content.MONEY, Content.YEARLY}
_FLAG_WORDS = {
    Content.PROVEN: {False: "Estimated", True: "Exact", None: None},
    Content.YES_NO: {False: "No", True: "Yes", None: None},
}


@dataclass(frozen=True)
class Column:
    """`key` is for programs and never varies. `header` is for people; '' hides the column."""

    kind: Content
    key: str
    header: str
    values: Sequence[Any]  # plain Python values; None where unknown

    def shown_if(self, condition: object) -> "Column":
        """The column, hidden from people unless the condition holds."""
        return self if condition else replace(self, header="")

    def if_any(self) -> "Column":
        """The column, hidden from people if it holds only zeros and blanks."""
        return self.shown_if(any(self.values))

    def readable(self) -> Sequence[Any]:
        """The values with names and flags put into words. Numbers stay numbers."""
        if self.kind is Content.NAMES:
            return [None if names is None else joined(names) or "none" for names in self.values]
        if self.kind in _FLAG_WORDS:
            return [_FLAG_WORDS[self.kind][flag] for flag in self.values]
        return self.values


text = partial(Column, Content.TEXT)
names = partial(Column, Content.NAMES)
count = partial(Column, Content.COUNT)
money = partial(Column, Content.MONEY)
yearly = partial(Column, Content.YEARLY)
demand = partial(Column, Content.DEMAND)
distance = partial(Column, Content.DISTANCE)
number = partial(Column, Content.NUMBER)
share = partial(Column, Content.SHARE)
proven = partial(Column, Content.PROVEN)
yes_no = partial(Column, Content.YES_NO)
mixed = partial(Column, Content.MIXED)
