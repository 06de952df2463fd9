"""What the tests' own Prefect server has recorded."""

import httpx

from tests.processes import eventually
from transitplan.api.server import secret


def login():
    return tuple(secret.login().split(":", 1))


def edges(server, last_task):
    """Each task run of the flow run that has this one, with those that it waited for."""
    with httpx.Client(base_url=server, trust_env=False, auth=login()) as api:

        def runs(**wanted):
            return api.post("/task_runs/filter", json={"task_runs": wanted}).json()

        (last, *_) = eventually(lambda: runs(name={"any_": [last_task]}))
        found = runs(flow_run_id={"any_": [last["flow_run_id"]]})
    names = {run["id"]: run["name"] for run in found}
    return {run["name"]: {names[w["id"]] for w in run["task_inputs"].get("wait_for", ())} for run in found}
