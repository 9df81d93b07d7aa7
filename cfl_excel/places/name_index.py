"""Finding towns by the keys of their names, or by keys that are nearly those."""

import difflib
from functools import cache, cached_property

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.places import gazetteer, storage
from cfl_excel.places.gazetteer import Town
from cfl_excel.places.spelling import LEAST_LIKENESS

# Of the keys that have about the right letters, this many are compared letter by letter.
_MOST_COMPARED = 150


class NameIndex:
    """The keys of one country's towns, or of the world's.

    They are kept sorted by their hashes, which is several times quicker than filling a dictionary.
    """

    def __init__(self, country: str) -> None:
        rows = np.flatnonzero(gazetteer.lies_in_country(country))
        own_counts = storage.array("own_count")[rows].astype(int)
        counts = own_counts + storage.array("other_count")[rows]
        # Each key's position among those of its town. The town's own come first.
        positions = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        self._rows = np.repeat(rows, counts)
        self._is_own = positions < np.repeat(own_counts, counts)
        lines = gazetteer.name_lines()[self._rows] + 1 + positions
        self._keys = list(map(storage.lines("names").__getitem__, lines.tolist()))
        hashes = np.fromiter(map(hash, self._keys), dtype=np.int64, count=len(self._keys))
        self._order = hashes.argsort()
        self._sorted_hashes = hashes[self._order]

    def towns_named(self, key: str) -> dict[Town, bool]:
        """The towns with this key, each with whether it is that of the town's own name."""
        wanted = key.encode(errors="replace")
        first = self._sorted_hashes.searchsorted(hash(wanted), side="left")
        end = self._sorted_hashes.searchsorted(hash(wanted), side="right")
        return {
            gazetteer.town(int(self._rows[entry])): bool(self._is_own[entry])
            for entry in sorted(self._order[first:end].tolist())
            if self._keys[entry] == wanted
        }

    def similar_keys(self, key: str) -> list[str]:
        """The keys that a slip of the hand could have turned into this one, the likeliest first."""
        wanted = [key.encode(errors="replace")]
        if not key or not self._keys:
            return []
        letters_apart = np.bitwise_count(self._letter_sets ^ _letter_sets(wanted))
        distances = letters_apart + np.abs(self._lengths - len(wanted[0]))
        distances += self._initials != wanted[0][0]
        close = np.flatnonzero(distances <= 4)
        closest = close[distances[close].argsort(kind="stable")[:_MOST_COMPARED]]
        keys = {self._keys[entry].decode() for entry in closest.tolist()}
        return difflib.get_close_matches(key, keys, n=12, cutoff=LEAST_LIKENESS)

    def keys_starting(self, start: str) -> list[str]:
        """The keys of towns' own names that begin in this way."""
        wanted = start.encode(errors="replace")
        letters = _letter_sets([wanted])
        possible = self._is_own & (self._letter_sets & letters == letters)
        possible &= self._initials == wanted[0]
        keys = (self._keys[entry] for entry in np.flatnonzero(possible).tolist())
        return [key.decode() for key in keys if key.startswith(wanted)]

    @cached_property
    def _lengths(self) -> Ints:
        return np.array(list(map(len, self._keys)), dtype=int)

    @cached_property
    def _initials(self) -> Ints:
        return np.array([key[0] for key in self._keys], dtype=int)

    @cached_property
    def _letter_sets(self) -> Ints:
        return _letter_sets(self._keys)


@cache
def name_index(country: str) -> NameIndex:
    """The index of a country, by its English name, or for '' that of the world."""
    return NameIndex(country)


def _letter_sets(keys: list[bytes]) -> Ints:
    """For each key, a number with a bit for each letter that occurs in it."""
    letters = np.frombuffer(b"".join(keys), dtype=np.uint8)
    lengths = np.array(list(map(len, keys)), dtype=int)
    bits = np.uint32(1) << (letters % 32)
    return np.asarray(np.bitwise_or.reduceat(bits, lengths.cumsum() - lengths), dtype=int)
