"""`import`."""

import json as json_format
import re
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import transitplan
from transitplan.cli import options
from transitplan.cli.failures import explained
from transitplan.schemas.errors import Fault, InputError

app = typer.Typer(help="Make a scenario from other files.", no_args_is_help=True)

MOST_UNMATCHED = 20
# A header may have a comma of its own.
NEXT_ROLE = re.compile(r",(?=\s*\w+\s*=)")
ACCOUNT = {
    "routes": "routes",
    "trips": "trips",
    "vehicle_hours": "vehicle hours",
    "peak_vehicles": "peak vehicles",
}


@app.command()
@explained()
def gtfs(
    feed: Annotated[Path, Argument(metavar="FEED", help="A GTFS zip or folder.")],
    date: Annotated[str, Option(metavar="YYYY-MM-DD", help="The day of service.")],
    start: Annotated[str, Option("--from", metavar="HH:MM", help="Take trips that set out from this time.")],
    end: Annotated[str, Option("--to", metavar="HH:MM", help="And before this one.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where the scenario goes.")],
    demand: Annotated[
        Path | None, Option(metavar="FILE", help="Pairs, journeys or a matrix: CSV, Excel, Parquet or OMX.")
    ] = None,
    boardings: Annotated[
        Path | None, Option(metavar="FILE", help="Counts by stop, to estimate the demand from.")
    ] = None,
    zones: Annotated[
        Path | None,
        Option(metavar="FILE", help="The zones that --demand runs between: centroids or GeoJSON."),
    ] = None,
    codes: Annotated[
        Path | None, Option(metavar="FILE", help="The feed's stop_id beside the demand's codes or names.")
    ] = None,
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The demand's sheet, or its OMX matrix.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        Option(
            metavar="ROLE=NAME,...", help="Columns that are not guessed, such as origin=From,destination=To."
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="NAME=VALUE", help="Only rows with this value; `all` adds all up. Repeatable."),
    ] = None,
    rows_are_destinations: Annotated[
        bool | None,
        Option(
            "--rows-are-destinations/--rows-are-origins", help="By default as the matrix says, else origins."
        ),
    ] = None,
    demand_date: Annotated[
        str | None, Option(metavar="YYYY-MM-DD", help="The day to take from the demand; by default --date.")
    ] = None,
    peak_share: Annotated[
        float | None,
        Option(metavar="SHARE", help="Of demand without times, the share in the planned hour, such as 0.1."),
    ] = None,
    journey_km: Annotated[
        float | None,
        Option(metavar="KM", help="For --boardings: the mean journey in a straight line, if known."),
    ] = None,
    walk_km: Annotated[
        float | None,
        Option(metavar="KM", help="The longest walk to a stop, from a zone too; by default 0.8."),
    ] = None,
    modes: Annotated[
        list[str] | None,
        Option("--mode", metavar="MODE", help="Only bus, tram, metro, rail, ferry or cable. Repeatable."),
    ] = None,
    overwrite: options.Overwrite = False,
    json: options.Json = False,
) -> None:
    """Make a scenario from a GTFS feed and your demand, with today's service to compare with."""
    summary = transitplan.import_gtfs(
        feed,
        out,
        date=date,
        start=start,
        end=end,
        demand=demand,
        boardings=boardings,
        zones=zones,
        codes=codes,
        sheet=sheet,
        columns=dict(
            _assigned(part, "--columns") for text in columns or () for part in NEXT_ROLE.split(text)
        ),
        where=_chosen(where or []),
        rows_are_destinations=rows_are_destinations,
        demand_date=demand_date,
        peak_share=peak_share,
        journey_km=journey_km,
        walk_km=walk_km,
        modes=modes or (),
        overwrite=overwrite,
    )
    print(json_format.dumps(summary, indent=1) if json else _in_words(summary, out))


def _assigned(text: str, option: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        example = "origin=From,destination=To" if option == "--columns" else "day_type=Weekday"
        raise InputError(Fault(f"{text!r} needs a name, = and a value", f"Write it like {example}.", option))
    return name, value


def _chosen(conditions: list[str]) -> dict[str, list[str]]:
    chosen: dict[str, list[str]] = {}
    for name, value in (_assigned(text, "--where") for text in conditions):
        chosen.setdefault(name, []).append(value)
    return chosen


def _in_words(summary: dict[str, Any], out: Path) -> str:
    from transitplan.formats.demand.unmatched import describe

    lines = list(summary["notes"])
    if unmatched := summary["unmatched"]:
        lines += ["Unmatched stops:", *(f"  {describe(**stop)}" for stop in unmatched[:MOST_UNMATCHED])]
        lines += [f"  ... and {len(unmatched) - MOST_UNMATCHED:,} more."] * (len(unmatched) > MOST_UNMATCHED)
    names = ["stops", *["zones"] * bool(summary["zones"]), "links", "lines", "passengers"]
    lines += [
        "",
        f"Wrote {out}: {', '.join(f'{summary[name]:,.0f} {name}' for name in names)}.",
        *_account(summary),
    ]
    if summary["passengers"]:
        lines.append("Check its scenario.yaml, then give the folder to `transitplan compare`.")
    return "\n".join(lines).strip()


def _account(summary: dict[str, Any]) -> list[str]:
    window = summary["window"]
    rows = [("Check against what you know", "the day", f"{window['start']} to {window['end']}")]
    for key, label in ACCOUNT.items():
        digits = 1 if isinstance(summary[key], float) else 0
        rows.append((f"  {label}", f"{summary[key]:,.{digits}f}", f"{window[key]:,.{digits}f}"))
    lines = [f"{label:<28}{day:>10}{inside:>17}" for label, day, inside in rows]
    if summary["passengers"]:
        estimated = ", estimated" * bool(summary["estimate"])
        lines.append(
            f"  passengers{estimated}: {summary['passengers']:,.0f} in demand.csv, of whom "
            f"{summary['planned_passengers']:,.0f} travel in the planned hour"
        )
    return lines
