import pytest

from tests.report.plans import changed, lines, plan, traces
from transitplan.report.maps.positions import locate
from transitplan.report.maps.service_changes import change_views
from transitplan.report.route_names import route_names
from transitplan.report.subject import Subject
from transitplan.report.summary.frequencies import frequency_rows
from transitplan.report.summary.route_changes import overview, route_changes

POSITIONS = locate(plan().tables["stops"], set())
TODAY = lines(a=("ABC", 2), b=("CD", 2))


@pytest.mark.parametrize(
    ("kind", "columns", "words"),
    [
        ("added", {"stops_gained": 4}, "New, from A to D, with 4 stops. It runs every 30 minutes."),
        ("withdrawn", {"to_stop": "A"}, "Withdrawn. Today it runs in a loop from A, every 30 minutes."),
        ("rerouted", {"stops_gained": 1, "stops_lost": 2}, "from A to D: it gains 1 stop and loses 2 stops."),
        ("rerouted", {"trips_per_hour": 8}, "order. It runs every 7.5 minutes instead of every 30 minutes."),
        ("frequency", {"trips_per_hour": 3.5}, "Runs every 17 minutes instead of every 30 minutes."),
        ("frequency", {}, "still every 30 minutes on average."),
    ],
)
def test_each_kind_of_change_is_put_into_words(kind, columns, words):
    (change,) = route_changes(Subject(plan(planned=changed(("a", kind, columns)))))
    assert change.words.endswith(words)


def test_changes_are_listed_by_their_worth_under_their_routes_names():
    table = changed(
        ("a", "withdrawn", {"minutes_saved": -40, "vehicles_added": -1.26}),
        ("c", "added", {}),
        ("d", "added", {"minutes_saved": 1200.4, "vehicles_added": 2}),
    )
    own = plan(tables=TODAY | {"routes": [{"route_id": "a", "short_name": "01"}]}, planned=table)
    assert [(row.name, row.minutes, row.vehicles) for row in route_changes(Subject(own))] == [
        ("d", "+1,200", "+2.0"),
        ("01", "\N{MINUS SIGN}40", "\N{MINUS SIGN}1.3"),
        ("c", "\N{EN DASH}", "0"),
    ]
    assert overview(own) == "Routes: 2 added and 1 withdrawn. Unchanged: 1 of today's 2."


def test_the_map_shows_links_that_gain_and_lose_trips_and_counts_the_stops_left_out():
    own = plan(tables=TODAY, planned=lines(a=("ABC", 2), c=("BAC", 2)))
    view = change_views(Subject(own), POSITIONS)["Trips"]()
    drawn = traces(view.figures["service_changes"])
    links = {"As today": "BC", "More trips": "AB", "Newly served": "AC", "No longer served": "CD"}
    for kind, ends in links.items():
        assert sorted(drawn[kind]["x"][:-1]) == POSITIONS.of(ends)[:, 0].round(1).tolist()
    assert "No route is left at 1 of today's 4 stops" in view.caption
    assert overview(own).startswith("It keeps 1 of today's 2 routes and has 1 new one.")


def test_todays_own_lines_have_no_changes_to_map():
    for own in (plan(tables=TODAY), plan(tables=TODAY, planned=TODAY)):
        assert change_views(Subject(own), POSITIONS) == {}
        assert overview(own) == "It runs today's routes."


def test_routes_of_one_name_are_told_apart_and_only_visible_colours_are_used():
    routes = {
        "route_id": list("abcd"),
        "short_name": ["1", "1", None, None],
        "long_name": [None, None, "Ring", None],
        "color": ["9933", "FFFFFF", "red;x", "#A0B0C0"],
    }
    names = route_names(plan(tables={"routes": routes} | lines(b=("AB", 1), c=("AB", 1))).tables)
    assert list(map(names.name, "abcd")) == ["1 (a)", "1 (b)", "Ring", "d"]
    assert list(map(names.colour, "abcd")) == ["#009933", "#0072b2", "#e69f00", "#a0b0c0"]


def test_a_routes_frequency_in_a_period_is_the_mean_of_its_directions():
    periods = {"period": ["peak", "evening"], "start": [420, 540], "end": [540, 900]}
    periods |= dict.fromkeys(("passengers_per_hour", "routes", "vehicles", "vehicle_hours"), 1)
    tables = {
        "lines": {
            "line_id": ["out", "back", "b"],
            "trips_per_hour": 1,
            "one_way": [True, True, False],
            "route_id": list("aab"),
        },
        "periods": periods,
        "period_lines": {
            "period": ["peak"] * 3 + ["evening"],
            "line_id": ["out", "back", "b", "b"],
            "trips_per_hour": [4, 3, 6, 2],
        },
    }
    assert frequency_rows(Subject(plan(tables=tables))) == {"a": ["3.5", "\N{EN DASH}"], "b": ["6", "2"]}
