import datetime
import math

import pytest

from tests.formats.refusals import faults_of
from transitplan.formats.demand.rows.spans import span
from transitplan.formats.tabular.stamps import split_stamp

SEVEN_PM = (
    "2026-03-18 19:00|2026-03-18T19:00:00|2026-03-18 07:00 PM|2026-03-18 7 pm|3/18/2026 7:00:00 PM|"
    "3/18/26 19:00|18.03.2026, 19:00 Uhr|18/03/2026 19h00|18/03/2026 7:00 p. m.|March 18, 2026 at 7:00 PM|"
    "Mar 18 2026  7:00:00:000PM|18-MAR-26 07.00.00.000000 PM|18MAR2026:19:00:00|20260318190000|202603181900|"
    "2026031819|20260318T190000|20260318 1900|Wed Mar 18 19:00:00 2026|19:00 18/03/2026|46099.7916666667|"
    "2026-03-18 19:00:00 CET|2026-03-18 19:00:00.000+01:00|2026-03-18 18:59:59.999|2026-03-18 19"
)
BANDS = {
    (
        420,
        435,
    ): "0700-0715|700-715|07:00 - 07:14|07:00:00-07:14:59|07.00-07.15|7h00-7h15|0700_0715|7:00 to 7:15",
    (1140, 1260): "7-9 PM|7pm-9pm|7:00 PM - 8:59 PM|19-21|19\u201321 Uhr|Evening (19:00-21:00)|from 19 to 21",
    (660, 780): "11-1 PM|11am-1pm",
    (720, 780): "12-1 PM|noon-1pm",
    (1380, 1440): "23-24|23:00-00:00|11-12 AM|after 23:00|23:00+",
    (0, 360): "before 06:00|12-6 AM",
}


def test_every_spelling_of_a_timestamp_has_the_same_time():
    for cell in SEVEN_PM.split("|"):
        stamp = split_stamp(cell)
        assert stamp.day, cell
        assert span(stamp.time)[0] == 1140, cell


def test_every_spelling_of_a_band_has_the_same_ends():
    for ends, spellings in BANDS.items():
        for text in spellings.split("|"):
            assert span(text) == ends, text
    assert [span(text) for text in ("2025-03", "Total", "75", "AM peak")] == [None] * 4
    assert math.isnan(span("h07")[1])


@pytest.mark.parametrize(
    ("morning", "evening"),
    [
        ("2026-03-18 07:00 AM", "2026-03-18 07:00 PM"),
        ("3/18/2026 7:00", "3/18/2026 19:00"),
        ("3/11/2026 7:00", "3/11/2026 19:00"),
        ("2026-03-18T06:00:00Z", "2026-03-18T18:00:00Z"),
        ("2026-03-18 01:00:00-05:00", "2026-03-18 13:00:00-05:00"),
        ("1773813600", "1773856800000"),
        ("2026-03-18 07:00-08:00", "2026-03-18 19:00-20:00"),
        ("1900-01-01 07:00:00", "1900-01-01 19:00:00"),
        ("700", "1900"),
        ("0.291666667", "0.791666667"),
    ],
)
def test_a_timestamp_gives_the_local_hour(read, morning, evening):
    text = f"timestamp,origin,destination,passengers\n{morning},A,E,60\n{evening},E,A,90\n"
    text = text if len(morning) > 11 or morning.startswith("17") else text.replace("timestamp", "time")
    assert read(text) == {"AE 420 480": 60, "EA 1140 1200": 90}


@pytest.mark.parametrize(
    "bands",
    ["0700-0715,0715-0730", "0700,0715", "trips_0700,trips_0715", "7:00 AM,7:15 AM", "7:00-7:14,7:15-7:29"],
)
def test_a_column_for_each_quarter_hour_wins_over_the_total(read, bands):
    assert read(f"origin,destination,{bands},Total\nA,E,10,20,30\n") == {"AE 420 435": 10, "AE 435 450": 20}


def test_am_and_pm_may_have_a_column_of_their_own(read):
    text = "from,to,trip_hour,half,trips\nA,E,7,AM,60\nE,A,7,PM,90\n"
    assert read(text) == {"AE 420 480": 60, "EA 1140 1200": 90}


def test_a_total_below_the_dates_changes_no_time(read):
    assert read("date,time,from,to,trips\n2026-03-18,07:00,A,E,60\nTotal,,,,60\n") == {"AE 420 480": 60}


def test_a_band_that_spans_others_is_their_total(read):
    assert sum(read("from,to,7-8,8-9,7-9\nA,E,10,20,30\n").values()) == 30


def test_a_column_of_bands_is_found_under_any_header(read):
    assert read("Zeitscheibe;von;nach;Anzahl\n07:00-07:30;A;E;5\n") == {"AE 420 450": 5}


def test_the_small_hours_follow_the_evening_where_the_window_passes_midnight(read):
    late = {"AE 1380 1440": 10, "AE 1440 1500": 50}
    assert read("origin,destination,hour,passengers\nA,E,23,10\nA,E,0,50\n", window=(1380, 1500)) == late
    assert read("origin,destination,23,0\nA,E,10,50\n", window=(1380, 1500)) == late
    dated = "from,to,date,hour,trips\nA,E,2026-03-18,0,7\nA,E,2026-03-18,23,10\nA,E,2026-03-19,0,50\n"
    assert read(dated, window=(1380, 1500)) == late
    by_service_day = dated.replace("date", "service_date")
    assert read(by_service_day, window=(1380, 1500)) == late | {"AE 1440 1500": 7}


def test_a_time_past_24_is_in_a_window_that_starts_at_midnight(read):
    assert read("origin,destination,hour,passengers\nA,E,24,50\n", window=(0, 60)) == {"AE 0 60": 50}


def test_a_span_may_pass_midnight_but_not_run_backwards(read):
    assert read("origin,destination,start,end,passengers\nA,E,23:00,01:00,5\n") == {"AE 1380 1500": 5}
    (fault,) = faults_of(read, "origin,destination,start,end,passengers\nA,E,09:00,08:00,5\n")
    assert (fault.row, fault.column) == (2, "end")


def test_the_day_to_take_settles_whether_the_month_comes_first(read):
    text = "date,origin,destination,passengers\n03/11/2026,A,E,60\n03/12/2026,A,E,70\n"
    assert "--demand-date" in faults_of(read, text)[0].remedy
    assert read(text, date=datetime.date(2026, 3, 12)) == {"AE": 70}
    assert read(text, date=datetime.date(2026, 11, 3)) == {"AE": 60}


def test_minutes_after_midnight_are_not_taken_for_hours_and_minutes(read):
    assert (
        "minutes after midnight" in faults_of(read, "time,from,to,trips\n420,A,E,1\n435,A,E,1\n")[0].problem
    )
