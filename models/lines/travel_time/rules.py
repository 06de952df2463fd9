"""The planner's rules and the search's other concerns, as what a set of routes lacks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.connections import Ways
from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.lineage import Lineage
from transitplan.models.lines.travel_time.reshaping import Gaps

# For each passenger who has no place on a link: about the wait for a later vehicle.
MINUTES_WITHOUT_A_PLACE = 10.0
# A route too many counts as this many stops without a line, so that no single stop is worth one.
BREACHES_PER_CHANGE = 20


@dataclass(frozen=True)
class Rules:
    covers: Ways
    must_cover: Array  # by stop
    least_trips: Array  # by link, and so the next two
    most_trips: Array
    needed_places: Array
    lineage: Lineage
    most_changes: int | None

    def gaps(self, routes: Sequence[PlannedRoute], used: Array) -> Gaps:
        is_uncovered, (trips, places) = self._uncovered(routes), self.on_links(routes)
        return Gaps(
            covers=self.covers,
            is_uncovered=is_uncovered,
            wanted=np.flatnonzero(is_uncovered),
            trips_short=np.maximum(self.least_trips - trips, 0),
            trips_left=np.maximum(self.most_trips - trips, 0),
            places_short=np.maximum(self.needed_places - places, 0),
            place_price=MINUTES_WITHOUT_A_PLACE,
            used=used,
        )

    def shortfall(self, routes: Sequence[PlannedRoute]) -> tuple[float, float]:
        """The breaches of the rules, and the passenger-minutes that crowding costs."""
        breaches, crowding = float(self._uncovered(routes).sum()), 0.0
        if self.most_changes is not None:
            breaches += BREACHES_PER_CHANGE * max(self.lineage.count_changes(routes) - self.most_changes, 0)
        if self.least_trips.any() or self.needed_places.any() or np.isfinite(self.most_trips).any():
            trips, places = self.on_links(routes)
            breaches += np.maximum(np.maximum(self.least_trips - trips, trips - self.most_trips), 0).sum()
            crowding = MINUTES_WITHOUT_A_PLACE * np.maximum(self.needed_places - places, 0).sum()
        return breaches, crowding

    def lacks_cover(self, routes: Sequence[PlannedRoute]) -> bool:
        return bool(self._uncovered(routes).any())

    def broken(self, routes: Sequence[PlannedRoute]) -> list[str]:
        """In the words of the settings and tables that make the rules."""
        trips, most = self.on_links(routes)[0], self.most_changes
        is_broken = {
            "lines.cover_km": self.lacks_cover(routes),
            "the links' fewest and most trips": (
                (trips < self.least_trips) | (trips > self.most_trips)
            ).any(),
            "lines.max_changes": most is not None and self.lineage.count_changes(routes) > most,
        }
        return [rule for rule, broken in is_broken.items() if broken]

    def on_links(self, routes: Sequence[PlannedRoute]) -> tuple[Array, Array]:
        """Trips and places."""
        runs = [
            (course.links, trips, trips * route.itinerary.vehicle.capacity)
            for route in routes
            for course, trips in zip(route.itinerary.courses, route.trips, strict=True)
        ]
        links, *offers = zip((np.empty(0, np.int32), 0, 0), *runs, strict=True)
        every, lengths = np.concatenate(links), list(map(len, links))
        trips, places = (
            np.bincount(every, np.repeat(offer, lengths), len(self.least_trips)) for offer in offers
        )
        return trips.astype(np.float64), places.astype(np.float64)

    def _uncovered(self, routes: Sequence[PlannedRoute]) -> Array:
        is_uncovered = self.must_cover.copy()
        is_uncovered[np.concatenate([np.empty(0, np.int32), *(r.itinerary.covers for r in routes)])] = False
        return is_uncovered
