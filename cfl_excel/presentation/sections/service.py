"""How near the leader's DCs are to the demand, and the promise that it has made about that."""

import math
from itertools import pairwise

import numpy as np

from cfl_excel.model.arrays import PRECISION, Bools, Floats
from cfl_excel.model.findings import Service
from cfl_excel.model.promise import least_share, share_within, shown_share
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import figure
from cfl_excel.presentation.amounts import Amount, worth_of
from cfl_excel.presentation.cases import moves
from cfl_excel.presentation.charts import BarChart, Chart, LegendEntry, Series
from cfl_excel.presentation.numbers import percent, significant, typed_percent
from cfl_excel.presentation.palette import BLUE, GREY
from cfl_excel.presentation.section import PageTable, TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.terms import length, paragraph, possessive

MOST_BANDS = 6
# The last band is open-ended, and holds no more than this share of the demand.
FAR_TAIL = 0.02


class Promise(TableSection):
    """The share of demand within `Service distance`, with a row for each year if it changes."""

    key = "service"
    sheet = "Service promise"
    about = "The demand within the promised distance, year by year."
    heading = "The service promise"

    @property
    def service(self) -> Service | None:
        """None without a promise."""
        return self.result.analysis.service if self.result.analysis else None

    @property
    def is_broken(self) -> bool:
        """Whether the plan misses the promised share, as only a planner's own plan can."""
        return self.service is not None and not self.service.kept

    def build_table(self) -> ResultTable:
        shares = list(self.service.share_by_year) if self.service else []
        columns = [
            col.count("year", "Year", list(range(1, len(shares) + 1))),
            col.share("share", "Within the distance", shares),
            col.share("promised", "Promised", [self.problem.settings.service_level] * len(shares)),
        ]
        note = (
            f"The share of year 1's demand that lies near one of {possessive(self.terms.leader)} "
            "open DCs, whoever serves it. The promise counts once all steps are in effect."
        )
        return ResultTable("Service promise", note, columns)

    def page_table(self) -> PageTable | None:
        """Only the years in which the share changes."""
        shares = self.table["share"]
        changes = [at for at, share in enumerate(shares) if at == 0 or share != shares[at - 1]]
        return PageTable(self.table.rows(changes)) if len(changes) > 1 else None

    def sentences(self) -> list[str]:
        service = self.service
        return [paragraph(self._standing(service), self._cost(service))] if service else []

    def _standing(self, service: Service) -> str:
        problem, settings = self.problem, self.problem.settings
        reach = length(problem, settings.service_distance or 0.0)
        today = percent(share_within(problem, problem.owns(Firm.LEADER)))
        promised = typed_percent(settings.service_level or 0.0)
        share = percent(shown_share(problem, service.share))
        said = (
            f"{share} of demand lies within {reach} of a DC"
            f"{self.terms.in_base_case}, against {promised} promised and {today} today."
        )
        if not service.kept:
            return f"The plan breaks it: {said}"
        missed = [y for y, s in enumerate(service.share_by_year, 1) if s < least_share(problem)]
        return f"{said} The promise holds from year {missed[-1] + 1}." if missed else said

    def _cost(self, service: Service) -> str:
        terms, cost = self.terms, service.cost
        if cost is None:
            return ""
        if cost.value <= 0:
            return "It costs nothing." if cost.proven else "No better plan was found without it."
        said = f"Keeping it costs {terms.money(worth_of(cost))}"
        if self.result.deciding_future:
            amount = terms.yearly(Amount(cost.value, cost.proven))
            said = f"Keeping it makes the {terms.objective} worse by {amount}"
        elif terms.has_years:
            said += " of net present value"
        if service.without_promise is None:
            return f"{said}."
        best = "best plan" if cost.proven else "best plan found"
        return f"{said}. Without it, the {best} {moves(service.without_promise.leader)}."


