import pytest

from tests.models.day.days import timetabled, town, with_today
from transitplan.models.day import overrides
from transitplan.schemas.errors import InputError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.views.network import line_patterns

DAY = {
    "day.plan": True,
    "day.periods": ["06:00-10:00", "10:00-20:00"],
    "score.start": "07:00",
    "score.end": "09:00",
}


def test_a_line_is_as_much_faster_at_noon_as_todays_trips_on_its_streets():
    tables = with_today(town(), (6, 10, {"red": 6, "blue": 6}), (10, 20, {"red": 2, "blue": 2}))
    calls = tables["today_trip_stops"]
    starts = calls.groupby("trip_id")["departure"].transform("min")
    lines = tables["today_trips"].set_index("trip_id")["line_id"]
    is_faster = (calls["trip_id"].map(lines) == "red") & (starts >= 10 * 60)
    for time in ("arrival", "departure"):
        calls[time] = calls[time].mask(is_faster, starts + 0.8 * (calls[time] - starts))
    settings = override(Settings(), DAY, "test")
    plan = timetabled(tables, lambda _: 0)

    (changes,) = overrides.others(tables, settings, plan).values()

    patterns, at_noon = line_patterns(tables, override(settings, changes, "test")).values()
    minutes = at_noon.merge(patterns).groupby("line_id")["run_minutes"].max()
    assert minutes.to_dict() == pytest.approx({"red": 8, "blue": 10}, abs=0.1)


def test_factors_are_refused_where_routes_may_change():
    with pytest.raises(InputError, match="keep_routes"):
        override(Settings(), {"lines.running_time_factors": [["red", 0.9]]}, "test")
