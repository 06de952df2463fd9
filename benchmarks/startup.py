"""How long commands wait on start-up, as multiples of the time that importing Great Expectations takes."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.harness import argument_parser, markdown_table

SCENARIO = "seville"
MOST_SECONDS_LOST_TO_COMPILING = 20


def seconds(*python_arguments: object, **environment: str) -> float:
    """Not `harness.measure`, whose sampling of memory would take time from so short a command."""
    command, started = [sys.executable, *map(str, python_arguments)], time.perf_counter()
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{command} ended with status {done.returncode}: {done.stderr}")
    return time.perf_counter() - started


def command(*arguments: object, **environment: str) -> float:
    return seconds("-m", "transitplan", *arguments, **environment)


def afresh(*arguments: object, **environment: str) -> float:
    """Into an empty folder, so that no stage is reused."""
    with tempfile.TemporaryDirectory() as out:
        return command(*arguments, "--out", out, **environment)


def ratios_table(scratch: Path, repeats: int) -> str:
    cases: dict[str, tuple[Callable[[], float], float | str]] = {
        '`python -c "import great_expectations"`': (lambda: seconds("-c", "import great_expectations"), ""),
        "`lines corridor-5`": (lambda: afresh("lines", "corridor-5"), 1.1),
        f"`check {SCENARIO}`": (lambda: command("check", SCENARIO), 1.1),
        f"`compare {SCENARIO}`, unchanged": (
            lambda: command("compare", SCENARIO, "--out", scratch / "out"),
            1.5,
        ),
    }
    # The cases take turns, so that a slow minute slows all alike. The first round only fills the caches.
    rounds = [[measured() for measured, _ in cases.values()] for _ in range(1 + repeats)][1:]
    medians = [statistics.median(column) for column in zip(*rounds, strict=True)]
    rows = [
        [name, f"{median:.1f}", f"{median / medians[0]:.2f}", target]
        for (name, (_, target)), median in zip(cases.items(), medians, strict=True)
    ]
    return markdown_table(["command", "seconds", "multiple", "target"], rows)


def compiling_table(scratch: Path, _repeats: int) -> str:
    afresh("run", "two-lines")  # Prefect creates its database once, and that is not compiling.
    first, later = (afresh("compare", SCENARIO, NUMBA_CACHE_DIR=str(scratch / "kernels")) for _ in range(2))
    row = [f"`compare {SCENARIO}`", f"{first:.1f}", f"{later:.1f}", f"{first - later:.1f}"]
    header = ["command", "nothing compiled, s", "all compiled, s", "lost, s", "target, s"]
    return markdown_table(header, [[*row, MOST_SECONDS_LOST_TO_COMPILING]])


if __name__ == "__main__":
    tables = {"ratios": ratios_table, "compiling": compiling_table}
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=tables)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.update(PREFECT_HOME=str(Path(folder, "prefect")), TRANSITPLAN_EMBEDDED="1")
        for key in [options.only] if options.only else tables:
            print(tables[key](Path(folder), options.repeats), end="\n\n", flush=True)
