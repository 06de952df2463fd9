"""Headways between vehicles that enter the same link. Only `route.relax_headways` shortens one."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.events.clock import Clock
from transitplan.models.route.events.repetitions import offset
from transitplan.models.route.events.size import check_size
from transitplan.models.route.events.spacing import FREE, space_trips
from transitplan.models.route.events.trips import ACTIVITY_COLUMNS
from transitplan.schemas.errors import InfeasibleError, RunInterruptedError
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS

LINKS_NAMED = 3


class Headways(NamedTuple):
    activities: pd.DataFrame
    times: np.ndarray | None
    """Of the events, keeping all these activities."""
    notes: tuple[str, ...]


def feasible_headways(events: pd.DataFrame, clock: Clock, settings: Settings, deadline: Deadline) -> Headways:
    departures = events[(events["type"] == "departure") & (events["headway"] > 0)]
    if departures.empty:
        return Headways(pd.DataFrame(), None, ())
    departures = departures.assign(link=departures.groupby(ENDS).ngroup())
    links = departures.groupby(ENDS, as_index=False).agg(
        asked=("headway", "first"), own=("own_headway", "first"), trips=("repetitions", "sum")
    )
    check_size("activities", ((links["trips"] ** 2).sum() - (departures["repetitions"] ** 2).sum()) / 2)

    admitted = np.minimum(links["asked"], clock.period // links["trips"]).to_numpy()
    link_of_event = departures["link"].reindex(events.index, fill_value=FREE).to_numpy()
    times = space_trips(events, link_of_event, admitted, clock.period, deadline)
    gaps = [_least_gap(on_link, times, clock.period) for _, on_link in departures.groupby("link")]
    links = links.assign(kept=np.minimum(links["asked"], gaps))
    shortened, relaxed = links[links["kept"] < links["asked"]], settings.route.relax_headways
    hard = shortened[(relaxed == "none") | ((relaxed == "links") & ~shortened["own"].astype(bool))]
    if deadline.interrupted:
        raise RunInterruptedError
    if len(hard):
        raise _refusal(hard, clock)

    entering = departures[["link", "event_id"]]
    pairs = entering.rename(columns={"event_id": "from_event"}).merge(
        entering.rename(columns={"event_id": "to_event"})
    )
    pairs = pairs.assign(type="headway", lower=links["kept"].to_numpy()[pairs["link"]])
    pairs = pairs[(pairs["from_event"] < pairs["to_event"]) & (pairs["lower"] > 0)]
    activities = pairs.assign(upper=clock.period - pairs["lower"])[ACTIVITY_COLUMNS]
    return Headways(
        activities,
        times,
        tuple(f"Warning: the headway is shortened {where}." for where in _causes(shortened, clock)),
    )


def _least_gap(departures: pd.DataFrame, times: np.ndarray, period: int) -> int:
    repeated = [
        times[event] + offset(np.arange(count), count, period)
        for event, count in departures["repetitions"].items()
    ]
    in_order = np.sort(np.concatenate(repeated) % period)
    return np.diff(in_order, append=in_order[0] + period).min()


def _refusal(links: pd.DataFrame, clock: Clock) -> InfeasibleError:
    would_do = np.floor(100 * links["kept"].min() / clock.units_per_minute) / 100
    source = "those links' headway_minutes" if links["own"].all() else "route.headway_minutes"
    return InfeasibleError(
        f"The headway cannot be kept {'; and '.join(_causes(links, clock))}. Run fewer trips there, lower "
        f"{source} to {would_do:g}, or set route.relax_headways to all to shorten it only where needed."
    )


def _causes(shortened: pd.DataFrame, clock: Clock) -> tuple[str, ...]:
    overfull = shortened["trips"] * shortened["asked"] > clock.period
    causes = {
        "more vehicles run than the headway admits": shortened[overfull],
        "no way was found to fit the lines' even intervals between each other": shortened[~overfull],
    }
    return tuple(
        f"on {len(links)} directed link(s) where {cause}: {_examples(links, clock)}"
        for cause, links in causes.items()
        if len(links)
    )


def _examples(links: pd.DataFrame, clock: Clock) -> str:
    named = [
        f"{link.from_stop} to {link.to_stop} ({link.trips} trips, {link.kept / clock.units_per_minute:.3g} "
        f"instead of {link.asked / clock.units_per_minute:.3g} minutes)"
        for link in links.nsmallest(LINKS_NAMED, "kept").itertuples()
    ]
    return ", ".join(named) + (" and others" if len(links) > LINKS_NAMED else "")
