from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.route.plans import line_plan, random_times
from tests.models.short_turn.cases import OPENS, changed
from transitplan.models import route
from transitplan.models.blocks import count_vehicles
from transitplan.models.common.deadline import Deadline
from transitplan.models.score import best_journeys, journey_figures
from transitplan.models.short_turn import score, solve
from transitplan.models.short_turn.inputs.periodic import with_periodic_trips
from transitplan.models.short_turn.inputs.scope import find_scope
from transitplan.models.short_turn.network.duties import feeders
from transitplan.models.short_turn.network.outcome import judge
from transitplan.models.short_turn.network.periodic import periodic_on_network
from transitplan.models.short_turn.network.problem import build_metro
from transitplan.models.short_turn.network.surroundings import Surroundings, surroundings
from transitplan.models.short_turn.network_search.annealer import Annealer
from transitplan.models.short_turn.network_search.layout import make_layout
from transitplan.models.short_turn.network_search.search import improve
from transitplan.models.short_turn.problem import Service
from transitplan.models.short_turn.search import rounds
from transitplan.schemas.errors import InfeasibleError, InputError
from transitplan.schemas.tables.trips import TODAY_TRIP_STOPS, TODAY_TRIPS

FORK, RING = {"ABCD": 5, "ABCX": 5}, {"ABCDA": 6}
ON_THE_FORK = {"AC": 300, "CA": 300, "BD": 60, "XA": 60, "XD": 30}


def planned(lines, demand, turning="ABCDX", seed=0, changes=(), one_way="", **rules):
    tables, settings = line_plan(lines, demand, one_way=one_way)
    tables["stops"]["kind"] = tables["stops"]["stop_id"].map(dict.fromkeys(turning, "turn"))
    tables["patterns"]["mode"] = "metro"
    tables |= route.solve(tables, settings, Deadline()).tables
    tables["timetable"] = random_times(tables, seed, slack=False)
    rules = {"seconds_per_passenger": 0} | rules
    return tables, changed(settings, {"short_turn": rules, "search.threads": 1, **dict(changes)})


def periodic_of(tables, settings):
    tables = with_periodic_trips(tables, settings)
    ((network, task),) = find_scope(tables, settings).tasks
    periodic = periodic_on_network(build_metro(network, task, tables, settings), tables, settings)
    return periodic, surroundings(periodic, tables, settings)


def hops_of(calls, trip="service_id"):
    ahead = calls.groupby(trip)[["stop_id", "arrival"]].shift(-1)
    return (
        calls.assign(to=ahead["stop_id"], reaches=ahead["arrival"])
        .dropna(subset="to")
        .sort_values("departure")
    )


@pytest.fixture(scope="module", autouse=True)
def brief():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rounds, "MOST_TRIALS", 150)
        patch.setattr(rounds, "PATIENCE", 150)
        yield


@pytest.fixture(scope="module")
def fork():
    tables, settings = planned(FORK, ON_THE_FORK, fleet=8)
    return tables, settings, solve(tables, settings, Deadline())


@pytest.mark.parametrize(
    ("lines", "demand"), [(FORK, ON_THE_FORK), (RING, {"DB": 50, "BD": 20, "AC": 10})], ids=["fork", "ring"]
)
def test_with_room_for_all_the_replay_gives_the_common_score(lines, demand):
    tables, settings = planned(lines, demand, seed=1, changes={"vehicle.capacity": 1000}, one_way="ABCDA")
    periodic = periodic_of(tables, settings)[0].outcome
    scored = journey_figures(best_journeys(with_periodic_trips(tables, settings), settings))
    assert periodic.objective / periodic.figures.passengers == pytest.approx(scored["travel_minutes"])


@settings(max_examples=12)
@given(
    st.sampled_from([FORK, RING, {"ABCDA": 5, "XBC": 5}]),
    st.integers(0, 99),
    st.sampled_from([100, 12]),
    st.sampled_from([{}, {"objective": "waiting"}, {"seconds_per_passenger": 20, "minutes_per_train_km": 2}]),
)
def test_the_checker_agrees_with_the_fast_simulation(lines, seed, capacity, rules):
    stops, random, told = sorted(set("".join(lines))), np.random.default_rng(seed), []
    demand = {a + b: 60 * random.random() ** 3 for a in stops for b in stops if a != b}
    tables, settings = planned(
        lines, demand, changes={"vehicle.capacity": capacity}, fleet=10, max_standing_trains=1, **rules
    )
    periodic, around = periodic_of(tables, settings)
    found = improve(periodic, around, settings.search, Deadline(), told.append)
    outcome = judge(periodic.outcome.metro, found.schedule)
    assert found.is_feasible == (not outcome.breaches)
    assert not told or outcome.objective == pytest.approx(told[-1], rel=1e-3)


