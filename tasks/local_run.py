"""Moved to `tasks/running`."""

from transitplan.tasks.running.local_run import *  # noqa: F403
