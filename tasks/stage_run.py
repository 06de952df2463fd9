"""Moved to `tasks/running`."""

from transitplan.tasks.running.stage_run import *  # noqa: F403
