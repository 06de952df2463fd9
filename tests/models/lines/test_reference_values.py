from importlib.resources import files

import pytest

from tests.models.lines.cases import Polls, plan_folder, problem_of
from transitplan.formats.scenario.read import read_scenario
from transitplan.models import lines
from transitplan.models.lines.cover.greedy import greedy_cover
from transitplan.models.lines.routed.anneal import Annealer
from transitplan.models.lines.routed.router import Router
from transitplan.models.lines.search import weighted
from transitplan.schemas.result import Status

CORRIDOR_5 = files("transitplan.data") / "corridor-5"


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize(("model", "objective"), [("direct", 1885), ("transfers", 942.5)])
def test_corridor_5_has_its_published_plan(model, objective, solver):
    result = plan_folder(CORRIDOR_5, model=model, other={"search.solver": solver})
    assert (result.status, result.objective, result.gap) == (Status.OPTIMAL, objective, 0)
    trips = result.tables["lines"].set_index("line_id")["trips_per_hour"]
    assert trips.to_dict() == {"S0-S3": 2, "S0-S4": 4, "S2-S4": 1}


def test_corridor_30_is_solved_and_proven(shared):
    result = plan_folder(shared / "data/corridors/corridor-30")
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(12_204.9))


@pytest.mark.parametrize(("name", "cost"), [("toy", 51.2), ("athens", 408.17), ("goevb", 3448)])
def test_lintim_loads_are_covered_at_the_known_cost(shared, name, cost):
    found = read_scenario(shared / "data/lintim" / name)
    result = plan_folder(shared / "data/lintim" / name)
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(cost))
    assert lines.cost({**found.tables, **result.tables}, found.settings) == pytest.approx(cost)


@pytest.mark.parametrize("name", ["tndp/mandl1", "lintim/athens"])
def test_the_default_weight_lies_between_the_cheapest_and_the_most_direct_plan(shared, name):
    found = read_scenario(shared / "data" / name)
    costs, transfers = [], []
    for weight in (1, None, 0.001):
        problem = weighted(
            problem_of(found.tables, found.settings, model="transfers", cost_weight=weight, extend_pool=True)
        )
        start, stop = greedy_cover(problem, problem.loads, problem.least_trips), Polls(400)
        plan = Annealer(Router(problem), start, stop).run(stop)
        costs.append(problem.pool.cost(plan.trips))
        transfers.append(plan.journeys.passengers @ plan.journeys.transfers)
    assert costs[0] < costs[2] and costs[1] < costs[2]
    assert transfers[0] > transfers[1] > transfers[2]
