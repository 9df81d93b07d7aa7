"""What is wrong with the input, in a form that a planner can act on."""

from collections.abc import Iterable
from dataclasses import dataclass

from cfl_excel.model.wording import listed


@dataclass(frozen=True)
class Fault:
    """One mistake: what was found, what to do, and where. `cells` is empty for a whole sheet."""

    found: str
    remedy: str
    sheet: str = ""
    cells: tuple[str, ...] = ()

    def __str__(self) -> str:
        place = []
        if self.sheet:
            place.append(f"Sheet '{self.sheet}'")
        if self.cells:
            label = "cell" if len(self.cells) == 1 else "cells"
            place.append(f"{label} {listed(self.cells, last=', ')}")
        prefix = f"{', '.join(place)}: " if place else ""
        return f"{prefix}{self.found} {self.remedy}".rstrip()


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
