import threading

import pandas as pd
import pytest

from tests.models.route.plans import line_plan, random_times, routed
from transitplan.formats.libraries.pesplib import read_pesplib
from transitplan.formats.libraries.timpasslib import read_timpasslib
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.common.deadline import Deadline
from transitplan.models.route import solve
from transitplan.models.route.check import evaluate
from transitplan.models.route.passengers import riders, sample
from transitplan.schemas.errors import InputError, RunInterruptedError
from transitplan.schemas.result import Status
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES
from transitplan.schemas.tables.trips import CHANGE_RULES, TODAY_TRIPS
from transitplan.schemas.views.network import line_patterns


def of_type(tables, kind):
    return tables["activities"][tables["activities"]["type"] == kind]


@pytest.mark.parametrize(
    ("name", "minutes"),
    [
        ("Mandl (1980) 4 routes", 12.9017),
        ("Chew and Lee (2013) 4 routes passenger", 10.5035),
        ("Mumford (2013) 6 best passenger", 10.2730),
    ],
)
def test_published_route_sets_for_mandl_have_their_mean_times(shared, name, minutes):
    scenario = read_scenario(shared / "data/tndp/mandl1")
    published = (shared / "data/tndp/mandl1-published-route-sets.txt").read_text()
    routes = published.split(name + "\n")[1].split("\n\n")[0].split()[1:]
    calls = pd.DataFrame({"line_id": routes, "stop_id": [route.split("-") for route in routes]})
    calls = calls.explode("stop_id", ignore_index=True).reset_index(names="sequence")
    lines = {
        "lines": LINES.frame({"line_id": routes, "trips_per_hour": 3}),
        "line_stops": LINE_STOPS.frame(calls),
    }
    settings = override(scenario.settings, {"route.min_transfer_minutes": 0}, "test")
    tables = {**scenario.tables, **line_patterns({**scenario.tables, **lines}, settings)}
    assert solve(tables, settings, Deadline()).figures["mean_minutes"] == pytest.approx(minutes, abs=5e-5)


def test_a_change_costs_its_least_time_and_the_penalty_and_its_copies_share_the_passengers():
    result, tables = routed({"AB": 2, "BC": 3}, {"AC": 60})
    assert (result.status, result.objective) == (Status.OPTIMAL, 60 * (4 + 2 + 5 + 4))
    assert of_type(tables, "change")["passengers"].tolist() == [10] * 6
    assert of_type(tables, "drive")["passengers"].sum() == 120


def test_repetitions_are_even_to_within_one_unit_where_they_do_not_divide_the_period():
    _, tables = routed({"ABC": 7})
    events = tables["events"].merge(random_times(tables))
    for _, times in events.groupby(["pattern_id", "sequence", "type"])["time"]:
        assert set(times.sort_values().diff().fillna(60 + times.min() - times.max())) == {8, 9}


def test_a_fractional_frequency_is_rounded_with_a_note():
    result, tables = routed({"AB": 2.6, "BC": 0.2})
    assert tables["events"].groupby("line_id")["repetition"].max().to_dict() == {"AB": 3, "BC": 1}
    assert "line AB runs 3 instead of 2.6" in result.notes[0]


def test_drives_may_take_up_to_the_links_longest_time():
    _, tables = routed({"AB": 1}, links={"max_minutes": 6})
    assert of_type(tables, "drive")[["lower", "upper"]].to_numpy().tolist() == [[4, 6]] * 2


@pytest.mark.parametrize(("minutes", "rate"), [(4, 1), (2.5, 2), (10.384615, 2), (1.1, 1), (0.8, 4)])
def test_the_resolution_is_the_coarsest_that_renders_the_times(minutes, rate):
    assert routed({"AB": 1}, minutes=minutes)[0].figures["units_per_minute"] == rate


def test_rounding_does_not_add_up_along_a_line():
    result, _ = routed({"ABCDEFGHIJK": 1}, {"AK": 1}, minutes=1.4, units_per_minute=1)
    assert result.objective == 14


def test_a_period_that_is_not_whole_time_units_is_refused():
    with pytest.raises(InputError, match="units_per_minute"):
        routed({"AB": 1}, units_per_minute=0.11)


