"""The table that every output draws on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cfl_excel.presentation.numbers import decimals_for
from cfl_excel.presentation.tables.columns import MONEY_KINDS, Column, Content


@dataclass(frozen=True)
class ResultTable:
    """Columns of equal length, under a title and a line of explanation."""

    title: str
    note: str
    columns: Sequence[Column]

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __getitem__(self, key: str) -> Sequence[Any]:
        return self.column(key).values

    def column(self, key: str) -> Column:
        """The column with this key."""
        return {column.key: column for column in self.columns}[key]

    def records(self) -> list[dict[str, Any]]:
        """The rows, by column key."""
        keys = [column.key for column in self.columns]
        rows = zip(*(column.values for column in self.columns), strict=True)
        return [dict(zip(keys, row, strict=True)) for row in rows]

    def rows(self, positions: Sequence[int]) -> "ResultTable":
        """Only the rows at these positions."""
        columns = (replace(c, values=[c.values[i] for i in positions]) for c in self.columns)
        return replace(self, columns=tuple(columns))

    def head(self, count: int) -> "ResultTable":
        """At most this many rows, from the top."""
        return self if len(self) <= count else self.rows(range(count))

    def with_row(self, cells: Mapping[str, Any]) -> "ResultTable":
        """The table with one more row. Columns that `cells` does not name are blank in it."""
        columns = [replace(c, values=[*c.values, cells.get(c.key)]) for c in self.columns]
        return replace(self, columns=columns)

    def with_note(self, sentence: str) -> "ResultTable":
        """The table with one more sentence in its note."""
        return replace(self, note=f"{self.note} {sentence}")

    def where(self, key: str, value: object) -> "ResultTable":
        """Only the rows with this value in a column."""
        return self.rows([i for i, found in enumerate(self[key]) if found == value])

    def without(self, *keys: str) -> "ResultTable":
        """All but these columns."""
        return replace(self, columns=tuple(c for c in self.columns if c.key not in keys))

    def only(self, *keys: str) -> "ResultTable":
        """Just these columns."""
        return replace(self, columns=[self.column(key) for key in keys])

    @property
    def caption(self) -> str:
        """The note, and what is exact or estimated where not all of it is exact."""
        flags = {v for c in self.columns if c.kind is Content.PROVEN and c.header for v in c.values}
        if False not in flags:
            return self.note
        mixed = "Exact says that a row's figures are proven, not that its plan is the best."
        return f"{self.note} {mixed if True in flags else 'These figures are estimates.'}"

    def shown_columns(self) -> list[Column]:
        """The columns meant for people, less blank ones and marks of proof that never differ."""
        return [column for column in self.columns if self._is_shown(column)]

    def _is_shown(self, column: Column) -> bool:
        if not column.header:
            return False
        if column.kind is Content.PROVEN:
            return len(set(column.values)) > 1
        return not len(self) or any(value is not None for value in column.values)

    def alike_values(self, column: Column) -> list[Any]:
        """The values of all columns of this one's kind. Both kinds of money count as one."""
        kinds = MONEY_KINDS if column.kind in MONEY_KINDS else {column.kind}
        return [value for other in self.columns if other.kind in kinds for value in other.values]

    def decimals(self, column: Column) -> int:
        """Columns of one kind share their decimals, so that they can be compared at a glance."""
        if column.kind is Content.NUMBER:
            return decimals_for(column.values)
        values = self.alike_values(column)
        if column.kind is Content.DISTANCE and any(value and value >= 10 for value in values):
            return min(decimals_for(values), 1)
        return decimals_for(values)
