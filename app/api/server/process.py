"""A Prefect server on loopback. It ends when its parent does.

Without arguments it is the embedded server, and prints its port when it is ready. Given a port, it is that of
`serve`, with the UI and the scheduler.
"""

import asyncio
import contextlib
import gc
import os
import socket
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from transitplan.api.children import end_with_parent
from transitplan.api.server.loopback import HOST, guarded, own_origins

EMBEDDED_DEFAULTS = {
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",  # It would import every plugin, Dask among them.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}


def main() -> None:
    end_with_parent()
    gc.disable()  # Start-up makes millions of lasting objects, and collecting would only slow it.
    port = int(sys.argv[1]) if sys.argv[1:] else 0
    if not port:
        os.environ.update(EMBEDDED_DEFAULTS | dict(os.environ))
    listener = socket.create_server((HOST, port))
    with _settings(listener.getsockname()[1], is_embedded=not port):
        asyncio.run(_serve(listener, is_embedded=not port))


def _settings(port: int, *, is_embedded: bool) -> contextlib.AbstractContextManager[Any]:
    from prefect import settings

    from transitplan.api.server.secret import login

    listed = settings.PREFECT_SERVER_CORS_ALLOWED_ORIGINS.value().replace(" ", "").split(",")
    origins = [*own_origins(port), *(origin for origin in listed if "://" in origin and not is_embedded)]
    changes: dict[Any, str] = {settings.PREFECT_SERVER_CORS_ALLOWED_ORIGINS: ",".join(origins)}
    if is_embedded:
        changes[settings.PREFECT_SERVER_API_AUTH_STRING] = login()
    return settings.temporary_settings(changes)


async def _serve(listener: socket.socket, *, is_embedded: bool) -> None:
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    class Server(uvicorn.Server):
        def capture_signals(self) -> contextlib.nullcontext[None]:  # type: ignore[override]
            return contextlib.nullcontext()

    settings = get_current_settings()
    origins = settings.server.api.cors_allowed_origins.split(",")
    application = guarded(create_app(ephemeral=is_embedded), origins)
    server = Server(uvicorn.Config(application, log_level="error", lifespan="on", interface="asgi3"))
    with _migrating(settings.home):
        serving = asyncio.create_task(server.serve([listener]))
        while not server.started:
            if serving.done():
                sys.exit(1)
            await asyncio.sleep(0.02)
    gc.freeze()
    gc.enable()
    if is_embedded:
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
