"""What the map of a result shows, whatever size it is drawn at."""

import numpy as np

from cfl_excel.model.arrays import Ints
from cfl_excel.model.result import Result
from cfl_excel.model.settings import Firm
from cfl_excel.presentation import market
from cfl_excel.report.charts.maps.basemap import Basemap, has_place
from cfl_excel.report.charts.maps.customer_marks import CustomerMarks
from cfl_excel.report.charts.maps.dc_marks import dc_marks, rejected_sites

# With more deliveries than this, only each customer's main one is drawn.
MOST_LINES = 150


class MapContents:
    """The DCs, rejected sites, customers and deliveries that have a place on the base map."""

    def __init__(self, result: Result, basemap: Basemap) -> None:
        self.result = result
        self.basemap = basemap
        placed = has_place(basemap.dcs)
        self.dcs = [mark for mark in dc_marks(result) if placed[mark.row]]
        self.rejected = rejected_sites(result, basemap.dcs)
        self.customers = CustomerMarks(result, has_place(basemap.customers))
        self.main_links_only = _too_many_lines(result)

    def drawn_links(self, firm: Firm) -> tuple[Ints, Ints]:
        """The DCs and the customers of the firm's deliveries that get a line."""
        plan = self.result.outcome.plan(firm)
        if not self.main_links_only:
            return plan.link_dcs, plan.link_customers
        owners = np.array(market.owners(self.result.problem, self.result.outcome), dtype=object)
        links = market.main_links(plan)
        links = links[owners[plan.link_customers[links]] == firm]
        return plan.link_dcs[links], plan.link_customers[links]

    @property
    def scale_unit(self) -> str:
        """The unit of the scale bar."""
        problem = self.result.problem
        if self.basemap.projection:
            return problem.settings.distance_unit or "km"
        # A sheet of distances need not be in the unit of X and Y.
        if problem.distance_sheet is not None:
            return "units"
        return problem.distance_unit or "units"


def _too_many_lines(result: Result) -> bool:
    """Whether customers have several deliveries each, and a line for each would be a tangle."""
    customers = np.concatenate([result.outcome.plan(firm).link_customers for firm in Firm])
    if len(np.unique(customers)) == len(customers):
        return False
    return result.problem.choice.splits_demand or len(customers) > MOST_LINES
