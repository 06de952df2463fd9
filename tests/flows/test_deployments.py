import json
import os
import subprocess
from importlib.resources import files
from pathlib import Path

import httpx

import transitplan
from tests.processes import eventually, family, free_port, is_gone, mock_server, started

ROOT = Path(__file__).parents[2]


def test_the_bundled_deployments_are_the_projects():
    assert (files("transitplan.data") / "prefect.yaml").read_text() == (ROOT / "prefect.yaml").read_text()


def test_serve_runs_a_cycle_behind_its_login_and_a_proxy_and_marks_one_that_it_cuts_short(tmp_path):
    (tmp_path / "prefect.yaml").write_text(
        (ROOT / "prefect.yaml")
        .read_text()
        .replace("seville", "corridor-5")
        .replace("settings: {}", "settings: {search.time_limit_seconds: 2}")
    )
    port = free_port()
    api = httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60)

    def cycle_reaching(*states):
        def created():
            answer = api.post(f"/deployments/{deployments['planning-cycle']['id']}/create_flow_run", json={})
            return answer.status_code != 503 and answer.raise_for_status().json()  # The database may be busy.

        run = eventually(created)

        def reached():
            state = api.get(f"/flow_runs/{run['id']}").json()["state"]
            return state if state["type"] in (*states, "FAILED", "CRASHED") else None

        assert (state := eventually(reached))["type"] in states, json.dumps(state)
        return run["name"]

    with mock_server(502) as proxy, api:
        environment = os.environ | {
            "PREFECT_HOME": str(tmp_path / "home"),
            "PREFECT_WORKER_QUERY_SECONDS": "1",
            **dict.fromkeys(("HTTP_PROXY", "http_proxy", "HTTPS_PROXY", "https_proxy"), proxy.url),
            "NO_PROXY": "",
            "no_proxy": "",
        }
        options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE}
        with started("transitplan", "serve", "--port", port, **options) as serving:
            assert any(line.startswith("Deployed") for line in serving.stdout)
            assert api.post("/deployments/filter").status_code == 401
            api.auth = tuple((tmp_path / "home/transitplan/secret").read_text().split(":"))
            assert (
                api.post("/deployments/filter", headers={"Origin": "http://foreign.test"}).status_code == 403
            )
            deployments = {found["name"]: found for found in api.post("/deployments/filter").json()}
            assert [len(deployments[name]["schedules"]) for name in ("planning-cycle", "comparison")] == [
                1,
                0,
            ]
            cycle_reaching("COMPLETED")
            cut_short = cycle_reaching("PENDING", "RUNNING")
            members = family(serving)
            serving.terminate()
            assert f"{cut_short} was cut short and is marked as crashed" in serving.stdout.read()
            assert serving.wait() == 130
            eventually(lambda: all(map(is_gone, members)))
        assert not proxy.requests
    assert transitplan.open_run(tmp_path / "runs" / "planning-cycle").strategies == [
        "sequential",
        "integrated",
    ]
