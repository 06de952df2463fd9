import pytest

from transitplan.schemas.tables.scenario import STOPS
from transitplan.schemas.views.geometry import plane_km


@pytest.mark.parametrize(("lon", "km"), [([8, 9], 55.6), (None, 3)])
def test_degrees_count_unless_more_stops_have_x_and_y(lon, km):
    stops = STOPS.frame({"stop_id": ["A", "B"], "lat": lon and 60, "lon": lon, "x": [0, 3], "y": 0})
    assert plane_km(stops)["x"].diff()[1] == pytest.approx(km, abs=0.01)
