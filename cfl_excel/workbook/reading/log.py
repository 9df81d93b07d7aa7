"""Faults, warnings and notes, gathered while reading and grouped where one repeats."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from cfl_excel.model.errors import Fault
from cfl_excel.model.wording import listed

# Finding a "did you mean" is slow, so an item may wait to see whether it will be shown.
Item = str | Callable[[], str]


class StatedUnit(NamedTuple):
    """A unit that a sheet names, such as the length 'miles'."""

    dimension: str
    name: str
    sheet: str


@dataclass
class _Group:
    cells: dict[str, None] = field(default_factory=dict)
    items: dict[Item, None] = field(default_factory=dict)
    minor: bool = True


class Remarks:
    """Remarks of one gravity. Those with the same wording on the same sheet become one."""

    def __init__(self) -> None:
        self._groups: dict[tuple[str, str, str], _Group] = {}

    def __bool__(self) -> bool:
        return bool(self._groups)

    def add(
        self,
        sheet: str,
        cells: str | Iterable[str],
        found: str,
        remedy: str = "",
        item: Item = "",
        minor: bool = False,
    ) -> None:
        """`found` has no full stop, as the items follow it after a colon.

        A `minor` warning is worth a look, but gives no reason to think that a figure is wrong.
        """
        group = self._groups.setdefault((sheet, found, remedy), _Group())
        group.cells.update(
            dict.fromkeys(filter(None, [cells] if isinstance(cells, str) else cells))
        )
        group.minor &= minor
        if item:
            group.items[item] = None

    def extend(self, faults: Iterable[Fault]) -> None:
        """Take over the faults of an error that was caught."""
        for fault in faults:
            self.add(fault.sheet, fault.cells, fault.found.removesuffix("."), fault.remedy)

    def as_faults(self) -> list[Fault]:
        """One fault for each group."""
        return [
            Fault(
                f"{found}: {listed([*group.items], last=', ')}." if group.items else f"{found}.",
                remedy,
                sheet,
                tuple(group.cells),
            )
            for (sheet, found, remedy), group in self._groups.items()
        ]

    def as_sentences(self) -> tuple[str, ...]:
        """One sentence for each group."""
        return tuple(str(fault).rstrip() for fault in self.as_faults())

    def doubts(self) -> tuple[str, ...]:
        """The sentences that are not minor."""
        pairs = zip(self.as_sentences(), self._groups.values(), strict=True)
        return tuple(sentence for sentence, group in pairs if not group.minor)


class Log:
    """All that there is to say about one workbook."""

    def __init__(self) -> None:
        self.faults = Remarks()
        self.warnings = Remarks()
        self.notes = Remarks()
        self.assumptions: list[str] = []
        # The first cell that names each unit, and its text.
        self.units: dict[StatedUnit, tuple[str, str]] = {}
        # The sheets and fields that could not be read. Checks that rest on them are left out,
        # so that one mistake gives one message.
        self.unreadable: set[object] = set()
        # The quoted headings that were not used, by sheet; under "", the sheets that were not.
        self.unused: dict[str, list[str]] = {}

    def or_rename(self, *sheets: str, also: Iterable[str] = ()) -> str:
        """A sentence to end the remedy for something missing, if these sheets have unused names."""
        names = [*dict.fromkeys(chain(also, *(self.unused.get(sheet, ()) for sheet in sheets)))]
        hint = f" If it is there under another name, rename that: {listed(names, 12, ' or ')}."
        return hint if names else ""

    def readable(self, *parts: object) -> bool:
        """Whether all these sheets and fields could be read."""
        return self.unreadable.isdisjoint(parts)
