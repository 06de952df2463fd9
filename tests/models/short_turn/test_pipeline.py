import pandas as pd
import pytest

from tests.models.route.plans import line_plan, random_times
from tests.models.short_turn.cases import changed, lines_of
from transitplan.models import route
from transitplan.models.blocks import count_vehicles
from transitplan.models.common.deadline import Deadline
from transitplan.models.score import best_journeys, journey_figures
from transitplan.models.short_turn import has_work, solve
from transitplan.models.short_turn.inputs.periodic import periodic_schedule, periodic_trips, periodic_vehicles
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Status
from transitplan.schemas.tables.trips import TODAY_TRIP_STOPS, TODAY_TRIPS

pytestmark = pytest.mark.usefixtures("impatient")
CROSSING = {"ABC": 6, "XBY": 6}


def planned(lines, demand, buses=(), turning="ACX", **rules):
    """Tables and settings after the timetable."""
    tables, settings = line_plan(lines, demand, dwell_minutes=(1, 2))
    tables["stops"]["kind"] = tables["stops"]["stop_id"].map(dict.fromkeys(turning, "turn"))
    tables["patterns"]["mode"] = [
        "bus" if line in buses else "metro" for line in tables["patterns"]["line_id"]
    ]
    tables |= route.solve(tables, settings, Deadline()).tables
    tables["timetable"] = random_times(tables, slack=False)
    return tables, changed(settings, {"short_turn": rules, "search.threads": 1})


def test_a_transferring_passenger_enters_each_line_at_the_transfer():
    lines = lines_of(*planned(CROSSING, {"AY": 60}))
    arrivals = {line.corridor.line_id: line.problem.arrived[0, -1] for line in lines}
    assert (arrivals["ABC"][0, 1], arrivals["XBY"][1, 2]) == pytest.approx((60, 60))
    assert sum(line.problem.arrived[:, -1].sum() for line in lines) == pytest.approx(120)


def test_only_the_metro_is_rescheduled_and_its_transfers_are_reported():
    tables, settings = planned(CROSSING, {"AY": 60, "CA": 200}, buses=["XBY"], fleet=6)
    result = solve(tables, settings, Deadline())
    patterns, before = result.tables["patterns"], tables["patterns"]
    pd.testing.assert_frame_equal(
        *(each[each["line_id"] == "XBY"].reset_index(drop=True) for each in (patterns, before)),
        check_dtype=False,
    )
    assert set(result.tables["pattern_stops"]["pattern_id"]) == set(patterns["pattern_id"])
    assert set(result.tables["services"]["line_id"]) == {"ABC"}
    assert result.figures["vehicles"] <= 6 + periodic_vehicles(tables, settings, ["XBY"])
    (change,) = result.tables["transfer_changes"].itertuples()
    assert (change.stop_id, change.from_line, change.to_line) == ("B", "ABC", "XBY")
    assert change.passengers == pytest.approx(60)
    assert 2 <= change.periodic_minutes < 12 and 2 <= change.scheduled_minutes < 12


def test_an_even_service_becomes_patterns_at_its_frequency():
    tables, settings = planned({"ABC": 6}, {"AC": 60}, fleet=4, dwell_minutes=(1, 1))
    result = solve(tables, settings, Deadline(0))
    assert result.tables["patterns"]["trips_per_hour"].tolist() == pytest.approx([10, 10])
    assert result.tables["pattern_stops"]["dwell_minutes"].tolist() == pytest.approx([0, 1, 0] * 2)


def test_the_periodic_timetable_is_a_start():
    tables, settings = planned({"ABC": 6}, {"AC": 60})
    (line,) = lines_of(tables, settings)
    starts = [each.start for each in periodic_schedule(tables, line) if each.direction == 0]
    assert pd.Series(starts).diff().dropna().tolist() == pytest.approx([10] * (len(starts) - 1))
    assert starts[0] <= 0 and starts[-1] >= 60


@pytest.mark.parametrize("lines", [{"ABCD": 4, "CB": 4}, {"ABC": 6, "DCB": 6}])
def test_lines_along_one_track_are_one_corridor(lines):
    result = solve(*planned(lines, {"AD": 30, "BC": 90}, fleet=10), Deadline(0))
    assert (
        result.tables["services"]["line_id"].nunique() == result.tables["patterns"]["line_id"].nunique() == 1
    )
    assert result.figures["passengers"] == pytest.approx(120)
    assert any("scheduled together" in note for note in result.notes)


