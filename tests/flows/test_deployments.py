import json
import os
import subprocess
from importlib.resources import files
from pathlib import Path

import httpx

import transitplan
from tests.processes import eventually, family, free_port, is_gone, started

ROOT = Path(__file__).parents[2]


def test_the_bundled_deployments_are_the_projects():
    assert (files("transitplan.data") / "prefect.yaml").read_text() == (ROOT / "prefect.yaml").read_text()


def test_a_deployed_cycle_runs_on_a_real_server_and_worker(tmp_path):
    (tmp_path / "prefect.yaml").write_text(
        (ROOT / "prefect.yaml").read_text().replace("seville", "corridor-5")
    )
    port = free_port()
    environment = os.environ | {"PREFECT_HOME": str(tmp_path / "home"), "PREFECT_WORKER_QUERY_SECONDS": "1"}
    options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE}
    api = httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60)
    with started("transitplan", "serve", "--port", port, **options) as serving, api:
        assert any(line.startswith("Deployed") for line in serving.stdout)
        deployments = {found["name"]: found for found in api.post("/deployments/filter").json()}
        assert [len(deployments[name]["schedules"]) for name in ("planning-cycle", "comparison")] == [1, 0]
        run = api.post(f"/deployments/{deployments['planning-cycle']['id']}/create_flow_run", json={}).json()

        def ending():
            state = api.get(f"/flow_runs/{run['id']}").json()["state"]
            return state if state["type"] in ("COMPLETED", "FAILED", "CRASHED") else None

        assert (state := eventually(ending))["type"] == "COMPLETED", json.dumps(state)
        members = family(serving)
        serving.terminate()
        assert serving.wait() == 130
        eventually(lambda: all(map(is_gone, members)))
    assert transitplan.open_run(tmp_path / "runs" / "planning-cycle").strategies == [
        "sequential",
        "integrated",
    ]
