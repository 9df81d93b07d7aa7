"""A memory of the transportation problems that have been solved."""

from collections.abc import Callable

from cfl_excel.solvers.single_level.links import Assignment, OpenLinks

# The most links that are kept, over all the problems. Each takes 24 bytes.
_REMEMBERED_LINKS = 300_000


class KnownAssignments:
    """Problems that were solved before.

    Many come again, because most of the rival's moves change no share of a plan's open links.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[bytes, ...], Assignment] = {}
        self._link_count = 0

    def recall(self, links: OpenLinks, solve: Callable[[], Assignment]) -> Assignment:
        """What `solve` gives for these links. It is called only if no exact answer is known."""
        if links.profit.size > _REMEMBERED_LINKS:
            return solve()
        key = tuple(array.tobytes() for array in links)
        if (known := self._known.get(key)) is not None:
            return known
        assignment = solve()
        if assignment.exact:
            if self._link_count > _REMEMBERED_LINKS:
                self._known.clear()
                self._link_count = 0
            self._known[key] = assignment
            self._link_count += links.profit.size
        return assignment
