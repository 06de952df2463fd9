"""Runs whose process is gone. Left alone, they would hold their deployment's only slot for ever."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import httpx
import psutil

UNDER_WAY = ["PENDING", "RUNNING", "CANCELLING"]
RESUMES = "The next cycle resumes from its finished stages."
CRASHED = {"type": "CRASHED", "message": f"`transitplan serve` stopped during this run. {RESUMES}"}
# The server is unavailable while its own services hold the database.
TRIES, PAUSE_SECONDS = 20, 0.5

FlowRun = dict[str, Any]


class DeadRuns:
    def __init__(self, api: httpx.Client, work_pool: str, say: Callable[[str], None]) -> None:
        self._api, self._say = api, say
        self._in_pool = {"work_pools": {"name": {"any_": [work_pool]}}}
        self._survivors: list[FlowRun] = []

    def clear(self) -> None:
        """Marks them as crashed and frees their slots. Our worker must not be running."""
        runs = self._under_way()
        self._survivors = [run for run in runs if _is_alive(run)]
        self._crash([run for run in runs if run not in self._survivors])
        # A slot also stays taken if its run was deleted, or if the server lost the lease in a restart.
        alive = Counter(run["deployment_id"] for run in self._survivors)
        for deployment in self._send("POST", "/deployments/filter", self._in_pool).json():
            limit, in_use = deployment["global_concurrency_limit"], alive[deployment["id"]]
            if limit and limit["active_slots"] > in_use:
                self._send("PATCH", f"/v2/concurrency_limits/{limit['id']}", {"active_slots": in_use})

    def watch_survivors(self) -> None:
        """A run that outlived its worker has nobody else to report its death."""
        if gone := {run["id"] for run in self._survivors if not _is_alive(run)}:
            self._survivors = [run for run in self._survivors if run["id"] not in gone]
            self._crash([run for run in self._under_way() if run["id"] in gone])

    def _under_way(self) -> list[FlowRun]:
        wanted = self._in_pool | {"flow_runs": {"state": {"type": {"any_": UNDER_WAY}}}}
        return list(self._send("POST", "/flow_runs/filter", wanted).json())

    def _crash(self, runs: list[FlowRun]) -> None:
        for run in runs:
            self._send("POST", f"/flow_runs/{run['id']}/set_state", {"state": CRASHED, "force": True})
            self._say(f"The run {run['name']} was cut short and is marked as crashed. {RESUMES}")

    def _send(self, method: str, path: str, body: dict[str, Any]) -> httpx.Response:
        for _ in range(TRIES):
            # The server gives a token only if the user has turned on its protection against forged requests.
            token = self._api.get("/csrf-token", params={"client": "serve"}).json().get("token", "")
            headers = {"Prefect-Csrf-Client": "serve", "Prefect-Csrf-Token": token}
            answer = self._api.request(method, path, json=body, headers=headers)
            if answer.status_code != httpx.codes.SERVICE_UNAVAILABLE:
                break
            time.sleep(PAUSE_SECONDS)
        return answer.raise_for_status()


def _is_alive(run: FlowRun) -> bool:
    """After a restart of the machine, its process id may be anybody's."""
    try:
        process = psutil.Process(int(str(run["infrastructure_pid"]).rpartition(":")[2]))
        return bool(process.environ().get("PREFECT__FLOW_RUN_ID") == run["id"])
    except (ValueError, psutil.Error):
        return False
