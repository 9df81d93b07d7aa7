"""Time: what each year is worth today, how demand grows, and what a DC costs over the years.

Time 0 is the start of year 1, and time t is the end of year t. A firm's *profit* is the present
value of its cash, divided by the annuity: a level yearly amount, after tax. Without `Years` there
is one undiscounted year, and all of this comes down to deliveries less costs.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.facility import Facility
from cfl_excel.model.records import Customer, Phase
from cfl_excel.model.settings import Firm, Settings


class Horizon:
    """The years of one problem."""

    def __init__(
        self, settings: Settings, customers: Sequence[Customer], phases: Sequence[Phase]
    ) -> None:
        self._settings = settings
        self._phases = phases
        self.last_year = settings.years or 1
        self.years = range(1, self.last_year + 1)
        # The years in which the firms decide.
        self.phase_years = (1, *sorted(phase.year for phase in phases))
        self.discount_rate = settings.discount_rate or 0.0
        self.tax_rate = settings.tax_rate or 0.0
        # What 1 a year, in every year, is worth today.
        self.annuity = self._annuity_until(self.last_year)
        common = settings.demand_growth or 0.0
        # Each customer's yearly growth.
        self.growth = np.array([common if c.growth is None else c.growth for c in customers])

    def _annuity_until(self, year: int) -> float:
        if not self.discount_rate:
            return float(year)
        return -math.expm1(-year * math.log1p(self.discount_rate)) / self.discount_rate

    @cached_property
    def discount(self) -> Floats:
        """What 1 at each of the times 0 to `last_year` is worth today."""
        return np.asarray((1 + self.discount_rate) ** -np.arange(self.last_year + 1.0))

    @cached_property
    def trade_is_level(self) -> bool:
        """Whether the same DCs meet the same demand in every year."""
        delayed = any(self._settings.build_years(firm) for firm in Firm)
        return not (delayed or self._phases or self.growth.any())

    @cached_property
    def years_are_alike(self) -> bool:
        """Whether a plan is one payment at the start, and then the same cash every year."""
        return self.trade_is_level and not self.tax_rate and not self._settings.asset_life

    def demand_index(self, year: int) -> Floats:
        """Each customer's demand in that year, as a multiple of its demand in year 1."""
        return np.asarray((1 + self.growth) ** (year - 1))

    def takes_effect(self, firm: Firm, decided: int) -> int:
        """The first year in which a site that is decided in that year is open, or a DC closed."""
        return decided + self._settings.build_years(firm)

    def budget(self, firm: Firm, year: int) -> float:
        """All the money that is released to the firm up to that year; infinite with no limit."""
        first = self._settings.budget(firm)
        if first is None:
            return math.inf
        return first + sum(phase.budget(firm) for phase in self._phases if phase.year <= year)

    def weight(self, years: range) -> float:
        """What a taxable 1 in each of these years adds to the profit."""
        worth = float(self.discount[years.start - 1]) * self._annuity_until(len(years))
        return (1 - self.tax_rate) * worth / self.annuity

    def years_from(self, year: int) -> range:
        """That year and all later ones."""
        return range(year, self.last_year + 1)

    def depreciation(self, opening_year: int) -> Floats:
        """The part of a new DC's setup cost that is written off at each time."""
        life = self._settings.asset_life or len(self.years_from(opening_year))
        written_off = np.zeros(self.last_year + 1)
        written_off[opening_year : opening_year + life] = 1 / life
        return written_off

    def book_value(self, opening_year: int) -> float:
        """The part of a new DC's setup cost that is left, and recovered, at the end."""
        life = self._settings.asset_life
        return max(0.0, 1 - len(self.years_from(opening_year)) / life) if life else 0.0

    def final_proceeds(self, firm: Firm, dc: Facility) -> float:
        """What an existing DC that is kept can be sold for at the end, before tax.

        Where new DCs keep a value, old ones must too. Otherwise it would pay to sell a DC and
        build its twin.
        """
        if firm is Firm.LEADER and self._settings.asset_life:
            return max(0.0, -dc.closing_cost)
        return 0.0

    def charge_to_open(self, firm: Firm, site: Facility, decided: int = 1) -> float:
        """What a site that is decided in that year takes from the profit."""
        opening = self.takes_effect(firm, decided)
        tax_relief = self.tax_rate * (self.depreciation(opening) @ self.discount)
        recovered = self.book_value(opening) * self.discount[-1]
        capital = site.setup_cost * float(self.discount[decided - 1] - tax_relief - recovered)
        return site.running_cost * self.weight(self.years_from(opening)) + capital / self.annuity

    def charge_to_keep(self, firm: Firm, dc: Facility) -> float:
        """What an existing DC that is never closed takes from the profit."""
        proceeds = (1 - self.tax_rate) * self.final_proceeds(firm, dc) * float(self.discount[-1])
        return dc.running_cost * self.weight(self.years) - proceeds / self.annuity

    def charge_to_close(self, firm: Firm, dc: Facility, decided: int = 1) -> float:
        """What an existing DC takes from the profit if its closure is decided in that year."""
        closed_from = self.takes_effect(firm, decided)
        closing = (1 - self.tax_rate) * dc.closing_cost * float(self.discount[closed_from - 1])
        return dc.running_cost * self.weight(range(1, closed_from)) + closing / self.annuity
