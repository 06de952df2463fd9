from itertools import permutations

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.route.plans import STOPS, random_lines, random_times, routed
from transitplan.models.route.check import evaluate

PAIRS = [a + b for a, b in permutations(STOPS, 2)]


def with_every_change(tables):
    events, activities = tables["events"], tables["activities"]
    meetings = events.query("type == 'arrival'").merge(events.query("type == 'departure'"), on="stop_id")
    ends = {"from_event": meetings["event_id_x"], "to_event": meetings["event_id_y"]}
    changes = pd.DataFrame({"type": "change", **ends, "lower": 2, "upper": 61, "passengers": 0.0})
    return {**tables, "activities": pd.concat([activities[activities["type"] != "change"], changes])}


@settings(max_examples=8)
@given(random_lines, st.sets(st.sampled_from(PAIRS), min_size=1, max_size=6), st.sampled_from([0, 5]))
def test_the_changes_left_out_never_alter_a_timetables_score(lines, pairs, penalty):
    demand = dict.fromkeys(sorted(pairs), 1)
    _, tables = routed(lines, demand, transfer_penalty_minutes=penalty, dwell_minutes=(0, 1))
    for seed in range(2):
        times = random_times(tables, seed)
        assert evaluate(tables, times).travel_time == evaluate(with_every_change(tables), times).travel_time


def test_no_change_is_made_where_a_direct_ride_always_wins():
    _, tables = routed({"ABC": 2, "BD": 2, "DC": 2}, {"AC": 1})
    assert "change" not in set(tables["activities"]["type"])


def test_beyond_the_limit_only_the_changes_on_shortest_routes_stay():
    plan = ({"ABC": 2, "BD": 2, "CD": 2}, {"AD": 1})
    (full, all_tables), (cut, tables) = routed(*plan), routed(*plan, max_change_activities=0)
    assert [(each["activities"]["type"] == "change").sum() for each in (all_tables, tables)] == [8, 4]
    assert cut.objective == full.objective
    assert "max_change_activities" in cut.notes[0]
