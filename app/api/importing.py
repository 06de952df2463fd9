"""Making a scenario from an agency's own files."""

import datetime
import math
from collections.abc import Collection, Mapping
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
    boardings: PathName | None = None,
    zones: PathName | None = None,
    codes: PathName | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, str | Collection[str]] | None = None,
    rows_are_destinations: bool | None = None,
    demand_date: str | datetime.date | None = None,
    peak_share: float | None = None,
    journey_km: float | None = None,
    walk_km: float | None = None,
    modes: Collection[str] = (),
    overwrite: bool = False,
) -> dict[str, Any]:
    """Write a scenario of the feed's service on `date`, from `start` to `end`, with the demand.

    The demand is a file of pairs, between stops or `zones`, or is estimated from `boardings` by stop.
    `columns` names headers, as in `{"origin": "From"}`, and `where` chooses rows, as in `{"month": "May"}`.

    Returns the numbers of `stops`, `zones`, `links`, `lines` and `passengers`; the hour's
    `planned_passengers`; the day's `routes`, `trips`, `vehicle_hours` and `peak_vehicles`, and the same under
    `window`; how an `estimate` fits its counts; the `unmatched` stops; and the `notes`.
    """
    from transitplan.schemas.validation.validate import validate
    from transitplan.tasks.importing import account, with_estimated_demand

    if journey_km is not None and (boardings is None or not 0 < journey_km < math.inf):
        remedy = "Give it with --boardings, as the mean length of a journey in km, such as 4.5."
        raise InputError(Fault(f"--journey-km {journey_km:g} cannot be used", remedy))
    demand_options = {
        "zones": None if zones is None else Path(zones),
        "codes": None if codes is None else Path(codes),
        "sheet": sheet,
        "columns": {role.strip().lower(): str(name).strip() for role, name in columns.items()}
        if columns
        else None,
        "where": {name: _texts(values) for name, values in where.items()} if where else None,
        "rows_are_destinations": rows_are_destinations,
        "date": None if demand_date is None else _date(demand_date, "--demand-date"),
        "peak_share": peak_share,
    }
    scenario = gtfs.import_gtfs(
        Path(feed),
        date=_date(date, "--date"),
        start=_clock(start, "--from"),
        end=_clock(end, "--to"),
        demand=_demand_source(demand, boardings, demand_options),
        modes=[mode.lower() for mode in _texts(modes)],
        walk_km=walk_km,
    )
    scenario = with_estimated_demand(scenario, journey_km)
    tables = scenario.tables
    validate({name: frame for name, frame in tables.items() if len(frame)}, {}, {})
    zone_count = int((tables["stops"]["kind"] == "zone").sum())
    summary = {
        "stops": len(tables["stops"]) - zone_count,
        "zones": zone_count,
        "links": len(tables["links"]),
        "lines": len(tables["lines"]),
        "passengers": float(tables["demand"]["passengers"].sum()),
        **account(scenario),
        "unmatched": scenario.unmatched.to_dict("records"),
        "notes": list(scenario.notes),
    }
    with new_files(Path(out), overwrite=overwrite) as draft:
        gtfs.write_scenario(scenario, draft, replacing=Path(out))
    return summary


def _demand_source(
    demand: PathName | None, boardings: PathName | None, options: dict[str, Any]
) -> gtfs.DemandSource | None:
    given = {name: value for name, value in options.items() if value is not None}
    if boardings is not None and (demand is not None or "zones" in given):
        problem = (
            "--boardings estimates the demand between stops, so it goes with neither --demand nor --zones"
        )
        raise InputError(Fault(problem, "Give either the counts or the demand."))
    if (path := boardings if demand is None else demand) is not None:
        return gtfs.DemandSource(Path(path), by_stop=demand is None, **given)
    if given:
        raise InputError(Fault("there are options for the demand, but no file", "Add --demand FILE."))
    return None


def _texts(values: object) -> list[str]:
    if isinstance(values, Collection) and not isinstance(values, str):
        return list(map(str, values))
    return [str(values)]


def _date(value: str | datetime.date, option: str) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(value)).date()
    except ValueError:
        raise InputError(Fault(f"{value!r} is not a date", "Write it as YYYY-MM-DD.", option)) from None


def _clock(value: str | datetime.time, option: str) -> float:
    if (minutes := clock_minutes(str(value))) >= 0:
        return minutes
    raise InputError(Fault(f"{value!r} is not a time of day", "Write it as HH:MM.", option))
