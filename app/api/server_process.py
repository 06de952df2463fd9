"""The embedded Prefect server. It prints its port when it is ready, and ends when its parent does."""

import asyncio
import contextlib
import gc
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

DEFAULTS = {
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}


def main() -> None:
    # Ctrl-C reaches the whole process group, and the parent needs us while it saves its work.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # On Windows, libraries hang while loading if a thread is waiting on standard input itself.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    os.environ.update(DEFAULTS | dict(os.environ))
    gc.disable()  # Start-up makes millions of lasting objects, and collecting would only slow it.
    asyncio.run(_serve())


def _end_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)  # The parent writes nothing, so this returns when the pipe closes.
    os._exit(0)


async def _serve() -> None:
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    class Server(uvicorn.Server):
        def capture_signals(self) -> contextlib.nullcontext[None]:  # type: ignore[override]
            return contextlib.nullcontext()

    listener = socket.create_server(("127.0.0.1", 0))
    server = Server(uvicorn.Config(create_app(ephemeral=True, final=True), log_level="error", lifespan="on"))
    with _migrating(get_current_settings().home):
        serving = asyncio.create_task(server.serve([listener]))
        while not server.started:
            if serving.done():
                sys.exit(1)
            await asyncio.sleep(0.02)
    gc.freeze()
    gc.enable()
    print(listener.getsockname()[1], flush=True)
    await serving


@contextlib.contextmanager
def _migrating(home: Path) -> Iterator[None]:
    """Two first starts would race, and one that is killed leaves a database that never opens again."""
    from filelock import FileLock

    home.mkdir(parents=True, exist_ok=True)
    database, unfinished = home / "prefect.db", home / "transitplan-first-start"
    with FileLock(home / "transitplan.lock"):
        if unfinished.exists() and database.exists():
            # Set aside, not deleted: Prefect itself may have completed and used it since.
            for file in home.glob("prefect.db*"):
                file.replace(home / f"unfinished-{os.getpid()}-{file.name}")
        if not database.exists():
            unfinished.touch()
        yield
        unfinished.unlink(missing_ok=True)


if __name__ == "__main__":
    main()
