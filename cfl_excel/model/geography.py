"""Where DCs and customers are, and how far apart."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0
KM_A_MILE = 1.609344


@dataclass(frozen=True, eq=False)
class Geography:
    """One (X, Y) or (longitude, latitude) row for each DC and customer; NaN where unknown."""

    on_globe: bool
    dcs: Floats
    customers: Floats

    def distances(self) -> Floats:
        """DCs by customers: kilometres along the great circle, or a straight line on a plane."""
        dcs, customers = self.dcs.T[:, :, None], self.customers.T[:, None, :]
        if not self.on_globe:
            return np.asarray(np.hypot(*(dcs - customers)))
        (lon_a, lat_a), (lon_b, lat_b) = np.radians(dcs), np.radians(customers)
        haversine = (
            np.sin((lat_a - lat_b) / 2) ** 2
            + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_a - lon_b) / 2) ** 2
        )
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))
