"""Checks that span columns or tables. Each looks at one table, in the context of all the others."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd

from transitplan.schemas.errors import did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.tables import TABLES
from transitplan.schemas.views.network import ENDS, directed_links

MOST_SUGGESTIONS = 50
MOST_BROKEN_ACTIVITIES = 1000
CLOCK_TOLERANCE = 1e-6


class Finding(NamedTuple):
    row: int | None
    column: str | None
    problem: str
    remedy: str


Check = Callable[[pd.DataFrame, Tables], Iterator[Finding]]


def references_exist(name: str, frame: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    for column in TABLES[name].columns:
        if not (target := column.references) or frame.empty:
            continue
        if target not in tables:
            yield Finding(None, column.name, f"there is no table {target} to refer to", "Add that table.")
            continue
        key, values = TABLES[target].key[0], frame[column.name].dropna()
        unknown = values[~values.isin(tables[target][key])]
        known = tables[target][key].dropna().astype(str)
        hints = {value: did_you_mean(str(value), known) for value in unknown.unique()[:MOST_SUGGESTIONS]}
        for row, value in unknown.items():
            remedy = f"{hints.get(value, '')}Correct it, or add it to {target}."
            yield Finding(row, column.name, f"unknown {key.removesuffix('_id')} {value!r}", remedy)


def bounds_ordered(lower: str, upper: str, frame: pd.DataFrame, _: Tables) -> Iterator[Finding]:
    for row, (least, most) in frame.loc[frame[lower] > frame[upper], [lower, upper]].iterrows():
        problem = f"the lower bound {least:g} ({lower}) is above the upper bound {most:g}"
        yield Finding(row, upper, problem, f"Raise {upper} or reduce {lower}.")


def links_join_two_stops(links: pd.DataFrame, _: Tables) -> Iterator[Finding]:
    for row, stop in links.loc[links["from_stop"] == links["to_stop"], "to_stop"].items():
        yield Finding(row, "to_stop", f"the link leads from {stop!r} to itself", "Correct or remove the row.")


def spans_run_forward(demand: pd.DataFrame, _: Tables) -> Iterator[Finding]:
    for blank, given in (("start", "end"), ("end", "start")):
        for row in demand.index[demand[blank].isna() & demand[given].notna()]:
            yield Finding(row, blank, f"{given} is given without {blank}", "Give both times or neither.")
    for row in demand.index[demand["end"] <= demand["start"]]:
        yield Finding(
            row, "end", "end is not after start", "Correct it; past midnight write 24:30 for 00:30."
        )


def have_two_stops(kind: str, stops_table: str, frame: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    key = f"{kind}_id"
    counts = tables[stops_table][key].value_counts() if stops_table in tables else {}
    for row, name in frame.loc[~(frame[key].map(counts) >= 2), key].items():
        remedy = f"List its stops in {stops_table}, or remove the {kind}."
        yield Finding(row, key, f"{kind} {name!r} has fewer than two stops", remedy)


def trips_run_forward(calls: pd.DataFrame, _: Tables) -> Iterator[Finding]:
    ordered = calls.sort_values("sequence", kind="stable")
    left = ordered.groupby("trip_id")["departure"].shift()
    remedy = "Correct the time; past midnight write 24:30 for 00:30."
    for column, earlier, problem in (
        ("arrival", left, "arrives before it has left the previous stop"),
        ("departure", ordered["arrival"], "leaves before it arrives"),
    ):
        for row, trip in ordered.loc[ordered[column] < earlier - CLOCK_TOLERANCE, "trip_id"].items():
            yield Finding(row, column, f"trip {trip!r} {problem}", remedy)


def trips_continue_later(stops_table: str, trips: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    if stops_table not in tables or (seated := trips.dropna(subset="continues_as")).empty:
        return
    times = tables[stops_table].groupby("trip_id").agg(start=("departure", "min"), end=("arrival", "max"))
    wait = seated["continues_as"].map(times["start"]) - seated["trip_id"].map(times["end"])
    for row, onward in seated.loc[~(wait >= -CLOCK_TOLERANCE), "continues_as"].items():
        problem = f"no trip {onward!r} sets out after this one has ended"
        yield Finding(row, "continues_as", problem, "Name the vehicle's next trip, or clear the cell.")


def lines_follow_links(lines_table: str, calls: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    if lines_table not in tables or "links" not in tables:
        return
    links = set(directed_links(tables["links"], "transit")[ENDS].itertuples(index=False, name=None))
    lines, known = tables[lines_table], set(tables["stops"]["stop_id"])
    two_way = set(lines.loc[~lines["one_way"], "line_id"])
    calls = calls.sort_values(["line_id", "sequence"])
    previous = calls.groupby("line_id")["stop_id"].shift()
    if "minutes" in calls:
        # With a time of its own, a hop may skip stops.
        previous = previous.where(calls["minutes"].isna() | (previous == calls["stop_id"]))
    for row, line, tail, head in zip(calls.index, calls["line_id"], previous, calls["stop_id"], strict=True):
        if tail not in known or head not in known:
            continue
        if (tail, head) not in links:
            problem = f"line {line!r} runs from {tail!r} to {head!r}, where no link leads"
            yield Finding(row, "stop_id", problem, "Add the stops between them, or add the link.")
        elif line in two_way and (head, tail) not in links:
            problem = f"line {line!r} runs both ways, but no link leads back from {head!r} to {tail!r}"
            yield Finding(row, "stop_id", problem, "Mark the line one_way, or add the link.")


def lines_pass_no_zone(calls: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    stops, ordered = tables["stops"], calls.sort_values("sequence")
    on_the_way = ordered[ordered["line_id"].duplicated() & ordered["line_id"].duplicated(keep="last")]
    zones = on_the_way["stop_id"].isin(stops.loc[stops["kind"] == "zone", "stop_id"])
    for row, zone in on_the_way.loc[zones, "stop_id"].items():
        remedy = "Make it a stop, or join the zone to a stop with a walk link."
        yield Finding(row, "stop_id", f"the line passes through the zone {zone!r}", remedy)


def every_event_has_a_time(timetable: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    period, events = tables["clock"]["period"].iloc[0], tables["events"]["event_id"]
    for event in events[~events.isin(timetable["event_id"])]:
        yield Finding(None, "event_id", f"event {event} has no time", "Add a row for it.")
    for row, time in timetable.loc[timetable["time"] >= period, "time"].items():
        yield Finding(row, "time", f"{time} is beyond the period", f"Write a time below {period}.")


def durations_within_bounds(timetable: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    activities, (clock,) = tables["activities"], tables["clock"].itertuples()
    times = timetable.reset_index(names="row").drop_duplicates("event_id").set_index("event_id")
    elapsed = activities["to_event"].map(times["time"]) - activities["from_event"].map(times["time"])
    timed = activities.assign(duration=(elapsed - activities["lower"]) % clock.period + activities["lower"])
    events = tables["events"].set_index("event_id")

    def named(event: int) -> str:
        return "event {0} ({type} of line {line_id} at {stop_id})".format(event, **events.loc[event])

    for broken in timed[timed["duration"] > timed["upper"]].head(MOST_BROKEN_ACTIVITIES).itertuples():
        takes, least, most = (
            units / clock.units_per_minute for units in (broken.duration, broken.lower, broken.upper)
        )
        ends = f"from {named(broken.from_event)} to {named(broken.to_event)}"
        problem = f"the {broken.type} {ends} takes {takes:g} minutes"
        remedy = f"Move one of the two so that it takes {least:g} to {most:g}."
        yield Finding(times.loc[broken.to_event, "row"], None, problem, remedy)


CHECKS: dict[str, tuple[Check, ...]] = {
    "links": (
        links_join_two_stops,
        partial(bounds_ordered, "minutes", "max_minutes"),
        partial(bounds_ordered, "min_trips_per_hour", "max_trips_per_hour"),
    ),
    "demand": (spans_run_forward,),
    "lines": (partial(have_two_stops, "line", "line_stops"),),
    "line_stops": (partial(lines_follow_links, "lines"), lines_pass_no_zone),
    "pool": (partial(have_two_stops, "line", "pool_stops"),),
    "today_trips": (
        partial(have_two_stops, "trip", "today_trip_stops"),
        partial(trips_continue_later, "today_trip_stops"),
    ),
    "today_trip_stops": (trips_run_forward,),
    "pool_stops": (partial(lines_follow_links, "pool"), lines_pass_no_zone),
    "given_loads": (partial(bounds_ordered, "min_trips", "max_trips"),),
    "activities": (partial(bounds_ordered, "lower", "upper"),),
    "timetable": (every_event_has_a_time, durations_within_bounds),
    "service_stops": (partial(bounds_ordered, "arrival", "departure"),),
}


def checks_for(name: str) -> tuple[Check, ...]:
    return (partial(references_exist, name), *CHECKS.get(name, ()))
