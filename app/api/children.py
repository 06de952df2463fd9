"""Child processes that end when their parent does, however it ends."""

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

# Ctrl-C reaches a whole process group, and the parent needs its children while it saves its work.
if sys.platform == "win32":
    OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP: dict[str, Any] = {"process_group": 0}


@contextlib.contextmanager
def child(module: str, *arguments: str, **options: Any) -> Iterator[subprocess.Popen[Any]]:
    """Runs a module whose first act is `end_with_parent`."""
    command = [sys.executable, "-P", "-m", module, *arguments]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, **OWN_GROUP, **options)
    try:
        yield process
    finally:
        assert process.stdin
        if process.poll() is None:
            _kill_descendants(process.pid)
        process.stdin.close()
        process.kill()
        process.wait()


def end_with_parent() -> None:
    # On Windows, libraries hang while loading if a thread is waiting on standard input itself.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        os.read(lifeline, 1)  # The parent writes nothing, so this returns when the pipe closes.
        try:
            _kill_descendants(os.getpid())
        finally:
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _kill_descendants(process_id: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        descendants = psutil.Process(process_id).children(recursive=True)
        for descendant in descendants:
            with contextlib.suppress(psutil.Error):
                descendant.kill()
