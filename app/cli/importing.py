"""`import`."""

import json as json_format
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import transitplan
from transitplan.cli import options
from transitplan.cli.failures import explained

app = typer.Typer(help="Make a scenario from other files.", no_args_is_help=True)

MOST_UNMATCHED = 20


@app.command()
@explained()
def gtfs(
    feed: Annotated[Path, Argument(metavar="FEED", help="A GTFS zip or folder.")],
    date: Annotated[str, Option(metavar="YYYY-MM-DD", help="The day of service.")],
    start: Annotated[str, Option("--from", metavar="HH:MM", help="Take trips that set out from this time.")],
    end: Annotated[str, Option("--to", metavar="HH:MM", help="And before this one.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where the scenario goes.")],
    demand: Annotated[
        Path | None, Option(metavar="FILE", help="A table of pairs or a matrix: CSV, Excel, Parquet or OMX.")
    ] = None,
    codes: Annotated[
        Path | None, Option(metavar="FILE", help="The feed's stop_id beside the demand's codes or names.")
    ] = None,
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The demand's sheet, or its OMX matrix.")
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
        codes=codes,
        sheet=sheet,
        rows_are_destinations=rows_are_destinations,
        demand_date=demand_date,
        peak_share=peak_share,
        modes=modes or (),
        overwrite=overwrite,
    )
    print(json_format.dumps(summary, indent=1) if json else _in_words(summary, out))


def _in_words(summary: dict[str, Any], out: Path) -> str:
    from transitplan.formats.demand.read import describe

    lines = list(summary["notes"])
    if unmatched := summary["unmatched"]:
        lines += ["Unmatched stops:", *(f"  {describe(**stop)}" for stop in unmatched[:MOST_UNMATCHED])]
        lines += [f"  ... and {len(unmatched) - MOST_UNMATCHED:,} more."] * (len(unmatched) > MOST_UNMATCHED)
    counts = ", ".join(f"{summary[name]:,.0f} {name}" for name in ("stops", "links", "lines", "passengers"))
    lines.append(f"Wrote {out}: {counts}.")
    if summary["passengers"]:
        lines.append("Check its scenario.yaml, then give the folder to `transitplan compare`.")
    return "\n".join(lines)
