import json

from tests.formats.export.plans import changed, planned, with_stops
from transitplan.formats.export import geojson
from transitplan.schemas.tables.lines import PLANNED_LOADS


def test_stops_links_and_lines_are_features_in_longitude_and_latitude(tmp_path):
    plan = with_stops(planned({"ABC": 2}), lat=[37.0, None, 39.0], lon=[-6.0, None, -4.0])
    loads = PLANNED_LOADS.frame([{"from_stop": "A", "to_stop": "B", "passengers": 70, "capacity": 200}])
    notes = geojson.write(changed(plan, planned_loads=loads), tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text(encoding="utf-8"))["features"]
    assert [each["properties"]["feature"] for each in features] == ["link"] * 4 + ["line"] + ["stop"] * 3
    assert [each["properties"]["passengers"] for each in features[:2]] == [70, None]
    assert features[4]["geometry"] == {"type": "LineString", "coordinates": [[-6, 37], [-5, 38], [-4, 39]]}
    assert "1 stop(s) have no coordinates" in notes[0]
