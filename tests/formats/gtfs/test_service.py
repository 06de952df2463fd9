import datetime
import zipfile

import pytest

from tests.formats.gtfs.feeds import FEED, STOPS, WEDNESDAY, imported, rows, trips, write_feed
from tests.formats.refusals import faults_of
from transitplan.formats import limits
from transitplan.formats.gtfs import feed as feed_module

RIDES = ("links", "from_stop", "to_stop", "minutes", "one_way")
LINES = ("lines", "line_id", "trips_per_hour", "one_way")
NEAR_B = {"stops.txt": STOPS + "D,Delta,50.011,8,\nE,Echo,50.1,8,\n"} | trips(
    R1="A 7:00, B 7:02", S1="D 7:00, E 7:10"
)
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"


def zipped(path, *prefixes):
    with zipfile.ZipFile(path, "w") as archive:
        for prefix in prefixes:
            for name, text in FEED.items():
                archive.writestr(prefix + name, text)
    return path


def walks(scenario):
    return [link[1:] for link in rows(scenario, "links", "mode", *RIDES[1:]) if link[0] == "walk"]


def test_opposite_trips_make_one_two_way_line(service):
    scenario = service()
    assert rows(scenario, *LINES, "mode") == [["R", 1, False, "tram"]]
    assert rows(scenario, *RIDES) == [["A", "B", 2, False], ["B", "C", 6, False]]
    assert rows(scenario, "stops", "stop_id", "kind") == [["A", "terminal"], ["B", "stop"], ["C", "terminal"]]
    assert scenario.tables["stops"]["dwell_minutes"].max() == 1
    assert scenario.settings.lines.replan
    assert "--demand" in scenario.notes[-1]


@pytest.mark.parametrize("prefixes", [[""], ["gtfs/", "__MACOSX/gtfs/"], ["../../"]])
def test_a_zip_is_read_wherever_its_files_lie_and_nothing_is_unpacked(tmp_path, prefixes):
    assert rows(imported(zipped(tmp_path / "feed.zip", *prefixes)), *LINES) == [["R", 1, False]]
    assert [path.name for path in tmp_path.iterdir()] == ["feed.zip"]


def test_a_zip_that_is_ambiguous_oversized_or_damaged_is_refused(tmp_path, monkeypatch):
    assert "bus, rail" in faults_of(imported, zipped(tmp_path / "two.zip", "bus/", "rail/"))[0].remedy
    path = zipped(tmp_path / "feed.zip", "")
    path.write_bytes(path.read_bytes().replace(b"Alpha", b"Omega"))
    assert "cannot be read" in faults_of(imported, path)[0].problem
    monkeypatch.setattr(limits, "UNPACKED_MB", 0)
    assert "when unpacked" in faults_of(imported, path)[0].problem


def test_calendar_dates_alone_give_the_service(service):
    days = "service_id,date,exception_type\nweek,20240508,1\n"
    assert len(service({"calendar.txt": None, "calendar_dates.txt": days}).tables["lines"]) == 1


def test_a_date_without_service_names_those_that_have_it(service):
    (fault,) = faults_of(service, {"calendar_dates.txt": "service_id,date,exception_type\nweek,20240508,2\n"})
    assert "2024-05-06 to 2024-05-07, 2024-05-09 to 2024-05-10, 2024-05-13 to 2024-05-17" in fault.remedy
    assert "2024-05-13 to 2024-05-17" in faults_of(service, date=datetime.date(2040, 1, 1))[0].remedy


def test_a_window_without_trips_names_the_times_that_have_them(service):
    assert "07:00 to 07:30" in faults_of(service, start=600, end=660)[0].remedy


def test_headways_count_for_the_part_of_the_window_that_they_cover(service):
    repeats = "trip_id,start_time,end_time,headway_secs\nR1,6:00:00,7:30:00,600\nR1,7:30:00,9:00:00,300\n"
    assert rows(service({"frequencies.txt": repeats}), *LINES) == [["R", 9, True], ["R-2", 1, True]]


def test_the_settings_score_the_window_and_links_have_no_least_service(service):
    scenario = service(end=540)
    score, walking = scenario.settings.score, scenario.settings.walking
    assert (score.start, score.end, score.cap_minutes) == (420, 540, 120)
    assert (walking.access_km, walking.change_km) == (0.8, 0.4)
    assert scenario.tables["links"]["min_trips_per_hour"].isna().all()


