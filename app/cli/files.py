"""`check`, `init`, `diff`, `report` and `export`."""

import json as json_format
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import transitplan
from transitplan.cli import options
from transitplan.cli.failures import explained

app = typer.Typer()


@app.command()
@explained()
def check(
    path: Annotated[str, Argument(help="A scenario, an artifact, or a run as a folder or zip.")],
    json: options.Json = False,
) -> None:
    """Validate a scenario, an artifact or a run."""
    _tell(transitplan.check(path), "findings", f"{path} is valid.", json)


@app.command()
@explained()
def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where the scenario goes.")],
    example: Annotated[str, Option(metavar="NAME", help="The bundled example to copy.")] = "seville",
    overwrite: options.Overwrite = False,
) -> None:
    """Write a commented scenario to start from."""
    transitplan.init(folder, example=example, overwrite=overwrite)
    print(f"Wrote {example} to {folder}.")


@app.command()
@explained()
def diff(
    earlier: Annotated[Path, Argument(metavar="RUN_A", help="The earlier run.")],
    later: Annotated[Path, Argument(metavar="RUN_B", help="The later run.")],
    json: options.Json = False,
) -> None:
    """Say what changed from one run to another."""
    changes = transitplan.diff(earlier, later)
    _tell(changes, "changes", "" if changes else "Nothing changed.", json)


@app.command()
@explained()
def report(
    run: options.StoredRun,
    out: Annotated[Path | None, Option(metavar="FILE", help="By default report.html in the run.")] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Write the HTML report of any run."""
    print(f"Wrote {transitplan.write_report(run, out, overwrite=overwrite)}.")


def _gtfs(flag: str, metavar: str, help: str) -> Any:
    return Option(flag, metavar=metavar, help=help, rich_help_panel="GTFS only, with the defaults")


@app.command()
@explained()
def export(
    format: Annotated[
        str,
        Argument(
            help="gtfs, lintim, timpasslib, xlsx or geojson; lines, timetable or schedule to edit; handoff."
        ),
    ],
    run: options.StoredRun,
    out: Annotated[Path, Option(metavar="PATH", help="The file or folder to write.")],
    strategy: Annotated[str | None, Option(metavar="NAME", help="By default the least travel time.")] = None,
    stage: Annotated[str | None, Option(metavar="NAME", help="The plan as it was after this stage.")] = None,
    start: Annotated[str | None, _gtfs("--from", "HH:MM", "Only trips that set out from then; all.")] = None,
    end: Annotated[str | None, _gtfs("--to", "HH:MM", "And before then; all.")] = None,
    first_date: Annotated[
        str | None, _gtfs("--date", "YYYY-MM-DD", "The first day of service; the imported day or today.")
    ] = None,
    days: Annotated[int | None, _gtfs("--days", "N", "For how many days it runs; a year from now.")] = None,
    timezone: Annotated[
        str | None, _gtfs("--timezone", "NAME", "Such as Europe/Madrid; the feed's, or UTC.")
    ] = None,
    agency: Annotated[
        str | None, _gtfs("--agency", "NAME", "The operator; the feed's, or the scenario's name.")
    ] = None,
    agency_url: Annotated[
        str | None, _gtfs("--agency-url", "URL", "Its website; the feed's, or example.com.")
    ] = None,
    overwrite: options.Overwrite = False,
    json: options.Json = False,
) -> None:
    """Write a run in another format, for editing, or as a hand-off."""
    day = {"start": start, "end": end, "first_date": first_date, "days": days, "timezone": timezone}
    gtfs: dict[str, Any] = {**day, "agency": agency, "agency_url": agency_url}
    given = {name: value for name, value in gtfs.items() if value is not None}
    notes = transitplan.export(format, run, out, strategy=strategy, stage=stage, overwrite=overwrite, **given)
    _tell(notes, "notes", f"Wrote {out}.", json)


def _tell(sentences: Sequence[str], key: str, closing: str, json: bool) -> None:
    print(json_format.dumps({key: sentences}, indent=1) if json else "\n".join([*sentences, closing]).strip())
