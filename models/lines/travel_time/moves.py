"""One thread's moves: take out a route or two that meet, and put the best routes in their place."""

from collections.abc import Sequence

import numpy as np

from transitplan.models.common.periodic.annealing import Change
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import VEHICLES, Plan, Prices
from transitplan.models.lines.travel_time.itineraries import PlannedRoute, total_used
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.lineage import likeness
from transitplan.models.lines.travel_time.problem import Problem
from transitplan.models.lines.travel_time.rebuilding import Rebuilder

# Routes taken out, routes put in at most, and the share of the moves.
KINDS = ((1, 1, 0.55), (2, 2, 0.3), (0, 1, 0.08), (1, 2, 0.07))
# While one of two routes is rebuilt, the other is expected to use this much of what it did.
PENDING_SHARES = (0.6, 1.2)
NEEDED_SHARE = 0.6  # of the moves, while the plan lacks something
MENDING_SHARE = 0.2  # of the moves add a route, while a stop has none
UNDO_SHARE = 0.25  # of the moves, once no more routes may be changed


class Mover:
    def __init__(
        self,
        problem: Problem,
        judge: Judge,
        prices: Prices,
        appraiser: Appraiser,
        random: np.random.Generator,
    ) -> None:
        self._problem, self._judge, self._prices, self._appraiser = problem, judge, prices, appraiser
        self.random, self._rebuilder = random, Rebuilder(problem, judge, prices, appraiser, random)

    def propose(self, plan: Plan[PlannedRoute], temperature: float) -> Change[PlannedRoute] | None:
        taken, put, _ = KINDS[self.random.choice(len(KINDS), p=[share for *_, share in KINDS])]
        removed, added, choosable = self._room_for_changes(plan)
        first = self._needed(plan.routes, choosable) if self.random.random() < NEEDED_SHARE else None
        if self._problem.rules.lacks_cover(plan.routes) and self.random.random() < MENDING_SHARE:
            taken, put = 0, 1
        gone = self._related(choosable, taken, first)
        places: list[PlannedRoute | None] = [*gone, *[None] * (put - len(gone))]
        others = [route for route in plan.routes if route not in gone and route not in removed]
        used = plan.used + total_used(added) - total_used([*removed, *gone])
        for number, old in enumerate(places):
            pending = total_used(gone[number + 1 :]) * self.random.uniform(*PENDING_SHARES)
            new = self._rebuilder.best_addition([*others, *added], used + pending, old, gone, temperature)
            if new:
                added, used = [*added, new], used + new.used
        removed = [*removed, *gone]
        same = [(old, new) for old in removed for new in added if new.runs_like(old)]
        for old, new in same:
            removed, added = [r for r in removed if r is not old], [r for r in added if r is not new]
        return Change(removed, added) if removed or added else None

    def assess(
        self, routes: tuple[PlannedRoute, ...], base: Plan[PlannedRoute], ceiling: float
    ) -> Plan[PlannedRoute] | None:
        itineraries = {route.itinerary for route in routes}
        if len(itineraries) < len(routes) or not itineraries.issuperset(self._problem.must_run):
            return None
        journeys = self._appraiser.journeys([run for route in routes for run in route.runs])
        if self._judge.is_unacceptable(journeys):
            return None
        hoped_for = base.used[VEHICLES] + total_used(routes)[VEHICLES] - total_used(base.routes)[VEHICLES] - 1
        if self._prices.value(self._judge.plan(routes, journeys, hoped_for)) > ceiling:
            return None
        return self._judge.plan(routes, journeys, self._problem.garage.count(routes))

    def _needed(
        self, routes: Sequence[PlannedRoute], choosable: Sequence[PlannedRoute]
    ) -> PlannedRoute | None:
        """A route that passes near a stop without a line, or over a link that lacks trips or places."""
        problem, gaps = self._problem, self._problem.rules.gaps(routes, np.zeros(0))
        short = np.flatnonzero(gaps.trips_short + gaps.places_short)
        if not len(stops := gaps.wanted if len(gaps.wanted) else problem.roads.tail[short]):
            return None
        stop, nearby = self.random.choice(stops), problem.roads.nearby
        near = {
            stop,
            *nearby.place[nearby.first[stop] : nearby.first[stop + 1] * (len(gaps.wanted) > 0)].tolist(),
        }
        passing = [route for route in choosable if not near.isdisjoint(route.itinerary.stops)]
        return passing[self.random.integers(len(passing))] if passing else None

    def _related(
        self, routes: Sequence[PlannedRoute], count: int, first: PlannedRoute | None
    ) -> list[PlannedRoute]:
        if not routes or not count:
            return []
        first = first or routes[int(self.random.integers(len(routes)))]
        if count == 1 or len(routes) == 1:
            return [first]
        rest = [route for route in routes if route is not first]
        odds = np.array([likeness(first.itinerary, route.itinerary) for route in rest]) ** 2 + 1e-3
        return [first, rest[int(self.random.choice(len(rest), p=odds / odds.sum()))]]

    def _room_for_changes(
        self, plan: Plan[PlannedRoute]
    ) -> tuple[list[PlannedRoute], list[PlannedRoute], Sequence[PlannedRoute]]:
        """At `lines.max_changes`: the routes to take out and put in that undo one, and those to rebuild."""
        rules, routes = self._problem.rules, plan.routes
        if rules.most_changes is None or rules.lineage.count_changes(routes) < max(rules.most_changes, 1):
            return [], [], routes
        lineage = rules.lineage
        changed, ancestors = sorted(lineage.changed(routes)), lineage.ancestors(routes)
        route_id = {route: lineage.route_id[old] for route, old in ancestors.items()}
        altered = [route for route in routes if route not in route_id or route_id[route] in changed]
        if not changed or self.random.random() > UNDO_SHARE:
            return [], [], altered if self.random.random() < 1 / 2 else routes
        undone = changed[self.random.integers(len(changed))]
        removed = [route for route in altered if route_id.get(route) == undone]
        restored = [route for route in self._problem.as_today if lineage.route_id[route.itinerary] == undone]
        return removed, restored, [route for route in routes if route not in altered]
