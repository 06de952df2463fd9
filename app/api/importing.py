"""Making a scenario from an agency's own files."""

import datetime
from collections.abc import Collection
from pathlib import Path
from typing import Any

from transitplan.api.files import PathName
from transitplan.formats import gtfs
from transitplan.formats.tabular.clocks import clock_minutes
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.store.new_files import new_files


def import_gtfs(
    feed: PathName,
    out: PathName,
    *,
    date: str | datetime.date,
    start: str | datetime.time,
    end: str | datetime.time,
    demand: PathName | None = None,
    codes: PathName | None = None,
    sheet: str | None = None,
    rows_are_destinations: bool | None = None,
    demand_date: str | datetime.date | None = None,
    peak_share: float | None = None,
    modes: Collection[str] = (),
    overwrite: bool = False,
) -> dict[str, Any]:
    """Write a scenario of the feed's service on `date`, from `start` to `end`, with the demand.

    Returns the numbers of `stops`, `links`, `lines` and `passengers`, the `unmatched` stops and the `notes`.
    """
    from transitplan.schemas.validation.validate import validate

    demand_options = {
        "codes": None if codes is None else Path(codes),
        "sheet": sheet,
        "rows_are_destinations": rows_are_destinations,
        "date": None if demand_date is None else _date(demand_date, "--demand-date"),
        "peak_share": peak_share,
    }
    scenario = gtfs.import_gtfs(
        Path(feed),
        date=_date(date, "--date"),
        start=_clock(start, "--from"),
        end=_clock(end, "--to"),
        demand=_demand_source(demand, demand_options),
        modes=[mode.lower() for mode in ([modes] if isinstance(modes, str) else modes)],
    )
    validate({name: frame for name, frame in scenario.tables.items() if len(frame)}, {}, {})
    with new_files(Path(out), overwrite=overwrite) as draft:
        gtfs.write_scenario(scenario, draft)
    return {name: len(scenario.tables[name]) for name in ("stops", "links", "lines")} | {
        "passengers": float(scenario.tables["demand"]["passengers"].sum()),
        "unmatched": scenario.unmatched.to_dict("records"),
        "notes": list(scenario.notes),
    }


def _demand_source(path: PathName | None, options: dict[str, Any]) -> gtfs.DemandSource | None:
    if path is not None:
        return gtfs.DemandSource(Path(path), **options)
    if any(value is not None for value in options.values()):
        raise InputError(Fault("there are options for the demand, but no file", "Add --demand FILE."))
    return None


def _date(value: str | datetime.date, option: str) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(value)).date()
    except ValueError:
        raise InputError(Fault(f"{value!r} is not a date", "Write it as YYYY-MM-DD.", option)) from None


def _clock(value: str | datetime.time, option: str) -> float:
    if (minutes := clock_minutes(str(value))) >= 0:
        return minutes
    raise InputError(Fault(f"{value!r} is not a time of day", "Write it as HH:MM.", option))
