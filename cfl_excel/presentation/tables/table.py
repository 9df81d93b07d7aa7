"""A table that knows what its columns hold, so that each output can format it in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from cfl_excel.presentation.numbers import decimals_for


class Content(Enum):
    TEXT = auto()
    NAMES = auto()  # a tuple of names
    COUNT = auto()
    MONEY = auto()
    DISTANCE = auto()
    NUMBER = auto()
    SHARE = auto()
    PROVEN = auto()
    YES_NO = auto()
    MIXED = auto()  # text in one row, a number in the next

    @property
    def numeric(self) -> bool:
        return self in (
            Content.COUNT,
            Content.MONEY,
            Content.DISTANCE,
            Content.NUMBER,
            Content.SHARE,
        )


def joined(names: Sequence[str]) -> str:
    """Names in a row. Semicolons keep 'Portland, OR' in one piece."""
    return ("; " if any("," in name for name in names) else ", ").join(names)


@dataclass(frozen=True)
class Column:
    """`key` is for programs and never varies. `header` is for people; '' hides the column."""

    key: str
    header: str
    kind: Content
    values: Sequence[Any]  # plain Python values; None where unknown

    def readable(self) -> Sequence[Any]:
        """The values with names and flags put into words. Numbers stay numbers."""
        if self.kind is Content.NAMES:
            return [None if names is None else joined(names) or "none" for names in self.values]
        if self.kind in (Content.PROVEN, Content.YES_NO):
            no, yes = ("Estimated", "Proven") if self.kind is Content.PROVEN else ("No", "Yes")
            return [None if flag is None else yes if flag else no for flag in self.values]
        return self.values


@dataclass(frozen=True)
class ResultTable:
    title: str
    note: str
    columns: tuple[Column, ...]

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __getitem__(self, key: str) -> Sequence[Any]:
        return {column.key: column.values for column in self.columns}[key]

    def records(self) -> list[dict[str, Any]]:
        keys = [column.key for column in self.columns]
        rows = zip(*(column.values for column in self.columns), strict=True)
        return [dict(zip(keys, row, strict=True)) for row in rows]

    def rows(self, positions: Sequence[int]) -> "ResultTable":
        columns = (replace(c, values=[c.values[i] for i in positions]) for c in self.columns)
        return replace(self, columns=tuple(columns))

    def where(self, key: str, value: object) -> "ResultTable":
        return self.rows([i for i, found in enumerate(self[key]) if found == value])

    def without(self, *keys: str) -> "ResultTable":
        return replace(self, columns=tuple(c for c in self.columns if c.key not in keys))

    def shown_columns(self) -> list[Column]:
        """The columns meant for people, less those that are blank all the way down."""
        return [
            column
            for column in self.columns
            if column.header and (not len(self) or any(v is not None for v in column.values))
        ]

    def decimals(self, column: Column) -> int:
        """Columns of one kind share their decimals, so that they can be compared at a glance."""
        if column.kind is Content.NUMBER:
            return decimals_for(column.values)
        values = [v for other in self.columns if other.kind is column.kind for v in other.values]
        if column.kind is Content.DISTANCE and any(value and value >= 10 for value in values):
            return min(decimals_for(values), 1)
        return decimals_for(values)
