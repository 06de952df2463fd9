"""From the API's arguments to a request."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from transitplan.api.files import PathName
from transitplan.schemas.request import Request


def make_request(
    command: str,
    source: PathName,
    out: PathName | None,
    settings: Mapping[str, Any] | None,
    store: PathName | None,
    edited: PathName | None,
    *,
    day: bool = False,
) -> Request:
    """Without `out`, results go to `runs/<source>-<command>`."""
    name = re.sub(r"\W+", "-", Path(source).resolve().stem).strip("-") or "scenario"
    return Request(
        source=os.fspath(source),
        out=Path(out).expanduser() if out else Path("runs", f"{name}-{command}"),
        settings=dict(settings or {}) | ({"day.plan": True} if day else {}),
        store=os.fspath(store) if store else None,
        edited=Path(edited) if edited else None,
    )
