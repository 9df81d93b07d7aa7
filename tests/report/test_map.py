from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from cfl_excel.model.geography import Geography
from cfl_excel.model.records import Phase
from cfl_excel.report.charts.canvas import Canvas
from cfl_excel.report.charts.clipping import Box
from cfl_excel.report.charts.maps.basemap import PROVINCE_BORDER, Basemap
from cfl_excel.report.charts.maps.dc_marks import separate
from cfl_excel.report.charts.maps.labels import Label, LabelPlacer
from cfl_excel.report.charts.maps.outlines import country_rings, lake_rings, province_borders
from cfl_excel.report.charts.maps.projection import (
    AzimuthalProjection,
    MillerProjection,
    projection_for,
)
from cfl_excel.report.charts.text import NORMAL
from cfl_excel.report.pictures import network_pictures
from cfl_excel.samples import germany
from tests.presentation.examples import with_geography
from tests.report.geometry import encloses
from tests.report.studies import STUDIES, study_result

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
    for outline in projection.project_outlines(country_rings()):
        on_land |= [encloses(outline, point) for point in flat]
    assert on_land.tolist() == [True] * len(land) + [False]


def test_dcs_on_one_spot_hide_neither_each_other_nor_their_customer():
    spots = separate(np.zeros((4, 2)), np.full(4, 10.0), np.array([[0, 0, 12.0]]))
    assert min(np.hypot(*(a - b)) for a, b in combinations(spots, 2)) >= 16
    assert np.hypot(*spots.T).min() >= 10


def map_of(result):
    return network_pictures(result)[0]


def texts(drawing):
    return [text.text for text in ElementTree.fromstring(drawing).iter("text")]


def lines_under(name, result):
    """The text that follows each mention of the name on the map."""
    written = texts(map_of(result).drawings["wide"])
    return [following for text, following in pairwise(written) if text == name]


def test_the_map_of_a_study():
    result = study_result()
    assert (result.leader.closed, result.follower.sites) == (("Goulburn",), ("Sydney large",))
    assert "Sydney large" in result.leader.sites
    names = texts(map_of(result).drawings["wide"])
    assert {"Wollongong", "Dubbo"} <= set(names)
    assert lines_under("Goulburn", result) == ["closes"]
    # Both firms build there, and the size that neither chose is no rejected place.
    assert lines_under("Sydney large", result) == ["Acme", "Rival, expected"]
    assert not {"Sydney small", "Dubbo small", "Dubbo large"} & set(names)
    assert any(name.endswith(" miles") for name in names)
    assert "cut by share" in map_of(result).notes[0]


def test_a_chosen_site_is_named_in_full_at_every_size():
    result = STUDIES["study with long names"]()
    picture = map_of(result)
    assert result.leader.sites
    for drawing in (*picture.drawings.values(), picture.printed):
        assert all(site in " ".join(texts(drawing)) for site in result.leader.sites)


def test_an_expected_site_looks_different_from_an_announced_one():
    expected = study_result()
    settings = replace(expected.problem.settings, follower_open_sites=("Sydney large",))
    announced = replace(expected, problem=replace(expected.problem, settings=settings))
    before, after = ({i.label: i.icon for i in map_of(r).legend} for r in (expected, announced))
    assert (before.keys() ^ after.keys()) == {"expected DC", "announced DC"}
    assert before["expected DC"] != after["announced DC"]
    assert lines_under("Sydney large", announced) == ["Acme", "Rival"]


def test_with_phases_each_step_shows_its_year():
    result = study_result()
    leader = replace(result.leader, decided={"Sydney large": 1, "Goulburn": 3}, year=3)
    follower = replace(result.follower, decided={"Sydney large": 3}, year=3)
    phased = replace(
        result,
        problem=replace(result.problem, phases=(Phase(3, 1e6, 1e6),)),
        outcome=replace(result.outcome, leader=leader, follower=follower),
    )
    assert lines_under("Sydney large", phased) == ["Acme, year 1", "Rival, expected, year 3"]
    assert lines_under("Goulburn", phased) == ["closes, year 3"]
    assert "Deliveries are those of year 3." in map_of(phased).notes


def test_the_map_credits_geonames_where_its_places_are_from_there():
    result = study_result()
    assert "GeoNames" not in " ".join(map_of(result).notes)
    towns = germany.problem().geography.customers
    copied = with_geography(result, Geography(True, towns[:8], towns[:7]))
    assert "creativecommons.org/licenses/by/4.0" in " ".join(map_of(copied).notes)


@pytest.mark.parametrize(
    ("places", "has_provinces"),
    [([DENVER, (-90, 35)], True), ([PARIS, (5, 44)], False), ([PARIS, DENVER, APIA], False)],
)
def test_a_base_map_needs_no_result_and_shows_a_large_country_s_provinces(places, has_provinces):
    points = np.array(places, dtype=float)
    basemap = Basemap(Geography(True, points[:1], points[1:]))
    view = basemap.view(width=600, tallest=400)
    assert (PROVINCE_BORDER in basemap.draw(view).svg("map", "")) == has_provinces
    pixels = view.pixels(basemap.project(points))
    assert ((pixels > 0) & (pixels < [view.width, view.height])).all()


def test_provinces_and_lakes_lie_where_they_are():
    four_corners, in_lake_michigan = (-109.045, 37.0), (-87, 43.5)
    assert np.abs(np.concatenate(province_borders()) - four_corners).max(axis=1).min() < 0.02
    assert any(encloses(ring, in_lake_michigan) for ring in lake_rings())


def test_names_keep_off_the_customers_of_a_crowded_region():
    random = np.random.default_rng(4)
    for _ in range(10):
        dots = np.column_stack([random.uniform(260, 340, (60, 2)), np.full(60, 4)])
        dcs = dots[:3, :2]
        canvas = Canvas(600, 600)
        placer = LabelPlacer(canvas, [Box.around(x, y, 6) for x, y in dcs], dots)
        assert all(placer.write(Label("Depot", x, y, 6, NORMAL, "black")) for x, y in dcs)
        for text in ElementTree.fromstring(canvas.svg("map", "")).iter("text"):
            half = NORMAL.width("Depot") / 2
            shift = {None: half, "middle": 0, "end": -half}[text.get("text-anchor")]
            centre = float(text.get("x")) + shift, float(text.get("y")) - 4.5
            assert not (np.abs(dots[:, :2] - centre) < [half + 2, 6.5 + 2]).all(axis=1).any()