@settings(max_examples=4)
@given(st.integers(0, 99), st.sampled_from([100, 5]), st.sampled_from([1, 2]))
def test_the_search_finds_the_best_of_all_schedules_on_a_small_fork(seed, capacity, fleet):
    random = np.random.default_rng(seed)
    demand = {a + b: 90 * random.random() ** 2 for a in "ABCD" for b in "ABCD" if a != b}
    rigid = {"dwell_minutes": [0, 0], "turn_minutes": [4, 10], "short_turning": False, "stop_skipping": False}
    brief = {"start": "07:00", "end": "07:09", "unserved_penalty_minutes": 3, "step_seconds": 360}
    tables, settings = planned(
        {"ABC": 5, "ABD": 5},
        demand,
        "A",
        changes={"vehicle.capacity": capacity},
        fleet=fleet,
        **rigid,
        **brief,
    )
    periodic = periodic_of(tables, settings)[0]
    metro, times = periodic.outcome.metro, np.array([0.0, 4, 8])
    services = [
        Service(route, 0, start + times, start + times, np.zeros(3, bool))
        for start in (0, 6, 12)
        for route in range(4)
    ]
    schedules = (list(each) for size in range(1, 2 * fleet + 1) for each in combinations(services, size))
    outcomes = (judge(metro, each) for each in schedules if feeders(metro, each, 1e-6).count(None) <= fleet)
    best = min(each.objective for each in outcomes if not each.breaches)
    found = improve(periodic, Surroundings(99, [], []), settings.search, Deadline(), lambda _: None)
    assert judge(metro, found.schedule).objective == pytest.approx(best)


def test_trains_that_leave_a_junction_together_are_spaced_out_and_none_is_dropped():
    periodic = periodic_of(*planned(FORK, ON_THE_FORK, fleet=12))[0].outcome
    first = {each.direction: each.start for each in periodic.schedule[::-1]}
    together = [
        Service(each.direction, 0, each.arrival - late, each.departure - late, each.skipped)
        for each in periodic.schedule
        for late in [first[each.direction] - periodic.schedule[0].start]
    ]
    assert judge(periodic.metro, together).breaches
    annealer = Annealer(make_layout(periodic, []), len(together), 0.0, np.random.default_rng(0))
    spaced = annealer.spaced_out(together, Deadline()).schedule
    assert len(spaced) == len(together)
    assert not judge(periodic.metro, spaced).breaches


def test_lines_that_rely_on_empty_runs_are_scheduled_within_the_days_fleet():
    tables, settings = planned({"ABCD": 5, "ABCX": 5, "XCBA": 2}, ON_THE_FORK, one_way="XCBA")
    around = periodic_of(tables, settings)[1]
    assert around.returns
    result = solve(tables, settings, Deadline())
    day = count_vehicles(result.tables["trips"], result.tables["trip_stops"], tables, settings)
    assert day <= around.trains
    assert result.objective < result.figures["baseline"]


def test_branches_keep_their_distance_and_order_on_the_trunk_and_beat_the_timetable(fork):
    tables, settings, result = fork
    services, hops = result.tables["services"], hops_of(result.tables["service_stops"])
    assert set(services["line_id"]) == set(FORK)
    assert services["train_id"].nunique() == result.figures["trains"] <= 8
    assert hops.groupby(["stop_id", "to"])[["departure", "reaches"]].diff().min(axis=None) >= 2 - 1e-6
    periodic = journey_figures(best_journeys(with_periodic_trips(tables, settings), settings))
    assert result.figures["travel_minutes"] < periodic["travel_minutes"]
    assert result.objective < result.figures["baseline"]


