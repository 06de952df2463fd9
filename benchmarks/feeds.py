"""The size of each real feed's scenario, and the time that `transitplan import gtfs` takes to write it."""

from pathlib import Path

from benchmarks.harness import argument_parser, markdown_table, measure_command

FEEDS = {
    "BART": ("bart-2018.zip", "2018-06-06", "07:00", "09:00"),
    "Bengaluru": ("bengaluru", "2024-08-07", "09:00", "11:00"),
    "SamTrans": ("samtrans-2017.zip", "2017-11-29", "07:00", "09:00"),
    "Madison": ("madison-2014.zip", "2014-10-08", "07:00", "09:00"),
    "Porto Alegre": ("porto-alegre.zip", "2019-05-15", "12:30", "14:30"),
    "Mexico City": ("mexico-city.zip", "2018-06-06", "07:00", "09:00"),
}
HEADER = [
    "feed",
    "date and window",
    "stops",
    "routes",
    "lines",
    "trips in the day",
    "wall time",
    "peak memory",
]


def row(name: str, data: Path) -> list[object]:
    feed, date, start, end = FEEDS[name]
    measured = measure_command(
        "import", "gtfs", data / "gtfs" / feed, "--date", date, "--from", start, "--to", end
    )
    counts = [f"{measured.json[key]:,}" for key in ("stops", "routes", "lines", "trips")]
    return [
        name,
        f"{date}, {start} to {end}",
        *counts,
        f"{measured.seconds:.1f} s",
        f"{measured.peak_mb:,.0f} MB",
    ]


if __name__ == "__main__":
    data = argument_parser(__doc__).parse_args().data
    print(markdown_table(HEADER, (row(name, data) for name in FEEDS)))
