"""Today's trips, and feeds that are at fault or saved oddly."""

import pytest

from tests.formats.gtfs.feeds import CALENDAR, FEED, STOPS, rows, run, trips, with_columns
from tests.formats.refusals import faults_of
from transitplan.formats.gtfs import write_scenario
from transitplan.formats.scenario.read import read_scenario
from transitplan.schemas.validation.consistency import checks_for

CALLS = ("today_trip_stops", "trip_id", "stop_id", "departure")
RING = trips(R1=run("ABCA", 420, 5), R2=run("ABCA", 435, 5), R3=run("ABCA", 450, 5), R4=run("ABCA", 600, 5))
SEATED = "from_trip_id,to_trip_id,transfer_type\n"


def onward(scenario):
    return scenario.tables["today_trips"].set_index("trip_id")["continues_as"].dropna().to_dict()


def test_the_whole_day_is_kept_at_its_own_times_with_its_stops(service):
    day = trips(R1="A 7:00:20, B 7:02", R2="B 23:59, C 0:05")
    scenario = service(day)
    assert rows(scenario, *CALLS) == [
        ["R1", "A", pytest.approx(420 + 1 / 3)],
        ["R1", "B", 422],
        ["R2", "B", 1439],
        ["R2", "C", 1445],
    ]
    assert rows(scenario, "stops", "stop_id") == [["A"], ["B"], ["C"]]
    assert rows(scenario, "line_stops", "stop_id") == [["A"], ["B"]]


def test_yesterday_s_trip_counts_from_midnight_where_it_reaches_the_window(service):
    scenario = service(trips(R1="A 23:50, B 24:10, C 24:20", R2="C 0:30, B 0:40"), start=0, end=60)
    assert [call[1:] for call in rows(scenario, *CALLS) if "day-before" in call[0]] == [["B", 10], ["C", 20]]


def test_each_departure_of_a_headway_is_a_trip(service):
    repeats = "trip_id,start_time,end_time,headway_secs,exact_times\n"
    repeats += "R1,7:00:00,7:31:00,1800,1\nS1,7:20:00,7:20:01,3600,1\n"
    scenario = service(trips(R1="A 0:00, B 0:02", S1="B 5:00, C 5:06") | {"frequencies.txt": repeats})
    assert rows(scenario, "lines", "line_id", "trips_per_hour") == [["R", 2], ["S", 1]]
    assert [call[2] for call in rows(scenario, *CALLS)] == [420, 422, 450, 452, 440, 446]


@pytest.mark.parametrize("one", ["1", "1.0"])
def test_calls_that_only_set_down_or_pick_up_say_so(service, one):
    feed = with_columns(
        trips(R1=run("ABCD", 420)) | {"stops.txt": STOPS + "D,Delta,50.05,8,\n"},
        "stop_times.txt",
        pickup_type=lambda row: one if row["stop_id"] == "C" else "0.0",
        drop_off_type=lambda row: one if row["stop_id"] == "B" else "",
    )
    scenario = service(feed)
    for table in ("today_trip_stops", "line_stops"):
        flags = rows(scenario, table, "stop_id", "may_board", "may_alight")
        assert flags[1:3] == [["B", True, False], ["C", False, True]]


def test_numbers_saved_with_a_decimal_point_are_the_same_ids_and_flags(service):
    stops = STOPS + "7,Hub,50.1,8,\n8,Bay,50.1,8,7.0\n"
    feed = with_columns(trips(R1="A 7:00, 8 7:20"), "trips.txt", direction_id=lambda _: "1.0")
    calendar = CALENDAR + "week,1.0,1.0,1.0,1.0,1.0,0.0,0.0,20240506,20240517\n"
    routes = "route_id,route_short_name,route_type\nR,12.0,3.0\n"
    scenario = service(feed | {"stops.txt": stops, "calendar.txt": calendar, "routes.txt": routes})
    assert rows(scenario, "lines", "line_id", "mode") == [["12", "bus"]]
    assert rows(scenario, "stops", "stop_id") == [["7"], ["A"]]
    assert rows(scenario, "today_trips", "direction_id") == [[1]]


def test_passengers_ride_through_a_ring_s_terminal_in_one_block(service):
    in_one_block = with_columns(RING, "trips.txt", block_id=lambda _: "b")
    assert onward(service(RING)) == {}
    assert onward(service(in_one_block)) == {"R1": "R2", "R2": "R3"}
    assert onward(service(in_one_block | {"transfers.txt": SEATED + "R1,R2,5\n"})) == {"R2": "R3"}


def test_the_feed_says_where_passengers_stay_seated(service):
    assert onward(service({"transfers.txt": SEATED + "R1,R2,4\nR2,R1,4\nR2,gone,4\n"})) == {"R1": "R2"}


