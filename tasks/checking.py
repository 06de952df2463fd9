"""Moved to `tasks/inputs`."""

from transitplan.tasks.inputs.checking import *  # noqa: F403
