import pytest

from tests.models.route.plans import line_plan
from tests.models.score.days import day, trip
from transitplan.models.common.ledger import count_passengers
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables import TABLES
from transitplan.schemas.views.demand import period_demand, period_start

DOUBLED = override(Settings(), {"demand.scale": 2}, "test")


def demand(*rows):
    names = ("origin", "destination", "passengers", "start", "end")
    return TABLES["demand"].frame([dict(zip(names, row, strict=False)) for row in rows])


def through_a_zone(rows):
    stops = {"stop_id": ["A", "B", "Z", "C"], "kind": ["stop", "stop", "zone", "stop"]}
    links = {
        "from_stop": ["A", "B", "Z"],
        "to_stop": ["B", "Z", "C"],
        "minutes": 1,
        "one_way": [True, False, False],
    }
    return {"stops": TABLES["stops"].frame(stops), "links": TABLES["links"].frame(links), "demand": rows}


def test_the_busiest_period_is_planned_and_untimed_rows_count_in_full():
    rows = demand(("A", "B", 60, 420, 480), ("A", "B", 120, 480, 510), ("B", "A", 5), ("A", "A", 999, 0, 60))
    assert period_start(rows, Settings()) == 450
    assert period_demand(rows, DOUBLED)["passengers"].tolist() == [300, 10]


def test_every_passenger_has_one_place_in_the_ledger():
    rows = demand(("A", "Z", 1), ("B", "A", 10), ("A", "C", 100), ("C", "C", 1000))
    ledger = count_passengers(through_a_zone(rows), rows, DOUBLED)
    assert ledger.model_dump() == {
        "input": 2222,
        "served": 2,
        "other_mode": 0,
        "unreachable": 220,
        "same_stop": 2000,
    }


def test_a_stage_that_drops_passengers_is_caught():
    given = demand(("A", "B", 1), ("A", "Z", 1))
    with pytest.raises(CheckFailedError, match="not conserved"):
        count_passengers(through_a_zone(given.iloc[:1]), given, Settings())


def test_nobody_is_served_from_a_stop_without_boarding_unless_they_can_walk_to_another():
    tables, settings = line_plan({"ABC": 2}, {"BC": 5, "AB": 2, "AC": 1}, one_way="ABC")
    calls = tables["pattern_stops"]
    tables["pattern_stops"] = calls.assign(may_board=calls["stop_id"] != "B")
    assert count_passengers(tables, tables["demand"], settings).unreachable == 5
    tables["stops"] = tables["stops"].assign(x=[0, 0.5, 5], y=0.0)
    walking = override(settings, {"walking.access_km": 0.8}, "test")
    assert count_passengers(tables, tables["demand"], walking).unreachable == 0


def test_trips_outside_the_planning_period_serve_the_demand_of_their_hours():
    tables, settings = line_plan({"AB": 2}, {"CD": 1})
    night = day([trip("CD", 900)], {})[0]
    tables |= {name: night[name] for name in ("stops", "trips", "trip_stops")}
    assert count_passengers(tables, tables["demand"], settings).served == 0
    tables["demand"] = demand(("C", "D", 1, 1300, 1320))
    assert count_passengers(tables, tables["demand"], settings).served == 1
