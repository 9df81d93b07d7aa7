"""A firm's plan by name: what it opens and closes, and when it decides that."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


class Step(NamedTuple):
    """One decision: to open a site, or to close an existing DC."""

    name: str
    # The year of the phase in which it is decided. It takes effect after the building time.
    year: int = 1
    closes: bool = False


@dataclass(frozen=True, eq=False)
class Schedule:
    """A plan's steps. Without phases they all fall in year 1. The empty schedule does nothing."""

    steps: tuple[Step, ...] = ()

    @classmethod
    def of(cls, sites: Iterable[str] = (), closed: Iterable[str] = ()) -> "Schedule":
        """The schedule that opens and closes these in year 1."""
        openings = [Step(name) for name in sites]
        closures = [Step(name, closes=True) for name in closed]
        return cls((*openings, *closures))

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and set(self.steps) == set(other.steps)

    def __hash__(self) -> int:
        return hash(frozenset(self.steps))

    @property
    def sites(self) -> tuple[str, ...]:
        """The sites that it opens."""
        return tuple(step.name for step in self.steps if not step.closes)

    @property
    def closed(self) -> tuple[str, ...]:
        """The existing DCs that it closes."""
        return tuple(step.name for step in self.steps if step.closes)

    def without(self, name: str) -> "Schedule":
        """The schedule less any step for that site or DC."""
        return Schedule(tuple(step for step in self.steps if step.name != name))

    def with_step(self, step: Step) -> "Schedule":
        """The schedule with this step, in place of any other for the same site or DC."""
        return Schedule((*self.without(step.name).steps, step))
