"""Which of today's routes each planned route is, and how many routes a plan changes."""

from collections import Counter
from collections.abc import Sequence

from transitplan.models.lines.travel_time.itineraries import Itinerary, PlannedRoute

# An altered route keeps its name if it shares this much of its stops with the old one (Dice's coefficient).
LEAST_LIKENESS = 0.4


def likeness(one: Itinerary, other: Itinerary) -> float:
    return 2 * len(one.stops & other.stops) / (len(one.stops) + len(other.stops))


class Lineage:
    def __init__(self, today: Sequence[PlannedRoute]) -> None:
        self.today = {route.itinerary: route for route in today}
        self.route_id = {old: old.name.route_id for old in self.today if old.name}

    def ancestors(self, routes: Sequence[PlannedRoute]) -> dict[PlannedRoute, Itinerary]:
        """For the routes that are one of today's, as it stands or altered. None has two descendants."""
        found = {route: route.itinerary for route in routes if route.itinerary in self.today}
        gone = set(self.today) - set(found.values())
        offers = [
            (likeness(route.itinerary, old), route, old)
            for route in routes
            if route not in found
            for old in self.today
            if old in gone
        ]
        for share, route, old in sorted(offers, key=lambda offer: -offer[0]):
            if share >= LEAST_LIKENESS and route not in found and old in gone:
                found[route] = old
                gone.remove(old)
        return found

    def changed(self, routes: Sequence[PlannedRoute]) -> set[str]:
        """Today's routes that no longer run as they do, whatever their minutes of departure."""
        running = Counter((route.itinerary, route.trips) for route in routes)
        return {self.route_id[old] for old, route in self.today.items() if not running[old, route.trips]}

    def count_changes(self, routes: Sequence[PlannedRoute]) -> int:
        return len(self.changed(routes)) + len(routes) - len(self.ancestors(routes))
