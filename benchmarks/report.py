"""The size of each stored run's report, and the time that `transitplan report` takes to write it."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.harness import markdown_table, measure
from transitplan.schemas.store.stored_run import open_run


def row(run: Path) -> list[object]:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "report.html")
        measured = measure("-m", "transitplan", "report", run, "--out", file)
        if measured.exit_status:
            raise RuntimeError(measured.errors)
        megabytes = file.stat().st_size / 1e6
    record = open_run(run).record
    sizes = [f"{megabytes:.1f}", f"{measured.seconds:.1f}", f"{measured.peak_mb:.0f}"]
    return [f"{record.title}, `{record.command}`", len(record.cases), *sizes]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, nargs="+", help="folders that commands wrote with --out")
    header = ["run", "plans", "file, MB", "seconds", "memory, MB"]
    print(markdown_table(header, map(row, parser.parse_args().runs)))
