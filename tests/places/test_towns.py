import subprocess
import sys
from importlib.resources import files

import pytest

from cfl_excel.places import (
    AT_SEA,
    PlaceError,
    countries_at,
    find_country,
    find_town,
    possible_towns,
)


def refusal(*place):
    with pytest.raises(PlaceError) as caught:
        find_town(*place)
    return caught.value


@pytest.mark.parametrize(
    ("country", "spellings", "latitude", "longitude"),
    [
        ("DE", ["München", "MUENCHEN", "munchen", "Munich", "80331 München"], 48.1, 11.6),
        ("Deutschland", ["Frankfurt", "Frankfurt am Main", "Frankfurt/Main"], 50.1, 8.7),
        ("POL", ["Łódź", "Lodz"], 51.8, 19.5),
        ("U.S.A.", ["St. Louis", "Saint Louis", "st louis, mo", "St Louis MO 63101"], 38.6, -90.2),
        ("United States", ["Ft. Worth", "Fort Worth (Texas)"], 32.7, -97.3),
        ("US", ["W. Palm Beach", "West Palm Beach FL"], 26.7, -80.1),
        ("Brasil", ["Campinas-SP", "Campinas/SP", "Campinas - SP"], -22.9, -47.1),
        ("GB", ["Leeds LS1 4AP"], 53.8, -1.5),
        ("IE", ["Dublin 12"], 53.3, -6.2),
        ("India", ["Visakhapatnam", "Vizag"], 17.7, 83.2),
        ("USA", ["San Juan, PR"], 18.5, -66.1),
        ("france", ["St-Étienne", "Saint Etienne", "Saint-Étienne Cedex 2"], 45.4, 4.4),
        ("España", ["San Sebastián", "Donostia"], 43.3, -2.0),
        ("UK", ["Newcastle-upon-Tyne", "Newcastle on Tyne"], 55.0, -1.6),
        ("Türkiye", ["İZMİR", "Izmir"], 38.4, 27.1),
        ("ایران", ["شیراز", "شيراز", "Shiraz"], 29.6, 52.5),
        ("JP", ["大阪", "Ōsaka"], 34.7, 135.5),
        ("", ["Paris", "Paris, France"], 48.9, 2.3),
        ("", ["Cologne", "Köln"], 50.9, 7.0),
    ],
)
def test_a_town_is_found_however_it_is_spelt(country, spellings, latitude, longitude):
    for spelling in spellings:
        match = find_town(spelling, "", country)
        found = match.town.latitude, match.town.longitude
        assert found == pytest.approx((latitude, longitude), abs=0.1), spelling
        assert not match.doubt


@pytest.mark.parametrize(
    ("town", "country", "regions"),
    [
        ("Portland", "US", ["Oregon", "Maine"]),
        ("Kansas City", "US", ["Missouri", "Kansas,"]),
        ("Birmingham", "", ["England", "Alabama"]),
        ("Newcastle", "GB", ["upon Tyne", "under Lyme"]),
        ("Richmond", "GB", ["Greater London", "North Yorkshire"]),
    ],
)
def test_namesakes_of_comparable_size_are_listed(town, country, regions):
    message = str(refusal(town, "", country))
    assert "Several towns" in message
    assert all(region in message for region in regions)


@pytest.mark.parametrize(
    "place",
    [
        ("Blackburn", "Scotland", "UK"),
        ("Blackburn, Scotland", "", ""),
        ("Blackburn", "", "Scotland"),
    ],
)
def test_a_nation_of_the_united_kingdom_tells_namesakes_apart(place):
    match = find_town(*place)
    assert (match.town.region, match.town.district) == ("Scotland", "West Lothian")
    assert "England" not in match.doubt


def test_a_town_outside_the_nation_given_is_not_taken_in_silence():
    assert "known in 'Wales'" in str(refusal("Blackpool", "Wales", "UK"))
    assert "England" in find_town("Cardiff", "", "England").doubt


