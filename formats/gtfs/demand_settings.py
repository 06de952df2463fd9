"""The settings that turn a file's passengers into those of the planned hour."""

import pandas as pd

from transitplan.formats.gtfs.assumptions import Assumption
from transitplan.formats.gtfs.modes import PLACES
from transitplan.formats.gtfs.window import Window
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.tables.counts import GETTING_ON
from transitplan.schemas.views.demand import period_start, share_within, travelling

USUAL_PEAK_SHARE = 0.1
# No place is taken by more passengers than this on one trip, so more demand is for more than an hour.
MOST_RIDERS_PER_PLACE = 3
SCALE = "The share of demand.csv that travels in the planned hour."


def demand_assumptions(
    demand: pd.DataFrame, lines: pd.DataFrame, window: Window, peak_share: float | None, notes: list[str]
) -> dict[str, Assumption]:
    if demand["start"].notna().any():
        return _planned_hour(demand, "passengers", window, peak_share, notes)
    if peak_share is not None:
        return {"demand.scale": Assumption(peak_share, SCALE)}
    total = demand["passengers"].sum()
    places = (lines["trips_per_hour"] * lines["mode"].map(PLACES) * (2 - lines["one_way"])).sum()
    is_daily = total > MOST_RIDERS_PER_PLACE * places
    peak_share = USUAL_PEAK_SHARE if is_daily else 1
    taken_for = f"a day's, with {peak_share:.0%} in the planned hour" if is_daily else "one hour's"
    notes.append(
        f"The demand has no times. Its {total:,.0f} passengers, beside {places:,.0f} places an hour, "
        f"are taken for {taken_for}. Correct that with --peak-share or demand.scale."
    )
    return {"demand.scale": Assumption(peak_share, f"{SCALE} Assumed: the file is {taken_for}.")}


def count_assumptions(
    counts: pd.DataFrame, window: Window, peak_share: float | None, file: str, notes: list[str]
) -> dict[str, Assumption]:
    boarding = counts[counts["kind"].isin(GETTING_ON)]
    kind = boarding["kind"].iloc[0]
    if boarding["start"].notna().any():
        setting_out = boarding.assign(origin=boarding["stop_id"], destination="")
        return _planned_hour(setting_out, kind, window, peak_share, notes)
    if peak_share is None:
        problem = (
            f"its {boarding['passengers'].sum():,.0f} {kind} have no times, and may be a day's or an hour's"
        )
        remedy = "Give --peak-share, their share in the planned hour: about 0.1 for a day's, 1 for an hour's."
        raise InputError(Fault(problem, remedy, file))
    return {"demand.scale": Assumption(peak_share, SCALE)}


def _planned_hour(
    demand: pd.DataFrame, noun: str, window: Window, peak_share: float | None, notes: list[str]
) -> dict[str, Assumption]:
    if peak_share is not None:
        notes.append("The demand has its own times, so --peak-share is not used.")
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
    moving = travelling(demand, Settings())
    passengers = moving["passengers"] @ share_within(moving, start, start + 60).fillna(1)
    notes.append(
        f"The planned hour is the window's busiest, from {format_clock(start)}: {passengers:,.0f} {noun}."
    )
    return {"demand.start": Assumption(format_clock(start), "The planned hour: the busiest of the window.")}
