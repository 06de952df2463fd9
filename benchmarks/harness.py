"""What the benchmarks share: a fresh process for each measurement, and Markdown tables."""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

SAMPLE_SECONDS = 0.1


@dataclass(frozen=True)
class Measurement:
    exit_status: int
    output: str
    errors: str
    seconds: float
    peak_mb: float
    """Resident memory of the process and its children together, sampled ten times a second."""

    @property
    def json(self) -> Any:
        if self.exit_status:
            raise RuntimeError(f"exit status {self.exit_status}: {self.errors}")
        return json.loads(self.output)


def measure(*python_arguments: object) -> Measurement:
    """Run `python ARGUMENTS` in a fresh process."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, *map(str, python_arguments)], stdout=output, stderr=errors)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=SAMPLE_SECONDS)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        return Measurement(process.returncode, output.read(), errors.read(), seconds, peak / 1e6)


def measure_command(*arguments: object, out: Path | None = None) -> Measurement:
    """Run `transitplan ARGUMENTS --json`, by default into an empty folder so that nothing is reused."""
    with tempfile.TemporaryDirectory() as scratch:
        return measure("-m", "transitplan", *arguments, "--json", "--out", out or scratch)


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="folder of the data sets")
    return parser


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first column is aligned left, the others right."""
    rule = ["---", *["--:"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, rule, *rows))
