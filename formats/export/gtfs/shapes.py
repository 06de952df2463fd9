"""shapes.txt: each trip drawn along today's shapes where it follows them, and straight elsewhere."""

from functools import cached_property
from itertools import count, pairwise

import numpy as np
import pandas as pd

from transitplan.formats.export.day import courses
from transitplan.formats.export.positions import DEGREES
from transitplan.formats.gtfs.geometry import projections
from transitplan.schemas.plan import Plan

Stops = tuple[str, ...]
# A shape that passes further from one of its stops is not to be trusted there.
FURTHEST_STOP_KM = 0.15
MOST_DETOUR = 2
COLUMNS = ["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"]


class Course:
    """One of today's shapes, with the stops on it."""

    def __init__(self, shape_id: str, points: np.ndarray, places: np.ndarray) -> None:
        self.shape_id, self.points, self._places = shape_id, points, places

    @cached_property
    def _marks(self) -> tuple[np.ndarray, np.ndarray]:
        """Each stop's place, counted in stretches, and its distance: the nearest that keeps their order."""
        away, shares = projections(self._places, self.points)
        totals = away.copy()
        for stop in range(1, len(totals)):
            totals[stop] += np.minimum.accumulate(totals[stop - 1])
        stretches = [len(self.points) - 2]
        for row in totals[::-1]:
            stretches.append(int(row[: stretches[-1] + 1].argmin()))
        chosen = np.arange(len(away)), np.array(stretches[:0:-1])
        return np.maximum.accumulate(chosen[1] + shares[chosen]), away[chosen]

    def between(self, first: int, last: int) -> np.ndarray | None:
        marks, away = self._marks
        if max(away[first], away[last]) > FURTHEST_STOP_KM:
            return None
        at = np.r_[marks[first], np.arange(np.ceil(marks[first]), marks[last]), marks[last]]
        return np.column_stack([np.interp(at, np.arange(len(axis)), axis) for axis in self.points.T])


class TodaysShapes:
    def __init__(self, plan: Plan, places: pd.DataFrame) -> None:
        points = plan.tables["shapes"].sort_values("sequence", kind="stable").groupby("shape_id")
        self.points = {shape: own[DEGREES].to_numpy() for shape, own in points if len(own) > 1}
        self._places = places[DEGREES]
        self.by_stops: dict[Stops, Course] = {}
        self._calls: dict[str, list[tuple[Stops, int]]] = {}
        stops_of, trips = courses(plan.tables["today_trip_stops"]), plan.tables["today_trips"]
        for trip, shape in zip(trips["trip_id"], trips["shape_id"], strict=True):
            if shape in self.points and (stops := stops_of[trip]) not in self.by_stops:
                self.by_stops[stops] = Course(shape, self.points[shape], self._at(stops))
                for place, stop in enumerate(stops):
                    self._calls.setdefault(stop, []).append((stops, place))

    def pieced(self, stops: Stops) -> np.ndarray | None:
        """None where no hop follows any."""
        pieces = [self._piece(*hop) for hop in pairwise(stops)]
        if all(piece is None for piece in pieces):
            return None
        hops = zip(pairwise(stops), pieces, strict=True)
        points = np.vstack([self._at(hop) if piece is None else piece for hop, piece in hops]).round(6)
        return points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]

    def _piece(self, tail: str, head: str) -> np.ndarray | None:
        """From the trip with the fewest stops between the two. It must be as direct as a hop is."""
        found = [
            (stops.index(head, place + 1) - place, place, stops)
            for stops, place in self._calls.get(tail, ())
            if head in stops[place + 1 :]
        ]
        if not found:
            return None
        steps, place, stops = min(found)
        piece = self.by_stops[stops].between(place, place + steps)
        return piece if piece is None or steps == 1 or _is_direct(piece) else None

    def _at(self, stops: Stops) -> np.ndarray:
        return self._places.reindex(stops).to_numpy()


def _is_direct(points: np.ndarray) -> bool:
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    return bool(length <= MOST_DETOUR * np.linalg.norm(points[-1] - points[0]))


def trip_shapes(
    trips: pd.DataFrame, calls: pd.DataFrame, places: pd.DataFrame, plan: Plan
) -> tuple[pd.Series, pd.DataFrame]:
    """Each trip's `shape_id`, if it has a shape, and the rows of shapes.txt."""
    if "today_trips" not in plan.tables or not len(plan.tables.get("shapes", ())):
        return pd.Series(None, trips.index, dtype="str"), pd.DataFrame(columns=COLUMNS)
    today, stops_of = TodaysShapes(plan, places), courses(calls)
    shapes, own = dict(today.points), trips["shape_id"].where(trips["shape_id"].isin(list(today.points)))
    new_ids = (name for number in count(1) if (name := f"plan-{number}") not in shapes)
    id_of = {stops: course.shape_id for stops, course in today.by_stops.items()}
    for stops in dict.fromkeys(stops_of[trip] for trip in own.index[own.isna()]):
        if stops not in id_of and (points := today.pieced(stops)) is not None:
            id_of[stops] = next(new_ids)
            shapes[id_of[stops]] = points
    ids = own.fillna({trip: id_of[stops] for trip, stops in stops_of.items() if stops in id_of})
    rows = [
        (shape, lat, lon, place)
        for shape in ids.dropna().unique()
        for place, (lon, lat) in enumerate(shapes[shape].tolist(), start=1)
    ]
    return ids, pd.DataFrame(rows, columns=COLUMNS)
