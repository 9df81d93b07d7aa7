"""What to offer for a name that fits no town, or several."""

import difflib
import math
import re
from collections.abc import Sequence

from cfl_excel.places import gazetteer
from cfl_excel.places.gazetteer import Rank, Town
from cfl_excel.places.name_index import name_index
from cfl_excel.places.namesakes import namesakes_of
from cfl_excel.places.spelling import LEAST_LIKENESS, place_key
from cfl_excel.places.town_text import lies_in

_MOST_CHOICES = 8
_MOST_GUESSES = 3
# A guess is scored by how alike the spellings are, from 0 to 1. One wrong letter costs about 0.1.
_SCORE_FOR_TENFOLD_SIZE = 0.07
_SCORE_FOR_THE_RIGHT_REGION = 0.2
_WORST_SHORTFALL_SHOWN = 0.1


def list_of_choices(towns: Sequence[Town]) -> str:
    """Each town with its size, and with its district if its region does not tell it apart."""
    regions = [(town.region, town.country) for town in towns]
    texts = [
        _described(town, town.district if regions.count((town.region, town.country)) > 1 else "")
        for town in towns[:_MOST_CHOICES]
    ]
    if len(towns) > _MOST_CHOICES:
        texts.append(f"{len(towns) - _MOST_CHOICES} more")
    return "; or ".join(texts)


def with_district_and_size(town: Town) -> str:
    """All that tells a town from its namesakes."""
    return _described(town, town.district)


def unknown_country(text: str) -> str:
    """The text in quotes, and the country with the nearest spelling."""
    names = gazetteer.country_names()
    keys = difflib.get_close_matches(place_key(text), names, n=1, cutoff=LEAST_LIKENESS)
    return f"'{text}' (did you mean {names[keys[0]]}?)" if keys else f"'{text}'"


def unknown_town(name: str, region: str, country: str) -> str:
    """The towns with the nearest spellings, and any large town of that name abroad."""
    guesses = "; or ".join(map(str, _guesses(name, region, country)))
    said = f"did you mean {guesses}?" if guesses else "none is spelt like it."
    abroad = namesakes_of(name, "") if country else []
    if abroad and abroad[0].town.rank is Rank.MAJOR:
        said += f" There is {abroad[0].town}."
    return said.removesuffix(".")


def _described(town: Town, district: str) -> str:
    parts = filter(None, (town.name, district, town.region, town.country))
    text = ", ".join(dict.fromkeys(parts))
    return f"{text} ({town.population:,} people)" if town.population else text


def _guesses(name: str, region: str, country: str) -> list[Town]:
    """The towns that are likeliest to be meant, the best first."""
    key = place_key(name)
    scores: dict[Town, float] = {}
    for other_key in _keys_to_try(name, country):
        likeness = difflib.SequenceMatcher(None, key, other_key).ratio()
        for namesake in namesakes_of(other_key, country):
            score = likeness + _SCORE_FOR_TENFOLD_SIZE * math.log10(namesake.weight)
            if lies_in(namesake.town, region):
                score += _SCORE_FOR_THE_RIGHT_REGION
            scores[namesake.town] = max(score, scores.get(namesake.town, 0))
    least = max(scores.values(), default=0) - _WORST_SHORTFALL_SHOWN
    best_first = sorted(scores, key=lambda town: -scores[town])
    return [town for town in best_first[:_MOST_GUESSES] if scores[town] > least]


def _keys_to_try(name: str, country: str) -> list[str]:
    """Similar spellings, longer names that start alike, and the name without its last words."""
    index = name_index(country)
    keys = index.similar_keys(place_key(name))
    before_abbreviation = place_key(re.sub(r" \w+\..*", "", name))
    if len(before_abbreviation) > 3:
        keys += index.keys_starting(before_abbreviation)
    gaps = re.finditer(r"(?<=\w{4})[ -]", name)
    return keys + [place_key(name[: gap.start()]) for gap in gaps]
