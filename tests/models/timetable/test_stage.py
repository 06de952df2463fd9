import itertools
import threading

import pandas as pd
import pytest

from tests.models.timetable.cases import AMPLE_SECONDS, Network, as_timetable, pesp, solve, town
from transitplan.models import timetable
from transitplan.models.common.deadline import Deadline
from transitplan.models.route.check import evaluate
from transitplan.models.timetable import check
from transitplan.models.timetable.bounds import proof
from transitplan.models.timetable.feasibility import first as feasibility
from transitplan.schemas.errors import CheckFailedError, InfeasibleError, InputError, OutOfTimeError
from transitplan.schemas.result import Status
from transitplan.schemas.tables.route import ACCESS
from transitplan.schemas.tables.scenario import STOPS

MODELS = ("pesp", "iterated", "timepass")


@pytest.fixture
def no_proofs(monkeypatch):
    monkeypatch.setattr(proof, "MOST_NODES", 0)


@pytest.fixture(scope="module")
def tables():
    return town(3, lines=7, frequencies=(1, 2))


def shared_track(trains, headway, period=60):
    network = Network(period)
    trips = [network.trip(f"S{line}", "ABC", (4, 5), (0, 2)) for line in range(trains)]
    for one, other in itertools.combinations(trips, 2):
        for tail, head in zip(one, other, strict=True):
            network.activity("headway", tail, head, headway, period - headway)
    return network


def shuttle(turnaround):
    """25 minutes each way, every hour, with a headway that sets the two departures 40 minutes apart."""
    network = Network(60)
    out, back = network.trip("1", "AB", (25, 25)), network.trip("1", "BA", (25, 25), direction=1)
    network.activity("turnaround", out[-1], back[0], turnaround)
    network.activity("turnaround", back[-1], out[0], turnaround)
    network.activity("headway", out[0], back[0], 40, 42)
    return network.tables()


def test_the_stage_is_skipped_without_events():
    timetable.warm_up()
    assert solve({}).status == Status.SKIPPED


def test_each_model_in_a_chain_is_scored_by_the_evaluator_and_no_worse_than_the_last(tables, no_proofs):
    objectives = []
    for model in MODELS:
        result = solve(tables, model)
        tables = {**tables, "timetable": result.tables["timetable"]}
        assert result.objective == evaluate(tables, tables["timetable"]).travel_time
        assert result.gap == pytest.approx(1 - result.bound / result.objective)
        objectives.append(result.objective)
    assert objectives[0] >= objectives[1] >= objectives[2]
    assert objectives[0] > objectives[2]
    kept = solve(tables, "pesp", iterations=1)
    assert kept.objective == objectives[2]
    assert "start" in kept.notes[0]


@pytest.mark.parametrize("model", MODELS)
def test_a_seed_and_an_iteration_limit_fix_the_timetable_on_any_number_of_threads(tables, model, no_proofs):
    runs = (
        solve(tables, model, 16_000, seed=seed, threads=threads) for seed, threads in ((1, 1), (1, 3), (2, 1))
    )
    one, same, other = (run.tables["timetable"] for run in runs)
    assert one.equals(same)
    assert not one.equals(other)


def test_an_interrupt_returns_the_timetable_so_far(tables):
    heard = threading.Event()
    result = solve(tables, "timepass", None, deadline=Deadline(AMPLE_SECONDS, heard, lambda *_: heard.set()))
    assert result.status == Status.FEASIBLE
    assert evaluate(tables, result.tables["timetable"]).violations.empty


def test_the_objective_is_in_minutes_and_counts_access_walks():
    network = Network(600, units_per_minute=10)
    network.trip("1", "AB", (50, 70))
    tables = network.tables({("A", "B"): 3})
    tables["routed_demand"] = tables["routed_demand"].assign(origin="home", destination="work")
    tables["access"] = ACCESS.frame(
        {"from_stop": ["home", "B"], "to_stop": ["A", "work"], "duration": [20, 5]}
    )
    result = solve(tables, "timepass")
    assert (result.status, result.objective) == (Status.OPTIMAL, 3 * 7.5)


