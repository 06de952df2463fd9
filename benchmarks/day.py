"""Whole days, planned with `integrated` and judged from the exported feed beside the agency's own."""

import tempfile
from pathlib import Path
from typing import Any

from benchmarks.cities import FEEDS, scenario_of
from benchmarks.harness import argument_parser, markdown_table, measure_command
from benchmarks.judged import judged

SUPPLY_WINDOW, TRAVEL_WINDOW = ("05:00", "25:00"), ("06:00", "21:00")
HEADER = ("city", "service", "periods", "under way", "fleet", "minutes a journey", "run, min", "MB")


def figures(city: str, scenario: Path, feed: Path, data: Path) -> list[str]:
    supply, travel = (judged(city, scenario, feed, data, window) for window in (SUPPLY_WINDOW, TRAVEL_WINDOW))
    return [f"{supply['vehicles']:.2f}", f"{supply['fleet']:.0f}", f"{travel['minutes']:.2f}"]


def rows_for(city: str, data: Path, seconds: float, scratch: Path) -> list[list[Any]]:
    scenario = Path(scenario_of(city, data, scratch)[0])
    run, exported = (scratch / f"{city}-{name}" for name in ("day", "day.zip"))
    planned = measure_command(
        "run", scenario, "--strategy", "integrated", "--day", "--time-limit", seconds, out=run
    )
    periods = planned.json["strategies"]["integrated"]["stages"]["day"]["figures"]["periods"]
    assert measure_command("export", "gtfs", run, out=exported).json
    took = f"{planned.seconds / 60:.1f}", f"{planned.peak_mb:,.0f}"
    return [
        [city, "today", "", *figures(city, scenario, data / FEEDS[city].path, data), "", ""],
        [city, "planned", f"{periods:.0f}", *figures(city, scenario, exported, data), *took],
    ]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--only", choices=FEEDS, action="append", help="one city; repeatable")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the scenarios and runs")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        cities = (
            rows_for(city, given.data.resolve(), given.time_limit, given.keep or Path(temporary))
            for city in given.only or ("Madison", "Bengaluru")
        )
        print(markdown_table(HEADER, [row for rows in cities for row in rows]))


if __name__ == "__main__":
    main()
