import threading

import pandas as pd
import pytest
from hypothesis import given
from pytest import approx

from tests.models.assign.cases import (
    example,
    network,
    pattern,
    random_networks,
    random_weights,
    scenario,
    solve,
    unshrunk,
)
from tests.models.assign.textbook import expanded_graph, least_total_cost
from transitplan.models.assign.equilibrium import iteration as equilibrium
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import InputError, OutOfTimeError
from transitplan.schemas.result import Status
from transitplan.schemas.settings.overrides import override


def loads(result):
    return result.tables["segment_loads"]["passengers"].tolist()


def test_two_lines_gives_the_published_digits_by_default():
    result = solve(*example("two-lines"))
    assert result.status == Status.OPTIMAL
    assert loads(result) == approx([76.23, 23.77], abs=0.005)
    assert 100 * result.figures["mean_wait_minutes"] == approx(1524.59, abs=0.005)
    assert result.objective == approx(3296.17, abs=0.005)


def test_three_lines_gives_the_published_digits_by_default_within_100_iterations():
    result = solve(*example("three-lines"))
    assert loads(result) == approx([75, 155.22, 125, 44.78], abs=0.005)
    assert result.objective == approx(10_038.92, abs=0.005)
    assert result.gap <= 1e-8
    assert result.figures["iterations"] <= 100


def test_frank_wolfe_nears_the_same_equilibrium_and_says_that_it_fell_short():
    result = solve(*example("three-lines"), method="frank_wolfe", target_gap=1e-8, max_iterations=100)
    assert result.status == Status.FEASIBLE
    assert result.objective == approx(10_038.92, rel=0.01)
    assert result.gap == result.tables["convergence"]["relative_gap"].min() > 1e-8
    assert "Raise assignment.max_iterations" in result.notes[0]


@unshrunk
@given(random_networks(), random_weights)
def test_the_linear_programme_finds_nothing_cheaper_at_the_equilibriums_costs(tables, weights):
    result = solve(tables, target_gap=1e-7, max_iterations=300, **weights)
    crowded = expanded_graph(tables, weights, result.tables["segment_loads"])
    assert result.status == Status.OPTIMAL
    assert result.objective == approx(least_total_cost(tables, crowded), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("exponent", [1, 2, 4.5, 10])
def test_a_badly_overloaded_network_converges(exponent):
    shape = {"exponent": exponent}
    result = solve(*example("three-lines"), line_capacity=2, crowding_costs=shape, max_iterations=200)
    assert result.status == Status.OPTIMAL
    assert result.figures["peak_load_factor"] >= 50


def test_capacities_that_would_overflow_the_costs_are_refused():
    with pytest.raises(InputError, match="Check the capacities"):
        solve(*example("two-lines"), line_capacity=1e-200)


def test_the_equilibrium_is_found_with_little_room_for_responses(monkeypatch):
    patterns = [pattern(str(minutes), "AB", [minutes]) for minutes in range(1, 9)]
    tables = network(patterns, [("A", "B", 2000)])
    roomy = solve(tables)
    monkeypatch.setattr(equilibrium, "MOST_RESPONSES", 5)
    assert loads(solve(tables, target_gap=1e-6, max_iterations=2000)) == approx(loads(roomy), rel=0.01)


def test_the_number_of_threads_changes_no_digit(shared):
    tables, settings = scenario(shared / "data/scenarios/city-605")
    one, three = (
        solve(tables, override(settings, {"search.threads": threads}, "test"), max_iterations=2)
        for threads in (1, 3)
    )
    assert (one.objective, one.gap) == (three.objective, three.gap)
    for name in ("segment_loads", "expected_times", "transfers"):
        pd.testing.assert_frame_equal(one.tables[name], three.tables[name], check_exact=True)


def test_an_interrupt_returns_the_best_flows_so_far():
    interrupt = threading.Event()
    result = solve(
        *example("three-lines"), Deadline(interrupt=interrupt, progress=lambda *_: interrupt.set())
    )
    assert result.status == Status.FEASIBLE
    assert result.tables["convergence"]["relative_gap"].tolist() == [result.gap]
    assert "stopped before equilibrium" in result.notes[0]


def test_flows_that_there_was_no_time_to_price_have_no_gap(monkeypatch):
    answers = iter([False, True])
    monkeypatch.setattr(Deadline, "__call__", lambda _: next(answers))
    result = solve(*example("three-lines"))
    assert (result.status, result.gap) == (Status.FEASIBLE, None)
    assert result.figures["assigned_passengers"] == 300
    assert "no time to measure the gap" in result.notes[0]


def test_no_time_for_one_pass_is_an_error():
    with pytest.raises(OutOfTimeError, match="--time-limit"):
        solve(*example("three-lines"), Deadline(0))
