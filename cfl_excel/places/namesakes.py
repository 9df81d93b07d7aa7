"""The towns that share a name, and which of them is meant when nothing else tells."""

from collections.abc import Sequence
from dataclasses import dataclass

from cfl_excel.places.distance import kilometres_between
from cfl_excel.places.gazetteer import Rank, Town
from cfl_excel.places.name_index import name_index
from cfl_excel.places.spelling import place_key, starts_with_words

# A town is taken without a word only if it is this many times the size of every namesake.
DOMINANCE = 10.0
# Foreign and former names count for less: Lincoln, Nebraska was once Lancaster.
_WEIGHT_OF_ANOTHER_NAME = 0.1
# Many towns are listed with no population, or with that of their centre alone.
_LEAST_SIZE = 1_000
# Everybody knows a city of this size by its other names too.
_FAMOUS_SIZE = 300_000
# Namesakes this close in one region are one place listed twice, such as a city and its centre.
_SAME_PLACE_KM = 10


@dataclass(frozen=True)
class Namesake:
    """A town that goes by the name that was typed."""

    town: Town
    # False for a foreign or former name.
    is_own_name: bool
    # Whether its own name begins with these words, as Cintalapa de Figueroa does with Cintalapa.
    is_start_of_name: bool

    @property
    def size(self) -> int:
        """Its population, or a guess at it."""
        return max(self.town.population, _LEAST_SIZE)

    @property
    def weight(self) -> float:
        """How likely it is to be meant, against its namesakes."""
        return self.size if self.is_own_name else self.size * _WEIGHT_OF_ANOTHER_NAME


@dataclass(frozen=True)
class Choice:
    """The likeliest of some namesakes, and what speaks against it."""

    town: Town
    # So likely that the planner has to say which is meant.
    rivals: list[Town]
    # Likely enough for a warning.
    doubtful: list[Town]
    # Likely enough for a note.
    passed_over: list[Town]


def namesakes_of(name: str, country: str) -> list[Namesake]:
    """The towns of that name in the country, or in the world. The likeliest come first."""
    key = place_key(name)
    namesakes = [
        Namesake(town, is_own, is_own or starts_with_words(town.name, key))
        for town, is_own in name_index(country).towns_named(key).items()
    ]
    return sorted(namesakes, key=lambda namesake: -namesake.weight)


def are_close(one: Town, other: Town, kilometres: float) -> bool:
    """Whether two towns are in one region and that close."""
    same_region = (one.region, one.country) == (other.region, other.country)
    return same_region and kilometres_between(one, other) < kilometres


def choose(namesakes: Sequence[Namesake], size_decides: bool = True) -> Choice:
    """Weigh the namesakes.

    A town of a lower rank is never a rival, but at most a cause to warn. There are so many small
    towns that most lists would otherwise be refused for namesakes that nobody has heard of.
    """
    contenders = _contenders(namesakes)
    first = max(contenders, key=lambda one: (one.town.rank, one.weight))
    choice = Choice(first.town, rivals=[], doubtful=[], passed_over=[])
    for other in _elsewhere(first, namesakes):
        is_likely = other.weight * DOMINANCE > first.weight or not size_decides
        if is_likely and other in contenders:
            is_rival = other.town.rank == first.town.rank
            (choice.rivals if is_rival else choice.doubtful).append(other.town)
        elif other.weight > first.weight or has_the_better_name(other, first):
            choice.doubtful.append(other.town)
        elif other.weight * DOMINANCE**2 > first.weight:
            choice.passed_over.append(other.town)
    return choice


def _contenders(namesakes: Sequence[Namesake]) -> list[Namesake]:
    """Those that may be taken. Any other is at most a cause to warn."""
    return [one for one in namesakes if not _yields_to_own_name(one, namesakes)]


def _elsewhere(namesake: Namesake, namesakes: Sequence[Namesake]) -> list[Namesake]:
    return [one for one in namesakes if not are_close(namesake.town, one.town, _SAME_PLACE_KM)]


def has_the_better_name(one: Namesake, other: Namesake) -> bool:
    """Whether the name is its own, and only an alias of the other, which is in the same country."""
    if not one.is_own_name or other.is_own_name or one.town.country != other.town.country:
        return False
    return other.size < _FAMOUS_SIZE or one.weight * DOMINANCE > other.weight


def _yields_to_own_name(namesake: Namesake, namesakes: Sequence[Namesake]) -> bool:
    """A town's own name beats another's alias, unless that other is a hundred times the size.

    An alias that is only the town's name cut short does not yield to a town of a lower rank.
    """
    if namesake.is_own_name:
        return False
    least_rank = namesake.town.rank if namesake.is_start_of_name else Rank.POSTAL
    return any(
        has_the_better_name(other, namesake)
        and other.weight * DOMINANCE > namesake.weight
        and other.town.rank >= least_rank
        for other in _elsewhere(namesake, namesakes)
    )
