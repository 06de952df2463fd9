"""A timetable made elsewhere, or edited by hand, as a result of the `timetable` stage."""

from typing import Any

import pandas as pd

from transitplan.models.route.evaluation import evaluate
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.timetable import TIMETABLE


def summarise(tables: Tables, settings: Settings, times: pd.DataFrame) -> Result:
    """Its objective is in passenger-minutes: travel time, or weighted slack where there is no demand."""
    events = tables["events"].set_index("event_id")
    if faults := _mismatches(events, times):
        raise InputError(*faults)
    evaluation, (clock,) = evaluate(tables, times), tables["clock"].itertuples()
    if len(broken := evaluation.violations):
        raise InputError(*(_broken(activity, events, clock) for activity in broken.itertuples()))

    figures, fleet = evaluation.figures, settings.timetable.fleet
    notes: tuple[str, ...] = ()
    if fleet is not None and figures.get("vehicles", 0) > fleet:
        notes = (f"The timetable needs {figures['vehicles']:g} vehicles; timetable.fleet is {fleet}.",)
    timetable = TIMETABLE.frame(times.assign(time=times["time"] % clock.period))
    objective = figures.get("passenger_minutes", figures["weighted_slack_minutes"])
    return Result(
        Status.FEASIBLE,
        {"timetable": timetable, **evaluation.tables},
        objective,
        figures=figures,
        notes=notes,
    )


def _mismatches(events: pd.DataFrame, times: pd.DataFrame) -> list[Fault]:
    ids = pd.Index(times["event_id"])
    unknown, repeated = ids.difference(events.index), ids[ids.duplicated()].unique()
    return [
        *(Fault(f"there is no event {event}", "Remove its time.") for event in unknown),
        *(Fault(f"event {event} has more than one time", "Keep one.") for event in repeated),
        *(Fault(f"{_named(event, events)} has no time", "Add it.") for event in events.index.difference(ids)),
    ]


def _broken(activity: Any, events: pd.DataFrame, clock: Any) -> Fault:
    units = "minutes" if clock.units_per_minute == 1 else f"time units ({clock.units_per_minute:g} a minute)"
    return Fault(
        f"the {activity.type} from {_named(activity.from_event, events)} to "
        f"{_named(activity.to_event, events)} takes {activity.duration:g} {units}, "
        f"counting round the period of {clock.period}",
        f"Move one of the two so that it takes {activity.lower} to {activity.upper}.",
    )


def _named(event_id: int, events: pd.DataFrame) -> str:
    event = events.loc[event_id]
    return f"event {event_id} ({event['type']} of line {event['line_id']} at stop {event['stop_id']})"
