"""Exports of plans for an imported feed."""

import datetime

import openpyxl
import pandas as pd
import pytest

from tests.formats.export.test_gtfs import is_valid, write
from tests.formats.gtfs.feeds import WEDNESDAY, imported, run, street, trips, with_columns, write_feed
from transitplan.api.service_day import with_service_day
from transitplan.formats.export import lintim, xlsx
from transitplan.formats.scenario.read import read_scenario
from transitplan.schemas.plan import Plan
from transitplan.schemas.score import Score
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS
from transitplan.schemas.views.trips import todays_trips

FEED = trips(R1=run("ABCD", 420), R2=run("DCA", 430), R3=run("ABCD", 1470), S1=run("AE", 440, 6))
FEED = with_columns(
    FEED,
    "trips.txt",
    direction_id=lambda row: int(row["trip_id"] != "R2"),
    block_id=lambda _: "b7",
    shape_id=lambda row: "bend" if row["trip_id"] in ("R1", "R3") else "",
)
FEED = with_columns(FEED, "stop_times.txt", pickup_type=lambda row: int(row["stop_id"] == "C"))
FEED |= {
    "stops.txt": street("ABCD") + "E,Elm,50,8.02,\n",
    "agency.txt": "agency_name,agency_url,agency_timezone,agency_lang\n"
    "Ours,www.example.org,Europe/Berlin,de\n",
    "routes.txt": "route_id,route_short_name,route_long_name,route_type,route_color\n"
    "R,7,High St,3,FFFF33\nS,,Spur,3,\n",
    "shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
    + "".join(
        f"bend,{lat},{lon},{lat}\n"
        for lat, lon in [(50, 8), (50.005, 8), (50.007, 8.001), (50.01, 8), (50.015, 8)]
    ),
    "transfers.txt": "from_stop_id,to_stop_id,transfer_type,min_transfer_time,to_route_id,"
    "from_trip_id,to_trip_id\n"
    "A,A,2,240,,,\nB,B,3,,S,,\n,,4,,,R2,S1\n",
}


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return imported(write_feed(tmp_path_factory.mktemp("feed"), FEED))


@pytest.fixture(scope="module")
def existing(scenario):
    settings = override(scenario.settings, {"timetable.model": "today"}, "test")
    return Plan(
        "existing", settings, scenario.tables | todays_trips(scenario.tables), scenario.tables, {}, Score()
    )


def planned(scenario, **courses):
    """A trip of each one-way line, on the route that its name begins with."""
    lines = [
        {"trip_id": line, "line_id": line, "route_id": line[0], "direction": 0, "mode": "bus"}
        for line in courses
    ]
    calls = [
        {"trip_id": line, "sequence": at, "stop_id": stop, "arrival": 420 + at, "departure": 420 + at}
        for line, stops in courses.items()
        for at, stop in enumerate(stops)
    ]
    tables = scenario.tables | {"trips": TRIPS.frame(lines), "trip_stops": TRIP_STOPS.frame(calls)}
    return Plan("new", scenario.settings, tables, scenario.tables, {}, Score())


def cells(folder, name, *columns):
    return (
        pd.read_csv(folder / f"{name}.txt", dtype=str, keep_default_na=False)[list(columns)]
        .to_numpy()
        .tolist()
    )


def test_today_s_service_comes_back_whole_from_its_valid_export(existing, scenario, tmp_path):
    write(existing, tmp_path / "feed")
    assert is_valid(tmp_path / "feed")
    again = imported(tmp_path / "feed").tables
    for name in ("stops", "links", "lines", "line_stops", "today_trip_stops", "change_rules", "shapes"):
        assert again[name].equals(scenario.tables[name]), name
    kept = ["trip_id", "route_id", "direction_id", "block_id", "continues_as", "shape_id"]
    assert again["today_trips"][kept].equals(scenario.tables["today_trips"][kept])
    assert again["agencies"].iloc[0, 1:].tolist() == [
        "Ours",
        "https://www.example.org",
        "Europe/Berlin",
        "de",
    ]
    assert again["routes"].iloc[0, :5].tolist() == ["R", "7", "High St", "FFFF33", "000000"]


def test_the_calendar_has_the_imported_day_and_today_unless_told_otherwise(existing, tmp_path):
    write(existing, tmp_path)
    ((first, last),) = cells(tmp_path, "calendar", "start_date", "end_date")
    assert first == f"{WEDNESDAY:%Y%m%d}"
    assert last > f"{datetime.date.today():%Y%m%d}"
    write(existing, tmp_path, days=2, start="07:05", end="24:00")
    assert cells(tmp_path, "calendar", "start_date", "end_date") == [["20240508", "20240509"]]
    assert cells(tmp_path, "trips", "trip_id") == [["R2"], ["S1"]]


def test_planned_lines_keep_their_route_s_name_direction_and_streets(scenario, tmp_path):
    write(planned(scenario, Rout="BCD", Rback="DCB", New="BCE"), tmp_path)
    assert cells(tmp_path, "routes", "route_id", "route_short_name", "route_long_name", "route_color") == [
        ["N", "N", "B St - Elm", "0072B2"],
        ["R", "7", "High St", "FFFF33"],
    ]
    assert cells(tmp_path, "trips", "direction_id", "shape_id") == [
        ["1", "plan-1"],
        ["0", ""],
        ["0", "plan-2"],
    ]
    drawn = pd.read_csv(tmp_path / "shapes.txt").query("shape_id == 'plan-2'")
    assert drawn.iloc[:, 1:3].to_numpy().tolist() == [[50.005, 8], [50.007, 8.001], [50.01, 8], [50, 8.02]]
    assert not (tmp_path / "transfers.txt").exists()


def test_the_workbook_has_each_route_s_directions_and_the_blocks(existing, tmp_path):
    xlsx.write(with_service_day(existing)[0], tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames[2:] == ["Blocks", "Line 7 to A St", "Line 7 to D St", "Line S to Elm"]
    assert [row[:4] for row in book["Blocks"].values][1:3] == [
        ("b7", "trip", "7", "R1"),
        ("b7", "trip", "7", "R2"),
    ]
    assert list(book["Line 7 to D St"].values)[2][1] == datetime.timedelta(minutes=1470)


def test_variants_share_a_timetable_even_if_they_take_stops_in_another_order(scenario, tmp_path):
    xlsx.write(with_service_day(planned(scenario, R1="ABCD", R2="ACBD"))[0], tmp_path / "plan.xlsx")
    header, *times = (row[1:] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx").worksheets[-1].values)
    served = ["".join(name[0] for name, time in zip(header, row, strict=True) if time) for row in times]
    assert served == ["ABCD", "ACBD"]


def test_a_line_that_skips_stops_stays_whole_in_lintim(tmp_path):
    feed = {"stops.txt": street("ABC")} | trips(R1=run("ABC", 420), R2=run("AC", 430))
    scenario = imported(write_feed(tmp_path / "feed", feed))
    lintim.write(Plan("today", scenario.settings, scenario.tables, {}, {}, Score()), tmp_path / "lintim")
    lines = read_scenario(tmp_path / "lintim").tables["line_stops"].groupby("line_id")["stop_id"].sum()
    assert sorted(lines) == ["123", "13"]
