"""Great Expectations in a process of its own, so that it loads while a command reads and prepares.

A thread would not do: importing holds the interpreter's lock. Nothing heavy is imported here.
"""

import atexit
import contextlib
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar

T = TypeVar("T")

_one_at_a_time = threading.Lock()
_running: list[subprocess.Popen[bytes]] = []


def start() -> None:
    """Returns at once. The helper ends with this process."""
    if not _running:
        with contextlib.suppress(OSError):
            command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
            _running.append(subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL))
            atexit.register(end)


def end() -> None:
    while _running:
        with contextlib.suppress(OSError), _running.pop() as process:
            process.kill()


def call(function: Callable[..., T], *arguments: Any) -> T:
    """In the helper if there is one. If that fails for any reason, here, where an error shows itself."""
    with _one_at_a_time:
        if _running:
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                return _ask(_running[0], function, arguments)
    return function(*arguments)


def _ask(process: subprocess.Popen[bytes], function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    assert process.stdin and process.stdout
    try:
        pickle.dump((function, arguments), process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()
        answer: T = pickle.load(process.stdout)
    except BaseException:
        end()  # A later question must never get this one's answer.
        raise
    return answer


def _serve() -> None:
    # Ctrl-C reaches the whole process group, and the best plan so far must still be validated.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    _load_library()
    try:
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            pickle.dump(function(*arguments), answers)
            answers.flush()
    finally:
        os._exit(0)


def _load_library() -> None:
    """Without its parts for databases and statistical tests, which take half of the time and are not used."""
    gc.disable()
    sys.modules["sqlalchemy"] = None  # type: ignore[assignment]
    sys.modules["scipy.stats"] = ModuleType("scipy.stats")
    from transitplan.schemas.validation.engine import library

    library()
    gc.freeze()
    gc.enable()


if __name__ == "__main__":
    _serve()
