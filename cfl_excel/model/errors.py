"""What is wrong with the input, in a form that a planner can act on."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from cfl_excel.model.wording import listed

_CELL = re.compile(r"([A-Z]+)(\d+)")


@dataclass(frozen=True)
class Fault:
    """One mistake: what was found, what to do, and where. `cells` is empty for a whole sheet."""

    found: str
    remedy: str
    sheet: str = ""
    cells: tuple[str, ...] = ()
    # The overrides at fault, each as NAME=VALUE.
    overrides: tuple[str, ...] = ()
    # In a folder of CSV files, the name of the sheet's file. A cell's row is then its line.
    file: str = field(default="", kw_only=True)

    def __str__(self) -> str:
        places = list(self._file_and_lines() if self.file else self._sheet_and_cells())
        for override in self.overrides:
            places.append(f"override '{override}'" if places else f"Override '{override}'")
        place = ", ".join(places)
        message = f"{self.found} {self.remedy}".rstrip()
        return f"{place}: {message}" if place else message

    def _sheet_and_cells(self) -> Iterator[str]:
        if self.sheet:
            yield f"Sheet '{self.sheet}'"
        if self.cells:
            label = "cell" if len(self.cells) == 1 else "cells"
            yield f"{label} {listed(self.cells, last=', ')}"

    def _file_and_lines(self) -> Iterator[str]:
        yield f"File '{self.file}'"
        if self.cells:
            places = [_CELL.sub(r"line \2 column \1", cell) for cell in self.cells]
            yield listed(places, last=", ")


@dataclass(frozen=True)
class InputWarning(Fault):
    """Something that is allowed but looks like a mistake."""

    # Whether it suggests that figures were misread or left out.
    is_doubt: bool = True


class InputError(ValueError):
    """The input cannot be used as it is. `faults` lists every reason."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
