import datetime

import pytest

from tests.formats.refusals import faults_of

THREE = {"AE": 2, "BD": 1}
SATURDAY = datetime.date(2026, 3, 21)


def journeys(header, values):
    return f"{header},origin,destination\n" + "".join(
        f"{value},{pair}\n" for value, pair in zip(values, ["A,E", "A,E", "B,D"], strict=True)
    )


@pytest.mark.parametrize(
    "header",
    ["card_id", "CardNumber", "trip_no", "passenger_id", "fare", "distance_km", "route", "id", "ticket"],
)
def test_a_number_that_counts_nobody_is_never_summed(read, header):
    assert read(journeys(header, [5012, 5013, 7044])) == THREE


def test_a_list_of_two_columns_is_counted_by_rows(read):
    assert read("origin,destination\nA,E\nA,E\nB,D\n") == THREE
    assert read(journeys("weekday", [3, 3, 3])) == THREE


def test_taps_are_gathered_into_quarter_hours_of_their_start(read, notes):
    text = "card,tap_off_time,tap_on_time,tap_on_stop,tap_off_stop,value\n"
    text += "1,2026-03-18 07:25,2026-03-18 07:05,A,E,2.5\n2,2026-03-18 07:35,2026-03-18 07:09,A,E,2.5\n"
    text += "3,2026-03-18 08:20,2026-03-18 07:59,B,D,2.5\n4,,2026-03-18 07:30,B,,9\n"
    assert read(text, columns={"passengers": "rows"}) == {"AE 420 435": 2, "BD 465 480": 1}
    assert "1 of 4 journeys lack a stop" in " ".join(notes)
    assert "passengers=rows" in faults_of(read, text)[0].remedy


def test_a_single_tap_stays_within_its_hour(read):
    assert read("date,origin,destination\n2026-03-18 07:30,B,D\n") == {"BD 450 480": 1}


def test_a_column_that_may_be_the_passengers_is_not_guessed(read):
    text = journeys("x7", [5, 6, 7])
    assert "--columns passengers=NAME" in faults_of(read, text)[0].remedy
    assert read(text, columns={"passengers": "X7"}) == {"AE": 11, "BD": 7}
    assert read(text, columns={"passengers": "rows"}) == THREE


@pytest.mark.parametrize(
    "header",
    [
        "origin_halt_code,destination_halt_code,total_trips",
        "ORIGSTOP,DESTSTOP,PAX",
        "Boarding Stop,Alighting Stop,Number of Passengers",
        "start_station_id,end_station_id,n",
        "Von Haltestelle,Nach Haltestelle,Fahrgäste",
        "O,D,Trips 2025",
    ],
)
def test_headers_are_understood_by_their_words(read, header):
    assert read(f"{header}\nA,E,60\nE,A,30\n") == {"AE": 60, "EA": 30}


def test_of_two_columns_for_one_end_that_of_our_stops_is_read(read):
    text = "origin_zone,origin_stop,destination_zone,destination_stop,trips\n1,A,2,E,60\n"
    assert read(text) == {"AE": 60}


def test_unknown_headers_are_listed_and_can_be_named(read):
    text = "Report\n\nP1,P2,Menge\nA,E,60\nB,D,5\n"
    (fault,) = faults_of(read, text)
    assert "--columns origin=NAME,destination=NAME" in fault.remedy
    assert "The headers are: P1, P2, Menge." in fault.remedy
    assert read(text, columns={"origin": "p2", "destination": "P1", "passengers": "Menge"}) == {
        "EA": 60,
        "DB": 5,
    }
    assert "no column 'P3'" in faults_of(read, text, columns={"origin": "P3", "destination": "P1"})[0].problem


@pytest.mark.parametrize(
    ("header", "kinds"),
    [
        ("day_type", "Weekday Saturday Sunday"),
        ("x", "Mon-Fri Sat Sun"),
        ("dow", "Wednesday Saturday Monday"),
        ("Tagesart", "Werktag Samstag Sonntag"),
        ("service", "WK SA SU"),
    ],
)
def test_only_the_date_s_kind_of_day_is_read(read, header, kinds):
    rows = "".join(f"{kind},A,E,{count}\n" for kind, count in zip(kinds.split(), (60, 25, 15), strict=True))
    text = f"{header},origin,destination,passengers\n{rows}"
    assert (read(text), read(text, day=SATURDAY)) == ({"AE": 60}, {"AE": 25})


def test_the_date_chooses_among_columns_for_kinds_of_day(read):
    text = "origin,destination,Weekday,Saturday,Sunday,Total\nA,E,60,25,15,100\n"
    assert (read(text), read(text, day=SATURDAY)) == ({"AE": 60}, {"AE": 25})


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("month", "May", "June"),
        ("year", 2024, 2025),
        ("day_type", 1, 2),
        ("period", "AM", "PM"),
        ("case", "x", "y"),
    ],
)
def test_rows_that_may_be_alternatives_are_added_only_on_request(read, header, first, second):
    text = f"{header},origin,destination,passengers\n{first},A,E,60\n{second},A,E,25\n"
    assert f"--where {header}={first}" in faults_of(read, text)[0].remedy
    assert read(text, where={header: [str(second)]}) == {"AE": 25}
    assert read(text, where={header: ["all"]}) == {"AE": 85}
    assert "no row has 'z'" in faults_of(read, text, where={header: ["z"]})[0].problem


def test_kinds_of_ticket_add_up_but_their_total_does_not(read):
    text = "ticket_type,origin,destination,passengers\nAdult,A,E,60\nChild,A,E,25\nTotal,A,E,85\nAll,B,D,4\n"
    assert read(text) == {"AE": 85, "BD": 4}


def test_a_fault_names_the_file_s_own_column(read):
    (fault,) = faults_of(read, "From,To,Riders\nA,E,60\nB,D,many\n")
    assert (fault.row, fault.column) == (3, "Riders")
