"""`blocks`, for a GTFS feed or for a plan."""

import json as json_format
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import transitplan
from transitplan.cli import options
from transitplan.cli.failures import explained
from transitplan.schemas.errors import Fault, InputError

app = typer.Typer()


def _for_feed(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="For a feed")


@app.command()
@explained()
def blocks(
    source: Annotated[
        str, Argument(metavar="INPUT", help="A GTFS zip or folder, a scenario or an earlier run.")
    ],
    date: Annotated[
        str | None, _for_feed("YYYY-MM-DD", "For a feed: the day whose trips get blocks.")
    ] = None,
    out: options.Out = None,
    turnarounds: Annotated[Path | None, _for_feed("FILE", "For a feed: stop_id, minutes.")] = None,
    empty_runs: Annotated[Path | None, _for_feed("FILE", "For a feed: from_stop, to_stop, minutes.")] = None,
    vehicle_types: Annotated[Path | None, _for_feed("FILE", "For a feed: route_id, vehicle_type.")] = None,
    strategy: options.Strategy = None,
    changes: options.Changes = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    solver: options.Solver = None,
    store: options.Store = None,
    overwrite: options.Overwrite = False,
    json: options.Json = False,
) -> None:
    """Find the fewest vehicles for a day's trips, and which runs which."""
    settings = options.settings_from(changes, time_limit, seed, threads, solver)
    rules = {"turnarounds": turnarounds, "empty_runs": empty_runs, "vehicle_types": vehicle_types}
    if date is not None:
        if strategy or store:
            raise InputError(Fault("a feed has no strategy or store", "Leave out --strategy and --store."))
        out = out or Path("runs") / f"{Path(source).resolve().stem}-blocks"
        _show(
            transitplan.block_gtfs(source, out, date=date, settings=settings, overwrite=overwrite, **rules),
            json,
        )
    elif _is_feed(Path(source)):
        raise InputError(Fault("a feed needs a date", "Add --date YYYY-MM-DD.", source))
    elif any(rules.values()):
        remedy = "Put turnarounds.csv, empty_runs.csv or vehicle_types.csv into the scenario's folder."
        raise InputError(Fault("these options are for a feed", remedy, source))
    else:
        _for_plan(source, json, strategy=strategy, out=out, settings=settings, store=store)


def _is_feed(path: Path) -> bool:
    from transitplan.formats.gtfs.feed import Feed

    try:
        Feed(path, [])
    except InputError:
        return False
    return True


def _for_plan(source: str, json: bool, **given: Any) -> None:
    from transitplan.cli.display import show_stage
    from transitplan.cli.progress import progress_bars

    with progress_bars(quiet=json) as monitor:
        run = transitplan.run_stage("blocks", source, _monitor=monitor, **given)
    show_stage(run, "blocks", json)


def _show(facts: dict[str, Any], json: bool) -> None:
    from transitplan.cli.wording import number

    if json:
        print(json_format.dumps(facts, indent=1))
        return
    print(f"blocks: {facts['status']}, {number(facts['objective'])} vehicles")
    for name, value in facts["figures"].items():
        print(f"  {name.replace('_', ' '):<36}{number(round(value, 1)):>16}")
    for note in facts["notes"]:
        print(f"Note: {note}")
    print(f"Wrote the feed, blocks.csv and trip_shifts.csv to {facts['out']}")