class DistanceBands(TableSection):
    """A row for each band of distance from the leader's nearest DC."""

    key = "distance_bands"
    sheet = "Distance bands"
    about = "All demand, by its distance from the nearest DC."
    heading = "How near the DCs are"

    def build_table(self) -> ResultTable:
        problem, plan = self.problem, self.result.leader
        today = self._nearest(problem.owns(Firm.LEADER))
        planned = self._nearest(problem.open_dcs(Firm.LEADER, plan.sites, plan.closed))
        limits = self._upper_limits(today, planned)
        columns = [
            col.text("band", "Nearest DC", self._labels(limits)),
            col.distance(
                "up_to", "", [limit if math.isfinite(limit) else None for limit in limits]
            ),
            col.share("share_today", "Today", self._shares(today, limits)),
            col.share("share", self.terms.plan.capitalize(), self._shares(planned, limits)),
        ]
        note = (
            f"The share of all {self._noun} at each distance from "
            f"{possessive(self.terms.leader)} nearest DC, whichever firm delivers."
        )
        return ResultTable("Demand by distance band", note, columns)

    @property
    def _has_demand(self) -> bool:
        return bool(self.problem.demand.sum() > 0)

    @property
    def _noun(self) -> str:
        return "demand" if self._has_demand else "customers"

    def _weights(self) -> Floats:
        demand = self.problem.demand
        return demand / demand.sum() if self._has_demand else np.full(len(demand), 1 / len(demand))

    def _nearest(self, dcs: Bools) -> Floats:
        """For each customer; infinite where no distance to any of the DCs is known."""
        distances = self.problem.distances
        if distances is None:
            return np.full(len(self.problem.customers), np.inf)
        return np.asarray(np.fmin.reduce(distances[dcs], axis=0, initial=np.inf))

    def _upper_limits(self, today: Floats, planned: Floats) -> list[float]:
        """Round distances, with `Service distance` among them, and then infinity."""
        far = self._far_distance(np.concatenate([today, planned]))
        if not far:
            return []
        step = _round_step(far / MOST_BANDS)
        limits = [significant(step * n, 6) for n in range(1, MOST_BANDS) if step * n < far]
        if self.problem.has_promise and (promised := self.problem.settings.service_distance):
            limits = [promised, *(limit for limit in limits if abs(limit - promised) >= step / 2)]
        return [*sorted(limits), math.inf]

    def _far_distance(self, distances: Floats) -> float:
        """What few customers lie beyond, today or with the plan; 0 if no distance is above 0."""
        weights = np.tile(self._weights(), 2)
        known = np.isfinite(distances) & (distances > 0) & (weights > 0)
        if not known.any():
            return 0.0
        order = np.argsort(distances[known])
        reached = weights[known][order].cumsum() / weights[known].sum()
        return float(distances[known][order][np.searchsorted(reached, 1 - FAR_TAIL)])

    def _labels(self, limits: list[float]) -> list[str]:
        if not limits:
            return []
        edges, unit = [figure(limit) for limit in limits[:-1]], self.problem.distance_unit
        between = [f"{low} to {high}" for low, high in pairwise(edges)]
        labels = [f"Up to {edges[0]}", *between, f"Over {edges[-1]}"]
        return [f"{label} {unit}".strip() for label in labels]

    def _shares(self, nearest: Floats, limits: list[float]) -> list[float]:
        if not limits:
            return []
        bands = np.searchsorted(np.array(limits) * (1 + PRECISION), nearest)
        return [float(share) for share in np.bincount(bands, self._weights(), len(limits))]

    def page_table(self) -> PageTable | None:
        return None

    def charts(self) -> list[Chart]:
        if not len(self.table):
            return []
        series = [
            Series.of(self.table.column(key), colour, [percent(s) for s in self.table[key]])
            for key, colour in (("share_today", GREY), ("share", BLUE))
        ]
        legend = [LegendEntry(each.label, each.colour) for each in series]
        what = self._noun.capitalize()
        return [
            BarChart(f"{what} by distance to the nearest DC", self.table["band"], series, legend)
        ]

    def sentences(self) -> list[str]:
        if not len(self.table):
            return []
        nearest = self.table.records()[0]
        return [
            f"Under the plan, the share of all {self._noun} within "
            f"{length(self.problem, nearest['up_to'])} of one of {possessive(self.terms.leader)} "
            f"DCs is {percent(nearest['share'])}, against {percent(nearest['share_today'])} today. "
            "This counts every customer, whichever firm delivers to it."
        ]

    def sheet_chart(self) -> Chart | None:
        return next(iter(self.charts()), None)


def _round_step(least: float) -> float:
    """The smallest of 1, 2, 2.5 and 5 times a power of ten that is not below `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 2.5, 5, 10, 20) if factor * power >= least)
