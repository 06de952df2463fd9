"""Line planning on corridors and networks, beside the textbook programmes. About 15 minutes."""

import json
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import argument_parser, markdown_table, measure, measure_command


class Case(NamedTuple):
    folder: str
    model: str
    seconds: int
    changes: tuple[str, ...] = ()

    @property
    def name(self):
        return " ".join([Path(self.folder).name, self.model, *self.changes])

    @property
    def assignments(self):
        return (f"lines.model={self.model}", *self.changes)


CORRIDORS = [
    Case(f"corridors/corridor-{stops}", model, seconds, changes)
    for model, changes in (
        ("direct", ()),
        ("transfers", ()),
        ("transfers", ("lines.whole_passengers=false",)),
    )
    for stops, seconds in ((30, 10), (60, 50), (100, 60))
]
NETWORKS = [
    *(
        Case(folder, "transfers", 20, weight)
        for folder in ("tndp/mandl1", "lintim/athens")
        for weight in (("lines.cost_weight=1",), (), ("lines.cost_weight=0.1",))
    ),
    Case("tndp/rivera1", "transfers", 20),
    Case("tndp/mumford3", "transfers", 20),
    Case("lintim/goevb", "transfers", 20, ("demand.scale=0.01",)),
]


def ours(case, data):
    changes = [part for assignment in case.assignments for part in ("--set", assignment)]
    run = measure_command(
        "lines", data / case.folder, "--solver", "highs", "--time-limit", case.seconds, *changes
    )
    return run.json | {"wall": run.seconds, "peak_mb": run.peak_mb}


def textbook(case, data):
    return measure(
        "-m", "benchmarks.lines_textbook", data / case.folder, case.seconds, *case.assignments
    ).json


def effort(run):
    return [f"{run['gap']:.2%}", f"{run['wall']:.0f}", f"{run['peak_mb']:,.0f}"]


def textbook_cell(run):
    if "objective" not in run:
        return f"too large ({run['entries'] / 1e6:,.0f} million entries)"
    if run["objective"] is None:
        return "no plan"
    return f"{run['objective']:,.1f} " + ("(no bound)" if run["gap"] is None else f"({run['gap']:.1%})")


def print_tables(results):
    rows = [
        [
            case.name,
            case.seconds,
            f"{run['objective']:,.1f}",
            f"{run['bound']:,.1f}",
            *effort(run),
            textbook_cell(other),
        ]
        for case in CORRIDORS
        if (run := results.get(f"ours {case.name}")) and (other := results.get(f"textbook {case.name}"))
    ]
    header = ["case", "limit, s", "objective", "bound", "gap", "wall, s", "peak MB", "textbook (gap)"]
    print(markdown_table(header, rows), end="\n\n")
    figures = ("pool_lines", "lines", "cost", "transferring_passengers")
    rows = [
        [case.name, *(f"{run['figures'][name]:,.0f}" for name in figures), *effort(run)]
        for case in NETWORKS
        if (run := results.get(f"ours {case.name}"))
    ]
    print(
        markdown_table(["case", "pool", "lines", "cost", "transferring", "gap", "wall, s", "peak MB"], rows)
    )


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--results", type=Path, help="JSON file that keeps each result, to resume from")
    parser.add_argument("--only", default="", help="run only what matches, such as 'textbook corridor-30'")
    options = parser.parse_args()
    results = json.loads(options.results.read_text()) if options.results and options.results.exists() else {}
    for method, cases in ((ours, CORRIDORS + NETWORKS), (textbook, CORRIDORS)):
        for case in cases:
            if (key := f"{method.__name__} {case.name}") not in results and options.only in key:
                results[key] = method(case, options.data)
                if options.results:
                    options.results.write_text(json.dumps(results))
    print_tables(results)


if __name__ == "__main__":
    main()