@pytest.mark.parametrize(("times", "words"), [([0, 9], "breaks"), ([0], "lacks")])
def test_a_start_that_is_no_timetable_is_bad_input(times, words):
    with pytest.raises(InputError, match=f"{words}.* activity 1: 2 to 3 minutes"):
        solve({**pesp(10, [(1, 2, 2, 3, 1)]), "timetable": as_timetable(times)})


def test_a_timetable_that_breaks_a_bound_is_never_handed_on(monkeypatch):
    broken = check.Outcome(pd.Series([0, 9]).to_numpy(), True, 0, False)
    monkeypatch.setattr(timetable.by_slack, "optimise", lambda *_, **__: broken)
    with pytest.raises(CheckFailedError):
        solve(pesp(10, [(1, 2, 2, 3, 1)]))


def test_a_track_is_filled_to_its_capacity(no_proofs):
    tables = shared_track(trains=20, headway=3).tables()
    assert evaluate(tables, solve(tables).tables["timetable"]).violations.empty


def test_cp_sat_finds_the_timetable_where_repairs_do_not(monkeypatch):
    monkeypatch.setattr(feasibility, "FIRST_REPAIRS", 0)
    tables = shared_track(trains=4, headway=15).tables()
    assert evaluate(tables, solve(tables).tables["timetable"]).violations.empty


def test_a_conflict_is_named_by_line_and_stop():
    network = shared_track(trains=6, headway=3)
    network.activity("sync", 1, 5, 10, 10)
    network.activity("sync", 2, 6, 20, 20)
    stops = STOPS.frame({"stop_id": list("ABC"), "name": ["Altona", "Barmbek", None]})
    with pytest.raises(InfeasibleError) as refusal:
        solve({**network.tables(), "stops": stops})
    named = str(refusal.value).splitlines()[1:-1]
    assert sorted(line.split()[0] for line in named) == ["drive", "drive", "sync", "sync"]
    assert "departure of line S0 at stop Altona" in named[0]


def test_running_out_of_time_is_not_called_infeasible():
    with pytest.raises(OutOfTimeError, match=r"hardest to keep:\n.*line S"):
        solve(shared_track(trains=21, headway=3).tables(), deadline=Deadline(0))


def test_repetitions_are_untied_where_they_cannot_run_alike():
    network = Network(60)
    first, second = network.service("1", "AB", (5, 8), frequency=2)
    network.activity("headway", first[1], second[1], 32, 33)
    assert solve(network.tables({("A", "B"): 1}), "timepass").objective == 5


@pytest.mark.parametrize("model", ["pesp", "timepass"])
def test_a_fleet_limit_is_kept_down_to_the_least_fleet(tables, model, no_proofs):
    with pytest.raises(InfeasibleError, match="even at their shortest") as refusal:
        solve(tables, model, fleet=1)
    least = int(str(refusal.value).split("need ")[1].split()[0])
    assert solve(tables, model).figures["vehicles"] > least
    assert solve(tables, model, 10_000, fleet=least).figures["vehicles"] == least


def test_a_fleet_that_only_other_bounds_rule_out_is_proven_too_small():
    assert solve(shuttle(turnaround=3), fleet=2).figures["vehicles"] == 2
    with pytest.raises(InfeasibleError, match="keep vehicles waiting"):
        solve(shuttle(turnaround=3), fleet=1)


def test_a_fleet_limit_without_vehicles_is_bad_input():
    with pytest.raises(InputError, match="no drive activities"):
        solve(pesp(10, [(1, 2, 2, 3, 1)]), fleet=3)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("emptied", ["routed_demand", "activities"])
def test_a_network_without_passengers_or_activities_still_gets_a_timetable(tables, model, emptied):
    result = solve({**tables, emptied: tables[emptied].head(0)}, model)
    assert (result.status, result.objective) == (Status.OPTIMAL, 0)
    assert len(result.tables["timetable"]) == len(tables["events"])
