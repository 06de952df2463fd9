import os
import subprocess
import sys
import uuid

import httpx
import pytest

from transitplan.api.server.dead_runs import DeadRuns


class Cycles:
    """A deployment with one slot, and no worker."""

    def __init__(self, api):
        self.api, name = api, uuid.uuid4().hex
        self.said = []
        self.dead_runs = DeadRuns(api, name, self.said.append)
        self.post("/work_pools/", name=name, type="process")
        flow = self.post("/flows/", name=name)["id"]
        self.id = self.post(
            "/deployments/", name=name, flow_id=flow, work_pool_name=name, concurrency_limit=1
        )["id"]

    def post(self, path, **body):
        """Prefect answers 503 while its database is locked, and its own client then asks again."""
        for _ in range(10):
            if (response := self.api.post(path, json=body)).status_code != 503:
                break
        return response.raise_for_status().json()

    def begin(self):
        run = self.post(f"/deployments/{self.id}/create_flow_run")["id"]
        if self.post(f"/flow_runs/{run}/set_state", state={"type": "PENDING"})["status"] == "ACCEPT":
            self.post(f"/flow_runs/{run}/set_state", state={"type": "RUNNING"})
        return run

    def state(self, run):
        return self.api.get(f"/flow_runs/{run}").json()["state_type"]


@pytest.fixture
def cycles(api):
    return Cycles(api)


def test_a_dead_run_is_marked_as_crashed_though_another_program_has_its_process_id(cycles, api):
    dead = cycles.begin()
    api.patch(f"/flow_runs/{dead}", json={"infrastructure_pid": str(os.getpid())})
    assert cycles.state(cycles.begin()) == "SCHEDULED"
    cycles.dead_runs.clear()
    assert (cycles.state(dead), len(cycles.said)) == ("CRASHED", 1)
    assert cycles.state(cycles.begin()) == "RUNNING"


def test_a_slot_that_no_run_holds_is_freed(cycles, api):
    limit = api.get(f"/deployments/{cycles.id}").json()["global_concurrency_limit"]
    api.patch(f"/v2/concurrency_limits/{limit['id']}", json={"active_slots": 1})
    assert cycles.state(cycles.begin()) == "SCHEDULED"
    cycles.dead_runs.clear()
    assert cycles.state(cycles.begin()) == "RUNNING"


def test_a_run_that_outlived_its_worker_keeps_its_slot_until_it_dies(cycles, api):
    run = cycles.begin()
    command = [sys.executable, "-c", "import sys; print(flush=True); sys.stdin.read()"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=os.environ | {"PREFECT__FLOW_RUN_ID": run}, **pipes) as process:
        process.stdout.readline()
        api.patch(f"/flow_runs/{run}", json={"infrastructure_pid": str(process.pid)})
        cycles.dead_runs.clear()
        cycles.dead_runs.watch_survivors()
        assert (cycles.state(run), cycles.state(cycles.begin())) == ("RUNNING", "SCHEDULED")
    cycles.dead_runs.watch_survivors()
    assert (cycles.state(run), cycles.state(cycles.begin())) == ("CRASHED", "RUNNING")


def test_a_busy_database_is_waited_for(monkeypatch):
    monkeypatch.setattr("transitplan.api.server.dead_runs.PAUSE_SECONDS", 0)
    statuses = [503, 503, 200, 200]

    def answer(request):
        return (
            httpx.Response(422, json={})
            if request.method == "GET"
            else httpx.Response(statuses.pop(0), json=[])
        )

    with httpx.Client(base_url="http://127.0.0.1", transport=httpx.MockTransport(answer)) as api:
        DeadRuns(api, "pool", print).clear()
    assert not statuses
