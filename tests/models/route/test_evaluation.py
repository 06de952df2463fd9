import networkx as nx
import pytest
from hypothesis import given, settings

from tests.models.route.plans import random_lines, random_times, routed
from transitplan.formats.libraries.timpasslib import read_timetable, read_timpasslib
from transitplan.models.route.check import evaluate
from transitplan.models.route.edited import summarise
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Status
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override


def test_hamburgs_published_timetable_has_its_published_score(shared):
    folder = shared / "data/timpasslib/Hamburg"
    evaluation = evaluate(read_timpasslib(folder).tables, read_timetable(folder / "LBRTimetable.csv"))
    assert evaluation.violations.empty
    assert evaluation.travel_time == 141_629_305


@settings(max_examples=8)
@given(random_lines)
def test_travel_time_and_loads_agree_with_plain_shortest_paths(lines):
    _, tables = routed(lines, {"AB": 1, "AF": 10, "CE": 100, "DA": 1000})
    evaluation = evaluate(tables, random_times(tables))
    timed = tables["activities"].drop(columns="passengers").merge(evaluation.tables["activity_loads"])
    timed = timed.assign(weight=timed["duration"] + 5 * (timed["type"] == "change"))
    travelled = timed.query("type in ('drive', 'wait', 'change')")
    graph = nx.from_pandas_edgelist(travelled, "from_event", "to_event", "weight", nx.DiGraph)
    for event in tables["events"].itertuples():
        ends = (("from", event.stop_id), event.event_id)
        graph.add_edge(*(ends if event.type == "departure" else (ends[1], ("to", event.stop_id))), weight=0)
    expected = sum(
        pair.passengers * nx.dijkstra_path_length(graph, ("from", pair.origin), ("to", pair.destination))
        for pair in tables["routed_demand"].itertuples()
    )
    assert evaluation.violations.empty
    assert evaluation.travel_time == expected == timed["passengers"] @ timed["weight"]


def test_broken_activities_and_missing_times_are_violations():
    _, tables = routed({"AB": 1})
    times = random_times(tables)
    late = evaluate(tables, times.assign(time=times["time"] + (times["event_id"] == 2))).violations
    assert late[["type", "to_event", "duration"]].to_numpy().tolist() == [["drive", 2, 5]]
    untimed = evaluate(tables, times[1:]).violations
    assert set(untimed["type"]) == {"drive", "turnaround"}
    assert untimed["duration"].isna().all()


def test_a_tie_goes_to_the_route_with_fewer_changes():
    free = {"min_transfer_minutes": 0, "transfer_penalty_minutes": 0}
    _, tables = routed({"AB": 60, "BC": 60, "ABC": 1}, {"AC": 1}, **free)
    journeys = evaluate(tables, random_times(tables, slack=False)).tables["journeys"]
    assert journeys[["ride_minutes", "transfers"]].to_numpy().tolist() == [[8, 0]]


def test_the_patterns_get_the_timetables_running_and_dwell_times():
    _, tables = routed({"ABCD": 2}, {"AD": 1}, links={"max_minutes": 9}, units_per_minute=2)
    evaluation = evaluate(tables, random_times(tables))
    outward = evaluation.tables["pattern_stops"].query("pattern_id == 'ABCD:0'")
    assert outward[["run_minutes", "dwell_minutes"]].sum(axis=None) == evaluation.travel_time / 2 > 12


def test_without_demand_the_score_is_the_weighted_slack():
    _, tables = routed({"AB": 1, "BC": 1}, {"AC": 3})
    network = {name: tables[name] for name in ("clock", "events", "activities")}
    times = random_times(tables)
    evaluation = evaluate(network, times)
    assert evaluation.travel_time is None
    assert evaluation.weighted_slack == evaluate(tables, times).travel_time - 3 * (4 + 2 + 5 + 4)


def test_a_summary_is_in_passenger_minutes_and_refuses_a_fleet_that_is_too_small():
    _, tables = routed({"AB": 12}, {"AB": 10}, minutes=2.5)
    result = summarise(tables, Settings(), random_times(tables))
    assert (result.status, result.objective) == (Status.FEASIBLE, pytest.approx(25))
    assert {"timetable", "journeys", "activity_loads", "pattern_stops"} <= set(result.tables)
    with pytest.raises(InfeasibleError, match=r"timetable\.fleet is 1"):
        summarise(tables, override(Settings(), {"timetable.fleet": 1}, "test"), random_times(tables))
