from importlib.resources import files
from pathlib import Path

import pytest

from tests.models.design.cases import paths
from transitplan.formats.scenario.read import read_scenario
from transitplan.models import design
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.result import Status
from transitplan.schemas.settings.overrides import override


def solve_example(name, changes):
    scenario = read_scenario(Path(str(files("transitplan.data"))) / name)
    return design.solve(scenario.tables, override(scenario.settings, changes, "test"), Deadline(600))


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize(("name", "population"), [("seville-6", 85_296), ("seville-9", 131_265)])
def test_the_published_populations_are_proven(name, population, solver):
    result = solve_example(name, {"design.objective": "population", "search.solver": solver})
    assert (result.status, result.objective, result.gap) == (Status.OPTIMAL, population, 0)
    assert result.figures["population"] == population


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize(
    ("name", "trips", "line"), [("seville-6", 574.24, "1346"), ("seville-9", 612.27, "13465789")]
)
def test_the_published_trips_are_proven(name, trips, line, solver):
    result = solve_example(name, {"search.solver": solver})
    assert result.status == Status.OPTIMAL
    assert result.objective == result.figures["captured_passengers"] == pytest.approx(trips, abs=0.005)
    assert paths(result) == [line]


@pytest.mark.parametrize(
    ("name", "budget", "population"),
    [
        ("seville-28", 15_000, 374_213),
        ("seville-28", 14_500, 370_879),
        ("seville-28-sparse", 15_000, 277_990),
    ],
)
def test_the_population_of_28_stations_is_proven(name, budget, population):
    changes = {"design.objective": "population", "design.budget": budget, "search.threads": 1}
    result = solve_example(name, changes)
    assert (result.status, result.objective) == (Status.OPTIMAL, population)
