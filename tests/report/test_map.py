from itertools import combinations

import numpy as np
import pytest

from cfl_excel.model.geography import Geography
from cfl_excel.report.charts.countries import country_rings
from cfl_excel.report.charts.network_map import _separate
from cfl_excel.report.charts.projection import AzimuthalProjection, MillerProjection, projection_for
from tests.report.geometry import encloses

SUVA, APIA, AUCKLAND = (178.4, -18.1), (-171.8, -13.8), (174.8, -36.8)
PARIS, DENVER, ALICE_SPRINGS, ANADYR = (2.35, 48.85), (-105, 39.7), (133.9, -23.7), (177, 66)


def test_distances_across_the_antimeridian_stay_true():
    places = np.array([SUVA, APIA, AUCKLAND])
    projection = projection_for(places)
    assert isinstance(projection, AzimuthalProjection)
    flat = projection.project(places)
    on_paper = Geography(False, flat, flat).distances()
    assert on_paper == pytest.approx(Geography(True, places, places).distances(), rel=0.01)
    assert flat[1, 0] > flat[0, 0]  # Apia is east of Suva,
    assert flat[2, 1] < flat[0, 1]  # and Auckland south of it.


def test_a_world_map_is_cut_where_there_are_no_places():
    places = np.array([ALICE_SPRINGS, APIA, DENVER])
    projection = projection_for(places)
    assert isinstance(projection, MillerProjection)
    assert (np.diff(projection.project(places)[:, 0]) > 0).all()


@pytest.mark.parametrize(
    ("land", "sea"),
    [
        ([PARIS], (-5, 45.5)),
        ([ANADYR, (-177, 67)], (-178, 60)),
        ([(175.5, -39)], (170, -38)),  # Spain lies on the far side of the globe.
        ([PARIS, DENVER, ALICE_SPRINGS, ANADYR], (-40, 30)),
    ],
)
def test_outlines_put_land_and_sea_where_they_are(land, sea):
    places = np.array([*land, sea], dtype=float)
    projection = projection_for(places)
    flat, on_land = projection.project(places), np.zeros(len(places), dtype=bool)
    for outline in projection.outlines(country_rings()):
        on_land |= [encloses(outline, point) for point in flat]
    assert on_land.tolist() == [True] * len(land) + [False]


def test_dcs_on_one_spot_hide_neither_each_other_nor_their_customer():
    spots = _separate(np.zeros((4, 2)), np.full(4, 10.0), np.array([[0, 0, 12.0]]))
    assert min(np.hypot(*(a - b)) for a, b in combinations(spots, 2)) >= 16
    assert np.hypot(*spots.T).min() >= 10
