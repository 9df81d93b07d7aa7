"""Why a place could not be read."""

from collections.abc import Callable


class PlaceError(ValueError):
    """A fault in the column of this name.

    `found` says what kind of fault it is, and `item` gives the particulars. `item` is a function
    because suggesting other spellings is slow, and often nobody asks.
    """

    def __init__(self, column: str, found: str, remedy: str, item: Callable[[], str]) -> None:
        super().__init__(found)
        self.column = column
        self.found = found
        self.remedy = remedy
        self.item = item

    def __str__(self) -> str:
        sentence = f"{self.found}: {self.item()}"
        return (
            f"{sentence} {self.remedy}" if sentence.endswith("?") else f"{sentence}. {self.remedy}"
        )
