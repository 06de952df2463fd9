import math
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.lines.brute_force import best_objective
from tests.models.lines.cases import plan, pool, scenario
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Status

STRETCHES = ["ABCDE"[first : last + 1] for first, last in combinations(range(5), 2)]
STAR_PATHS = ["AX", "XB", "XC", "CX", "AXB", "BXA", "AXC", "BXC", "CXA"]

RULES = st.fixed_dictionaries(
    {
        "capacity": st.integers(1, 3),
        "most_trips": st.integers(2, 3),
        "fixed_cost": st.sampled_from([0, 5, 40]),
        "weight": st.sampled_from([0.02, 0.2, 0.8]),
    }
)


def demands(paths):
    return st.dictionaries(st.sampled_from(paths), st.integers(1, 3), min_size=2, max_size=4)


def compare(network, courses, demand, model, rules, max_rides):
    tables = scenario(network, {path[0] + path[-1]: count for path, count in demand.items()})
    tables |= pool({course: course for course in courses})
    changes = {"max_frequency": rules["most_trips"], "cost_weight": rules["weight"], "model": model}
    changes |= {"capacity": rules["capacity"], "fixed_cost": rules["fixed_cost"]}
    weight = rules["weight"] if model == "transfers" else 1
    best = best_objective(courses, demand, **rules | {"weight": weight}, max_rides=max_rides)
    if math.isinf(best):
        with pytest.raises(InfeasibleError):
            plan(tables, **changes)
    else:
        result = plan(tables, **changes)
        assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(best))


@pytest.mark.parametrize(("model", "max_rides"), [("cost", 4), ("direct", 1), ("transfers", 2)])
@settings(max_examples=8)
@given(st.sets(st.sampled_from(STRETCHES), min_size=2, max_size=3), demands(STRETCHES), RULES)
def test_a_corridor_plan_is_the_best_of_all(model, max_rides, courses, demand, rules):
    compare("ABCDE", sorted(courses | {"ABC", "CDE"}), demand, model, rules, max_rides)


@pytest.mark.parametrize(("model", "max_rides"), [("cost", 2), ("direct", 1), ("transfers", 2)])
@settings(max_examples=6)
@given(demands(STAR_PATHS), RULES)
def test_a_plan_for_a_branching_network_is_the_best_of_all(model, max_rides, demand, rules):
    compare("AXB XC", ["AX", "XC", "AXB", "AXC", "BXC"], demand, model, rules, max_rides)
