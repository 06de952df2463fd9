"""How long the score takes, and how it agrees with a judge that reads only the feed."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import transitplan
from benchmarks.harness import argument_parser, markdown_table, measure
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.score import score_service, warm_up
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.trips import todays_trips
from transitplan.schemas.views.window import score_window

WINDOW = ("07:00", "09:00")
FEEDS = {
    "bart": ("gtfs/bart-2018.zip", "2018-06-06", 0.1),
    "madison": ("gtfs/madison-2014.zip", "2014-10-08", 1),
}
SIZES = {
    "as it is": "plain",
    "ten times the trips and pairs": "denser",
    "three towns side by side, 50,000 pairs": "wider",
}
STOP_COLUMNS = ("stop_id", "from_stop", "to_stop", "origin", "destination")
TRIP_COLUMNS = ("trip_id", "continues_as", "from_trip", "to_trip")


def renamed(table, columns, suffix):
    return table.assign(**{name: table[name] + suffix for name in columns if name in table})


def random_pairs(stop_ids, count):
    origins, destinations = np.random.default_rng(0).choice(stop_ids, (2, count))
    return DEMAND.frame({"origin": origins, "destination": destinations, "passengers": 1.0})


def denser(tables, times=10):
    """Each trip again, a minute later each time."""
    calls = tables["trip_stops"]
    later = [
        calls.assign(arrival=calls["arrival"] + n, departure=calls["departure"] + n) for n in range(times)
    ]
    copies = {"trips": [tables["trips"]] * times, "trip_stops": later}
    return tables | {
        **{
            name: pd.concat(
                [renamed(part, TRIP_COLUMNS, f"+{n}") for n, part in enumerate(parts)], ignore_index=True
            )
            for name, parts in copies.items()
        },
        "demand": random_pairs(calls["stop_id"].unique(), times * len(tables["demand"])),
    }


def wider(tables, towns=3, pairs=50_000):
    """Copies of the town, a degree apart, each with its own passengers."""
    town = tables | {"demand": random_pairs(tables["trip_stops"]["stop_id"].unique(), pairs // towns)}
    names = {"stops", "links", "demand", "trips", "trip_stops", "change_rules"} & set(town)
    copies = [
        {name: renamed(town[name], STOP_COLUMNS + TRIP_COLUMNS, f"+{n}") for name in names}
        for n in range(towns)
    ]
    for number, copy in enumerate(copies):
        copy["stops"]["lon"] += number
    return tables | {name: pd.concat([copy[name] for copy in copies], ignore_index=True) for name in names}


def score_once(folder, size, threads):
    """In a process of its own, so that its memory is its own."""
    scenario = read_scenario(Path(folder))
    settings = override(
        scenario.settings, {"timetable.model": "today", "search.threads": threads}, "benchmark"
    )
    tables = {**scenario.tables, **todays_trips(scenario.tables)}
    tables = {"plain": dict, "denser": denser, "wider": wider}[size](tables)
    warm_up()
    started, worked = time.perf_counter(), time.process_time()
    scored, figures = score_service(tables, settings)
    times = {"seconds": time.perf_counter() - started, "cpu_seconds": time.process_time() - worked}
    calls = tables["trip_stops"]["departure"].between(*score_window(tables, settings)).sum()
    sizes = {"stops": len(tables["stops"]), "calls": int(calls), "pairs": len(scored["journeys"])}
    print(json.dumps(figures | times | sizes))


def scored(folder, size, threads):
    run = measure("-m", "benchmarks.score", "--once", folder, size, threads)
    return run.json | {"mb": run.peak_mb}


def agreement(name, ours, judge, data):
    feed, date, _ = FEEDS[name]
    command = [sys.executable, judge, data / "judged" / name, data / feed, date, *WINDOW]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return (
        name,
        *(f"{ours['travel_minutes']:.2f}", f"{theirs['minutes']:.2f}"),
        f"{ours['travel_minutes'] / theirs['minutes'] - 1:+.2%}",
        *(f"{ours['vehicles']:.0f}", f"{theirs['fleet']:.0f}"),
        *(f"{ours['vehicle_hours']:.1f}", f"{theirs['vehicles']:.1f}"),
    )


def speed(label, found):
    sizes = (f"{found[name]:,}" for name in ("stops", "calls", "pairs"))
    return label, *sizes, f"{found['seconds']:.1f}", f"{found['cpu_seconds']:.1f}", f"{found['mb']:.0f}"


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--judge", type=Path, default=Path("../shared/tools/score-feed"))
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--once", nargs=3, metavar=("SCENARIO", "SIZE", "THREADS"), help="score one case")
    options = parser.parse_args()
    if options.once:
        return score_once(*options.once)
    with tempfile.TemporaryDirectory() as scratch:
        rows = []
        for name, (feed, date, share) in FEEDS.items():
            folder, demand = Path(scratch, name), options.data / "judged" / name / "demand.csv"
            when = {"date": date, "start": WINDOW[0], "end": WINDOW[1]}
            transitplan.import_gtfs(options.data / feed, folder, demand=demand, peak_share=share, **when)
            rows.append(
                agreement(name, scored(folder, "plain", options.threads), options.judge, options.data)
            )
        header = ("feed", "minutes", "judge", "difference", "vehicles", "judge", "under way", "judge")
        print(markdown_table(header, rows), end="\n\n")
        rows = [
            speed(label, scored(Path(scratch, "madison"), size, options.threads))
            for label, size in SIZES.items()
        ]
    header = ("Madison", "stops", "calls in the window", "pairs", "wall, s", "CPU, s", "MB")
    return print(markdown_table(header, rows))


if __name__ == "__main__":
    main()
