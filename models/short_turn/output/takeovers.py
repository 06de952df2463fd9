"""Which periodic trips a schedule replaces whole."""

import pandas as pd

from transitplan.models.short_turn.inputs.periodic import vehicles_of_lines
from transitplan.models.short_turn.output.account import Scheduled
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.short_turn import TAKEOVERS
from transitplan.schemas.views.trips import timetabled_trips
from transitplan.schemas.views.window import Window


def takeovers(
    done: list[Scheduled], services: Tables, tables: Tables, settings: Settings, window: Window
) -> dict[str, pd.DataFrame]:
    """The table, if it has rows.

    Periodic trips that run ahead of a line's first services stay, so that no gap opens before the window.
    They go where they would need more trains in the window than `short_turn.fleet`.
    """
    spans = {line_id: each.takeover for each in done for line_id in each.account.line_ids}
    if "timetable" in tables and settings.short_turn.fleet and not all(spans.values()):
        day = timetabled_trips({**tables, **services, **_table(spans)}, settings, patterns={})
        if vehicles_of_lines({**tables, **day}, settings, list(spans), window) > settings.short_turn.fleet:
            spans = {
                line_id: span or _at_the_opening(line_id, tables, settings, window)
                for line_id, span in spans.items()
            }
    return _table(spans)


def _at_the_opening(line_id: str, tables: Tables, settings: Settings, window: Window) -> Window:
    """From the first trip that is under way in the window, until a service must have come."""
    trips = tables["trips"]
    trip_ids, calls = trips.loc[trips["line_id"] == line_id, "trip_id"], tables["trip_stops"]
    times = calls[calls["trip_id"].isin(trip_ids)].groupby("trip_id")["departure"].agg(["min", "max"])
    first = min(times.loc[times["max"] >= window.start, "min"], default=window.start)
    return Window(first, min(window.start + settings.short_turn.headway_minutes[1], window.end))


def _table(spans: dict[str, Window | None]) -> dict[str, pd.DataFrame]:
    rows = [{"line_id": line_id, **span._asdict()} for line_id, span in spans.items() if span]
    return {"takeovers": TAKEOVERS.frame(rows)} if rows else {}