def test_the_first_wait_is_half_the_combined_headway_of_the_lines_that_run_the_first_leg():
    _, tables = routed({"ABC": 2, "AB": 4, "CD": 6}, {"AB": 1, "AC": 1, "AD": 1, "DA": 1})
    assert tables["routed_demand"]["wait_minutes"].tolist() == [5, 15, 15, 5]


def test_passengers_walk_from_zones_and_between_stops():
    result, tables = routed({"AB": 6, "CD": 6}, {"yz": 1}, walks={"yA": 1, "BC": 3, "Dz": 2}, zones="yz")
    assert result.objective == 1 + 4 + (3 + 5) + 4 + 2
    assert set(of_type(tables, "change")["lower"]) == {3}


def test_nobody_passes_through_a_zone():
    result, tables = routed({"AB": 6, "CD": 6}, {"AD": 7}, walks={"Bz": 1, "zC": 1}, zones="z")
    assert tables["routed_demand"].empty
    assert "7 passengers in 1 pair(s) have no route" in result.notes[0]


def test_a_long_chain_of_walks_is_taken_when_nothing_else_leads_there():
    result, _ = routed({"AB": 6, "CD": 6}, {"AD": 1}, walks={"Bp": 40, "pq": 40, "qC": 40})
    assert result.objective == 4 + 120 + 5 + 4


def test_those_better_off_walking_have_a_journey_but_no_weight():
    _, tables = routed({"AB": 1, "BC": 12}, {"AB": 5, "BC": 7}, walks={"AB": 20, "BC": 20})
    assert tables["activities"]["passengers"].sum() == pytest.approx(7)
    journeys = evaluate(tables, random_times(tables)).tables["journeys"].set_index("origin")
    assert journeys["ride_minutes"].to_dict() == {"A": 20, "B": 4}


def test_passengers_ride_on_through_the_end_of_a_loop():
    result, _ = routed({"ABCDA": 2}, {"DB": 1}, one_way="ABCDA", transfer_penalty_minutes=0)
    assert result.objective == 4 + 2 + 4


@pytest.mark.parametrize(
    ("lines", "one_way", "vehicles"),
    [
        ({"ABC": 6}, "", 3),  # 2 x (8 + 3) minutes, every 10
        ({"ABCA": 4}, "ABCA", 1),  # a loop of 12 + 3 minutes
        ({"ABC": 6}, "ABC", 2),  # 8 out, 3 to turn and 8 back empty
        ({"ABC": 12, "CBA": 12}, "ABC CBA", 5),  # each is the other's way back
    ],
)
def test_turnarounds_close_every_cycle_and_admit_the_least_fleet(lines, one_way, vehicles):
    _, tables = routed(lines, one_way=one_way)
    cycles = tables["activities"].query("type in ('drive', 'wait', 'turnaround')")
    assert sorted(cycles["from_event"]) == sorted(cycles["to_event"]) == tables["events"]["event_id"].tolist()
    timetables = [random_times(tables, seed, slack=False) for seed in range(6)]
    assert min(evaluate(tables, times).vehicles for times in timetables) == vehicles


def test_the_directions_of_a_route_share_vehicles_whatever_their_frequencies():
    tables, settings = line_plan({"ABC": 4, "CbA": 3}, minutes=20, one_way="ABC CbA")
    tables["patterns"] = tables["patterns"].assign(route_id="1")
    network = solve(tables, settings, Deadline()).tables
    assert sorted(of_type(network, "turnaround")["lower"]) == [3] * 6 + [3 + 40]
    cycles = network["activities"].query("type in ('drive', 'wait', 'turnaround')")
    assert sorted(cycles["from_event"]) == sorted(cycles["to_event"])


def test_half_trips_are_rounded_so_that_no_time_in_service_is_added():
    _, tables = routed({"AB": 0.5, "BC": 1.5, "CD": 2.5, "DE": 3.5})
    assert tables["events"].groupby("line_id")["repetition"].max().tolist() == [1, 2, 2, 3]


