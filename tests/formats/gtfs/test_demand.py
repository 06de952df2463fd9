import datetime

import h5py
import pytest

from tests.formats.gtfs.feeds import STOPS, WEDNESDAY, imported, rows, trips, write_feed
from tests.formats.refusals import faults_of
from transitplan.formats.gtfs import DemandSource, write_scenario
from transitplan.formats.gtfs.passengers import read_passengers
from transitplan.formats.gtfs.service import read_service
from transitplan.formats.gtfs.window import Window
from transitplan.formats.scenario.read import read_scenario
from transitplan.schemas.settings import Settings

PAIRS = ("demand", "origin", "destination", "passengers")
EXPECTED = [["A", "B", 1200], ["B", "C", 5], ["C", "A", 7]]
FORMS = {
    "pairs": "origin,destination,passengers\nA,B,1200\nB,C,5\nC,A,7\n",
    "names": "Entry Station;Exit Station;Trips\nALPHA;Bahnhof Sud;1200\nbahnhof-süd;Gamma;5\nGamma;A;7\n",
    "one other column": "From ID,To ID,Avg weekday\nA,B,1200\nB,C,5\nC,A,7\n",
    "subtotals": "Riders\n\nfrom,to,count\nA,B,1200\nA Total,,1200\nB,C,5\nB,Total,5\nC,A,7\nTotal,,1212\n",
    "matrix in another order": ",C,A,B\nB,5,,-\nA,0,0,1200\nC,0,7,0\n",
    "title and totals": 'May\n\n,A,B,C,Total\nA,0,"1,200",0,"1,200"\nB,0,0,5,5\n'
    "C,7,0,0,7\nTotal,7,1200,5,1212\nSource: us\n",
    "unnamed totals": ",A,B,C,\nA,0,1200,0,1200\nB,0,0,5,5\nC,7,0,0,7\n,7,1200,5,1212\n",
    "a column of names": "id,label,A,B,C\nA,First,0,1200,0\nB,Second,0,0,5\nC,Third,7,0,0\n",
    "labelled as transposed": "to \\ from,A,B,C\nA,0,0,7\nB,1200,0,0\nC,0,5,0\n",
}
DAYS = "date,hour,origin,destination,riders\n2024-05-08,7,A,B,10\n2024-05-08,17,A,B,90\n2024-05-09,7,A,B,20\n"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    return read_service(
        write_feed(tmp_path_factory.mktemp("usual") / "feed"), Window(WEDNESDAY, 420, 480), (), []
    )


@pytest.fixture
def read(tmp_path, service, monkeypatch):
    def read_demand(text, codes=None, feed=(), **options):
        if not feed:
            monkeypatch.setattr("transitplan.formats.gtfs.scenario.read_service", lambda *_: service)
        if text is not None:
            (tmp_path / "demand").write_text(text, encoding="utf-8")
        if codes:
            (tmp_path / "codes.csv").write_text(codes, encoding="utf-8")
        source = DemandSource(tmp_path / "demand", codes and tmp_path / "codes.csv", **options)
        return imported(write_feed(tmp_path / "feed", feed), demand=source)

    return read_demand


def write_omx(path, lookup):
    with h5py.File(path, "w") as file:
        file["data/trips"] = [[0, 7, 0], [0, 0, 1200], [5, 0, 0]]
        file["data/minutes"] = [[1] * 3] * 3
        if lookup:
            file["lookup/a_number"], file["lookup/stop"] = [1, 2, 3], lookup


@pytest.mark.parametrize("form", FORMS)
def test_demand_reads_the_same_in_every_form(read, form):
    scenario = read(FORMS[form])
    assert rows(scenario, *PAIRS) == EXPECTED
    assert scenario.unmatched.empty


@pytest.mark.parametrize("corner", ["", "Exit stations"])
def test_the_option_transposes_a_matrix_once(read, corner):
    text = FORMS["labelled as transposed"].replace("to \\ from", corner)
    assert rows(read(text, rows_are_destinations=True), *PAIRS) == EXPECTED


def test_an_omx_matrix_is_matched_by_its_lookup_and_never_by_position(read, tmp_path):
    write_omx(tmp_path / "demand", [b"C", b"A", b"B"])
    assert rows(read(None, sheet="trips"), *PAIRS) == EXPECTED
    assert "minutes, trips" in faults_of(read, None)[0].remedy
    write_omx(tmp_path / "demand", None)
    assert "no lookup" in faults_of(read, None, sheet="trips")[0].problem


def test_codes_come_before_the_feed_s_ids(read):
    scenario = read("origin,destination,passengers\nA,7,3\n", codes="code,stop_id\nA,C\n007,B\n")
    assert rows(scenario, *PAIRS) == [["C", "B", 3]]


def test_unmatched_stops_are_listed_with_passengers_and_near_names(read):
    scenario = read(
        FORMS["pairs"] + "Gama,A,4\nB,Gama,2\nZ,A,1\n", feed={"stops.txt": STOPS + "Z,Closed,51,8,\n"}
    )
    assert scenario.unmatched.to_numpy().tolist() == [
        ["Gama", 6, "not in the feed", "Gamma (C)"],
        ["Z", 1, "not served on that day", ""],
    ]
    assert "7 of its 1,219 passengers" in " ".join(scenario.notes)


