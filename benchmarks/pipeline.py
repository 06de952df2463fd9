"""What integrated planning gains and costs, and how long the commands take: docs/benchmarks/pipeline.md."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import Measurement, argument_parser, markdown_table, measure, measure_command
from transitplan.schemas.score import MEASURES

FOLDERS = {"Mandl": "tndp/mandl1", "Athens": "lintim/athens", "Rivera": "tndp/rivera1"}
FEEDS = {
    "BART": """gtfs/bart-2018.zip --date 2018-06-06 --from 07:00 --to 09:00 --peak-share 0.1
        --demand demand/bart-2018-06-weekday.csv --codes demand/bart-stop-codes.csv""",
    "Bengaluru": """gtfs/bengaluru --date 2024-08-07 --from 09:00 --to 10:00 --demand-date 2025-08-06
        --demand demand/bengaluru-hourly.parquet --codes demand/bengaluru-stop-names.csv""",
}
CITIES = ("Seville", *FOLDERS, *FEEDS)
SCORE_HEADER = (
    "city",
    "strategy",
    "cost",
    "vehicles",
    "travel, min",
    "against sequential",
    "as assigned, min",
    "direct",
    "lines gap",
    "timetable gap",
    "search, s",
)


def scenario_of(city: str, data: Path, scratch: Path) -> tuple[str | Path, float]:
    """The scenario, and the seconds that importing it took."""
    if city not in FEEDS:
        return (data / FOLDERS[city] if city in FOLDERS else city.lower()), 0
    arguments = [data / word if "/" in word else word for word in FEEDS[city].split()]
    imported = measure_command("import", "gtfs", *arguments, out=(folder := scratch / f"{city}-scenario"))
    assert imported.json
    return folder, imported.seconds


def score_rows(city: str, strategies: dict[str, Any]) -> Iterator[tuple[str, ...]]:
    sequential = strategies["sequential"]["score"]["travel_minutes"]
    for name, strategy in strategies.items():
        score = strategy["score"]
        shown = {measure: format(score[measure], style) for measure, (_, style) in MEASURES.items()}
        gaps = (strategy["stages"][stage]["gap"] for stage in ("lines", "timetable"))
        yield (
            *(city, name, shown["cost"], shown["vehicles"], shown["travel_minutes"]),
            "" if name == "sequential" else f"{score['travel_minutes'] / sequential - 1:+z.1%}",
            *(shown["assigned_minutes"], shown["direct_share"]),
            *("" if gap is None else f"{gap:.1%}" for gap in gaps),
            shown["seconds"],
        )


def time_row(label: str, run: Measurement, extra_seconds: float = 0) -> tuple[str, ...]:
    assert run.exit_status == 0, run.errors
    return label, f"{run.seconds + extra_seconds:.1f}", f"{run.peak_mb:,.0f}"


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--city", action="append", choices=CITIES, help="by default all")
    parser.add_argument("--keep", type=Path, help="an empty folder in which to keep the runs")
    options = parser.parse_args()
    scores, times = [], []
    with tempfile.TemporaryDirectory() as temporary:
        scratch = options.keep or Path(temporary)
        # The first command then meets what it would after installing: no compiled kernels, no database.
        os.environ.update(NUMBA_CACHE_DIR=str(scratch / "kernels"), PREFECT_HOME=str(scratch / "prefect"))
        for city in options.city or CITIES:
            scenario, importing = scenario_of(city, options.data, scratch)
            compared = measure_command("compare", scenario, out=scratch / city)
            scores += score_rows(city, compared.json["strategies"])
            times.append(
                time_row(f"{'`import` and ' * (city in FEEDS)}`compare`, {city}", compared, importing)
            )
            if city == "Seville":
                again = measure_command("compare", scenario, out=scratch / city)
                times.append(time_row("the same again", again))
                times.append(time_row("`check seville`", measure("-m", "transitplan", "check", "seville")))
                times.append(time_row("`--help`", measure("-m", "transitplan", "--help")))
    print(
        markdown_table(SCORE_HEADER, scores), markdown_table(("command", "seconds", "MB"), times), sep="\n\n"
    )


if __name__ == "__main__":
    main()
