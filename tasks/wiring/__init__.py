"""How Prefect runs the tasks: in branches side by side, with equal work done once."""

import os

# Progress and errors are ours to show, and Prefect reads this as it is imported.
os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
