import json

import pytest

import transitplan
from tests.flows.records import edges
from transitplan import tasks
from transitplan.flows import strategies
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.settings import Settings
from transitplan.tasks import adjusted, assign_passengers, design_network, plan_lines
from transitplan.tasks.running.job import Job

pytestmark = pytest.mark.usefixtures("prefect_server")
QUICK = {"search.time_limit_seconds": 0.5}


def second_thoughts(scenario, settings):
    network = design_network(scenario, settings)
    loads = assign_passengers(plan_lines(network, settings), settings)
    lines = plan_lines(loads, adjusted(settings, {"vehicle.capacity": 600}))
    return assign_passengers(lines, settings)


def test_a_strategy_of_ones_own_runs_a_stage_twice_and_shares_the_rest(tmp_path, prefect_server):
    settings = QUICK | {"fleet.equal_means": False, "lines.model": "cost"}
    run = transitplan.compare(
        "corridor-5", strategies=["sequential", second_thoughts], out=tmp_path, settings=settings
    )
    assert set(run.table("lines", "second_thoughts")["capacity"]) == {600}
    assert "lineage hold" in transitplan.check(run)[-1]
    cases = json.loads((tmp_path / "run.json").read_text())["cases"]
    assert cases["sequential"]["artifacts"]["lines"] in cases["second_thoughts"]["steps"]
    graph = edges(prefect_server, "score [second_thoughts]")
    assert graph["lines [second_thoughts]"] == graph["lines [sequential]"] == {"design [sequential]"}
    assert "design [second_thoughts]" not in graph


def test_a_strategy_that_returns_no_plan_is_told_so(tmp_path):
    def forgetful(scenario, settings):
        design_network(scenario, settings)

    with pytest.raises(transitplan.InputError, match="forgetful returned None"):
        transitplan.run("corridor-5", strategy=forgetful, out=tmp_path)


def test_richer_timetables_fork_from_simpler_ones_in_prefects_graph(compared, prefect_server):
    graph = edges(prefect_server, "score [transfers]")
    assert graph["timetable [iterated]"] == {"route [sequential]", "timetable [sequential]"}
    assert graph["timetable [timepass]"] == {"route [sequential]", "timetable [iterated]"}


def test_a_defect_in_a_sweep_is_no_finding(command, monkeypatch):
    real = Job.solve

    def defective(job, *arguments):
        if job.stage.name == "lines" and job.settings.vehicle.capacity == 50:
            raise CheckFailedError("The plan loses passengers.")
        return real(job, *arguments)

    monkeypatch.setattr(Job, "solve", defective)
    result = command(
        "sweep", "two-lines", "--vary", "vehicle.capacity=50,60", "--time-limit", 0.5, "--out", "out"
    )
    assert result.exit_code == 1
    assert "vehicle.capacity=50 failed: a defect" in result.stderr
    assert "No plan" not in result.stdout
    assert transitplan.open_run("out").summary()["failure"].notna().tolist() == [True, False]


@pytest.mark.parametrize(
    ("overloads", "corrections", "best"), [([0], 0, 0), ([9, 0], 1, 1), ([9, 8, 5, 7], 3, 2)]
)
def test_integrated_corrects_its_lines_and_keeps_the_least_overloaded(
    monkeypatch, overloads, corrections, best
):
    calls, answers = [], iter(overloads)

    def task(name):
        def call(plan, settings, start=None):
            calls.append((name, settings.search.time_limit_seconds, start, plan))
            return f"{name} {len(calls)}"

        return call

    for name in set(tasks.__all__) - {"adjusted"}:
        monkeypatch.setattr(strategies, name, task(name))
    monkeypatch.setattr(strategies, "has_planned_lines", lambda lines: True)
    monkeypatch.setattr(strategies, "is_same_service", lambda one, other: False)
    monkeypatch.setattr(strategies, "overload", lambda loads: next(answers))
    strategies.integrated("scenario", Settings())
    assert [call[1:3] for call in calls if call[0] == "plan_lines"] == [
        (20, None),
        *((5, f"assign_passengers {3 + 2 * number}") for number in range(corrections)),
    ]
    assert [call[3] for call in calls if call[0] == "route_passengers"] == [f"plan_lines {2 + 2 * best}"]
