"""What every table of the benchmark is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

Cells = tuple[str, ...]


@dataclass(frozen=True)
class Trial:
    """How to measure one row. The seed is the search's, and also picks a generated market."""

    folder: Path
    seed: int = 0
    # From the command line; it replaces each table's own.
    time_limit: float | None = None

    def limit(self, usual: float) -> float:
        """The time limit in force, where the table's own is `usual`."""
        return usual if self.time_limit is None else self.time_limit


@dataclass(frozen=True)
class Table:
    """A row for each case, measured only when asked for. The case's name is the first column."""

    about: str
    headings: Cells
    cases: Mapping[str, Callable[[Trial], Cells]]
