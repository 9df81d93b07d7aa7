"""The errors, warnings and notes that are gathered while a workbook is read."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from cfl_excel.model.errors import Fault, InputWarning
from cfl_excel.model.wording import listed

# One of the things that a message lists, such as a name. Finding a "did you mean" is slow, so an
# item may be a function, which is called only if the item is shown.
Item = str | Callable[[], str]


class OverrideAddress(str):
    """An override's NAME=VALUE. It stands in a message where the setting's cell would."""


class StatedUnit(NamedTuple):
    """A unit that a sheet names, such as the length 'miles'."""

    dimension: str
    name: str
    sheet: str


class Mention(NamedTuple):
    """A cell that names a unit, and its text in quotes."""

    cell: str
    text: str


class _Message(NamedTuple):
    sheet: str
    found: str
    remedy: str


@dataclass
class _Occurrences:
    """Where one message applies. The dictionaries serve as ordered sets."""

    cells: dict[str, None] = field(default_factory=dict)
    items: dict[Item, None] = field(default_factory=dict)
    minor: bool = True


class Remarks:
    """The errors, the warnings or the notes. Those with the same words and sheet become one."""

    def __init__(self, file_names: Mapping[str, str]) -> None:
        self._file_names = file_names
        self._messages: dict[_Message, _Occurrences] = {}

    def __bool__(self) -> bool:
        return bool(self._messages)

    def add(
        self,
        sheet: str,
        cells: str | Iterable[str],
        found: str,
        remedy: str = "",
        item: Item = "",
        minor: bool = False,
    ) -> None:
        """Add a remark. `found` has no full stop, because the items follow it after a colon.

        A `minor` warning is worth a look, but gives no reason to think that a figure is wrong.
        """
        occurrences = self._messages.setdefault(_Message(sheet, found, remedy), _Occurrences())
        addresses = [cells] if isinstance(cells, str) else cells
        occurrences.cells.update(dict.fromkeys(filter(None, addresses)))
        occurrences.minor &= minor
        if item:
            occurrences.items[item] = None

    def withdraw(self, sheet: str, cell: str, item: str) -> None:
        """Take back what was said of a cell, together with the item that stood for it."""
        for message, occurrences in list(self._messages.items()):
            if message.sheet == sheet and cell in occurrences.cells:
                del occurrences.cells[cell]
                occurrences.items.pop(item, None)
                if not occurrences.cells:
                    del self._messages[message]

    def concerns(self, sheet: str, cell: str = "") -> bool:
        """Whether there is a remark on the sheet, or on that cell of it."""
        return any(
            message.sheet == sheet and (not cell or cell in occurrences.cells)
            for message, occurrences in self._messages.items()
        )

    def withdraw_all(self, sheet: str) -> None:
        """Take back all that was said of a sheet."""
        self._messages = {key: at for key, at in self._messages.items() if key.sheet != sheet}

    def extend(self, faults: Iterable[Fault]) -> None:
        """Take over the faults of an error that was caught."""
        for fault in faults:
            self.add(fault.sheet, fault.cells, fault.found.removesuffix("."), fault.remedy)

    def as_faults(self) -> list[Fault]:
        """A record for each message."""
        return [self._record(*entry) for entry in self._messages.items()]

    def as_warnings(self) -> tuple[InputWarning, ...]:
        """A record for each message, which also says whether it casts doubt on the figures."""
        return tuple(
            InputWarning(**vars(self._record(message, occurrences)), is_doubt=not occurrences.minor)
            for message, occurrences in self._messages.items()
        )

    def as_sentences(self) -> tuple[str, ...]:
        """A sentence for each message."""
        return tuple(map(str, self.as_faults()))

    def _record(self, message: _Message, occurrences: _Occurrences) -> Fault:
        found = message.found
        if occurrences.items:
            found += f": {listed(list(occurrences.items), last=', ')}"
        overrides = tuple(str(at) for at in occurrences.cells if isinstance(at, OverrideAddress))
        cells = tuple(at for at in occurrences.cells if at not in overrides)
        sheet = "" if overrides and not cells else message.sheet
        file = self._file_names.get(sheet, "")
        if not found.endswith("?"):
            found += "."
        return Fault(found, message.remedy, sheet, cells, overrides, file=file)


class Log:
    """All that there is to say about one workbook."""

    def __init__(self) -> None:
        # For a folder of CSV files, the name of each sheet's file.
        self.file_names: dict[str, str] = {}
        self.faults = Remarks(self.file_names)
        self.warnings = Remarks(self.file_names)
        self.notes = Remarks(self.file_names)
        self.assumptions: list[str] = []
        # The first cell that names each unit.
        self.units: dict[StatedUnit, Mention] = {}
        # The sheets and fields that could not be read. Checks that need them are left out, so
        # that one mistake gives one message.
        self.unreadable: set[object] = set()
        # The sheets that have a warning about all their figures. Later checks do not warn of
        # what follows from it.
        self.doubted: set[object] = set()
        # The places whose coordinates are in doubt, by position among the DCs and then customers.
        self.misplaced: set[int] = set()
        # The sheets that hold drive times, each with the cells that were turned into minutes.
        self.drive_times: dict[str, set[str]] = {}
        # The headings that were not used, in quotes, by sheet. The key "" has the unused sheets.
        self.unused: dict[str, list[str]] = {}

    def without_notes(self) -> "Log":
        """A view of this log that passes everything on but the notes."""
        view = copy(self)
        view.notes = Remarks(self.file_names)
        return view

    def or_rename(self, *sheets: str, also: Iterable[str] = ()) -> str:
        """A sentence that offers these sheets' unused names for something that is missing.

        It is empty if there are none, so it can be added to the end of any remedy.
        """
        unused = chain(also, *(self.unused.get(sheet, ()) for sheet in sheets))
        names = list(dict.fromkeys(unused))
        if not names:
            return ""
        return f" If it is there under another name, rename that: {listed(names, 12, ' or ')}."

    def readable(self, *parts: object) -> bool:
        """Whether all these sheets and fields could be read."""
        return self.unreadable.isdisjoint(parts)
