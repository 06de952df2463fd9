"""Whole days, planned with `integrated` and judged from the exported feed beside the agency's own."""

import tempfile
from pathlib import Path
from typing import Any

from benchmarks.harness import argument_parser, markdown_table, measure, measure_command

# The feed, the date, and the rest of the import. Paths are within the data folder.
CITIES = {
    "Madison": (
        "gtfs/madison-2014.zip",
        "2014-10-08",
        "--from 07:00 --to 09:00 --demand judged/madison/demand.csv",
    ),
    "Bengaluru": (
        "gtfs/bengaluru",
        "2024-08-07",
        """--from 09:00 --to 10:00 --demand demand/bengaluru-hourly.parquet --demand-date 2025-08-06
        --codes demand/bengaluru-stop-names.csv""",
    ),
    "BART": ("gtfs/bart-2018.zip", "2018-06-06", "--from 07:00 --to 09:00 --demand judged/bart/demand.csv"),
}
SUPPLY_WINDOW, TRAVEL_WINDOW = ("05:00", "25:00"), ("06:00", "21:00")
HEADER = ("city", "service", "periods", "under way", "fleet", "minutes a journey", "run, min", "MB")


def judged(judge: Path, scenario: Path, feed: Path, date: str) -> list[str]:
    supply, travel = (
        measure(judge, scenario, feed, date, *window).json for window in (SUPPLY_WINDOW, TRAVEL_WINDOW)
    )
    return [f"{supply['vehicles']:.2f}", f"{supply['fleet']:.0f}", f"{travel['minutes']:.2f}"]


def rows_for(city: str, data: Path, judge: Path, seconds: float, scratch: Path) -> list[list[Any]]:
    feed, date, rest = CITIES[city]
    scenario, run, exported = (scratch / f"{city}-{name}" for name in ("scenario", "run", "day.zip"))
    arguments = [data / word if "/" in word else word for word in rest.split()]
    assert measure_command("import", "gtfs", data / feed, "--date", date, *arguments, out=scenario).json
    planned = measure_command(
        "run", scenario, "--strategy", "integrated", "--day", "--time-limit", seconds, out=run
    )
    periods = planned.json["strategies"]["integrated"]["stages"]["day"]["figures"]["periods"]
    assert measure_command("export", "gtfs", run, out=exported).json
    took = f"{planned.seconds / 60:.1f}", f"{planned.peak_mb:,.0f}"
    return [
        [city, "today", "", *judged(judge, scenario, data / feed, date), "", ""],
        [city, "planned", f"{periods:.0f}", *judged(judge, scenario, exported, date), *took],
    ]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument(
        "--judge", type=Path, default=Path("../shared/tools/score-feed"), help="the scoring script"
    )
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--only", choices=CITIES, action="append", help="one city; repeatable")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        cities = (
            rows_for(city, given.data, given.judge, given.time_limit, Path(scratch))
            for city in given.only or CITIES
        )
        print(markdown_table(HEADER, [row for rows in cities for row in rows]))


if __name__ == "__main__":
    main()
