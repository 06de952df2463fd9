"""The Prefect server that flows report to: the user's own, an embedded one, or that of `serve`."""

from transitplan.api.server.configured import is_configured
from transitplan.api.server.connection import PrefectServer

__all__ = ["PrefectServer", "is_configured"]
