"""Why a place could not be read."""

from collections.abc import Callable


class PlaceError(ValueError):
    """A fault in `column`. `item` words this one case, on demand because suggestions are slow."""

    def __init__(self, column: str, found: str, remedy: str, item: Callable[[], str]) -> None:
        super().__init__(found)
        self.column, self.found, self.remedy, self.item = column, found, remedy, item

    def __str__(self) -> str:
        return f"{self.found}: {self.item()}. {self.remedy}"
