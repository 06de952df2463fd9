import pytest

from tests.formats.export.plans import metro_with_services, timetabled
from tests.models.route.plans import line_plan
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.scenario import LINE_STOPS
from transitplan.schemas.validation.validate import validate
from transitplan.schemas.views.network import line_patterns
from transitplan.schemas.views.trips import plan_trips, timetabled_trips


def spans(tables):
    by_trip = tables["trip_stops"].groupby("trip_id")
    return by_trip.agg(leaves=("departure", "first"), arrives=("arrival", "last"), km=("km", "sum"))


def test_a_timetable_runs_from_five_to_midnight_at_its_own_times():
    plan = timetabled({"ABC": 3}, minutes=45)
    trips = spans(plan_trips(plan.tables, plan.settings))
    in_day = trips[trips["leaves"].between(300, 1440, inclusive="left")]
    assert len(in_day) == len(trips) == 2 * 3 * 19
    assert set(trips["arrives"] - trips["leaves"]) == {90}
    assert set(trips["km"]) == {37.5}


def test_the_day_widens_to_all_that_the_scored_passengers_can_ride():
    plan = timetabled({"AB": 6}, minutes=20)
    settings = override(plan.settings, {"score.start": "04:00", "score.end": "24:30"}, "test")
    leaves = spans(timetabled_trips(plan.tables, settings))["leaves"]
    assert leaves.min() < 240 - 10
    assert leaves.max() >= 1470 + 120 - 10


def test_a_rings_trip_continues_as_its_vehicles_next_lap():
    plan = timetabled({"ABCA": 6}, minutes=5, one_way="ABCA")
    day = timetabled_trips(plan.tables, plan.settings, (420, 480))
    assert day["trips"]["continues_as"].fillna("").tolist() == ["3", "4", "5", "6", "", ""]


def test_services_take_the_place_of_periodic_trips_and_pass_skipped_stops():
    plan = metro_with_services()
    day = timetabled_trips(plan.tables, plan.settings)
    validate(day, plan.tables, {})
    (skipping,) = day["trips"].query("block_id == 't15'")["trip_id"]
    calls = day["trip_stops"].query(f"trip_id == {skipping!r}")
    assert calls["stop_id"].tolist() == ["D", "C", "A"]
    assert calls["km"].tolist() == pytest.approx([0, 25 / 6, 25 / 3])
    from_a = day["trip_stops"].query("stop_id == 'A' and sequence == 1 and 420 <= departure < 475")
    assert from_a["departure"].tolist() == list(range(420, 480, 6))


def test_a_hop_that_is_no_link_follows_the_links_without_their_stops():
    tables, settings = line_plan({"ABC": 1}, minutes=6, dwell_minutes=(1, 3))
    tables["line_stops"] = LINE_STOPS.frame(tables["line_stops"].query("stop_id != 'B'"))
    calls = line_patterns(tables, settings)["pattern_stops"].query("sequence == 2")
    assert calls[["run_minutes", "km"]].to_numpy().tolist() == [[12, 5], [12, 5]]