def test_a_name_of_two_stations_is_not_guessed(read):
    feed = {"stops.txt": STOPS + "D,Gamma,51,8,\n"} | trips(R1="A 7:00, B 7:01, C 7:09, D 7:30")
    assert list(read(FORMS["names"], feed=feed).unmatched["reason"]) == ["ambiguous between C, D"]


def test_one_date_is_taken_and_its_hours_are_kept(read):
    scenario = read(DAYS)
    assert rows(scenario, "demand", "start", "end", "passengers") == [[420, 480, 10], [1020, 1080, 90]]
    assert (scenario.settings.demand.start, scenario.settings.demand.scale) == (420, 1)
    assert rows(read(DAYS, date=datetime.date(2024, 5, 9)), *PAIRS) == [["A", "B", 20]]


@pytest.mark.parametrize("hours", ["7,8", "07:00,08:00", "h07,h08", "7:00-7:59,8:00-8:59", "7 AM,8 AM"])
def test_a_column_for_each_hour_gives_timed_rows(read, hours):
    scenario = read(f"origin,destination,{hours},total\nA,B,10,20,30\nB,C,,5,5\n")
    assert rows(scenario, "demand", "start", "end", "passengers") == [
        [420, 480, 10],
        [480, 540, 5],
        [480, 540, 20],
    ]


def test_a_timestamp_gives_the_date_and_the_hour(read):
    scenario = read(
        DAYS.replace("date,hour", "timestamp").replace(",7,", " 07:00:00,").replace(",17,", "T17:00,")
    )
    assert rows(scenario, "demand", "start", "passengers") == [[420, 10], [1020, 90]]


def test_a_time_without_an_end_lasts_until_the_next(read):
    scenario = read("origin,destination,start,trips\nA,B,7:00,3\nA,B,7:15,4\n")
    assert rows(scenario, "demand", "start", "end") == [[420, 435], [435, 450]]


def test_demand_far_beyond_the_places_offered_is_taken_for_a_day_s(read):
    assert read("origin,destination,passengers\nA,B,100\n").settings.demand.scale == 1
    assert read("origin,destination,passengers\nA,B,9000\n").settings.demand.scale == 0.1
    assert read("origin,destination,passengers\nA,B,9000\n", peak_share=0.2).settings.demand.scale == 0.2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1,2\n3,0,4\n5,6,0\n", "neither a table of pairs nor a matrix"),
        ("A,B,3\nB,C,4\nC,A,5\n", "neither a table of pairs nor a matrix"),
        ("A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0\n", "the column has no stop"),
        (",1,2\n1,0,4\n2,5,0\n", "--codes"),
        (",A,B\nA,0,x\nB,5,0\n", "row 2, column B"),
        (",A,B\nA,0,1\nB,5,0\nA,0,2\n", "second row"),
        ("origin,destination,passengers\nA,B,-1\n", "row 2, column passengers"),
        (DAYS.replace("2024", "2025"), "--demand-date: 2025-05-08 to 2025-05-09"),
        (DAYS.replace("2024-05-08", "05/08/2024").replace("2024-05-09", "05/09/2024"), "the month first"),
        ("origin,destination,passengers,start,end\nA,B,3,07:00,\n", "row 2, column end"),
        (DAYS.replace(",7,", ",9,"), "nobody travels"),
    ],
)
def test_a_refusal_names_its_cause(read, text, cause):
    assert cause in str(faults_of(read, text)[0])


def test_the_written_folder_reads_back_as_imported(read, tmp_path):
    scenario = read(DAYS)
    write_scenario(scenario, tmp_path / "out")
    again = read_scenario(tmp_path / "out")
    assert (again.settings, again.notes) == (scenario.settings, ())
    for name, frame in scenario.tables.items():
        assert again.tables[name].reset_index(drop=True).equals(frame)


@pytest.fixture(scope="module")
def bart(shared):
    """The passengers of a published matrix, by pair."""
    window, files = Window(datetime.date(2018, 6, 6), 420, 480), shared / "data/demand"
    service = read_service(shared / "data/gtfs/bart-2018.zip", window, (), [])

    def passengers(file):
        source = DemandSource(files / file, files / "bart-stop-codes.csv")
        found = read_passengers(source, service, window, Settings(), [])
        assert found.unmatched.empty
        return found.tables["demand"].set_index(["origin", "destination"])["passengers"]

    return passengers


@pytest.mark.parametrize(
    ("file", "total"), [("bart-2018-06-weekday.csv", 420_289), ("bart-2018-06.xlsx", 420_286)]
)
def test_bart_s_matrix_reads_as_published(bart, file, total):
    passengers = bart(file)
    assert (round(passengers.sum()), round(passengers["DELN", "EMBR"])) == (total, 1153)


def test_bart_s_matrix_of_2001_is_read_without_the_tables_beside_it(bart):
    passengers = bart("bart-2001-01-weekday.csv")
    # The published total, 321,181, is the sum before the cells were rounded.
    assert (passengers.sum(), passengers["EMBR", "DELN"]) == (pytest.approx(321_181, abs=40), 1182)


def test_a_station_whose_code_reads_like_a_total_keeps_its_passengers(read):
    text = "origin,destination,passengers\nA,SUM,5\nSUM,A,7\nTotal,,12\n"
    assert rows(read(text, "code,stop_id\nSUM,C\n"), *PAIRS) == [["A", "C", 5], ["C", "A", 7]]
