"""Every measure of a service, from its trips alone."""

from dataclasses import replace

import numpy as np
import pandas as pd

from transitplan.models.blocks import COUNT_READS, COUNT_SECTIONS, count_vehicles
from transitplan.models.score.journeys import best_journeys
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.cost import service_cost
from transitplan.schemas.views.journeys import journey_figures
from transitplan.schemas.views.network import hop_lengths, route_ids
from transitplan.schemas.views.trips import has_times, timetabled_trips, todays_trips
from transitplan.schemas.views.window import Window, score_window

# What a stage that scores reads, beside the timetable or schedule.
READS = (
    *("stops", "links", "demand", "change_rules", "today_trips", "today_trip_stops"),
    *("lines", "line_stops", "pool", "pool_stops", "patterns", "pattern_stops"),
    *COUNT_READS,
)
SECTIONS = (
    *("period_minutes", "demand", "vehicle", "walking", "score", "lines.fixed_cost", "lines.cost_per_km"),
    *("route.min_transfer_minutes", "route.transfer_penalty_minutes"),
    *COUNT_SECTIONS,
)
# So that the sum of many shares of trips does not pass a limit that the whole trips keep.
DECIMALS = 6
AS_THEY_RUN = "These are today's trips, as they run."


def score_service(tables: Tables, settings: Settings) -> tuple[dict[str, pd.DataFrame], dict[str, float]]:
    """The table `journeys` and the figures of the `trips` and `trip_stops`."""
    journeys = best_journeys(tables, settings)
    return {"journeys": journeys}, journey_figures(journeys) | supply_figures(tables, settings)


def supply_figures(tables: Tables, settings: Settings) -> dict[str, float]:
    """`vehicles` for the window's trips; `vehicle_hours`, `vehicle_km` and `cost` in a planning period."""
    window = score_window(tables, settings)
    running = _running(window, tables, settings)
    figures = {
        "vehicles": count_vehicles(tables["trips"], tables["trip_stops"], tables, settings, window),
        "vehicle_hours": running["minutes"].sum() / 60,
        "vehicle_km": running["km"].sum(),
        "cost": service_cost(running, tables, settings),
        "routes": route_ids(running).nunique(),
    }
    return {name: round(float(value), DECIMALS) for name, value in figures.items()}


def score_timetable(result: Result, tables: Tables, settings: Settings) -> Result:
    """A stage's result, with the trips of its timetable or schedule and their score, where it has trips."""
    after = {**tables, **result.tables}
    if not has_times(after):
        return result
    periodic = {name: tables[name] for name in ("patterns", "pattern_stops") if name in tables}
    trips = timetabled_trips(after, settings, patterns=periodic)
    scored, figures = score_service(after | trips, settings)
    return replace(result, tables={**result.tables, **trips, **scored}, figures={**result.figures, **figures})


def score_today(tables: Tables, settings: Settings) -> Result:
    """Today's trips as the result of the `timetable` stage."""
    trips = todays_trips(tables)
    scored, figures = score_service({**tables, **trips}, settings)
    return Result(Status.SKIPPED, trips | scored, figures=figures, notes=(AS_THEY_RUN,))


def _running(window: Window, tables: Tables, settings: Settings) -> pd.DataFrame:
    """The trips under way, with the `minutes`, `km` and share (`trips`) of each, for a planning period."""
    times = tables["trip_stops"].groupby("trip_id").agg(start=("departure", "min"), end=("arrival", "max"))
    times = times[(times["start"] < window.end) & (times["end"] >= window.start)]
    minutes, length = times["end"].clip(*window) - times["start"].clip(*window), times["end"] - times["start"]
    share = (minutes / length).where(length > 0, 1.0)
    calls = tables["trip_stops"][tables["trip_stops"]["trip_id"].isin(times.index)].sort_values("sequence")
    hops = calls.assign(from_stop=calls.groupby("trip_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    hops = hops.dropna(subset="from_stop").reset_index(drop=True)
    km = hops["km"] if hops["km"].notna().all() else hop_lengths(hops, tables, settings)["km"]
    whole_km = km.groupby(hops["trip_id"]).sum().reindex(times.index, fill_value=0)
    running = pd.DataFrame({"minutes": minutes, "km": share * whole_km, "trips": share})[
        ~np.isclose(share, 0)
    ]
    running *= settings.period_minutes / window.minutes
    return tables["trips"][["trip_id", "line_id", "route_id"]].join(running, on="trip_id", how="inner")
