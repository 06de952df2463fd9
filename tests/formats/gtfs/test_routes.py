"""The lines, links and rules for changes that a feed's trips make."""

import pytest

from tests.formats.gtfs.feeds import STOPS, rows, run, street, trips, with_columns
from transitplan.schemas.validation.consistency import checks_for
from transitplan.schemas.views.network import directed_links, line_patterns

STREET = {"stops.txt": street("ABCDEFGHIJK"), "routes.txt": "route_id,route_type\nR,3\nS,3\nN,3\n"}
LINES = ("lines", "line_id", "route_id", "trips_per_hour", "one_way")
RULES = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id\n"
CHANGE = STREET | {"stops.txt": STOPS + "D,Delta,50.011,8,\n"}
CHANGE |= trips(R1=run("AB", 420), S1=run("DC", 430, 5), N1=run("DC", 1390, 5))


def trip_minutes(scenario):
    calls = line_patterns(scenario.tables, scenario.settings)["pattern_stops"]
    return (
        (calls["run_minutes"] + calls["dwell_minutes"]).groupby(calls["pattern_id"]).sum().round(2).to_dict()
    )


def links(scenario, mode="transit"):
    directed = directed_links(scenario.tables["links"], mode)
    return dict(zip(directed["from_stop"] + directed["to_stop"], directed["minutes"], strict=True))


def rules(scenario):
    return (
        scenario.tables["change_rules"]
        .drop(columns=["from_trip", "to_trip"])
        .astype(object)
        .fillna("")
        .to_numpy()
        .tolist()
    )


def test_routes_on_one_street_keep_their_own_times(service):
    scenario = service(STREET | trips(R1=run("ABCDEFGHIJK", 420, 1), S1=run("ABCDEFGHIJK", 420, 2.5)))
    assert trip_minutes(scenario) == {"R:0": 10, "S:0": 25}
    assert set(links(scenario).values()) == {1.75}


def test_each_direction_keeps_its_own_time_and_a_stand_counts_once(service):
    calls = {"R1": "A 7:00, B 7:02 7:06, C 7:08", "R2": "C 7:20, B 7:25, A 7:30", "S1": run("ABC", 420, 1)}
    assert trip_minutes(service(STREET | trips(**calls))) == {"R:0": 8, "R-2:0": 10, "S:0": 2.33}


def test_directions_that_differ_are_lines_of_one_route_with_their_kerbs_joined(service):
    stops = street("ABC") + "b,B St SB,50.005,8.0003,\nc,C St SB,50.01,8.0003,\n"
    out = {f"R{n}": run("ABC", 420 + 15 * n) for n in range(4)}
    back = {f"R{n + 4}": run("cbA", 420 + 20 * n) for n in range(3)}
    scenario = service(STREET | {"stops.txt": stops} | trips(**out, **back))
    assert rows(scenario, *LINES) == [["R", "R", 4, True], ["R-2", "R", 3, True]]
    assert links(scenario, "walk") == dict.fromkeys(["Bb", "Cc", "bB", "cC"], 0.4)
    assert set(links(scenario)) == {"AB", "BC", "Cc", "cb", "bA"}


def test_a_hop_that_skips_stops_is_no_link(service):
    scenario = service(STREET | trips(R1=run("ABCD", 420), S1=run("AD", 420, 3)))
    tables = scenario.tables
    assert links(scenario) == {"AB": 2, "BC": 2, "CD": 2}
    assert trip_minutes(scenario) == {"R:0": 6, "S:0": 3}
    assert not [found for check in checks_for("line_stops") for found in check(tables["line_stops"], tables)]


@pytest.mark.parametrize(("lon", "is_link"), [(8, False), (8.005, True)])
def test_a_shape_shows_whether_an_express_has_a_road_of_its_own(service, lon, is_link):
    feed = with_columns(
        trips(R1=run("ABC", 420), S1=run("AC", 420)), "trips.txt", shape_id=lambda row: row["route_id"]
    )
    shapes = (
        f"shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\nS,50,8,1\nS,50.005,{lon},2\nS,50.01,8,3\n"
    )
    assert ("AC" in links(service(STREET | feed | {"shapes.txt": shapes}))) == is_link


def test_times_in_whole_minutes_make_no_link_free(service):
    feed = {"stops.txt": street("ABCDE", 0.001)} | trips(R1="A 7:00, B 7:00, C 7:01, D 7:02, E 7:02")
    scenario = service(feed)
    assert list(links(scenario).values()) == [0.5] * 4
    assert [row[0] for row in rows(scenario, "today_trip_stops", "arrival")] == [420, 420, 421, 422, 422]


@pytest.mark.parametrize(
    ("variant", "frequencies"),
    [("ABCxDE", [["R", 2]]), ("BCDE", [["R", 2]]), ("ABCDEFG", [["R", 1], ["R-2", 1]])],
)
def test_a_rare_variant_joins_the_usual_line_unless_stops_depend_on_it(service, variant, frequencies):
    stops = street("ABCDEFG") + "x,School,50.012,8.002,\n"
    usual = {f"R{n}": run("ABCDE", 420 + 30 * n) for n in range(3)}
    scenario = service(STREET | {"stops.txt": stops} | trips(**usual, R3=run(variant, 510)), end=540)
    assert rows(scenario, "lines", "line_id", "trips_per_hour") == frequencies
    assert set(scenario.tables["today_trips"]["line_id"]) == {line for line, _ in frequencies}
    assert len(scenario.tables["today_trip_stops"]) == 15 + len(variant)


def test_a_ban_for_one_route_leaves_the_walk_to_the_others(service):
    scenario = service(CHANGE | {"transfers.txt": RULES + "B,D,3,,,N\n"})
    assert rules(scenario) == [["B", "D", "", "N", "", False]]
    assert links(scenario, "walk") == {"BD": 2, "DB": 2}


def test_a_time_for_one_route_does_not_replace_the_general_one(service):
    scenario = service(CHANGE | {"transfers.txt": RULES + "B,D,2,600,,\nB,D,2,30,N,S\nB,D,2,30,gone,S\n"})
    assert rules(scenario) == [["B", "D", "N", "S", 0.5, True], ["B", "D", "", "", 10, True]]
    assert links(scenario, "walk")["BD"] == 10


def test_the_margin_in_a_time_for_changing_does_not_slow_the_walk_itself(service):
    scenario = service(CHANGE | {"transfers.txt": RULES + "B,D,2,240,,\n"})
    assert rules(scenario) == [["B", "D", "", "", 4, True]]
    assert links(scenario, "walk") == {"BD": 2, "DB": 2}


def test_a_station_keeps_its_time_and_its_platforms_times_go_to_their_routes(service):
    feed = STREET | {"stops.txt": STOPS + "1,Up,50.01,8,B\n2,Down,50.01,8,B\n"}
    feed |= trips(R1=run("A1", 420), S1=run("2C", 430, 5))
    scenario = service(feed | {"transfers.txt": RULES + "B,B,2,600,,\n1,2,2,240,,\nA,A,0,,,\n"})
    assert sorted(rules(scenario)) == [["B", "B", "", "", 10, True], ["B", "B", "R", "S", 4, True]]
