"""How periodic metro trips give way to the short-turn services."""

import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.short_turn import TAKEOVERS
from transitplan.schemas.views.network import ENDS
from transitplan.schemas.views.window import schedule_window

TOLERANCE_MINUTES = 1e-6


def give_way(
    periodic: pd.DataFrame, services: pd.DataFrame, tables: Tables, settings: Settings
) -> pd.DataFrame:
    """The periodic calls that remain beside the services.

    The trips in `takeovers` go whole. Unless that goes on past the window, the others lose each section
    between turning stops on which they meet a service.
    """
    spans = tables.get("takeovers", TAKEOVERS.frame()).set_index("line_id")
    sets_out = periodic.groupby("trip")["departure"].transform("first") + TOLERANCE_MINUTES
    start, end = (periodic["line_id"].map(spans[edge]) for edge in ("start", "end"))
    hops = _hops(periodic[~sets_out.between(start, end, inclusive="left")])
    window_end = schedule_window(tables, settings).end
    others = _hops(services[~services["line_id"].isin(spans.index[spans["end"] > window_end])])
    meets = (hops["mode"] == "metro") & (len(others) > 0 and _meets(hops, others, window_end, settings))
    turning = tables["stops"].query("kind in ('terminal', 'turn')")["stop_id"]
    turning = pd.concat([turning, *(tables["services"][end] for end in ENDS)])
    new_trip = ~hops["trip"].duplicated()
    dropped = meets.groupby((new_trip | hops["stop_id"].isin(turning)).cumsum()).transform("any")
    trips = (new_trip | dropped).cumsum()[~dropped]
    last_hops = trips.drop_duplicates(keep="last")
    trips = pd.concat([trips, last_hops.set_axis(last_hops.index + 1)])
    return periodic.loc[trips.index].assign(trip=trips.to_numpy()).sort_index()


def _hops(calls: pd.DataFrame) -> pd.DataFrame:
    ends = {"from_stop": calls["stop_id"], "to_stop": calls.groupby("trip")["stop_id"].shift(-1)}
    return calls.assign(**ends).dropna(subset="to_stop")


def _meets(hops: pd.DataFrame, services: pd.DataFrame, window_end: float, settings: Settings) -> pd.Series:
    """Services have a link to themselves from the first of them until one leaves after the window has closed.

    Later ones are few, on their way to the depot, so periodic trips only keep their distance from those.
    """
    late = services["departure"].where(services["departure"] >= window_end)
    spans = services.assign(late=late).groupby(ENDS)
    opens, closes = spans["departure"].min(), spans["late"].min().fillna(spans["departure"].max())
    hops = hops.join(pd.DataFrame({"opens": opens, "closes": closes}), on=ENDS)
    nearest = pd.merge_asof(
        hops.reset_index(names="row").sort_values("departure"),
        services[[*ENDS, "departure"]].assign(too_near=True).sort_values("departure"),
        on="departure",
        by=ENDS,
        direction="nearest",
        tolerance=max(settings.short_turn.headway_minutes[0] - TOLERANCE_MINUTES, TOLERANCE_MINUTES),
    )
    too_near = hops.index.isin(nearest.dropna(subset="too_near")["row"])
    return hops["departure"].between(hops["opens"], hops["closes"]) | too_near
