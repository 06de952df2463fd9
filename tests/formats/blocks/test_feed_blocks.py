import csv
import io

import pytest

from tests.formats.gtfs.feeds import CALENDAR, STOPS, trips, write_feed
from transitplan.api.blocks import block_gtfs
from transitplan.schemas.errors import InputError

HEADER = "route_id,service_id,trip_id,block_id\n"


def blocked(folder, changes=(), raw_trips=None, **options):
    feed = write_feed(folder / "feed", changes)
    if raw_trips:
        (feed / "trips.txt").write_bytes(raw_trips)
    return block_gtfs(feed, folder / "out", date="2024-05-08", **options)


def block_ids(folder):
    text = (folder / "out" / "trips.txt").read_text("utf-8-sig")
    return {row["trip_id"]: row["block_id"] for row in csv.DictReader(io.StringIO(text))}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        'trip_id,trip_headsign,route_id,service_id{0}\r\nR1,"Süd, ""alt""",R,week{1}\r\n"R2",,R,week{1}',
        'route_id,service_id,trip_id,trip_headsign{0}\nR,week,R1,"Süd\nOst"{1}\nR,week, R2,{1}\n\n',
    ],
)
def test_only_the_block_id_is_added_however_the_file_was_saved(tmp_path, text, encoding):
    blocked(
        tmp_path, {"extra.txt": "a\n1\n", "locations.geojson": "{}"}, text.format("", "").encode(encoding)
    )
    expected = {file.name: file.read_bytes() for file in (tmp_path / "feed").iterdir()}
    expected["trips.txt"] = text.format(",block_id", ",20240508-1").encode(encoding)
    written = {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir() if file.suffix != ".csv"}
    assert written == expected


def test_trips_of_other_dates_keep_their_block_and_share_none_of_ours(tmp_path):
    weekend = CALENDAR + "week,1,1,1,1,1,0,0,20240506,20240517\nsat,0,0,0,0,0,1,0,20240506,20240517\n"
    listed = HEADER + "R,week,R1,a\nR,week,R2,b\nR,sat,R3,20240508-1\n"
    figures = blocked(tmp_path, {"calendar.txt": weekend, "trips.txt": listed})["figures"]
    assert block_ids(tmp_path) == {"R1": "20240508x-1", "R2": "20240508x-1", "R3": "20240508-1"}
    assert (figures["vehicles"], figures["feed_blocks"], figures["feed_peak_vehicles"]) == (1, 2, 1)


def test_departures_at_a_headway_are_counted_but_get_no_block(tmp_path):
    repeats = "trip_id,start_time,end_time,headway_secs\nR1,7:00:00,7:15:00,300\n"
    found = blocked(tmp_path, {"frequencies.txt": repeats})
    assert (found["figures"]["vehicles"], found["figures"]["trips"]) == (3, 4)
    assert block_ids(tmp_path)["R1"] == "" != block_ids(tmp_path)["R2"]
    assert "frequencies.txt" in found["notes"][0]


def test_trips_whose_stands_overlap_do_not_share_a_block(tmp_path):
    standing = trips(R1="A 7:00, C 7:09 7:25", R2="C 7:20 7:30, A 7:39")
    assert blocked(tmp_path, standing)["figures"]["vehicles"] == 2


def test_passengers_who_may_stay_seated_keep_their_vehicle(tmp_path):
    seated = {"transfers.txt": "from_trip_id,to_trip_id,transfer_type\nR1,R2,4\n"}
    found = blocked(tmp_path, trips(R1="A 7:00, C 7:09", R2="C 7:09, A 7:19") | seated)
    assert found["figures"]["vehicles"] == 1


def test_a_turnaround_for_a_station_holds_at_its_platforms(tmp_path):
    (file := tmp_path / "turns.csv").write_text("stop_id,minutes\nG,25\n")
    stops = STOPS.replace("50.04,8,", "50.04,8,G") + "G,Gamma,50.04,8,\n"
    assert blocked(tmp_path, {"stops.txt": stops}, turnarounds=file)["figures"]["vehicles"] == 2


@pytest.mark.parametrize("row", ["X,A,5", "A,C,-5"])
def test_a_faulty_empty_run_is_refused_by_row_and_nothing_is_written(tmp_path, row):
    (file := tmp_path / "empty.csv").write_text(f"from_stop,to_stop,minutes\n{row}\n")
    with pytest.raises(InputError, match=r"empty\.csv, row 2"):
        blocked(tmp_path, empty_runs=file)
    assert not (tmp_path / "out").exists()


def test_the_feed_itself_is_not_overwritten(tmp_path):
    feed = write_feed(tmp_path / "feed")
    with pytest.raises(InputError, match="--overwrite"):
        block_gtfs(feed, feed, date="2024-05-08")


def test_madison_needs_138_buses_and_its_own_blocks_peak_at_130(shared, tmp_path):
    found = block_gtfs(shared / "data/gtfs/madison-2014.zip", tmp_path, date="2014-10-08")
    assert (found["figures"]["vehicles"], found["bound"], found["figures"]["feed_peak_vehicles"]) == (
        138,
        138,
        130,
    )
