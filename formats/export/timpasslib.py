"""A plan's event-activity network, demand and timetable as a TimPassLib instance."""

from pathlib import Path

import pandas as pd

from transitplan.formats.export.contents import numbering, require
from transitplan.formats.libraries.timpasslib import ACTIVITY_ROWS, DIRECTIONS, FILES, write_timetable
from transitplan.formats.tabular.semicolon_file import quoted, write_rows
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Tables
from transitplan.schemas.views.demand import PAIR

EVENT_HEADER = ("event_id", "type", "stop_id", "line_id", "line_direction", "line_freq_repetition")
ACTIVITY_HEADER = ("activity_index", "type", "from_event", "to_event", "lower_bound", "upper_bound")


def write(plan: Plan, path: Path) -> tuple[str, ...]:
    require(plan, "routed_demand", "route")
    tables, (clock,) = _with_walks_as_events(plan.tables), plan.tables["clock"].itertuples()
    stops, lines = numbering(tables["stops"]["stop_id"]), numbering(tables["events"]["line_id"])
    events, demand = tables["events"], tables["routed_demand"]
    config = {
        "ptn_name": quoted(plan.settings.name or plan.name),
        "period_length": clock.period,
        "ean_change_penalty": f"{clock.change_penalty:.15g}",
    }
    write_rows(pd.DataFrame(config.items()), path / FILES["clock"], ("config_key", "value"))
    write_rows(event_rows(events, stops, events["line_id"].map(lines)), path / FILES["events"], EVENT_HEADER)
    write_rows(activity_rows(tables["activities"]), path / FILES["activities"], ACTIVITY_HEADER)
    pairs = {end: demand[end].map(stops) for end in PAIR}
    write_rows(pd.DataFrame({**pairs, "customers": demand["passengers"]}), path / FILES["demand"])
    if "timetable" in tables:
        write_timetable(tables["timetable"], path / "Timetable.csv")

    notes = [f"A minute is {clock.units_per_minute:g} time unit(s)."]
    for name, numbers in (("Stops", stops), ("Lines", lines)):
        if not numbers.index.equals(pd.Index(numbers.astype("str"))):
            key = pd.DataFrame({"number": numbers, "id": numbers.index.map(quoted)})
            write_rows(key, path / f"{name}.csv")
            notes.append(f"{name} are numbered; {name}.csv gives their ids.")
    if len(events) > len(plan.tables["events"]):
        notes.append(
            "The format has no walks to and from stops, so each is a drive with an event of its own."
        )
    if len(walked := tables.get("walked_demand", demand[:0])):
        notes.append(f"{walked['passengers'].sum():,.6g} passengers who walk all the way are left out.")
    return tuple(notes)


def event_rows(events: pd.DataFrame, stop_numbers: pd.Series, line_number: pd.Series) -> pd.DataFrame:
    return events[["event_id"]].assign(
        type='"' + events["type"] + '"',
        stop_id=events["stop_id"].map(stop_numbers),
        line_id=line_number,
        direction=events["direction"].map(dict(enumerate(DIRECTIONS))),
        repetition=events["repetition"],
    )


def activity_rows(activities: pd.DataFrame) -> pd.DataFrame:
    return ACTIVITY_ROWS.frame(activities).assign(type='"' + activities["type"] + '"')


def _with_walks_as_events(tables: Tables) -> Tables:
    """A departure at the origin a fixed time before each one within reach; likewise arrivals."""
    events, activities, access, demand = (
        tables[name] for name in ("events", "activities", "access", "routed_demand")
    )
    if access.empty:
        return tables
    outward = access[access["from_stop"].isin(demand["origin"])].set_axis(
        ["end", "stop_id", "duration"], axis=1
    )
    inward = access[access["to_stop"].isin(demand["destination"])].set_axis(
        ["stop_id", "end", "duration"], axis=1
    )
    walks = pd.concat([outward.assign(type="departure"), inward.assign(type="arrival")]).merge(events)
    leaves, new_ids = walks["type"] == "departure", events["event_id"].max() + 1 + walks.index.to_series()
    drives = walks.assign(
        activity_id=activities["activity_id"].max() + 1 + walks.index,
        type="drive",
        from_event=new_ids.where(leaves, walks["event_id"]),
        to_event=new_ids.mask(leaves, walks["event_id"]),
        lower=walks["duration"],
        upper=walks["duration"],
    )
    added = {"events": walks.assign(event_id=new_ids, stop_id=walks["end"]), "activities": drives}
    if "timetable" in tables:
        times = walks["event_id"].map(tables["timetable"].set_index("event_id")["time"])
        times += walks["duration"].mask(leaves, -walks["duration"])
        added["timetable"] = pd.DataFrame(
            {"event_id": new_ids, "time": times % tables["clock"]["period"].item()}
        )
    return {
        **tables,
        **{name: pd.concat([tables[name], rows], ignore_index=True) for name, rows in added.items()},
    }
