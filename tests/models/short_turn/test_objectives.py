import numpy as np
import pytest

from tests.models.short_turn.cases import OPENS, changed, line_of, lines_of, lone_line, service_stops
from tests.models.short_turn.test_pipeline import CROSSING, planned
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn import score, solve
from transitplan.models.short_turn.inputs.periodic import periodic_trips
from transitplan.models.short_turn.on_line import even_services
from transitplan.schemas.errors import InputError
from transitplan.schemas.tables import TABLES

pytestmark = pytest.mark.usefixtures("impatient")
BUSY_MIDDLE = "AbCDeF", {"CD": 300, "DC": 300, "AF": 20, "FA": 20}


def test_the_journey_objective_counts_the_time_on_board_and_the_default_does_not():
    waiting, journey = (
        solve(*lone_line("AbcD", {"AD": 200, "DA": 200, "bc": 2}, fleet=3, objective=objective), Deadline())
        for objective in (None, "journey")
    )
    assert waiting.objective == waiting.figures["waiting_minutes"]
    assert journey.objective == pytest.approx(journey.figures["journey_minutes"])
    assert journey.figures["baseline"] == pytest.approx(journey.figures["baseline_journey_minutes"])
    assert journey.objective < journey.figures["baseline"]


def test_a_price_on_train_km_buys_fewer_of_them():
    free, priced = (
        solve(*lone_line("AbC", {"AC": 40}, fleet=5, minutes_per_train_km=price), Deadline())
        for price in (0, 10)
    )
    assert priced.figures["train_km"] < free.figures["train_km"]
    assert priced.objective == pytest.approx(
        priced.figures["waiting_minutes"] + 10 * priced.figures["train_km"]
    )


def test_trains_that_stand_at_once_are_limited_from_both_directions_together():
    turning = "A0 b2-3 C5", "C9 b11-12 A14", "D4 C6", "C10 D12"
    tables, settings = lone_line("AbCD", {"AD": 1}, fleet=4, headway_minutes=(2, 60))
    tables["service_stops"] = service_stops(*turning)
    assert score(tables, changed(settings, {"short_turn.max_standing_trains": 2})).figures["trains"] == 2
    with pytest.raises(InputError, match="at stop C, service s3 makes 2 trains that stand at once"):
        score(tables, changed(settings, {"short_turn.max_standing_trains": 1}))


def test_the_search_keeps_the_limit_on_standing_trains():
    def most_standing(limit):
        rules = {"fleet": 9, "turn_minutes": (6, 10), "max_standing_trains": limit}
        tables = solve(*lone_line(*BUSY_MIDDLE, capacity=400, **rules), Deadline()).tables
        ends = tables["service_stops"].groupby("service_id")["departure"].agg(["min", "max"])
        services = tables["services"].join(ends, on="service_id")
        came, went = (
            services.loc[services[end] == "D", time]
            for end, time in (("to_stop", "max"), ("from_stop", "min"))
        )
        return max((sum(came <= time) - sum(went <= time + 1e-6) for time in came), default=0)

    assert most_standing(1) <= 1 < most_standing(None)


def test_those_who_change_come_when_their_bus_does():
    tables, settings = planned(CROSSING, {"XC": 60}, buses=["XBY"])
    calls = periodic_trips(tables, settings)["trip_stops"]
    from_x = calls[(calls["stop_id"] == "B") & (calls["stop_id"].shift() == "X")]
    ready = from_x["arrival"][from_x["arrival"].between(OPENS - 1.99, OPENS + 58)] + 2 - OPENS
    arrived = line_of(tables, settings).problem.arrived[0, :, 1, 2]
    moments = np.linspace(0, 60, len(arrived))
    assert moments[1:][np.diff(arrived) > 1e-6] == pytest.approx(ready)
    assert arrived[-1] == pytest.approx(60)


def test_the_search_keeps_a_connection_to_a_rare_bus_only_when_it_counts_the_journey():
    lines, demand = {"ABC": 6, "XBY": 2}, {"AY": 300, "CA": 20}
    journey, waiting = (
        solve(*planned(lines, demand, buses=["XBY"], fleet=3, objective=objective), Deadline())
        for objective in (None, "waiting")
    )
    minutes = [
        each.figures.get("travel_minutes") or each.figures["scheduled_travel_minutes"]
        for each in (journey, waiting)
    ]
    assert minutes[0] < minutes[1] - 1


def test_dwell_and_turn_are_those_of_route_unless_told_otherwise():
    tables, settings = planned({"ABC": 6}, {"AC": 60})
    settings = changed(settings, {"route.min_turnaround_minutes": 1.5})
    (usual,), (own,) = (
        lines_of(tables, changed(settings, rules)) for rules in ({}, {"short_turn.dwell_minutes": (0.2, 1)})
    )
    assert (usual.problem.least_dwell[0, 1], usual.problem.least_turn) == (1, 1.5)
    assert own.problem.least_dwell[0, 1] == 0.2


def test_hourly_headways_are_even_within_each_hour_and_follow_the_demand():
    tables, settings = lone_line("AbC", {"AC": 1}, fleet=8, end="10:00", minutes_per_train_km=30)
    rows = [(OPENS, 3000), (OPENS + 60, 300), (OPENS + 120, 300)]
    tables["demand"] = TABLES["demand"].frame(
        [
            {"origin": "A", "destination": "C", "start": at, "end": at + 60, "passengers": count}
            for at, count in rows
        ]
    )
    constant, hourly = even_services(
        line_of(tables, changed(settings, {"vehicle.capacity": 500})), Deadline()
    )
    starts = np.array([each.start for each in hourly.schedule if each.direction == 0])
    busy, quiet = (np.diff(starts[(starts > at + 10) & (starts < at + 60)]) for at in (0, 120))
    assert max(np.ptp(busy), np.ptp(quiet)) < 0.02
    assert busy[0] < 0.6 * quiet[0]
    assert hourly.objective < 0.95 * constant.objective


def test_todays_trips_on_a_line_are_replayed_as_they_run():
    tables, settings = planned({"ABC": 6}, {"AC": 60}, fleet=6)
    today = {f"today_{name}": rows for name, rows in periodic_trips(tables, settings).items()}
    result = solve(tables | today, settings, Deadline(0))
    assert result.figures["today_waiting_minutes"] == pytest.approx(60 * 5)
    assert result.notes[1].startswith("Against today's trips")