def test_the_day_has_whole_periodic_trips_around_the_services_and_none_among_them(fork):
    tables, result = fork[0], fork[2]
    ((_, start, end), _), trips = result.tables["takeovers"].itertuples(index=False), result.tables["trips"]
    calls = result.tables["trip_stops"].groupby("trip_id")["departure"].agg(["min", "size"])
    periodic = calls.loc[trips.loc[trips["block_id"].isna(), "trip_id"]]
    assert set(periodic["size"]) == {4}
    assert not periodic["min"].between(start, end, inclusive="left").any()
    assert (
        len(periodic)
        == len(with_periodic_trips(tables, fork[1])["trips"]) - result.figures["baseline_services"]
    )


def test_its_own_schedule_scores_the_same_when_handed_back_and_a_clash_at_the_junction_is_named(fork):
    tables, settings, result = fork
    given = {**tables, **{name: result.tables[name] for name in ("services", "service_stops")}}
    again = score(given, settings)
    assert (again.objective, again.figures["travel_minutes"]) == pytest.approx(
        (result.objective, result.figures["travel_minutes"])
    )
    calls = given["service_stops"]
    hops = hops_of(calls)
    one, other = (hops[(hops["stop_id"] == end) & (hops["departure"] > OPENS)].iloc[0] for end in "DX")
    late = (one["reaches"] + 0.5 - other["reaches"]) * (calls["service_id"] == other["service_id"])
    clash = calls.assign(arrival=calls["arrival"] + late, departure=calls["departure"] + late)
    with pytest.raises(InputError) as caught:
        score(given | {"service_stops": clash}, settings)
    assert any("at stop C" in str(fault) and "is only" in str(fault) for fault in caught.value.faults)


def test_a_ring_is_scheduled_and_its_passengers_stay_seated_from_lap_to_lap():
    result = solve(*planned(RING, {"DB": 60}, turning="", one_way="ABCDA", fleet=4), Deadline())
    assert result.figures["trains"] == 4
    assert "The day needs 4 vehicles" in result.notes[0]
    assert result.figures["direct_share"] == 1
    assert result.objective / 60 == pytest.approx(result.figures["travel_minutes"], rel=0.01)
    assert result.figures["waiting_minutes"] < 0.6 * result.figures["periodic_waiting_minutes"]


def test_full_trains_leave_fewer_behind_than_under_the_timetable():
    figures = solve(*planned(FORK, ON_THE_FORK | {"BC": 900}, fleet=8), Deadline()).figures
    assert figures["left_behind_passengers"] < figures["periodic_left_behind_passengers"] / 2


def test_a_smaller_fleet_is_kept_or_refused():
    assert solve(*planned({"ABCD": 8, "ABCX": 8}, ON_THE_FORK, fleet=6), Deadline()).figures["trains"] <= 6
    with pytest.raises(InfeasibleError, match="no schedule with 2 trains"):
        solve(*planned(FORK, ON_THE_FORK, fleet=2), Deadline())


def test_the_plans_hours_are_kept():
    result = solve(*planned(FORK, ON_THE_FORK, fleet=9, changes={"fleet.hours": 4.5}), Deadline())
    assert 4 < result.figures["vehicle_hours"] <= 4.5


def test_an_express_keeps_its_place_at_the_stops_that_it_passes():
    tables, settings = planned({"ABCD": 5, "ABX": 5, "ABD": 4}, ON_THE_FORK)
    tables["pattern_stops"].loc[
        tables["pattern_stops"]["pattern_id"].str.startswith("ABD"), ["km", "run_minutes"]
    ] *= 2
    network = periodic_of(tables, settings)[0].outcome.metro.network
    express = next(each for each in network.routes if (each.line_id, each.direction) == ("ABD", 0))
    assert ([network.stop_ids[at] for at in express.stops], express.passes.tolist()) == (
        list("ABCD"),
        [False, False, True, False],
    )


def test_todays_trips_are_replayed_for_the_same_passengers():
    tables, settings = planned(FORK, ON_THE_FORK, fleet=8)
    trips = with_periodic_trips(tables, settings)
    today = {
        "today_trips": TODAY_TRIPS.frame(trips["trips"]),
        "today_trip_stops": TODAY_TRIP_STOPS.frame(trips["trip_stops"]),
    }
    figures = solve(tables | today, settings, Deadline()).figures
    for name in ("waiting_minutes", "journey_minutes", "train_km", "trains"):
        assert figures[f"today_{name}"] == pytest.approx(figures[f"periodic_{name}"])
