"""Keeping loopback to this machine: no proxy on the way out, no foreign web page on the way in."""

import os
from collections.abc import Awaitable, Callable, Collection
from typing import Any
from urllib.parse import urlsplit

HOST = "127.0.0.1"
LOOPBACK_NAMES = (HOST, "localhost", "::1")
REFUSAL = (
    b"Refused: this server only answers under 127.0.0.1 or localhost, and only to its own pages. "
    b"To allow another origin, list it in PREFECT_SERVER_CORS_ALLOWED_ORIGINS."
)

Application = Callable[[Any, Any, Any], Awaitable[None]]


def is_loopback(url: str) -> bool:
    return _host_name(url) in LOOPBACK_NAMES


def bypass_proxies() -> None:
    """For this process and its children. Every other host keeps its proxy."""
    from urllib.request import getproxies

    proxies = getproxies()
    exempt = [name.strip() for name in proxies.pop("no", "").split(",") if name.strip()]
    if not proxies or exempt == ["*"]:
        return
    # Once any such variable is set, Python no longer looks up the proxies of Windows and macOS.
    for scheme, proxy in proxies.items():
        os.environ.setdefault(f"{scheme}_proxy", proxy)
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(dict.fromkeys([*exempt, *LOOPBACK_NAMES]))


def own_origins(port: int) -> list[str]:
    return [f"http://{HOST}:{port}", f"http://localhost:{port}"]


def guarded(application: Application, origins: Collection[str]) -> Application:
    """Refuses pages of other origins, and other host names, which a page can have resolve to loopback.

    A browser's own rules do neither: they let a page send a form or open a WebSocket anywhere.
    """
    host_names = {*LOOPBACK_NAMES, *filter(None, map(_host_name, origins))}

    def is_welcome(headers: dict[bytes, bytes]) -> bool:
        own = "http://" + headers.get(b"host", b"").decode("latin-1")
        origin = headers.get(b"origin", b"").decode("latin-1")
        return _host_name(own) in host_names and origin in ("", own, *origins)

    async def guard(scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "lifespan" or is_welcome(dict(scope["headers"])):
            await application(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await send(
                {"type": "http.response.start", "status": 403, "headers": [(b"content-type", b"text/plain")]}
            )
            await send({"type": "http.response.body", "body": REFUSAL})

    return guard


def _host_name(url: str) -> str | None:
    try:
        return urlsplit(url).hostname
    except ValueError:
        return None
