"""The settings that a feed does not give, each with the reason for its value."""

from typing import Any, NamedTuple

import pandas as pd

from transitplan.formats.gtfs.modes import PLACES
from transitplan.formats.gtfs.window import Window
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.demand import period_start, share_within

ACCESS_KM, WALK_KM = 0.8, 0.4
CAP_MINUTES = 120
USUAL_PEAK_SHARE = 0.1
# No place is taken by more passengers than this on one trip, so more demand is for more than an hour.
MOST_RIDERS_PER_PLACE = 3


class Assumption(NamedTuple):
    value: Any
    reason: str


def feed_assumptions(name: str, lines: pd.DataFrame, busiest: int, window: Window) -> dict[str, Assumption]:
    """`busiest` is the most trips an hour on one link."""
    mode = _places(lines).groupby(lines["mode"]).sum().idxmax()
    return {
        "name": Assumption(name, "The report's title."),
        "description": Assumption(f"The service of {window}.", "Shown under the title."),
        "vehicle.mode": Assumption(mode, "The mode that offers the most places today."),
        "vehicle.capacity": Assumption(
            PLACES[mode], f"Places in a {mode} vehicle: typical, not from the feed."
        ),
        "walking.access_km": Assumption(ACCESS_KM, "How far passengers walk at either end of a journey."),
        "walking.change_km": Assumption(WALK_KM, "How far they walk to change."),
        "score.start": Assumption(format_clock(window.start), "Passengers who set out from now are scored."),
        "score.end": Assumption(format_clock(window.end), "The last of them sets out now."),
        "score.cap_minutes": Assumption(CAP_MINUTES, "A longer journey counts as this, as does having none."),
        "lines.replan": Assumption(
            True, "Plan new lines. Today's are the strategies `existing` and `retimed`."
        ),
        "lines.max_frequency": Assumption(
            max(busiest, Settings().lines.max_frequency),
            f"The most trips an hour of one line. Today's busiest link has {busiest}.",
        ),
        "demand.allow_disconnected": Assumption(
            True, "Count journeys that the network cannot serve as unreachable."
        ),
    }


def with_other_capacities(lines: pd.DataFrame, main_mode: str) -> pd.DataFrame:
    """The main mode's stay blank, so that `vehicle.capacity` changes today's lines and planned ones alike."""
    return lines.assign(capacity=lines["mode"].map(PLACES).where(lines["mode"] != main_mode).astype(float))


def demand_assumptions(
    tables: Tables, window: Window, peak_share: float | None, notes: list[str]
) -> dict[str, Assumption]:
    demand = tables["demand"]
    if demand["start"].notna().any():
        if peak_share is not None:
            notes.append("The demand has its own times, so --peak-share is not used.")
        return _planned_hour(demand, window, notes)
    reason = "The share of demand.csv that travels in the planned hour."
    if peak_share is None:
        total, places = demand["passengers"].sum(), _places(tables["lines"]).sum()
        is_daily = total > MOST_RIDERS_PER_PLACE * places
        peak_share = USUAL_PEAK_SHARE if is_daily else 1
        taken_for = f"a day's, with {peak_share:.0%} in the planned hour" if is_daily else "one hour's"
        notes.append(
            f"The demand has no times. Its {total:,.0f} passengers, beside {places:,.0f} places an hour, "
            f"are taken for {taken_for}. Correct that with --peak-share or demand.scale."
        )
        reason += f" Assumed: the file is {taken_for}."
    return {"demand.scale": Assumption(peak_share, reason)}


def _planned_hour(demand: pd.DataFrame, window: Window, notes: list[str]) -> dict[str, Assumption]:
    share = share_within(demand, window.start, window.end)
    inside = demand.assign(
        passengers=demand["passengers"] * share,
        start=demand["start"].clip(lower=window.start),
        end=demand["end"].clip(upper=window.end),
    )
    if (busiest := period_start(inside, Settings())) is None:
        span = f"{format_clock(demand['start'].min())} to {format_clock(demand['end'].max())}"
        raise InputError(
            Fault(f"nobody travels on {window}", f"The demand runs from {span}: change --from and --to.")
        )
    start = max(min(busiest, window.end - 60), window.start)
    passengers = demand["passengers"] @ share_within(demand, start, start + 60).fillna(1)
    notes.append(
        f"The planned hour is the window's busiest, from {format_clock(start)}: {passengers:,.0f} passengers."
    )
    return {"demand.start": Assumption(format_clock(start), "The planned hour: the busiest of the window.")}


def _places(lines: pd.DataFrame) -> pd.Series:
    """Offered in an hour."""
    return lines["trips_per_hour"] * lines["mode"].map(PLACES) * (2 - lines["one_way"])
