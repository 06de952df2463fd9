from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.report.plans import ROAD, assigned, plan, traces
from transitplan.report.labels import place_labels
from transitplan.report.maps.network_map import map_views
from transitplan.report.maps.positions import FRAME, locate
from transitplan.report.maps.segments import chains, link_between, links_in
from transitplan.report.subject import Subject
from transitplan.schemas.tables.scenario import STOPS


def drawn(own, choice):
    positions = locate(own.scenario_tables["stops"], links_in(own.tables["links"]))
    return traces(map_views(Subject(own), positions)[choice]().figures["map"])


def star(arms, length):
    stops = [[f"{arm}-{k}" if k else "hub" for k in range(length + 1)] for arm in range(arms)]
    return STOPS.frame({"stop_id": np.unique(stops)}), {link for arm in stops for link in pairwise(arm)}


def test_routes_on_one_link_lie_side_by_side_as_wide_as_their_loads():
    bands = drawn(plan(tables=assigned(("1", 0, "AB", [80]), ("2", 0, "BA", [40]))), "Routes")
    first, second = sorted(sorted(set(bands[line]["y"]) - {None}) for line in "12")
    assert first[1] < second[0]
    assert sorted([np.ptp(first), np.ptp(second)]) == pytest.approx([20 / 3, 40 / 3], abs=0.15)


def test_the_directions_of_a_route_are_one_band_with_its_name_and_colour():
    ways = assigned(("out", 0, "ABC", [9, 9]), ("back", 0, "CBA", [5, 5]), route_id="7")
    shown = drawn(
        plan(tables=ways | {"routes": [{"route_id": "7", "short_name": "Red", "color": "c00000"}]}), "Routes"
    )
    assert (shown["Red"]["fillcolor"], shown["Red"]["x"].count(None)) == ("#c00000", 2)
    assert not {"out", "back"} & shown.keys()


def test_many_routes_are_strokes_that_widen_with_their_loads():
    shown = drawn(plan(tables=assigned(*((str(k), 0, "ABCD", [k] * 3) for k in range(30)))), "Routes")
    assert shown["29"]["line"]["width"] > shown["1"]["line"]["width"]
    assert len(shown["29"]["x"]) == 5


def test_chains_cover_every_link_once():
    links = {link_between(*ends) for ends in ("AB", "BC", "CA", "CD", "DE", "DF", "XY")}
    assert sorted(link_between(*ends) for path in chains(links) for ends in pairwise(path)) == sorted(links)


def test_a_far_zone_without_a_link_does_not_shrink_the_map():
    stops = STOPS.frame({"stop_id": list("ABZ"), "x": [0, 1, 90], "y": 0, "kind": ["stop", "stop", "zone"]})
    assert np.ptp(locate(stops, {("A", "B")}).of("AB")[:, 0]) > FRAME[0] / 2


def test_links_are_coloured_by_how_full_they_are():
    shown = drawn(plan(tables=assigned(("1", 0, "ABCD", [10, 100, 130]))), "Crowding")
    assert {"Up to 50% full", "85 to 100%", "Overloaded"} <= shown.keys()
    assert "50 to 85%" not in shown


def test_candidates_that_were_not_built_are_drawn_as_such():
    candidates = {
        "stops": ROAD["stops"] | {"build_cost": [None, None, None, 5]},
        "links": ROAD["links"] | {"build_cost": [None, None, 9]},
    }
    shown = drawn(plan(tables=candidates), "Routes")
    assert shown["Candidate stop, not built"]["text"] == ["D"]
    assert len(shown["Candidate link, not built"]["x"]) == 3


def test_a_degree_east_is_shorter_than_a_degree_north():
    stops = STOPS.frame({"stop_id": list("ONE"), "lat": [60, 60.01, 60], "lon": [0, 0, 0.01]})
    origin, north, east = locate(stops, set()).of("ONE")
    assert (east - origin)[0] / (north - origin)[1] == pytest.approx(0.5, abs=0.01)


def test_a_stop_without_coordinates_goes_between_its_neighbours():
    own = plan(tables={"stops": ROAD["stops"] | {"x": [0, None, 4, 5], "y": [0, None, 2, 0]}})
    before, between, after = locate(own.tables["stops"], links_in(own.tables["links"])).of("ABC")
    assert between == pytest.approx((before + after) / 2)


def test_a_network_without_coordinates_is_spread_over_the_frame():
    positions = locate(*star(5, 4))
    assert positions.pixels_per_km is None
    assert ((positions.pixels > 0) & (positions.pixels < FRAME)).all()
    assert pdist(positions.pixels).min() > 40


def test_a_large_network_without_coordinates_keeps_neighbours_close():
    stops, links = star(3, 150)
    assert np.abs(np.diff(locate(stops, links).ends_of(links), axis=1)).max() < 20


def test_a_label_gives_way_rather_than_cover_another():
    labels = place_labels(np.full((12, 2), 300.0), ["Central Station"] * 12, 20, FRAME, np.empty((0, 2)))
    sides = [side for text, side in zip(*labels.values(), strict=True) if text]
    assert 2 <= len(sides) == len(set(sides)) <= 4


def test_a_long_name_ends_at_its_comma_unless_that_confuses_two_stops():
    names = ["Omonia, underneath Omonia Square", "Berlin, Alexanderplatz Nord", "Berlin, Zoo", None]
    subject = Subject(plan(tables={"stops": ROAD["stops"] | {"name": names}}))
    assert list(subject.stop_names.values()) == ["Omonia", *names[1:3], "D"]
