import json
import math
from concurrent.futures import ThreadPoolExecutor

import httpx
import pandas as pd
import pytest

import transitplan
from tests.editing import append_to
from tests.flows.records import login
from transitplan.schemas.store.chain import STAGE_NAMES
from transitplan.tasks.wiring import shared_tasks

QUICK = {"search.time_limit_seconds": 0.5}
pytestmark = pytest.mark.usefixtures("prefect_server")


def test_all_strategies_pass_all_stages_and_account_for_every_passenger(compared):
    strategies = compared.to_dict()["strategies"]
    assert list(strategies) == ["sequential", "iterated", "timepass", "transfers", "integrated"]
    for strategy in strategies.values():
        assert tuple(strategy["stages"]) == STAGE_NAMES
        for stage in strategy["stages"].values():
            total, *parts = stage["passengers"].values()
            assert math.isclose(total, sum(parts))
            assert total == 8240
    assert compared.summary().drop(columns="failure").notna().all(axis=None)
    assert (compared.path / "report.html").stat().st_size > 0


def test_strategies_share_what_they_have_in_common(compared):
    assert len(list(compared.path.glob("artifacts/design-*"))) == 1
    cases = json.loads((compared.path / "run.json").read_text())["cases"]
    assert len({cases[name]["artifacts"]["lines"] for name in ("sequential", "iterated", "timepass")}) == 1


def test_a_richer_timetable_model_is_never_worse_on_the_same_lines(compared):
    pesp, iterated, timepass = (
        compared.stage("timetable", name)["objective"] for name in compared.strategies[:3]
    )
    assert pesp >= iterated >= timepass


def test_what_is_assigned_is_what_short_turn_handed_on(compared):
    # `sequential` sets the means, so only its schedule is sure to keep to them.
    assert compared.stage("short-turn", "sequential")["status"] != "skipped"
    loads, patterns = (compared.table(name, "sequential") for name in ("segment_loads", "patterns"))
    assert set(loads["pattern_id"]) == set(patterns["pattern_id"])
    for case in json.loads((compared.path / "run.json").read_text())["cases"].values():
        lines, scheduled, assigned = (
            json.loads((compared.path / "artifacts" / case["artifacts"][stage] / "manifest.json").read_text())
            for stage in ("lines", "short-turn", "assign")
        )
        # A schedule that does not improve the score is not handed on.
        latest = (lines["tables"] | scheduled["tables"])["pattern_stops"]
        assert assigned["inputs"]["pattern_stops"] == latest["content_hash"]


def test_summary_and_validation_appear_in_prefect(compared, prefect_server):
    found = httpx.post(f"{prefect_server}/artifacts/latest/filter", trust_env=False, auth=login()).json()
    tables = {artifact["key"]: json.loads(artifact["data"]) for artifact in found}
    assert {"strategy", "cost", "travel_minutes"} <= set(tables["metro-cross-compare-summary"][0])
    assert tables["metro-cross-compare-validation"][0]["result"] == "passed"


def test_a_strategy_without_a_plan_does_not_lose_the_others(command, scenario):
    append_to(scenario / "scenario.yaml", 'strategies: {"[b]{tiny}": {vehicle.capacity: 1}}')
    result = command(
        "compare", scenario, "--strategies", "[b]{tiny},sequential", "--time-limit", 0.5, "--out", "out"
    )
    assert result.exit_code == 3
    assert "[b]{tiny} has no plan" in result.stderr
    assert "mean travel time" in result.stdout
    assert transitplan.open_run("out").stage("assign")["objective"] > 0


def test_a_sweep_shares_upstream_stages_and_survives_a_failed_case(command, tmp_path):
    result = command(
        "sweep", "corridor-5", "--vary", "vehicle.capacity=10,180,600", "--time-limit", 1, "--out", "out"
    )
    assert result.exit_code == 0
    assert "No plan for vehicle.capacity=10" in result.stdout
    table = pd.read_csv(tmp_path / "out" / "summary.csv").set_index("vehicle.capacity")
    assert table["failure"].notna().tolist() == [True, False, False]
    assert table.loc[600, "cost"] < table.loc[180, "cost"] == 1885
    assert table["on_frontier"].tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("error", "attempts"), [(ConnectionError(), 2), (transitplan.InfeasibleError("no"), 1)]
)
def test_passing_faults_are_retried_and_lasting_ones_are_not(command, monkeypatch, error, attempts):
    real, calls = shared_tasks.run_job, []

    def failing_once(job, label):
        calls.append(job.stage.name)
        if calls == ["design"]:
            raise error
        return real(job, label)

    monkeypatch.setattr(shared_tasks, "run_job", failing_once)
    result = command("run", "two-lines", "--time-limit", 0.5)
    assert (calls.count("design"), result.exit_code) == (attempts, 0 if attempts == 2 else 3)


def test_two_runs_can_use_one_store_at_once(tmp_path):
    def run(name):
        return transitplan.run("corridor-5", out=tmp_path / name, store=tmp_path / "store", settings=QUICK)

    with ThreadPoolExecutor(2) as threads:
        runs = list(threads.map(run, "ab"))
    for finished in runs:
        assert finished.stage("lines")["objective"] == 1885
        assert "hold" in transitplan.check(finished)[-1]
