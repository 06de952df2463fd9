import contextlib
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import transitplan
from tests.processes import eventually, free_port, started
from transitplan.tasks.monitor import Monitor

distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")
pytestmark = pytest.mark.usefixtures("prefect_server")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def cluster():
    """The last test that uses it kills a worker."""
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with contextlib.ExitStack() as stack:
        stack.enter_context(started("dask", "scheduler", "--port", port, *LOOPBACK))
        worker = ("dask", "worker", address, "--nthreads", 1, "--no-nanny", *LOOPBACK)
        workers = {name: stack.enter_context(started(*worker, "--name", name)) for name in "ab"}
        client = stack.enter_context(distributed.Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_ctrl_c_keeps_the_best_plan_of_a_search_on_a_worker(cluster, tmp_path):
    client, _ = cluster
    ours = os.getpid()

    def press_ctrl_c_once_the_timetable_improves():
        def doing(monitor, activity, seconds=None):
            monitor.has_timetable_to_lose = activity == "timetable"

        def improved(monitor, objective, bound):
            if monitor.has_timetable_to_lose:
                monitor.has_timetable_to_lose = False
                os.kill(ours, signal.SIGINT)

        Monitor.doing, Monitor.improved = doing, improved

    client.run(press_ctrl_c_once_the_timetable_improves)
    endless = {
        "search.time_limit_seconds": 600,
        "timetable.iterations": 10**12,
        "timetable.model": "timepass",
    }
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt, match="best plan so far"):
        transitplan.run("metro-cross", out=tmp_path, settings=endless, dask=client.scheduler.address)
    signal.signal(signal.SIGINT, previous)
    assert transitplan.open_run(tmp_path).stage("timetable")["interrupted"]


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


def test_a_local_cluster_is_started_and_ended_without_a_leak(tmp_path):
    arguments = ("run", "two-lines", "--out", tmp_path, "--dask", "local", "--threads", 1)
    with started("transitplan", *arguments, stderr=subprocess.PIPE) as process:
        said = process.stderr.read()  # Until Python's tracker of semaphores has ended too.
        assert process.wait() == 0, said
    assert "leaked" not in said
    assert transitplan.open_run(tmp_path).stage("assign")["objective"] > 0
