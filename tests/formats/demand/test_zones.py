import json

import pytest

from tests.formats.refusals import faults_of
from transitplan.formats.demand.zones.file import read_zone_file

EXPECTED = [["7", 50.0, 8.0], ["12", 50.04, 8.0]]


def square(lon, lat, half):
    return [[lon + half * x, lat + half * y] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]


def geojson(*geometries, name="TAZ"):
    features = [
        {"type": "Feature", "id": place, "properties": {"OBJECTID": place, name: zone}}
        | {"geometry": {"type": kind, "coordinates": coordinates}}
        for place, (zone, (kind, coordinates)) in enumerate(zip((7.0, 12), geometries, strict=True))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


POINTS = ("Point", [8, 50, 120]), ("Point", [8, 50.04])
FORMS = {
    "table": "zone_id,lat,lon\n7,50,8\n12,50.04,8\n",
    "a model's export": "Zones\n\nID;TAZ_2020;Area;X;Y\n1;7;3,5;8;50\n2;12;2;8;50,04\n",
    "centroid columns": "Name,Centroid Latitude,Centroid Longitude\n7,50,8\n12,50.04,8\n",
    "points": geojson(*POINTS),
    "polygons": geojson(
        ("Polygon", [square(8, 50, 0.01)[::-1], square(8, 50, 0.005)]),
        ("MultiPolygon", [[square(8, 50.03, 0.002)], [square(8, 50.08, 0.001)]]),
    ),
}


@pytest.fixture
def zones(tmp_path):
    def read(text, **columns):
        (tmp_path / "zones").write_text(text, encoding="utf-8-sig")
        return read_zone_file(tmp_path / "zones", columns, [])[["zone", "lat", "lon"]].to_numpy().tolist()

    return read


@pytest.mark.parametrize("form", FORMS)
def test_zones_read_the_same_in_every_form(zones, form):
    assert zones(FORMS[form]) == EXPECTED


def test_an_id_that_is_not_guessed_can_be_named(zones):
    assert zones(geojson(*POINTS, name="VZ"), zone="vz") == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("taz_2010,taz_2020,lat,lon\n1,7,50,8\n", "--columns zone=NAME"),
        ("zone,x,y\n7,428000,5540000\n", "not on a national grid"),
        (geojson(("Point", [428000, 5540000]), POINTS[1]), "not on a national grid"),
        (geojson(POINTS[0], ("LineString", [[8, 50], [8, 51]])), "feature 2"),
        ('{"type": "FeatureCollection", "features": []}', "empty"),
        ('{"type": ', "not valid JSON"),
        ("zone,lat,lon\n7,50,8\n7,51,8\n", "row 3, column zone"),
        ("zone,lat,lon\n7,50,8\n8,,8\n", "row 3, column lat"),
    ],
)
def test_a_refusal_names_its_cause(zones, text, cause):
    assert cause in str(faults_of(zones, text)[0])
