"""Plan public transport. The names in `__all__` are the public API; all else may change."""

import importlib
import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `transitplan --help` is quick."""
    if name in __all__:
        for module in (
            "schemas.errors",
            "api.results",
            "api.files",
            "api.planning",
            "api.single_stage",
            "api.importing",
        ):
            if hasattr(found := importlib.import_module(f"transitplan.{module}"), name):
                return getattr(found, name)
    raise AttributeError(f"module 'transitplan' has no attribute {name!r}")
