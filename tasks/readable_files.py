"""Moved to `tasks/outputs`."""

from transitplan.tasks.outputs.readable_files import *  # noqa: F403
