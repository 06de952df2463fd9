"""Running a flow's tasks on Dask."""

import contextlib
import gc
import logging
from collections import Counter
from typing import TYPE_CHECKING, Any

from transitplan.schemas.errors import Fault, InputError

if TYPE_CHECKING:
    from prefect.task_runners import TaskRunner

CONNECT_SECONDS = 15
# A terminal sends Ctrl-C to the workers too. They hear of it through the flow, and hand in their best plans.
IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"
# Great Expectations makes progress bars. Their lock is a named semaphore, which a killed worker would leak.
NO_SEMAPHORE = "import threading, tqdm\ntqdm.tqdm.set_lock(threading.RLock())"


def dask_runner(dask: str, threads: int, processes: contextlib.ExitStack) -> tuple["TaskRunner[Any]", int]:
    """The runner, and how many searches it runs at once on one machine. `dask` is `local` or an address."""
    try:
        import distributed
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise InputError(
            Fault("Dask is not installed", "Install transitplan with the extra `dask`.")
        ) from None
    address = _local_cluster(threads, processes) if dask == "local" else dask
    try:
        with distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
            workers = client.scheduler_info(n_workers=-1)["workers"].values()
    except (OSError, ValueError):
        remedy = "Give `local`, or the address that `dask scheduler` printed."
        raise InputError(Fault(f"no Dask scheduler answers at {dask}", remedy, "--dask")) from None
    if not workers:
        raise InputError(
            Fault(f"the scheduler at {dask} has no workers", "Start `dask worker` first.", "--dask")
        )
    slots: Counter[str] = Counter()
    for worker in workers:
        slots[worker["host"]] += worker["nthreads"]
    return DaskTaskRunner(address=address), max(slots.values())


def _local_cluster(threads: int, processes: contextlib.ExitStack) -> str:
    import distributed

    cluster = distributed.LocalCluster(
        n_workers=threads,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=None,
        preload=[IGNORE_CTRL_C, NO_SEMAPHORE],
        silence_logs=logging.CRITICAL,
    )
    processes.callback(_end_cluster, cluster)
    return str(cluster.scheduler_address)


def _end_cluster(cluster: Any) -> None:
    """A worker in mid-search takes seconds to close politely, and all that it finished is in the store."""
    import psutil
    from distributed.core import Status

    for nanny in cluster.workers.values():
        nanny.status = Status.closing_gracefully  # Or it would start the worker again.
        with contextlib.suppress(psutil.Error):
            if nanny.pid:
                psutil.Process(nanny.pid).kill()
    cluster.close()
    # The workers' queues hold named semaphores, which are only given back when the queues are collected.
    gc.collect()