def test_a_region_settles_it_by_name_code_or_district():
    for region in ("Maine", "me", "US-ME", "Cumberland County", "Cumberland"):
        assert str(find_town("Portland", region, "US").town) == "Portland, Maine, United States"
    for region in ("Bayern", "Bavaria", "BY"):
        assert find_town("Fürth", region, "DE").town.region == "Bavaria"


def test_far_smaller_namesakes_are_passed_over_and_named():
    assert "Texas" in [town.region for town in find_town("Paris").passed_over]
    assert find_town("Chicago", "", "US").passed_over == ()
    assert find_town("Paris", "TX").town.country == "United States"


def test_one_place_listed_twice_is_no_choice():
    assert find_town("Lexington", "KY", "US").town.population > 300_000


def test_a_town_outside_the_given_region_is_refused():
    error = refusal("Houston", "Vermont", "US")
    assert error.column == "Region"
    assert "Houston, Texas" in error.item()
    assert "Texas" in refusal("Paris", "Texs").item()
    assert refusal("Lyon, Spain").column == "Town"


def test_a_sales_region_or_postal_county_gets_a_warning():
    assert "'Zone 4'" in find_town("Lyon", "Zone 4", "FR").doubt
    assert "Lancashire" in find_town("Southport", "Lancashire", "GB").doubt
    assert "Several towns" in refusal("Portland", "Zone 4", "US").found


def test_an_addition_to_the_name_is_never_overruled_by_size():
    assert find_town("Frankfurt/O.", "", "DE").town.region == "Brandenburg"
    assert find_town("Charleston, W.Va.", "", "US").town.region == "West Virginia"
    assert "Several towns" in refusal("Frankfurt (Ost)", "", "DE").found


@pytest.mark.parametrize(
    ("town", "country", "hint"),
    [
        ("Cincinatti", "US", "did you mean Cincinnati, Ohio"),
        ("Dusseldrof", "DE", "did you mean Düsseldorf"),
        ("Berlin-Spandau", "DE", "did you mean Berlin"),
        ("Gorzów Wlkp.", "PL", "did you mean Gorzów Wielkopolski"),
        ("Lisbon", "ES", "Portugal"),
        ("???", "ES", "'???' is known in Spain"),
    ],
)
def test_a_misspelt_town_gets_a_suggestion(town, country, hint):
    assert hint in str(refusal(town, "", country))


@pytest.mark.parametrize(
    ("place", "latitude", "longitude"),
    [
        (("Marfa", "TX", "US"), 30.3, -104.0),
        (("Sankt Goar", "", "DE"), 50.1, 7.7),
        # A municipality that is no settlement, and names as official lists write them.
        (("Stutensee", "BW", "DE"), 49.1, 8.5),
        (("Neustadt a.d.Aisch", "", "DE"), 49.6, 10.6),
        (("Hansestadt Lübeck", "", "DE"), 53.9, 10.7),
        (("Kiel, Landeshauptstadt", "", "DE"), 54.3, 10.1),
        (("Bozen/Bolzano", "", "IT"), 46.5, 11.3),
        (("Wichita (NE)", "KS", "US"), 37.7, -97.3),
        # These are other names of Jacksonville and of Elizabeth City too.
        (("Jackson", "AL", "US"), 31.5, -87.9),
        (("Elizabethtown", "NC", "US"), 34.6, -78.6),
        # A postcode decides, even against size, and without its leading zero.
        (("15230 Frankfurt", "", "DE"), 52.3, 14.5),
        (("D-33790 Halle", "", ""), 52.1, 8.4),
        (("Portland 04101", "", "US"), 43.7, -70.3),
        (("Portland", "", "US", "4101"), 43.7, -70.3),
        (("Newcastle ST5 1AA", "", "GB"), 53.0, -2.2),
        (("London N6A 3K7", "", ""), 43.0, -81.2),
        (("Miami", "Zone 4", "US", "", ("OK",)), 36.9, -94.9),
    ],
)
def test_the_rest_of_the_row_settles_which_town_is_meant(place, latitude, longitude):
    match = find_town(*place)
    found = match.town.latitude, match.town.longitude
    assert (found, match.doubt) == (pytest.approx((latitude, longitude), abs=0.12), "")