@pytest.mark.parametrize(
    ("lines", "options", "reason"),
    [
        (
            {"ABC": 6, "ABX": 6},
            {"strict_coverage": True},
            "Lines ABC, ABX stay periodic: the exact model and",
        ),
        ({"ABC": 6}, {"turning": ""}, "kind terminal or turn"),
        ({"ABC": 6}, {"buses": ["ABC"]}, "No line has the mode metro"),
        ({"ABC": 1}, {}, "needs a fleet of 2"),
    ],
)
def test_a_line_that_cannot_be_scheduled_is_left_with_the_reason(lines, options, reason):
    result = solve(*planned(lines, {"AC": 10}, **options), Deadline())
    assert result.status == Status.SKIPPED
    assert reason in " ".join(result.notes)


def test_buses_alone_need_no_kernels():
    assert not has_work(*planned({"ABC": 6}, {"AC": 10}, buses=["ABC"]))
    assert has_work(*planned({"ABC": 6}, {"AC": 10}))


def test_a_given_fleet_is_shared_out_by_the_periodic_trains():
    lines = lines_of(*planned({"ABC": 12, "XBY": 4}, {"AY": 60}, fleet=11))
    busy, quiet = (line.problem.fleet for line in sorted(lines, key=lambda line: line.corridor.line_id))
    assert busy + quiet == 11 and busy > quiet >= 2


def test_the_planners_own_fleet_and_headway_must_fit():
    with pytest.raises(InfeasibleError, match="needs a fleet of 5"):
        solve(*planned({"ABC": 6}, {"AC": 10}, fleet=2, headway_minutes=(2, 5)), Deadline())


def test_a_fleet_that_is_too_small_is_refused_at_the_usual_headways_too():
    with pytest.raises(InfeasibleError, match="needs a fleet of 2, and it has 1"):
        solve(*planned({"ABC": 6}, {"AC": 10}, fleet=1), Deadline())


def test_a_schedule_that_improves_the_score_is_handed_on_as_trips():
    tables, settings = planned({"ABC": 6}, {"AC": 60}, fleet=6)
    result = solve(tables, settings, Deadline(0))
    periodic = journey_figures(best_journeys(tables | periodic_trips(tables, settings), settings))
    assert result.figures["travel_minutes"] < periodic["travel_minutes"] - 1
    assert result.tables["trips"]["block_id"].count() == len(result.tables["services"])


def test_a_schedule_that_worsens_the_score_is_not_handed_on():
    result = solve(*planned({"ABC": 6}, {"AC": 60}, fleet=6, dwell_minutes=(8, 8)), Deadline(0))
    assert (result.status, result.tables) == (Status.SKIPPED, {})
    assert result.figures["scheduled_travel_minutes"] > result.figures["periodic_travel_minutes"]


def test_a_fleet_below_the_timetables_is_kept_although_the_score_worsens():
    result = solve(*planned({"ABC": 12}, {"AC": 60}, fleet=2), Deadline(0))
    assert result.figures["trains"] == 2
    assert "whatever its score" in result.notes[0]


@pytest.mark.parametrize(("limit", "figure"), [("vehicles", "vehicles"), ("hours", "vehicle_hours")])
def test_the_plans_limits_come_before_short_turns_own_fleet(limit, figure):
    tables, settings = planned({"ABC": 6}, {"AC": 60}, fleet=12)
    result = solve(tables, changed(settings, {f"fleet.{limit}": 4}), Deadline(0))
    assert result.figures[figure] <= 4 if result.tables else f"fleet.{limit} is 4" in result.notes[0]


def test_todays_trips_are_not_rescheduled():
    tables, settings = planned({"ABC": 6}, {"AC": 60})
    today = tables | {"today_trips": TODAY_TRIPS.frame()}, changed(settings, {"timetable.model": "today"})
    assert not has_work(*today)
    assert solve(*today, Deadline()).status == Status.SKIPPED


def test_in_a_network_trains_keep_the_turnaround_by_which_vehicles_are_counted():
    (line,) = lines_of(*planned({"ABC": 6}, {"AC": 60}, turn_minutes=(1, 10)))
    assert line.problem.least_turn == 3


def test_todays_fleet_must_also_run_the_day_around_the_schedule():
    tables, settings = planned({"ABCDE": 6}, {"BC": 400, "CB": 400, "AE": 10}, turning="ABCE")
    offered = periodic_vehicles(tables, settings, ["ABCDE"])
    free = solve(tables, settings, Deadline())
    day = count_vehicles(free.tables["trips"], free.tables["trip_stops"], tables, settings)
    assert day > offered
    trips = periodic_trips(tables, settings)
    today = {
        "today_trips": TODAY_TRIPS.frame(trips["trips"]),
        "today_trip_stops": TODAY_TRIP_STOPS.frame(trips["trip_stops"]),
    }
    held = solve(tables | today, changed(settings, {"fleet.offered_vehicles": offered}), Deadline())
    assert held.status == Status.SKIPPED
    assert f"needs {day} vehicles, where the strategies share {offered}" in held.notes[0]
