"""The cuts against the programme with a variable for every journey, on corridors too long to enumerate."""

from itertools import combinations

import numpy as np
import pytest

from tests.models.lines.cases import AMPLE_SECONDS, problem_of, scenario
from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.corridor.bound import CorridorMaster
from transitplan.models.lines.corridor.cuts import Cuts
from transitplan.models.lines.corridor.positions import Corridor
from transitplan.models.lines.exact.journey_model import solve_exactly
from transitplan.models.lines.routed.router import Router
from transitplan.models.lines.search import weighted

STOPS = "ABCDEFG"


@pytest.mark.parametrize(("model", "weight"), [("direct", None), ("transfers", 0.3), ("transfers", 0.9)])
@pytest.mark.parametrize("seed", range(2))
def test_no_cut_removes_the_best_plan(model, weight, seed):
    random = np.random.default_rng(seed)
    demand = {a + b: int(random.integers(1, 60)) for a, b in combinations(STOPS, 2)}
    kinds = dict.fromkeys("BCEF", "turn") | dict.fromkeys("ADG", "terminal")
    rules = {"model": model, "cost_weight": weight, "fixed_cost": 15, "max_frequency": 3}
    problem = weighted(problem_of(scenario(STOPS, demand, kinds=kinds), whole_passengers=False, **rules))
    deadline, cuts = Deadline(AMPLE_SECONDS), Cuts(Corridor(problem))
    best = solve_exactly(problem, Router(problem), None, deadline).plan
    cuts.add_worth(random.random(len(demand)))
    master = CorridorMaster(cuts)
    relaxed, (_, whole) = master.tighten(deadline), master.solve(None, deadline)
    assert 0.85 * best.objective < relaxed <= whole + 1e-6 <= best.objective + 2e-6
