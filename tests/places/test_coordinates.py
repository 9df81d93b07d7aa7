import pytest

from cfl_excel.places import PlaceError, parse_degrees, parse_point


@pytest.mark.parametrize(
    "text",
    [
        "45.76 N",
        "n45,76",
        "45.76° North",
        "45°45'36\"N",
        "45º 45\u2032 36\u2033",
        "45° 45' 36''",
        "N 45° 45.6'",
        "45 45 36 N",
        "45-45-36N",
        "45:45:36",
        "45d 45m 36s N",
    ],
)
def test_ways_to_write_one_latitude(text):
    assert parse_degrees(text, "latitude") == pytest.approx(45.76)


def test_south_and_west_are_negative():
    assert parse_degrees("33°52'12\"S", "latitude") == pytest.approx(-33.87)
    assert parse_degrees("6.26 W", "longitude") == -6.26
    assert parse_degrees("\u22120°30'", "longitude") == -0.5


@pytest.mark.parametrize(
    "text", ["", "Lyon", "45 45", "45.5°30'", "N 45 S", "30'", "1-2-3", "4 km"]
)
def test_other_text_is_no_angle(text):
    assert parse_degrees(text, "latitude") is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [("45.76 N", "swapped"), ("-6.26 W", "minus"), ("4°75'E", "60 or more"), ("6.26 O", "E or W")],
)
def test_a_doubtful_angle_is_refused(text, reason):
    with pytest.raises(PlaceError, match=reason):
        parse_degrees(text, "longitude")


@pytest.mark.parametrize(
    "text",
    [
        "45.76, -4.84",
        "45.76,-4.84",
        "(45.76 -4.84)",
        "45,76; -4,84",
        "45,76, -4,84",
        "45,76 -4,84",
        "45.76° N, 4.84° W",
        "45.76°, -4.84°",
        "45.76N4.84W",
        "W 4.84 N 45.76",
        "45°45'36\"N 4°50'24\"W",
        "45°45'36\" -4°50'24\"",
        "N 45° 45.6' W 4° 50.4'",
        "45 45 36 N 4 50 24 W",
    ],
)
def test_ways_to_write_one_point(text):
    assert parse_point(text) == pytest.approx((45.76, -4.84))


@pytest.mark.parametrize(
    "text",
    ["45,76", "45, 76", "45.76", "45° 30'", "45° 30.5", "4 50.4 E", "1,234.5", "45,76 N", "45,76°"],
)
def test_one_angle_is_no_point(text):
    assert parse_point(text) is None


def test_whole_degrees_are_a_point_where_a_sign_parts_them():
    assert parse_point("40, -4") == parse_point("40,-4") == (40, -4)
