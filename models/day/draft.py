"""The day being joined: a stream for each line and direction, and the trips that stay as today."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from transitplan.models.blocks import Fleet
from transitplan.models.blocks.network import Runs
from transitplan.models.blocks.spans import runs_of, trip_spans
from transitplan.models.blocks.turns import Floats, Ints
from transitplan.models.day.periods import Outline
from transitplan.models.day.promises import WAY, nearby, required_spans
from transitplan.models.day.stream import Rhythm, Stream
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import Window

KEPT = -1


class Draft:
    """`models` are one cycle's trips of each period and the kept trips. `calls` are timed from 0."""

    def __init__(
        self, outline: Outline, cycles: Sequence[Tables], tables: Tables, settings: Settings
    ) -> None:
        self.outline, self.fleet = outline, Fleet(tables, settings)
        self.models, self.calls = _models(outline, cycles, tables)
        self._runs = runs_of(self.models.assign(continues_as=None), self.fleet)[0]
        self.kept = np.flatnonzero(self.models["period"] == KEPT)
        bounds = sorted({time for period in outline.periods for time in period.window})
        self.parts = tuple(Window(*ends) for ends in pairwise(bounds))
        numbered = self.models.assign(model=np.arange(len(self.models))).query(f"period != {KEPT}")
        self.streams = [self._stream(own, settings.period_minutes) for _, own in numbered.groupby(WAY)]
        if outline.today:
            self._promise(nearby(tables, settings))

    def minutes(self, stream: Stream) -> Floats:
        return (self._runs.end - self._runs.start)[[trip.model for trip in stream.departures]]

    def departures(self) -> tuple[Floats, Ints, Ints]:
        """In order of time: when each trip leaves, its model, and the number of its stream or `KEPT`."""
        times = np.concatenate([self._runs.start[self.kept], *(stream.times for stream in self.streams)])
        models = [*self.kept, *(trip.model for stream in self.streams for trip in stream.departures)]
        counts = [len(self.kept), *(len(stream.times) for stream in self.streams)]
        order = np.argsort(times, kind="stable")
        return (
            times[order],
            np.array(models, np.int64)[order],
            np.arange(KEPT, len(self.streams)).repeat(counts)[order],
        )

    def runs(self, times: Floats, models: Ints) -> Runs:
        runs = self._runs.take(models)
        return runs._replace(start=times, end=times + runs.end - runs.start)

    def vehicles(self, until: float = np.inf) -> int:
        """For the trips that have left by then."""
        times, models, _ = self.departures()
        return self.fleet.peak(self.runs(times, models).take(times <= until)).vehicles

    def vehicles_of_periods(self) -> int:
        """The most that the timetable of any one period needs while it lasts."""
        longest, counts = (self._runs.end - self._runs.start).max(), [0]
        for part, (start, end) in enumerate(self.parts):
            rhythms = filter(None, (stream.rhythms[part] for stream in self.streams))
            if trips := [trip for rhythm in rhythms for trip in rhythm.between(start - longest, end, part)]:
                runs = self.runs(
                    np.array([trip.time for trip in trips]), np.array([trip.model for trip in trips])
                )
                counts.append(self.fleet.peak(runs.take(runs.end > start)).vehicles)
        return max(counts)

    def room_for_cut(self, stream: Stream, number: int) -> Window:
        """A period keeps its own timetable around its middle. No cut moves into a pause or out of the day."""
        planned = {period.window for period in self.outline.periods}
        boundary, ends = [*(part.start for part in self.parts), self.parts[-1].end][number], []
        for part, sign in ((number - 1, -1), (number, 1)):
            inside = 0 <= part < len(self.parts) and self.parts[part] in planned
            rhythm = stream.rhythms[part] if inside else None
            room = self.parts[part].minutes / 2 - (rhythm.gaps.max() if rhythm else 0) if inside else 0
            ends.append(boundary + sign * max(room, 0))
        return Window(*ends)

    def _stream(self, models: pd.DataFrame, cycle: float) -> Stream:
        by_window = {
            self.outline.periods[period].window: Rhythm(tuple(own["start"]), tuple(own["model"]), cycle)
            for period, own in models.groupby("period")
        }
        line_id, direction = models[WAY].iloc[0]
        stream = Stream(line_id, direction, self.parts, tuple(map(by_window.get, self.parts)), ())
        # A trip belongs to the period in which it does most of its way.
        lead = (models["end"] - models["start"]).mean() / 2
        bounds = enumerate([*(part.start for part in self.parts), self.parts[-1].end])
        return replace(
            stream, cuts=tuple(max(time - lead, self.room_for_cut(stream, at).start) for at, time in bounds)
        )

    def _promise(self, near: pd.DataFrame) -> None:
        running = pd.DataFrame(
            [
                (own.line_id, own.direction, own.times[0], own.times[-1], self.minutes(own).mean())
                for own in self.streams
            ],
            columns=[*WAY, "first", "last", "minutes"],
        )
        planned = self.models.loc[self.models["period"] != KEPT, [*WAY, "route_id"]]
        courses = self.calls.join(planned, on="trip_id", how="inner")
        spans = required_spans(running.set_index(WAY), self.outline.today, courses, near)
        bounds = zip(self.streams, spans["opens"], spans["closes"], strict=True)
        self.streams = [replace(stream, opens=opens, closes=closes) for stream, opens, closes in bounds]


def _models(outline: Outline, cycles: Sequence[Tables], tables: Tables) -> tuple[pd.DataFrame, pd.DataFrame]:
    today = outline.today
    kept = {
        name: rows[rows["trip_id"].isin(today.kept.index)]
        for name, rows in (("trips", today.trips), ("trip_stops", today.calls))
    }
    trips, calls = (
        pd.concat(
            [
                own[name].assign(period=period, trip_id=f"{period}:" + own[name]["trip_id"])
                for period, own in enumerate([kept, *cycles], KEPT)
            ],
            ignore_index=True,
        )
        for name in ("trips", "trip_stops")
    )
    models = trip_spans(trips, calls, tables)
    start = calls["trip_id"].map(models["start"])
    calls = calls.assign(arrival=calls["arrival"] - start, departure=calls["departure"] - start)
    return models, calls.drop(columns="period").sort_values(["trip_id", "sequence"])