def test_nobody_boards_where_a_line_only_sets_down():
    tables, settings = line_plan({"ABC": 2}, {"AB": 1, "BC": 7}, one_way="ABC")
    tables["pattern_stops"] = tables["pattern_stops"].assign(may_board=[True, False, True])
    assert solve(tables, settings, Deadline()).tables["routed_demand"]["origin"].tolist() == ["A"]


def test_a_change_takes_the_time_of_its_most_specific_rule():
    tables, settings = line_plan({"AB": 1, "BC": 1, "BD": 1, "BE": 1}, {"AC": 1, "AD": 1, "AE": 1})
    rules = [{"minutes": 10}, {"to_route": "BD", "minutes": 1}, {"to_route": "BE", "possible": False}]
    tables["change_rules"] = CHANGE_RULES.frame(
        [{"from_stop": "B", "to_stop": "B", **rule} for rule in rules]
    )
    result = solve(tables, settings, Deadline())
    assert result.objective == (4 + 10 + 5 + 4) + (4 + 1 + 5 + 4)


def test_the_model_score_gets_times_to_the_second():
    tables, settings = line_plan({"ABC": 1}, {"AC": 1}, minutes=61 / 60)
    result = solve(tables, override(settings, {"timetable.model": "score"}, "test"), Deadline())
    assert result.objective == pytest.approx(122 / 60)


def test_todays_trips_are_handed_on():
    tables, settings = line_plan({"AB": 1})
    today = override(settings, {"timetable.model": "today"}, "test")
    assert solve(tables | {"today_trips": TODAY_TRIPS.frame()}, today, Deadline()).status == Status.SKIPPED
    assert solve(tables, today, Deadline()).status == Status.OPTIMAL


def test_an_interruption_ends_the_stage_and_the_time_limit_only_its_pruning():
    plan, interrupt = line_plan({"ABC": 2, "BD": 2, "DC": 2}, {"AC": 1}), threading.Event()
    hurried = solve(*plan, Deadline(0, interrupt))
    assert (hurried.objective, of_type(hurried.tables, "change").empty) == (8, False)
    interrupt.set()
    with pytest.raises(RunInterruptedError):
        solve(*plan, Deadline(60, interrupt))


def test_in_a_large_network_a_sample_of_the_origins_stands_for_all(monkeypatch):
    monkeypatch.setattr(sample, "MOST_IN_FULL", 24)
    monkeypatch.setattr(sample, "SAMPLED", 24)
    result, tables = routed({"ABCD": 1}, {"AD": 20, "BD": 10, "CD": 9, "DA": 1})
    assert tables["routed_demand"].set_index("origin")["passengers"].to_dict() == {"A": 20, "C": 20}
    assert (result.status, result.bound) == (Status.FEASIBLE, None)
    assert "2 of its 4 origins" in result.notes[0]


def test_of_many_walks_only_those_to_each_patterns_nearest_stop_stay(monkeypatch):
    monkeypatch.setattr(riders, "MANY_WALKS", 0)
    result, tables = routed({"ABC": 1}, {"zC": 1}, walks={"zA": 2, "zB": 30}, zones="z", one_way="ABC")
    assert tables["access"].query("from_stop == 'z'")["to_stop"].tolist() == ["A"]
    assert result.objective == 2 + 8


def test_a_plan_too_large_for_a_timetable_is_skipped_with_the_reason():
    result = solve(*line_plan({"ABCDEFGHIJK": 7000}), Deadline())
    assert result.status == Status.SKIPPED
    assert "280,000 events" in result.notes[0]


def test_a_given_network_only_gets_its_weights(shared):
    scenario = read_timpasslib(shared / "data/timpasslib/Hamburg")
    result = solve(scenario.tables, scenario.settings, Deadline())
    activities = result.tables["activities"]
    assert result.objective == activities["passengers"] @ (
        activities["lower"] + 5 * (activities["type"] == "change")
    )
    assert 0 < result.objective <= 139_892_927
    assert activities.drop(columns="passengers").equals(
        scenario.tables["activities"].drop(columns="passengers")
    )


def test_a_network_with_weights_and_no_demand_is_skipped(shared):
    scenario = read_pesplib(shared / "data/pesplib/BL1.txt")
    assert solve(scenario.tables, scenario.settings, Deadline()).status == Status.SKIPPED
