"""Which lines stand in for today's routes and stops, and so how early, how late and when they must run."""

import numpy as np
import pandas as pd

from transitplan.models.day.today import Today
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.walks import walks
from transitplan.schemas.views.window import Window

WAY = ["line_id", "direction"]
TODAYS_WAY = ["route_id", "way"]
# With fewer trips than this, a stop or route has only the stragglers of another period.
LEAST_TRIPS_PER_HOUR = 0.5


def nearby(tables: Tables, settings: Settings) -> pd.DataFrame:
    """Each `stop` with every `stop_id` within `lines.cover_km`, itself included."""
    reach = settings.lines.cover_km or 0
    walking = settings.walking.model_copy(update={"access_km": reach, "change_km": 0})
    ways = walks(tables, settings.model_copy(update={"walking": walking}))
    ways = ways[ways["minutes"] <= reach * walking.minutes_per_km]
    ids = tables["stops"]["stop_id"]
    pairs = {"stop": pd.concat([ids, ways["from_stop"]]), "stop_id": pd.concat([ids, ways["to_stop"]])}
    return pd.DataFrame({name: values.to_numpy() for name, values in pairs.items()})


def lines_to_keep(window: Window, today: Today, courses: pd.DataFrame, near: pd.DataFrame) -> set[str]:
    """Those of the routes that run in the window today, and enough others to pass near its stops.

    `courses` has the plan's calls in order: `line_id`, `direction`, `route_id`, `stop_id`, `trip_id`.
    """
    least = LEAST_TRIPS_PER_HOUR * window.minutes / 60
    trips = _with_ways(today.replanned)
    trips = trips[((trips["start"] + trips["end"]) / 2).between(*window)]
    regular = trips[trips.groupby(TODAYS_WAY)["start"].transform("size") >= least]
    likest = regular[TODAYS_WAY].join(_likest(regular, today, courses)["line_id"], how="inner")
    kept = set(likest.value_counts().reset_index().drop_duplicates(TODAYS_WAY)["line_id"])
    calls = today.calls.loc[today.calls["trip_id"].isin(trips.index), "stop_id"].value_counts()
    serving = near[near["stop"].isin(calls.index[calls >= least])].merge(
        courses[["stop_id", "line_id"]].drop_duplicates()
    )
    serving, sizes = serving[["stop", "line_id"]].drop_duplicates(), courses["line_id"].value_counts()
    while len(serving := serving[~serving["stop"].isin(serving.loc[serving["line_id"].isin(kept), "stop"])]):
        kept.add((serving["line_id"].value_counts() / sizes).idxmax())
    return kept


def required_spans(
    running: pd.DataFrame, today: Today, courses: pd.DataFrame, near: pd.DataFrame
) -> pd.DataFrame:
    """By line and direction: its first trip leaves by `opens`, and its last at `closes` or later.

    `running` has the `first` and `last` departure that its periods give it, and its `minutes`.
    `courses` also has each call's `departure`, in minutes after that of its trip.
    """
    spans = running.assign(opens=np.inf, closes=-np.inf)
    offsets = near.merge(courses.groupby(["stop_id", *WAY], as_index=False)["departure"].agg(["min", "max"]))
    offsets = offsets.groupby(["stop", *WAY], as_index=False).agg(
        soonest=("max", "min"), latest=("min", "max")
    )
    stops = first_and_last(today.calls, courses["departure"].max())
    kept = near.merge(today.calls[today.calls["trip_id"].isin(today.kept.index)], on="stop_id")
    by_kept = kept.groupby("stop")["departure"].agg(["min", "max"]).reindex(stops.index)
    trips = _with_ways(today.replanned)
    # Lasts are firsts with time reversed.
    for sign, side, bound, offset, own in (
        (1, "first", "opens", "soonest", "min"),
        (-1, "last", "closes", "latest", "max"),
    ):
        ends = trips.loc[(sign * trips["start"]).groupby([trips[column] for column in TODAYS_WAY]).idxmin()]
        routes = (
            _likest(ends, today, courses).assign(need=sign * ends["start"]).reset_index(names="stop").dropna()
        )
        unmet = stops.loc[~(sign * by_kept[own] <= sign * stops[side]), side]
        choices = offsets.assign(need=sign * (offsets["stop"].map(unmet) - offsets[offset])).dropna()
        spans[bound] = sign * _share_out([routes, choices], sign * spans[side], spans["minutes"])
    return spans


def first_and_last(calls: pd.DataFrame, longest_trip: float) -> pd.DataFrame:
    """By stop. No trip of ours can set out before midnight to be somewhere just after it."""
    times = calls.groupby("stop_id")["departure"].agg(first="min", last="max")
    return times.assign(first=times["first"].clip(lower=longest_trip))


def _share_out(demands: list[pd.DataFrame], firsts: pd.Series, minutes: pd.Series) -> pd.Series:
    """Greedy, earliest first: of the lines that could meet a `need`, the one to which it adds least."""
    first, takes, promised = firsts.to_dict(), minutes.to_dict(), dict.fromkeys(firsts.index, np.inf)
    for rows in demands:
        choices: dict[str, list[tuple[tuple[str, int], float]]] = {}
        for stop, line, direction, need in rows.sort_values("need")[["stop", *WAY, "need"]].to_numpy():
            choices.setdefault(stop, []).append(((line, direction), need))
        for ways in choices.values():
            if not any(promised[way] <= need for way, need in ways):
                way, need = min(ways, key=lambda choice: (first[choice[0]] - choice[1]) * takes[choice[0]])
                first[way], promised[way] = min(first[way], need), need
    return pd.Series(list(promised.values()), firsts.index)


def _with_ways(trips: pd.DataFrame) -> pd.DataFrame:
    return trips.assign(way=trips["direction_id"].fillna(trips["direction"]))


def _likest(trips: pd.DataFrame, today: Today, courses: pd.DataFrame) -> pd.DataFrame:
    """By trip of today whose route survives: the line and direction of it that shares the most hops."""
    calls = today.calls[today.calls["trip_id"].isin(trips.index)]
    theirs = _hops(calls.assign(route_id=calls["trip_id"].map(trips["route_id"])))
    ours = _hops(courses).drop_duplicates([*WAY, "previous", "stop_id"]).drop(columns="trip_id")
    shared = (
        theirs[["trip_id", "route_id", "previous", "stop_id"]].merge(ours).value_counts(["trip_id", *WAY])
    )
    any_line = (
        trips[["route_id"]].reset_index(names="trip_id").merge(ours[["route_id", *WAY]].drop_duplicates())
    )
    return pd.concat([shared.reset_index(), any_line]).drop_duplicates("trip_id").set_index("trip_id")[WAY]


def _hops(calls: pd.DataFrame) -> pd.DataFrame:
    return calls.assign(previous=calls.groupby("trip_id")["stop_id"].shift()).dropna(subset="previous")
