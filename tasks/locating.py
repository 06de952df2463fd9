"""Moved to `tasks/inputs`."""

from transitplan.tasks.inputs.locating import *  # noqa: F403