def test_only_lines_of_a_lesser_mode_have_their_own_capacity(service):
    scenario = service(NEAR_B)
    assert scenario.settings.vehicle.capacity == 200
    assert scenario.tables["lines"].set_index("line_id")["capacity"].dropna().to_dict() == {"S": 80}


def test_a_trip_past_midnight_belongs_to_both_days(service):
    night = trips(R1="A 24:30, B 24:32")
    saturday = WEDNESDAY + datetime.timedelta(days=3)
    assert rows(service(night, start=1440, end=1500), *LINES) == [["R", 1, True]]
    assert rows(service(night, date=saturday, start=0, end=60), *LINES) == [["R", 1, True]]


def test_blank_times_are_spread_evenly_in_trips_and_by_distance_on_links(service):
    scenario = service(trips(R1="A 7:00, B, C 7:08"))
    assert rows(scenario, "today_trip_stops", "arrival") == [[420], [424], [428]]
    assert rows(scenario, *RIDES) == [["A", "B", 2, True], ["B", "C", 6, True]]


def test_platforms_become_their_station(service):
    platforms = STOPS + "B1,Track 1,,,B\nB2,Track 2,50.01,8,B\nC_N,Gamma,50.0401,8,\n"
    calls = trips(R1="A 7:00, B1 7:02, B2 7:03, C 7:09", R2="C_N 7:30, B2 7:36, A 7:38")
    assert rows(service({"stops.txt": platforms} | calls), *RIDES) == [
        ["A", "B", 2, False],
        ["B", "C", 6, False],
    ]


def test_loops_and_short_trips_are_lines_of_their_own(service):
    scenario = service(trips(R1="A 7:00, B 7:02, C 7:08, A 7:15", R2="A 7:30, B 7:32"))
    assert scenario.tables["line_stops"].groupby("line_id")["stop_id"].sum().to_dict() == {
        "R": "ABCA",
        "R-2": "AB",
    }
    assert rows(scenario, "stops", "stop_id", "kind") == [["A", "terminal"], ["B", "turn"], ["C", "stop"]]


def test_a_stop_may_be_called_na(service):
    scenario = service({"stops.txt": STOPS + "NA,NA,50.1,8,\n"} | trips(R1="A 7:00, NA 7:05"))
    assert rows(scenario, "stops", "stop_id", "name") == [["A", "Alpha"], ["NA", "NA"]]


def test_walks_come_from_distance_and_from_the_feed(service):
    assert walks(service(NEAR_B)) == [["B", "D", 2, False]]
    given = service(NEAR_B | {"transfers.txt": TRANSFERS + "B,D,3,\nA,E,2,300\nA,A,2,60\n"})
    assert walks(given) == [["A", "E", 5, False], ["D", "B", 2, True]]


def test_one_mode_can_be_imported_alone(service):
    assert rows(service(NEAR_B, modes=["bus"]), *LINES) == [["S", 1, True]]
    assert "bus, tram" in faults_of(service, NEAR_B, modes=["metro"])[0].remedy


def test_rows_keep_their_numbers_across_blocks(service, monkeypatch):
    monkeypatch.setattr(feed_module, "BLOCK_BYTES", 100)
    calls = trips(R1="X 7:00, B 7:02, C 7:09", **{f"R{number}": "A 7:00, B 7:02" for number in range(2, 12)})
    (fault,) = faults_of(service, calls)
    assert (fault.problem, fault.row) == ("unknown stop 'X'", 24)


@pytest.mark.parametrize(
    ("feed", "day", "stops"),
    [("spec-sample.zip", "2007-06-05", 8), ("samtrans-2017.zip", "2017-11-29", 1370)],
)
def test_published_feeds_import(shared, feed, day, stops):
    scenario = imported(shared / "data/gtfs" / feed, date=datetime.date.fromisoformat(day), end=600)
    assert len(scenario.tables["stops"]) == stops


def test_a_last_stop_whose_id_reads_like_a_total_is_a_stop(tmp_path):
    changes = {"stops.txt": STOPS + "SUM,,50.05,8,\n"} | trips(R1="A 7:00, SUM 7:09")
    assert rows(imported(write_feed(tmp_path, changes)), "stops", "stop_id") == [["A"], ["SUM"]]
