"""Network design through the command line, beside the textbook programme on the same solver."""

import tempfile
from pathlib import Path

from benchmarks.design_city import write_city
from benchmarks.harness import Measurement, argument_parser, markdown_table, measure, measure_command

DATA = Path(__file__).parents[1] / "data"
SEVILLE_SECONDS, CITY_SECONDS = 20, 50
SEVILLE_CASES = [
    ("seville-28-sparse", "population", 15_000),
    ("seville-28-sparse", "population", 14_500),
    ("seville-28", "population", 15_000),
    ("seville-28", "population", 14_500),
    ("seville-28", "trips", 15_000),
]
HEADER = ["case", "objective", "value", "bound", "search, s", "command, s", "peak MB"]


def design(scenario: Path, objective: str, seconds: float, *changes: str) -> list[str]:
    settings = [part for change in (f"design.objective={objective}", *changes) for part in ("--set", change)]
    run = measure_command("design", scenario, "--solver", "highs", "--time-limit", seconds, *settings)
    return [objective, *outcome(run), f"{run.seconds:.1f}", f"{run.peak_mb:.0f}"]


def outcome(run: Measurement) -> list[str]:
    value, bound = (run.json[key] for key in ("objective", "bound"))
    shown = ["none" if number is None else f"{number:,.2f}".removesuffix(".00") for number in (value, bound)]
    return [*shown, f"{run.json['seconds']:.1f}"]


def seville_table() -> str:
    rows = []
    for name, objective, budget in SEVILLE_CASES:
        ours = design(
            DATA / name,
            objective,
            SEVILLE_SECONDS,
            f"design.budget={budget}",
        )
        textbook = measure(
            "-m", "benchmarks.design_textbook", DATA / name, objective, budget, SEVILLE_SECONDS
        )
        rows.append([f"{name}, budget {budget:,}", *ours, *outcome(textbook)])
    return markdown_table([*HEADER, "textbook value", "its bound", "its search, s"], rows)


def city_table() -> str:
    with tempfile.TemporaryDirectory() as folder:
        city = write_city(Path(folder), stations=200, lines=3)
        rows = [["200 stations, 3 lines", *design(city, "trips", CITY_SECONDS)]]
    return markdown_table(HEADER, rows)


if __name__ == "__main__":
    tables = {"seville": seville_table, "city": city_table}
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=tables)
    only = parser.parse_args().only
    design(DATA / "seville-6", "trips", 1)  # compiles the search
    for key in [only] if only else tables:
        print(tables[key](), end="\n\n", flush=True)
