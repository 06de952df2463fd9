import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.models.short_turn.cases import line_of, lone_line
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.output.outcome import confirm, judge
from transitplan.models.short_turn.problem import all_stop_service
from transitplan.models.short_turn.search.annealer import Annealer, stakes_of
from transitplan.models.short_turn.search.baseline import best_even_service
from transitplan.models.short_turn.simulation.simulator import Scored

STOPS = "AbCdeFG"
AIMS = [{}, {"objective": "journey", "minutes_per_train_km": 3, "max_standing_trains": 1}]


@given(
    st.integers(0, 1000),
    st.booleans(),
    st.sampled_from([1, 24]),
    st.sampled_from([60, 400]),
    st.sampled_from(AIMS),
)
def test_the_checker_agrees_with_the_fast_simulation(seed, strict, doors, capacity, aims):
    random = np.random.default_rng(seed)
    demand = {a + b: 90 * random.random() ** 5 for a in STOPS for b in STOPS}
    rules = {"fleet": 7, "doors": doors, "strict_coverage": strict, "dwell_minutes": (0.4, 3.5)}
    line = line_of(*lone_line(STOPS, demand, 1.37, capacity, **rules | aims))
    baseline = confirm(line, best_even_service(line.problem, Deadline()))
    found = Annealer(line.problem, random).cool(
        baseline.schedule,
        stakes_of(line.problem, Scored(baseline.objective, baseline.schedule)),
        3000,
        Deadline(),
        heat=0.5,
    )
    assert confirm(line, found.schedule).objective == pytest.approx(found.objective, rel=1e-6)


def test_no_even_headway_beats_the_baseline():
    rules = {"fleet": 3, "step_seconds": 60, "turn_minutes": (1, 5), "headway_minutes": (2, 6)}
    line = line_of(*lone_line("AbC", {"AC": 90, "bA": 30, "Cb": 10}, window=13, **rules))

    def even(headway, *phases):
        starts = [(d, start) for d in (0, 1) for start in range(phases[d] - 2 * headway, 25, headway)]
        return judge(line, [all_stop_service(line.problem, *start, 0, 2) for start in starts])

    everyone = [even(h, out, back) for h in range(2, 7) for out in range(h) for back in range(h)]
    least = min(outcome.objective for outcome in everyone if not outcome.breaches)
    assert confirm(line, best_even_service(line.problem, Deadline())).objective == pytest.approx(least)
