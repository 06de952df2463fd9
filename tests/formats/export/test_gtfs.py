import datetime
import subprocess
import sysconfig
from pathlib import Path

import pandas as pd
import pytest

from tests.formats.export.plans import metro_with_services, planned, timetabled, with_stops
from transitplan.api.service_day import with_service_day
from transitplan.formats.export import gtfs
from transitplan.formats.gtfs import import_gtfs
from transitplan.models.route.check import evaluate
from transitplan.schemas.errors import InputError

DATE = datetime.date(2030, 1, 7)


@pytest.fixture(scope="module")
def plan():
    return timetabled({"ABC": 7, "CD": 2, "DEBD": 3}, {"AD": 9}, minutes=2.5, one_way="DEBD", walks={"AE": 3})


def write(plan, path, start=None, end=None, **options):
    plan, notes = with_service_day(plan, start, end)
    return (*notes, *gtfs.write(plan, path, **options))


def is_valid(feed):
    validator = Path(sysconfig.get_path("scripts"), "gtfs-validator")
    command = [validator, "-i", feed.name, "-o", "report", "-d", str(DATE), "--fail-on-error"]
    return subprocess.run(command, cwd=feed.parent, capture_output=True).returncode == 0


def calls_in(folder):
    calls = pd.read_csv(folder / "stop_times.txt").merge(pd.read_csv(folder / "trips.txt"))
    return calls.assign(minute=pd.to_timedelta(calls["departure_time"]).dt.total_seconds() / 60)


@pytest.mark.parametrize("has_services", [False, True])
def test_the_validator_finds_no_error(plan, tmp_path, has_services):
    odd = with_stops(
        plan, lat=[0, 0.1, 0.2, None, 0.1], lon=0.0, name=["two\nlines", 'a, "b"', None, "=A1", "É"]
    )
    write(metro_with_services() if has_services else odd, tmp_path / "feed.zip", first_date=DATE, end="09:00")
    assert is_valid(tmp_path / "feed.zip")


def test_importing_the_feed_gives_the_same_lines_and_frequencies(plan, tmp_path):
    write(plan, tmp_path / "feed.zip", first_date=DATE)
    tables = import_gtfs(tmp_path / "feed.zip", date=DATE, start=480, end=540).tables
    lines = tables["lines"].set_index("line_id")
    assert lines["trips_per_hour"].to_dict() == {"ABC": 7, "CD": 2, "DEBD": 3}
    assert lines["one_way"].to_dict() == {"ABC": False, "CD": False, "DEBD": True}
    for line, stops in tables["line_stops"].groupby("line_id")["stop_id"]:
        assert "".join(stops) in (line, line[::-1])


def test_there_are_as_many_blocks_as_the_timetable_needs_vehicles(plan, tmp_path):
    write(plan, tmp_path, start="22:00", end="26:00")
    calls = calls_in(tmp_path)
    assert calls["block_id"].nunique() == evaluate(plan.tables, plan.tables["timetable"]).vehicles
    assert calls["trip_id"].nunique() == 4 * (14 + 4 + 3)
    assert calls["departure_time"].max() > "25:50"


def test_services_take_over_without_gap_or_doubling_even_if_the_first_starts_mid_line(tmp_path):
    write(metro_with_services(), tmp_path)
    calls = calls_in(tmp_path)
    leaving = calls[calls["trip_id"].duplicated(keep="last") & calls["minute"].between(360, 600)]
    for (direction, stop), minutes in leaving.groupby(["direction_id", "stop_id"])["minute"]:
        assert minutes.sort_values().diff().dropna().between(2, 12).all(), (direction, stop)
    starts = leaving.query("direction_id == 0 and stop_id == 'A' and 420 <= minute <= 474")["minute"]
    assert starts.tolist() == list(range(420, 480, 6))
    assert "DCA" in set(calls.groupby("trip_id")["stop_id"].agg("".join))
    spans = calls.groupby(["block_id", "trip_id"])["minute"].agg(["min", "max"]).sort_values("min")
    assert not (spans["min"] < spans.groupby("block_id")["max"].shift()).any()


def test_true_coordinates_are_kept_and_assumed_ones_are_declared(plan, tmp_path):
    notes = write(with_stops(plan, lat=[37.1, 37.2, 37.3, 37.4, 37.5], lon=-6.0), tmp_path)
    assert pd.read_csv(tmp_path / "stops.txt")["stop_lat"].tolist() == [37.1, 37.2, 37.3, 37.4, 37.5]
    assert not any("Atlantic" in note for note in notes)
    notes = write(with_stops(plan, x=5.0, y=[0, 1.112, 2, 3, 4]), tmp_path)
    assert pd.read_csv(tmp_path / "stops.txt")["stop_lat"].diff()[1] == pytest.approx(0.01, abs=1e-5)
    assert any("x and y only" in note for note in notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timezone": "Europe/Madird"}, "Did you mean 'Europe/Madrid'"),
        ({"first_date": "7.1.2030"}, "YYYY-MM-DD"),
        ({"start": "7"}, "HH:MM"),
        ({"start": "23:00", "end": "01:00"}, "past midnight"),
        ({"days": 0}, "0 days"),
        ({"agency_url": "example.org"}, "https://"),
    ],
)
def test_a_bad_option_is_explained(plan, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        write(plan, tmp_path, **options)


def test_a_plan_without_a_timetable_is_told_which_stage_to_run(tmp_path):
    with pytest.raises(InputError, match="transitplan timetable"):
        write(planned({"AB": 1}), tmp_path)