@pytest.mark.parametrize(
    ("place", "taken", "phrase"),
    [
        (("80331 Hamburg", "", "DE"), "Hamburg", "lies far from"),
        (("Chicago", "", "US", "", ("Utah",)), "Illinois", "'Utah' is not known as the region"),
        (("Chicago", "Ohio", "US"), "Ohio", "another name of Willard"),
        # A small namesake does not cost a larger town its place, but it is not hushed up.
        (("Crockett", "", "US"), "Texas", "could be Crockett, Contra Costa"),
        (("Santa Cruz", "PE", "BR"), "Pernambuco", "could be Santa Cruz, Pernambuco"),
        (("Munster", "", "DE"), "North Rhine-Westphalia", "could be Munster"),
    ],
)
def test_a_town_that_may_be_the_wrong_one_comes_with_a_doubt(place, taken, phrase):
    match = find_town(*place)
    assert match.town.region == taken
    assert phrase in match.doubt


def test_where_the_state_is_given_the_district_is_asked_for():
    error = refusal("Röttenbach", "Bayern", "DE")
    assert "district" in error.remedy
    assert "Landkreis Roth" in error.item()
    for region in ("Roth", "Landkreis Roth, Bayern"):
        assert find_town("Röttenbach", region, "DE").town.district == "Landkreis Roth"


@pytest.mark.parametrize(
    ("town", "country", "regions"),
    [
        ("Leeds", "GB", ["West Yorkshire", "England", "ENG"]),
        ("Reading", "GB", ["Berkshire"]),
        ("Bergamo", "IT", ["BG", "Lombardia", "Lombardy", "Provincia di Bergamo"]),
        ("Versailles", "FR", ["78", "Yvelines", "IDF", "Île-de-France"]),
        ("Sabadell", "ES", ["Catalunya", "Cataluña", "Barcelona", "CT"]),
        ("Cuttack", "IN", ["OD", "OR", "Orissa"]),
        ("Coyoacán", "MX", ["CDMX", "Ciudad de México", "Distrito Federal"]),
        ("Durban", "ZA", ["KZN"]),
        ("Fresno", "US", ["Calif."]),
        ("Gatineau", "CA", ["QC", "Québec"]),
    ],
)
def test_regions_are_known_by_their_names_and_codes(town, country, regions):
    assert [region for region in regions if find_town(town, region, country).doubt] == []


def test_possible_towns_neither_chooses_nor_complains():
    assert {"Oregon", "Maine"} < {town.region for town in possible_towns("Portland", "", "US")}
    assert [town.region for town in possible_towns("Portland", "ME", "US")] == ["Maine"]
    assert possible_towns("Head office") == possible_towns("Bonn", "", "Germny") == []


@pytest.mark.parametrize("text", ["", " ", "()", "12345", "\ud800", "a" * 5000, "x, " * 300])
def test_any_text_is_refused_in_words(text):
    assert "No town" in str(refusal(text, "", "LU"))


def test_countries_by_name_or_code():
    assert {find_country(text) for text in ("NL", "nld", "Holland", "Pays-Bas")} == {"Netherlands"}
    error = refusal("Bonn", "", "Germny")
    assert (error.column, error.item()) == ("Country", "'Germny' (did you mean Germany?)")


def test_the_country_of_a_point():
    points = {
        (48.584, 7.746): "France",
        (48.573, 7.815): "Germany",
        (-25, 131): "Australia",
        (-29.5, 28.3): "Lesotho",
        (67, -178): "Russia",
        (0, 0): AT_SEA,
        (90, 180): AT_SEA,
    }
    assert countries_at(*zip(*points, strict=True)) == list(points.values())
    assert countries_at([], []) == []


@pytest.mark.slow
def test_the_gazetteer_is_small_and_its_towns_load_only_when_asked_for():
    assert len(files("cfl_excel.places").joinpath("data", "gazetteer.npz").read_bytes()) < 6.5e6
    script = (
        "from cfl_excel.places import countries_at, storage\n"
        "print(storage.array.cache_info().currsize)\n"
        "countries_at([1], [2])\n"
        "print(storage.array.cache_info().currsize)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"0", b"3"]
