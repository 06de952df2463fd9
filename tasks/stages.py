"""Moved to `tasks/running`."""

from transitplan.tasks.running.stages import *  # noqa: F403
