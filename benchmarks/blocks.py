"""`transitplan blocks` on real feeds, and on a day of more than 20,000 trips."""

import tempfile
import zipfile
from pathlib import Path

import pandas as pd

from benchmarks.harness import argument_parser, markdown_table, measure_command

MADISON, DATE = "madison-2014.zip", "2014-10-08"
DEPOT = ("--set", "fleet.depot=43.085, -89.367")
FEEDS = (
    ("Madison", MADISON, DATE, ()),
    ("Madison, no turnaround", MADISON, DATE, ("--set", "route.min_turnaround_minutes=0")),
    ("Madison, with a depot", MADISON, DATE, DEPOT),
    ("Madison, no interlining", MADISON, DATE, ("--set", "fleet.interlining=false")),
    ("BART", "bart-2018.zip", "2018-06-06", ()),
)
COPIES, COPIES_IN_A_ROW, DEGREES_APART, MINUTES_APART = 10, 5, 0.05, 3


def write_tenfold(source: Path, target: Path) -> Path:
    """Overlapping copies of the network, each a few minutes later, whose buses can all reach each other."""
    target.mkdir()
    with zipfile.ZipFile(source) as archive:
        names = ("stops", "routes", "trips", "stop_times", "calendar", "calendar_dates")
        tables = {name: pd.read_csv(archive.open(f"{name}.txt"), dtype=str) for name in names}
    weekly = tables["calendar"]
    on_wednesdays = tables["trips"]["service_id"].isin(weekly.loc[weekly["wednesday"] == "1", "service_id"])
    tables["trips"] = tables["trips"][on_wednesdays]
    tables["stop_times"] = tables["stop_times"].merge(tables["trips"][["trip_id"]])
    for name, table in tables.items():
        copies = [table] if name.startswith("calendar") else [_copy(table, copy) for copy in range(COPIES)]
        pd.concat(copies).to_csv(target / f"{name}.txt", index=False)
    return target


def _copy(table: pd.DataFrame, copy: int) -> pd.DataFrame:
    table = table.assign(**(table.filter(["stop_id", "route_id", "trip_id", "block_id"]) + f"-{copy}"))
    for axis, steps in zip(("stop_lat", "stop_lon"), divmod(copy, COPIES_IN_A_ROW), strict=True):
        if axis in table:
            table[axis] = table[axis].astype(float) + steps * DEGREES_APART
    for column in table.filter(["arrival_time", "departure_time"]):
        table[column] = table[column].map(
            {text: _later(text, copy) for text in table[column].dropna().unique()}
        )
    return table


def _later(clock: str, copy: int) -> str:
    hours, minutes, seconds = map(int, clock.split(":"))
    more_hours, minutes = divmod(minutes + copy * MINUTES_APART, 60)
    return f"{hours + more_hours}:{minutes:02d}:{seconds:02d}"


def row(name: str, feed: Path, date: str, options: tuple[str, ...]) -> list[object]:
    run = measure_command("blocks", feed, "--date", date, *options)
    figures = run.json["figures"]
    counts = (figures["trips"], figures["vehicles"], run.json["bound"], figures.get("feed_peak_vehicles"))
    cells = ["-" if count is None else f"{count:,.0f}" for count in counts]
    return [name, *cells, f"{figures['empty_hours']:,.1f}", f"{run.seconds:.1f}", f"{run.peak_mb:,.0f}"]


def main() -> None:
    feeds = argument_parser(__doc__).parse_args().data / "gtfs"
    rows = [row(name, feeds / file, date, options) for name, file, date, options in FEEDS]
    with tempfile.TemporaryDirectory() as scratch:
        tenfold = write_tenfold(feeds / MADISON, Path(scratch) / "tenfold")
        rows += [row("tenfold", tenfold, DATE, ()), row("tenfold, with a depot", tenfold, DATE, DEPOT)]
    header = ("feed", "trips", "vehicles", "bound", "feed's own peak", "empty hours", "seconds", "MB")
    print(markdown_table(header, rows))


if __name__ == "__main__":
    main()
