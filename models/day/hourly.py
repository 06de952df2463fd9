"""A day's trips, scored hour by hour with the one evaluator and the one count."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.blocks import Fleet
from transitplan.models.blocks.spans import hours_in_service, runs_of, trip_spans, under_way
from transitplan.models.day.periods import Outline
from transitplan.models.day.profile import mean
from transitplan.models.score import best_journeys, journey_figures
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.timetable import JOURNEYS
from transitplan.schemas.views.demand import PAIR
from transitplan.schemas.views.window import Window, cap_minutes, window_demand


class Scored(NamedTuple):
    hours: pd.DataFrame
    """By `start`: `passengers` and `travel_minutes`."""
    journeys: pd.DataFrame
    """The means of the day, for as many passengers as set out in a planning period of the score's window."""

    @property
    def travel_minutes(self) -> float:
        return journey_figures(self.journeys)["travel_minutes"]


def in_window(settings: Settings, window: Window, cap: float | None = None) -> Settings:
    changes = {"start": window.start, "end": window.end, "cap_minutes": cap or settings.score.cap_minutes}
    return settings.model_copy(update={"score": settings.score.model_copy(update=changes)})


def score_day(day: Tables, outline: Outline, tables: Tables, settings: Settings) -> Scored:
    """For those who set out from the start of the first period to the end of the last."""
    cap, parts, rows = cap_minutes(tables, settings), [], []
    for start in range(math.floor(outline.span.start / 60) * 60, math.ceil(outline.span.end), 60):
        window = Window(max(start, outline.span.start), min(start + 60, outline.span.end))
        if passengers := mean(outline.profile.passengers, window) * window.minutes / 60:
            given = {**tables, **day, "demand": outline.profile.demand_for(window)}
            journeys = best_journeys(given, in_window(settings, window, cap))
            parts.append(_for(passengers, journeys))
            rows.append((start, passengers, journey_figures(journeys)["travel_minutes"]))
    hours = pd.DataFrame(rows, columns=["start", "passengers", "travel_minutes"]).set_index("start")
    return Scored(hours, _for(window_demand(tables, settings)["passengers"].sum(), _means(pd.concat(parts))))


def supply(day: Tables, windows: list[Window], tables: Tables, settings: Settings) -> pd.DataFrame:
    """By `start`: `vehicle_hours`, `vehicles` and `routes`."""
    fleet, spans, rows = Fleet(tables, settings), trip_spans(day["trips"], day["trip_stops"], tables), []
    for window in windows:
        running = under_way(spans, window)
        vehicles = fleet.peak(runs_of(running, fleet)[0]).vehicles
        rows.append(
            (window.start, hours_in_service(running, window), vehicles, running["route_id"].nunique())
        )
    return pd.DataFrame(rows, columns=["start", "vehicle_hours", "vehicles", "routes"]).set_index("start")


def _for(passengers: float, journeys: pd.DataFrame) -> pd.DataFrame:
    return journeys.assign(passengers=journeys["passengers"] * passengers / journeys["passengers"].sum())


def _means(journeys: pd.DataFrame) -> pd.DataFrame:
    measures = journeys.columns.drop([*PAIR, "passengers"])
    weighted = journeys.assign(**journeys[measures].mul(journeys["passengers"], axis=0)).groupby(PAIR).sum()
    means = weighted.assign(**weighted[measures].div(weighted["passengers"], axis=0)).reset_index()
    shares = means[["direct_share", "capped_share"]].clip(0, 1)
    return JOURNEYS.frame(means.assign(**shares, transfers=np.floor(means["mean_transfers"] + 0.5)))
