from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.short_turn.brute_force import least_waiting
from tests.models.short_turn.cases import changed, line_of, lone_line
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn import solve
from transitplan.models.short_turn.exact.programme import solve_exactly
from transitplan.models.short_turn.output.outcome import confirm
from transitplan.models.short_turn.search.baseline import best_even_service
from transitplan.models.short_turn.simulation.simulator import Scored
from transitplan.schemas.result import Status

PAIRS = list(permutations(range(3), 2))
WINDOW = 4


def tiny(counts, capacity, fleet, **rules):
    """Tables, settings and the least waiting of any schedule."""
    demand = dict(zip(PAIRS, counts, strict=True))
    rules = {
        "headway_minutes": (2, 3 if fleet > 2 else 4),
        "turn_minutes": (1, 2),
        "dwell_minutes": (1, 1),
    } | rules
    named = {"ABC"[a] + "ABC"[b]: count for (a, b), count in demand.items()}
    tables, chosen = lone_line(
        "ABC", named, 1, capacity, WINDOW, fleet=fleet, step_seconds=60, unserved_penalty_minutes=1, **rules
    )
    return tables, chosen, least_waiting(demand, capacity, WINDOW, chosen.short_turn)


@settings(max_examples=12)
@given(
    st.lists(st.sampled_from([8, 0, 4, 20, 60]), min_size=6, max_size=6).filter(any),
    st.sampled_from([200, 30]),
    st.integers(2, 3),
    st.sampled_from([{}, {"stop_skipping": False}, {"short_turning": False}]),
)
def test_the_search_equals_brute_force(counts, capacity, fleet, switches):
    tables, chosen, least = tiny(counts, capacity, fleet, **switches)
    assert solve(tables, chosen, Deadline()).objective == pytest.approx(least)


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize("counts", [(60, 4, 60, 8, 4, 0), (4, 60, 0, 0, 60, 0)])
def test_the_exact_model_gets_from_the_baseline_to_the_optimum(solver, counts):
    tables, chosen, least = tiny(counts, 200, 2)
    line = line_of(tables, chosen)
    baseline = confirm(line, best_even_service(line.problem, Deadline()))
    search = changed(chosen, {"search.solver": solver}).search
    schedule, bound = solve_exactly(
        line.problem, Scored(baseline.objective, baseline.schedule), search, Deadline()
    )
    assert least < baseline.objective
    assert (confirm(line, schedule).objective, bound) == pytest.approx((least, least))


def test_the_exact_model_proves_a_case_with_full_trains():
    tables, chosen, least = tiny((0, 60, 0, 0, 20, 0), 20, 3, model="exact")
    result = solve(tables, chosen, Deadline())
    assert result.figures["left_behind_passengers"] > 0
    assert (result.status, result.bound) == (Status.OPTIMAL, pytest.approx(least))
