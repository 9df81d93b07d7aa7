"""Narrowing down the towns of one name by the areas and the postcode that are given."""

import difflib
from collections.abc import Callable

from cfl_excel.places import gazetteer, postcodes, suggestions
from cfl_excel.places.errors import PlaceError
from cfl_excel.places.gazetteer import Rank, Town
from cfl_excel.places.namesakes import Choice, are_close, has_the_better_name, namesakes_of
from cfl_excel.places.spelling import LEAST_LIKENESS, abbreviates, exact_spelling, place_key
from cfl_excel.places.town_text import (
    TownText,
    ends_its_name,
    lies_in,
    split_areas,
)

# Postal counties differ from today's, so a town this close to the one given may be meant.
_BORDER_KM = 20
# The zones are rough, so a town has to lie this far outside its postcode's to get a warning.
_FAR_FROM_POSTCODE_KM = 30
# A city of this size has parts with names of their own, and its other names are well known.
_LEAST_CITY = 100_000
OR_COORDINATES = "or type its Latitude and Longitude."


class Search:
    """The namesakes that are still in question, and what has not fitted on the way."""

    def __init__(self, typed: TownText, country: str) -> None:
        self.typed = typed
        self.namesakes = typed.namesakes
        # Whether any area has fitted, and whether one from a further column has.
        self.knows_region = False
        self.has_fitting_column = False
        self.size_decides = True
        self._country = country
        # An area that is known but has no such town, and one that is not known at all.
        self._contrary_area = ""
        self._unknown_area = ""
        self._postcode = ""

    def require_addition(self, text: str) -> None:
        """Narrow down by something that follows the name in the Town cell."""
        if self._keep_in(text) or self._keep(lambda t: ends_its_name(t, self.typed.name, text)):
            return
        # Bilingual towns are often given under both names.
        also_named = {namesake.town for namesake in namesakes_of(text, self._country)}
        if self._keep(also_named.__contains__):
            return
        if self.knows_region:
            self._unknown_area = text
        else:
            self._keep_despite(text, "Town")
        # It is there to tell namesakes apart, so their size must not.
        self.size_decides = False

    def require_region(self, text: str) -> None:
        """Narrow down by the Region cell, which may hold a district and a region together."""
        if not place_key(text) or self._keep_in(text):
            return
        parts = split_areas(text)
        if len(parts) > 1 and any(lies_in(town, part) for town in self._towns for part in parts):
            # The larger area usually comes last.
            for part in reversed(parts):
                self.prefer_area(part)
        else:
            self._keep_despite(text, "Region")

    def prefer_area(self, text: str) -> bool:
        """Narrow down by an area, and say whether it fits. A known one that does not is a doubt."""
        fits = self._keep_in(text)
        if not fits and gazetteer.towns_in_area(place_key(text), self._country):
            self._contrary_area = text
        return fits

    def prefer_postcode(self, postcode: str) -> None:
        """Narrow down to the towns in the postcode's zone, or else to those near it."""
        self._postcode = postcode
        if not postcode:
            return
        outside = {town: postcodes.kilometres_outside(postcode, town) for town in self._towns}
        for most in (0, _FAR_FROM_POSTCODE_KM):
            near = {town for town, far in outside.items() if far is not None and far <= most}
            if self._keep(near.__contains__):
                return

    def doubt_about(self, choice: Choice) -> str:
        """Why the chosen town may be the wrong one; empty if nothing suggests it."""
        town = choice.town
        if area := self._contrary_area or self._unexplained_area(town):
            return f"'{area}' is not known as the region of {town}"
        outside = postcodes.kilometres_outside(self._postcode, town)
        if outside is not None and outside > _FAR_FROM_POSTCODE_KM:
            return f"the postcode {self._postcode} lies far from {town}"
        # Figures too few for a postcode are a postal district, as in Dublin 12.
        if len(self._postcode) > 3 and outside is None and choice.passed_over:
            return f"the postcode {self._postcode} is not known, and {town} has namesakes"
        if self._has_a_borrowed_name(town):
            return f"'{self.typed.name}' was taken as another name of {town}"
        return self._doubt_from_namesakes(choice)

    def _has_a_borrowed_name(self, town: Town) -> bool:
        """Whether the name is only a smaller town's alias, and the own name of one elsewhere.

        The planner may then mean a place of that name which is too small to be listed.
        """
        if town.population >= _LEAST_CITY:
            return False
        everywhere = self.typed.namesakes
        chosen = next(namesake for namesake in everywhere if namesake.town == town)
        if chosen.is_start_of_name or len(self.namesakes) == len(everywhere):
            return False
        return any(has_the_better_name(other, chosen) for other in everywhere)

    def _doubt_from_namesakes(self, choice: Choice) -> str:
        town = choice.town
        doubtful = [*choice.doubtful, *self._spelt_more_exactly(choice)]
        if doubtful:
            taken = suggestions.with_district_and_size(town)
            others = " or ".join(map(suggestions.with_district_and_size, doubtful[:2]))
            return f"'{self.typed.name}' was taken as {taken}, but could be {others}"
        return ""

    def _unexplained_area(self, town: Town) -> str:
        """The unknown area, unless the rest of the row bears the town out.

        It is then a sales region beside a state, or a part of a city, as in 'Houston (Woodway)'.
        """
        is_a_city_in_its_region = self.knows_region and town.population >= _LEAST_CITY
        if self.has_fitting_column or is_a_city_in_its_region:
            return ""
        return "" if postcodes.fits_postcode(town, self._postcode) else self._unknown_area

    def _spelt_more_exactly(self, choice: Choice) -> list[Town]:
        """Namesakes whose name is the very text, as Munster's is where Münster was chosen."""
        typed = exact_spelling(self.typed.name)
        if exact_spelling(choice.town.name) == typed:
            return []
        at_home = (town for town in choice.passed_over if town.country == choice.town.country)
        return [town for town in at_home if exact_spelling(town.name) == typed]

    @property
    def _towns(self) -> list[Town]:
        return [namesake.town for namesake in self.namesakes]

    def _keep(self, fits: Callable[[Town], bool]) -> bool:
        """Keep only the towns that fit, if there are any. Returns whether there are."""
        fitting = [namesake for namesake in self.namesakes if fits(namesake.town)]
        self.namesakes = fitting or self.namesakes
        return bool(fitting)

    def _keep_in(self, area: str) -> bool:
        found = self._keep(lambda town: lies_in(town, area))
        self.knows_region |= found
        return found

    def _keep_despite(self, area: str, column: str) -> None:
        """No town is in the area. Keep those that may be meant all the same, or raise an error."""
        key = place_key(area)
        if inside := gazetteer.towns_in_area(key, self._country):
            self._contrary_area = area
            may_be_meant = self._keep_near(inside)
        else:
            self._unknown_area = area
            may_be_meant = self._keep_if_abbreviated(area) or self._may_be_a_sales_region(key)
        if may_be_meant:
            return
        name, towns = self.typed.name, self._towns
        raise PlaceError(
            column,
            f"No town '{name}' is known in '{area}'",
            f"Correct the region, name a town of 500 people or more nearby, {OR_COORDINATES}",
            lambda: f"there is {suggestions.list_of_choices(towns)}",
        )

    def _keep_near(self, others: tuple[Town, ...]) -> bool:
        return self._keep(lambda town: any(are_close(town, other, _BORDER_KM) for other in others))

    def _keep_if_abbreviated(self, area: str) -> bool:
        key = place_key(area)
        return "." in area and self._keep(lambda town: abbreviates(key, place_key(town.region)))

    def _may_be_a_sales_region(self, key: str) -> bool:
        """It is not one if it is a country, or looks like a misspelling of a namesake's region."""
        # Within a country, two letters are a province's before they are another country's.
        if key in gazetteer.country_names() and (len(key) > 2 or not self._country):
            return False
        others = [town for town in self._towns[1:] if town.rank is Rank.MAJOR]
        keys = {other for town in others for other in town.area_keys}
        return not difflib.get_close_matches(key, keys, n=1, cutoff=LEAST_LIKENESS)
