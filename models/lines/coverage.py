"""The rule `lines.cover_km`: every stop that today's lines serve stays within a walk of a line."""

import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.walks import walks

ROUNDING_MINUTES = 1e-6


def served_stops(line_stops: pd.DataFrame) -> list[str]:
    return line_stops.loc[line_stops["may_board"] | line_stops["may_alight"], "stop_id"].unique().tolist()


def covering_stops(tables: Tables, settings: Settings) -> dict[str, frozenset[str]]:
    """For each stop that the given lines serve: the stops of which a plan must serve one."""
    km = settings.lines.cover_km
    if km is None or "line_stops" not in tables:
        return {}
    walking = settings.walking.model_copy(update={"access_km": km, "change_km": 0})
    ways = walks(tables, settings.model_copy(update={"walking": walking}))
    ways = ways[ways["minutes"] <= km * walking.minutes_per_km + ROUNDING_MINUTES]
    near = ways.groupby("from_stop")["to_stop"].agg(list).to_dict()
    return {stop: frozenset([stop, *near.get(stop, ())]) for stop in served_stops(tables["line_stops"])}
