"""Which country a point lies in."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cfl_excel.places import gazetteer, storage

AT_SEA = "at sea"
CELLS_PER_DEGREE = 20


def countries_at(latitudes: ArrayLike, longitudes: ArrayLike) -> list[str]:
    """The country of each point, to about 5 km, or `AT_SEA` some 25 km or more from land."""
    run_ends = storage.array("run_length").cumsum()
    runs = run_ends.searchsorted(grid_cells(latitudes, longitudes), side="right")
    names = [AT_SEA, *gazetteer.countries()]
    return [names[row] for row in storage.array("run_country")[runs].tolist()]


def grid_cells(latitudes: ArrayLike, longitudes: ArrayLike) -> NDArray[np.int64]:
    """Each point's cell in the map of countries, counted row by row from the south-west."""
    height, width = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE
    rows = ((np.asarray(latitudes) + 90) * CELLS_PER_DEGREE).astype(np.int64)
    columns = ((np.asarray(longitudes) + 180) * CELLS_PER_DEGREE).astype(np.int64)
    return np.asarray(rows.clip(0, height - 1) * width + columns % width)
