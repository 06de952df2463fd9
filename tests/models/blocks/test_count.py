import numpy as np
import pytest
from hypothesis import given, settings

from tests.models.blocks.duties import brute_force, day_of, days, tables_of
from transitplan.models.blocks import Fleet, count_vehicles
from transitplan.models.blocks.spans import runs_of, trip_spans
from transitplan.schemas.settings import Settings


def count(tables, window=None, **changes):
    return count_vehicles(tables["trips"], tables["trip_stops"], tables, Settings(**changes), window)


@settings(max_examples=20)
@given(days())
def test_the_count_and_the_critical_trips_match_brute_force(day):
    trips, rules, *times = day
    tables = tables_of(trips, *times)
    fleet, spans = Fleet(tables, rules), trip_spans(tables["trips"], tables["trip_stops"], tables)
    peak = fleet.peak(runs_of(spans, fleet)[0])
    assert peak.vehicles == brute_force(*day)[0]
    for trip_id, critical in zip(spans.index, peak.critical, strict=True):
        others = [trip for number, trip in enumerate(trips) if f"t{number}" != trip_id]
        assert critical == (brute_force(others, rules, *times)[0] < peak.vehicles)


@pytest.mark.parametrize(
    ("stop", "leaves", "vehicles"), [("B", 13, 1), ("B", 12.9, 2), ("C", 22.36, 1), ("C", 22.3, 2)]
)
def test_a_vehicle_needs_its_turnaround_and_beyond_200_m_an_empty_run(stop, leaves, vehicles):
    assert count(day_of([("1", "D", 0, "A", 10), ("2", stop, leaves, "D", 40)])) == vehicles


def test_a_trip_that_continues_as_another_needs_no_turnaround():
    trips = [("1", "A", 0, "C", 10, {"continues_as": "t1"}), ("2", "C", 10, "D", 20)]
    assert count(day_of(trips)) == count(day_of(trips), fleet={"interlining": False}) == 1


def test_trips_of_no_duration_still_need_a_vehicle():
    assert count(day_of([("1", "A", 5, "A", 5)]), route={"min_turnaround_minutes": 0}) == 1


def test_a_window_counts_the_trips_under_way_in_it():
    tables = day_of([("1", "A", 0, "C", 10), ("1", "A", 5, "C", 15), ("1", "A", 14, "C", 24)])
    assert [count(tables, window) for window in (None, (10, 14), (9, 14), (30, 40))] == [3, 1, 2, 0]


def test_modes_and_given_types_do_not_mix():
    trips = [("1", "A", 0, "C", 10), ("2", "C", 20, "A", 30)]
    assert count(day_of(trips)) == 1
    assert count(day_of([trips[0], (*trips[1], {"mode": "tram"})])) == 2
    assert count(day_of(trips, vehicle_types=[{"route_id": "2", "vehicle_type": "articulated"}])) == 2


@pytest.mark.parametrize(("start", "vehicles"), [("C", 1), ("B", 2)])
def test_trains_change_routes_only_where_the_routes_meet(start, vehicles):
    metro = {"mode": "metro"}
    assert count(day_of([("1", "A", 0, "C", 10, metro), ("2", start, 60, "D", 70, metro)])) == vehicles


def test_without_coordinates_empty_runs_follow_the_links():
    links = {"from_stop": ["A", "B"], "to_stop": ["B", "C"], "minutes": [4, 5], "one_way": [False, True]}
    fleet = Fleet(day_of([], stops={"stop_id": list("ABCD")}, links=links), Settings())
    assert fleet.least_minutes(fleet.rows(["A", "C"]), fleet.rows(list("ACD"))).tolist() == [
        [3, 12, np.inf],
        [12, 3, np.inf],
    ]


def test_plain_arrays_are_counted_by_type_and_route():
    start, stops, apart = np.array([0.0, 20]), np.zeros(2, np.int64), np.arange(2)
    mixing, keeping = (Fleet(day_of([]), Settings(fleet={"interlining": may})) for may in (True, False))
    assert mixing.count(start, start + 10, stops, stops, routes=apart) == 1
    assert mixing.count(start, start + 10, stops, stops, types=apart) == 2
    assert keeping.count(start, start + 10, stops, stops, routes=apart) == 2
