import contextlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import transitplan
from tests.processes import eventually, free_port, started

distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")
pytestmark = pytest.mark.usefixtures("prefect_server")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster():
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with contextlib.ExitStack() as stack:
        stack.enter_context(started("dask", "scheduler", "--port", port, *LOOPBACK))
        worker = ("dask", "worker", address, "--nthreads", 1, "--no-nanny", *LOOPBACK)
        workers = {name: stack.enter_context(started(*worker, "--name", name)) for name in "ab"}
        client = stack.enter_context(distributed.Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


def test_a_sweep_on_a_scheduler_shares_threads_and_outlives_a_killed_worker(cluster, tmp_path):
    client, workers = cluster
    options = {
        "settings": {"search.threads": 4, "search.time_limit_seconds": 1},
        "store": f"file://{tmp_path}/store",
    }
    with ThreadPoolExecutor(1) as thread:
        sweeping = thread.submit(
            transitplan.sweep,
            "corridor-5",
            {"vehicle.capacity": [180, 600]},
            out=tmp_path / "out",
            dask=client.scheduler.address,
            **options,
        )
        busy = eventually(
            lambda: sweeping.done() or [at for at, tasks in client.processing().items() if tasks]
        )
        assert not sweeping.done(), sweeping.result()
        workers[client.scheduler_info()["workers"][busy[0]]["name"]].kill()
        run = sweeping.result()
    assert run.summary()["failure"].isna().all()
    assert run.summary()["cost"].iloc[0] == 1885
    manifest = json.loads(next(run.path.glob("artifacts/lines-*/manifest.json")).read_text())
    assert manifest["settings"]["search"]["threads"] == 2


def test_a_local_cluster_is_started_and_ended(tmp_path):
    run = transitplan.run("two-lines", out=tmp_path, dask="local", settings={"search.threads": 1})
    assert run.stage("assign")["objective"] > 0
