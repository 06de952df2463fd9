import pytest

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.scenario import DEMAND, LINKS, STOPS
from transitplan.schemas.views.walks import walks
from transitplan.schemas.views.window import cap_minutes, score_window, window_demand

DISTANCES = {"walking.access_km": 0.8, "walking.change_km": 0.4}


def street(places, links=(), zones="", mode="walk"):
    """Stops, a letter each, so many km along one street."""
    stops = [
        {"stop_id": s, "x": x, "y": 0, "kind": "zone" if s in zones else None} for s, x in places.items()
    ]
    rows = [{"from_stop": a, "to_stop": b, "minutes": m, "mode": mode} for (a, b), m in dict(links).items()]
    return {"stops": STOPS.frame(stops), "links": LINKS.frame(rows)}


def walks_from(stop, tables, changes=()):
    found = walks(tables, override(Settings(), dict(changes), "test")).query("from_stop == @stop")
    return {row.to_stop: (round(row.minutes, 6), row.at_ends, row.for_change) for row in found.itertuples()}


def test_straight_lines_reach_further_at_the_ends_than_in_a_change():
    tables = street({"A": 0, "B": 0.25, "C": 0.5, "D": 1})
    assert walks_from("A", tables, DISTANCES) == {"B": (4.5, True, True), "C": (9, True, False)}
    assert walks_from("A", tables) == {}


def test_a_links_own_time_wins_over_the_straight_line():
    assert walks_from("B", street({"A": 0, "B": 0.1}, {"AB": 20}), DISTANCES) == {"A": (20, True, True)}


def test_chains_of_links_are_held_to_the_minutes_of_the_distances():
    tables = street({"A": 0, "B": 5, "C": 10, "D": 15}, {"AB": 6, "BC": 6, "CD": 6})
    assert walks_from("A", tables, DISTANCES) == {"B": (6, True, True), "C": (12, True, False)}
    assert walks_from("A", tables)["D"] == (18, True, True)


def test_a_zones_links_always_count_but_nobody_passes_or_changes_there():
    tables = street({"A": 0, "Z": 5, "B": 10}, {"AZ": 1, "ZB": 40}, zones="Z")
    assert walks_from("Z", tables, DISTANCES) == {"A": (1, True, False), "B": (40, True, False)}
    assert list(walks_from("A", street({"A": 0, "Z": 5, "B": 10}, {"AZ": 1, "ZB": 1}, zones="Z"))) == ["Z"]


def test_the_windows_demand_is_that_of_a_mean_planning_period():
    rows = [
        {"origin": "A", "destination": "B", "passengers": 10},
        {"origin": "B", "destination": "A", "passengers": 60, "start": 480, "end": 600},
    ]
    tables = {"demand": DEMAND.frame(rows)}
    settings = override(Settings(), {"score.start": "07:00", "score.end": "09:00"}, "test")
    assert window_demand(tables, settings)["passengers"].tolist() == [10, 15]
    assert score_window(tables, Settings()) == (480, 540)


@pytest.mark.parametrize(("minutes", "cap"), [(10, 120), (300, 660)])
def test_the_cap_grows_with_the_longest_journey(minutes, cap):
    tables = street({"A": 0, "B": 1}, {"AB": minutes}, mode="transit")
    tables["demand"] = DEMAND.frame([{"origin": "A", "destination": "B", "passengers": 1}])
    assert cap_minutes(tables, Settings()) == cap
