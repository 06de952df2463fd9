"""Plan public transport. The names in `__all__` are the public API; all else may change."""

import importlib
import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from transitplan.api.blocks import block_gtfs
    from transitplan.api.files import check, diff, export, init, open_run, write_report
    from transitplan.api.importing import import_gtfs
    from transitplan.api.planning import compare, run, sweep
    from transitplan.api.results import Run
    from transitplan.api.single_stage import run_stage
    from transitplan.schemas.errors import (
        IncompleteRunError,
        InfeasibleError,
        InputError,
        OutOfTimeError,
        TransitplanError,
    )

__all__ = [
    "IncompleteRunError",
    "InfeasibleError",
    "InputError",
    "OutOfTimeError",
    "Run",
    "TransitplanError",
    "block_gtfs",
    "check",
    "compare",
    "diff",
    "export",
    "import_gtfs",
    "init",
    "open_run",
    "run",
    "run_stage",
    "sweep",
    "write_report",
]

# Set before any library is imported, and only where the user has not chosen otherwise.
for _name, _value in {
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
}.items():
    os.environ.setdefault(_name, _value)


_HOMES = {
    "api.blocks": ("block_gtfs",),
    "api.files": ("check", "diff", "export", "init", "open_run", "write_report"),
    "api.importing": ("import_gtfs",),
    "api.planning": ("compare", "run", "sweep"),
    "api.results": ("Run",),
    "api.single_stage": ("run_stage",),
}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that each command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'transitplan' has no attribute {name!r}")
    home = next((module for module, names in _HOMES.items() if name in names), "schemas.errors")
    return getattr(importlib.import_module(f"transitplan.{home}"), name)