@pytest.mark.parametrize(
    ("other", "count", "words"), [("also", 1, "left out"), ("week", 2, "second vehicle")]
)
def test_a_trip_given_twice_runs_once_unless_one_calendar_has_both(service, other, count, words):
    twins = trips(R1=run("ABC", 420), R2=run("ABC", 420))
    twins = with_columns(
        twins, "trips.txt", service_id=lambda row: other if row["trip_id"] == "R2" else "week"
    )
    scenario = service(
        twins | {"calendar.txt": FEED["calendar.txt"] + "also,1,1,1,1,1,1,1,20240101,20241231\n"}
    )
    assert rows(scenario, "lines", "trips_per_hour") == [[count]]
    assert any(words in note for note in scenario.notes)


@pytest.mark.parametrize(("code", "lines", "words"), [(1100, 1, "flights"), (99, 2, "buses")])
def test_a_route_that_is_no_bus_does_not_silently_become_one(service, code, lines, words):
    routes = f"route_id,route_type\nR,3\nS,{code}\n"
    scenario = service(trips(R1=run("AB", 420), S1=run("AC", 420)) | {"routes.txt": routes})
    assert len(scenario.tables["lines"]) == len(scenario.tables["today_trips"]) == lines
    assert any(words in note and "'S'" in note for note in scenario.notes)


@pytest.mark.parametrize(
    ("name", "again", "first_row"),
    [("stops.txt", "C,Far Quarry,50.5,8.6,", 4), ("routes.txt", "R,,4", 2), ("trips.txt", "S,week,R1,", 2)],
)
def test_two_things_with_one_id_are_refused_by_both_rows(service, name, again, first_row):
    (fault,) = faults_of(service, {name: FEED[name] + again + "\n"})
    assert fault.row == FEED[name].count("\n") + 1
    assert fault.problem.endswith(f"in row {first_row}")


def test_a_row_that_is_simply_repeated_counts_once(service):
    repeated = {name: text + text.splitlines()[-1] + "\n" for name, text in FEED.items()}
    assert len(service(repeated).tables["today_trip_stops"]) == 6


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"trips.txt": FEED["trips.txt"] + "gone,sun,zz,\n"}, "not in routes.txt"),
        (trips(R1=run("ABC", 420), X1=run("AB", 900)), "not in routes.txt"),
        (trips(R1=run("ABC", 420), R2=run("AX", 900)), "not in stops.txt"),
        ({"stops.txt": STOPS + "X,Depot,unknown,8,\n"}, "rows that are not used"),
        ({"routes.txt": FEED["routes.txt"] + "X,,bus\n"}, "rows that are not used"),
    ],
)
def test_a_fault_outside_the_window_is_only_noted(service, changes, words):
    assert any(words in note for note in service(changes).notes)


def test_an_unknown_route_in_the_window_is_refused(service):
    assert faults_of(service, trips(X1=run("AB", 420)))[0].problem == "unknown route 'X'"


def test_a_scenario_folder_gives_back_the_feed_s_tables(service, tmp_path):
    feed = with_columns(RING, "trips.txt", block_id=lambda _: "007", shape_id=lambda _: "1.0")
    feed |= {
        "routes.txt": "route_id,route_long_name,route_type,route_color\nR,=Ring,3,9933\n",
        "agency.txt": "agency_name,agency_url,agency_timezone\nOurs,https://example.org,Europe/Berlin\n",
        "shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n1,50.04,8,10\n1,50,8,9\n",
    }
    scenario = service(feed)
    write_scenario(scenario, tmp_path / "scenario")
    read = read_scenario(tmp_path / "scenario")
    assert rows(read, "routes", "long_name", "color") == [["=Ring", "009933"]]
    assert rows(read, "agencies", "name", "timezone") == [["Ours", "Europe/Berlin"]]
    assert rows(read, "shapes", "shape_id", "sequence", "lat") == [["1.0", 1, 50], ["1.0", 2, 50.04]]
    for name, frame in scenario.tables.items():
        assert read.tables[name].reset_index(drop=True).equals(frame.reset_index(drop=True)), name


def test_edited_trips_must_run_forward_and_continue_later(service):
    tables = dict(service().tables)
    tables["today_trip_stops"].loc[1, "arrival"] = 400
    tables["today_trips"].loc[1, "continues_as"] = "R1"
    problems = [
        found.problem
        for name in tables
        for check in checks_for(name)
        for found in check(tables[name], tables)
    ]
    assert problems == [
        "no trip 'R1' sets out after this one has ended",
        "trip 'R1' arrives before it has left the previous stop",
    ]
