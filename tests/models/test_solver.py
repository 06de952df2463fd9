import threading

import numpy as np
import pytest

from transitplan.models.common.deadline import Deadline
from transitplan.models.solver import Program, Termination, solve
from transitplan.schemas.errors import InputError
from transitplan.schemas.settings.general import SearchSettings


@pytest.fixture(params=["highs", "gurobi"])
def search(request):
    return SearchSettings(solver=request.param)


def knapsack(integer):
    program = Program(maximise=True)
    taken = program.add_variables(3, upper=1, cost=[60, 100, 120], integer=integer)
    program.add_row(taken, [10, 20, 30], upper=50)
    return program


def market_split():
    """Easy to satisfy and very hard to prove."""
    weights = np.random.default_rng(0).integers(0, 100, (5, 40))
    program = Program()
    chosen = program.add_variables(40, upper=1, integer=True)
    short = program.add_variables(5, cost=1)
    half, rows = weights.sum(axis=1) // 2, np.arange(5)
    program.add_rows(5, (rows[:, None], chosen, weights), (rows, short, 1), lower=half, upper=half)
    return program, np.concatenate([np.zeros(40), half])


def test_an_integer_programme_is_solved_with_its_bound(search):
    solution = solve(knapsack(integer=True), search, Deadline(), start=np.array([1, np.nan, np.nan]))
    assert solution.termination == Termination.OPTIMAL
    assert solution.values == pytest.approx([0, 1, 1])
    assert (solution.objective, solution.bound, solution.gap) == pytest.approx((220, 220, 0))


def test_a_linear_programme_gives_duals(search):
    solution = solve(knapsack(integer=False), search, Deadline())
    assert solution.objective == pytest.approx(240)
    assert solution.duals == pytest.approx([4])


def test_infeasible_and_out_of_time_differ(search):
    program = knapsack(integer=True)
    assert solve(program, search, Deadline(0)).termination == Termination.OUT_OF_TIME
    program.add_row([0, 1, 2], lower=3)
    assert solve(program, search, Deadline()).termination == Termination.INFEASIBLE


def test_an_interrupt_keeps_the_best_so_far(search):
    program, start = market_split()
    interrupt = threading.Event()
    solution = solve(program, search, Deadline(60, interrupt, lambda *_: interrupt.set()), start=start)
    assert solution.termination == Termination.FEASIBLE
    assert solution.objective <= start.sum()


def test_auto_solves_what_the_bundled_gurobi_licence_refuses():
    program = Program()
    program.add_variables(3000, lower=1, cost=1)
    assert solve(program, SearchSettings(), Deadline()).objective == 3000
    try:
        assert solve(program, SearchSettings(solver="gurobi"), Deadline()).objective == 3000
    except InputError as error:
        assert "--solver highs" in str(error)
