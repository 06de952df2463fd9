"""Real processes for tests, ended by their ids."""

import contextlib
import socket
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import psutil

PATIENCE_SECONDS = 300


@contextlib.contextmanager
def started(*arguments, **options):
    """`python -m ARGUMENTS`, ended with all its children."""
    defaults = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "text": True}
    with psutil.Popen([sys.executable, "-m", *map(str, arguments)], **defaults | options) as process:
        try:
            yield process
        finally:
            for member in [*family(process), process]:
                with contextlib.suppress(psutil.Error):
                    member.kill()


def family(process):
    return process.children(recursive=True) if process.poll() is None else []


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE or not process.is_running()
    except psutil.NoSuchProcess:
        return True


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.1)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextlib.contextmanager
def mock_server(status):
    """On loopback. It answers everything with `status`, and keeps the `requests`."""

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            server.requests.append(self)
            self.send_response(status)
            self.send_header("Content-Length", "0")
            self.end_headers()

        do_GET = do_POST = do_CONNECT = answer  # noqa: N815

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
